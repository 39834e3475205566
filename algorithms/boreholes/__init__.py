"""Fractures in surveyed holes, and the orientations of planes."""

from .place_fractures import PlaceFractures
from .stereonet import Stereonet

ALGORITHMS = (PlaceFractures, Stereonet)
