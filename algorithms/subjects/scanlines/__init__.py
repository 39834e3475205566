"""Fracture positions along lines or holes."""
