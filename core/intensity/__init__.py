"""How intensity varies across a map: cells, evenness, and intervals from blocks."""
