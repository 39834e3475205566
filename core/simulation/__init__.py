"""Simulated trace maps, their comparison with real ones, and the sequential rule."""
