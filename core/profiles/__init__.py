"""Intensity against distance from a fault or any other feature."""
