"""How often results are right where the truth is known. `make calibrate` runs it."""
