"""A finding about the rock: the rock first, a size with its unit, and the evidence last."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrangement.evidence import Evidence
from ..arrangement.portrait import Portrait
from ..geometry.window import polygons_in
from .wording import compass_point, p_text

MOST_NAMED = 5


@dataclass(frozen=True)
class Finding:
    text: str
    #: How much it marks the rock: about the logarithm of its size, less for a small set.
    strength: float
    is_weak: bool
    caption: str
    #: A drawing function, followed by its arguments.
    figure: tuple[Any, ...]


def claim(
    rock: str, size: str, evidence: Evidence, strength: float, caption: str, *figure: Any
) -> Finding:
    lead = "Weak: " * evidence.is_weak
    text = f"{lead}{rock}{'. ' * bool(size)}{size} {p_text(evidence.p_value)}."
    return Finding(text, strength, evidence.is_weak, caption, figure)


def place_of(portrait: Portrait, polygon: Any) -> str:
    """Name the part of the window that a polygon lies in."""
    window = portrait.network.window
    parts = [one for one in polygons_in(polygon) if one.area > 0.15 * polygon.area]
    if len(parts) > 1:
        return f"{len(parts)} separate parts"
    east, north = np.subtract(polygon.centroid.coords[0], window.polygon.centroid.coords[0])
    if np.hypot(east, north) > 0.12 * np.sqrt(window.area):
        return f"the {compass_point(np.degrees(np.arctan2(east, north)))}"
    return "the middle" if polygon.contains(window.polygon.centroid) else "the outer parts"
