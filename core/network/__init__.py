"""Trace maps: topology, sets, centres and first-order statistics."""
