"""Trace maps: topology, sets, centres, lengths, connectivity and first-order statistics."""
