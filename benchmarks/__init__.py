"""Measurements too long for the tests: `speed` for docs/speed.md, `calibration` for the rest."""
