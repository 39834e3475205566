"""Fractures along scanlines, boreholes and cores."""
