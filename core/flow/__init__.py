"""Flow through a network of traces, and the stress on them."""
