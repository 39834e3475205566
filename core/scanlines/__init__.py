"""Fracture positions along scanlines and holes."""
