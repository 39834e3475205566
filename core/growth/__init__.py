"""A model that is fitted to a trace map, and grows maps like it."""
