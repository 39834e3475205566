"""Patches with no traces that are too large for the pattern around them, and may be unmapped."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from ..base.arrays import Bools, Floats
from ..base.progress import Progress
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.window import Window, polygons_in
from .evidence import Evidence

#: As shares of the window: the least patch that is worth a word, and the most that all may take.
_LEAST_SHARE, _MOST_SHARE = 0.005, 0.8
_FEWEST_TRACES, _MOST_TRIES, _MOST_PIXELS = 20, 30, 2**19


@dataclass(frozen=True, eq=False)
class Void:
    polygon: Any
    #: Of the largest empty circle in it.
    diameter: float
    evidence: Evidence


def find_voids(traces: Lines, window: Window, progress: Progress) -> list[Void]:
    """Try the largest empty circles, against how often the ground about them has smaller ones."""
    if len(traces) < _FEWEST_TRACES:
        return []
    side = max(window.area / traces.length.sum() / 6, np.sqrt(window.area / _MOST_PIXELS))
    raster = Raster(window, min(side, np.sqrt(window.area) / 100))
    is_clear = raster.totals(*traces.samples(raster.side / 2)[:2]) == 0
    clearance = ndimage.distance_transform_edt(is_clear)
    # A circle must fit in the window, since traces beyond the boundary cannot be seen.
    room = ndimage.distance_transform_edt(np.pad(raster.inside, 1))[1:-1, 1:-1]
    untried, ground, found = np.minimum(clearance, room), raster.inside.copy(), []
    least = np.sqrt(_LEAST_SHARE * ground.sum() / np.pi) / 2
    for done in range(_MOST_TRIES):
        progress(done / _MOST_TRIES)
        centre = np.unravel_index(np.argmax(untried), untried.shape)
        radius = float(untried[centre])
        if radius < max(least, 2):
            break
        patch = _opened(clearance, raster.inside, centre, 0.45 * radius)
        untried[patch] = 0
        about = _within(patch, 1.5 * radius)
        rest = ground & ~patch
        if rest.sum() < (1 - _MOST_SHARE) * raster.inside.sum() or not (rest & about).any():
            continue
        p_value = max(
            _chance(clearance[some], radius, raster.inside.sum()) for some in (rest, rest & about)
        )
        evidence = Evidence.of(p_value, patch.sum() / raster.inside.sum(), _LEAST_SHARE)
        if evidence:
            ground = rest
            parts = polygons_in(raster.outline(_clear_of_traces(patch, raster.inside)))
            if parts:
                polygon = max(parts, key=lambda part: part.area)
                found.append(Void(polygon, 2 * radius * raster.side, evidence))
        elif p_value > 0.5 and done > len(found) + 2:
            break
    return found


def _opened(clearance: Floats, inside: Bools, centre: tuple[Any, ...], radius: float) -> Bools:
    """Return the ground that an empty circle sweeps as it rolls about from `centre`."""
    label = ndimage.label((clearance >= radius) & inside)[0]
    return _within(label == label[centre], radius) & inside


def _within(chosen: Bools, distance: float) -> Bools:
    """Return the pixels within a distance of the chosen ones, looking no further than that."""
    margin, near = int(distance) + 1, np.zeros_like(chosen)
    spans = (np.flatnonzero(chosen.any(axis=axis)) for axis in (1, 0))
    box = tuple(slice(max(span[0] - margin, 0), span[-1] + margin + 1) for span in spans)
    near[box] = ndimage.distance_transform_edt(~chosen[box]) <= distance
    return near


def _clear_of_traces(patch: Bools, inside: Bools) -> Bools:
    """Draw a patch back by a pixel where traces limit it, and on where the boundary does."""
    inner = ndimage.binary_erosion(patch | ~inside, border_value=1)
    return inner & ndimage.binary_dilation(patch, iterations=2)


def _chance(clearance: Floats, radius: float, pixels: int) -> float:
    """Return the chance of an empty circle so large anywhere, given the clearance elsewhere.

    For random lines, a circle is empty with the probability exp(-a r - b r²). Fitting that to the
    map's own gaps allows for clusters and corridors, which leave larger ones.
    """
    shares = np.array([0.5, 0.9])
    (near, far), (low, high) = np.maximum(np.quantile(clearance, shares), 0.5), -np.log(1 - shares)
    curvature = (high / far - low / near) / (far - near) if far > near else 0.0
    curvature = float(np.clip(curvature, 0, high / far**2))
    exponent = (high / far - curvature * far) * radius + curvature * radius**2
    # The fit is extrapolated far, so only part of it is trusted.
    return float(min(pixels / far**2 * np.exp(-0.75 * exponent), 1.0))
