"""The whole analysis of a trace map, which draws on the other subjects."""
