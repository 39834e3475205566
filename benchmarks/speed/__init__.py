"""How long the work takes, beside peers and the last release. `make bench` runs it."""
