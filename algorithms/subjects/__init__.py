"""One file for each kind of input: its parameters, and the reader that makes `core` objects.

QGIS loads these at its start, so what needs scipy, shapely or matplotlib is reached through the
attributes of `core`, or imported where it is used.
"""
