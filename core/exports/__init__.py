"""Networks as the files that flow and mesh programs read."""
