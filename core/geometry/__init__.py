"""Lines, windows and the spatial index."""
