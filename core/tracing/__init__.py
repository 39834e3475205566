"""Traces from a photograph or a mask: pixels tile by tile, then one network for the picture."""
