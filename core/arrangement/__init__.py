"""The portrait of a trace map: how its sets are spaced and arranged, and which came first."""
