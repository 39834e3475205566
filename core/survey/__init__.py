"""What a survey of a trace map gives beyond its table: lengths, maps, evenness, connectivity."""
