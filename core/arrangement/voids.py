"""Patches with no traces that are too large for the pattern around them, and may be unmapped."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import ndimage

from ..base.arrays import Bools, Floats
from ..base.progress import Progress
from ..base.turns import bulk_work
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.window import Window, polygons_in
from .evidence import Evidence

#: The least patch that is worth a word, as a share of the window.
_LEAST_SHARE = 0.005
#: Over the root of its area. If thinner ground is left, the gaps are the pattern: it is clustered.
_LEAST_THICKNESS = 0.3
#: Gaps are ordinary once the next smaller one is nearly as surprising. Up to so many may stand out.
_BREAK, _MOST_ALIKE = 0.6, 6
_FEWEST_TRACES, _MOST_GAPS, _PIXELS = 60, 12, (2**16, 2**19)


@dataclass(frozen=True, eq=False)
class Void:
    polygon: Any
    evidence: Evidence


@dataclass(frozen=True, eq=False)
class _Gap:
    #: In pixels, of the largest empty circle.
    radius: float
    #: The ground that a circle of about half that size sweeps, and what lies about that.
    patch: Bools
    about: Bools
    #: How many of the largest circles the ground holds that is nearly as open.
    circles: float


def find_voids(traces: Lines, window: Window, progress: Progress) -> list[Void]:
    """Try the largest gaps, against how often the ground about them has smaller ones."""
    if len(traces) < _FEWEST_TRACES:
        return []
    pixels = np.clip(36 * traces.length.sum() ** 2 / window.area, *_PIXELS)
    raster = Raster(window, np.sqrt(window.area / pixels))
    with bulk_work(math.prod(raster.shape)):
        found = _empty_patches(traces, raster, progress)
    outlines = [(polygons_in(raster.outline(patch)), evidence) for patch, evidence in found]
    return [Void(max(parts, key=lambda one: one.area), why) for parts, why in outlines if parts]


def _empty_patches(
    traces: Lines, raster: Raster, progress: Progress
) -> list[tuple[Bools, Evidence]]:
    is_clear = raster.totals(*traces.samples(raster.side / 2)[:2]) == 0
    clearance = _distance_to_false(is_clear)
    gaps = _largest_gaps(clearance, raster.inside, progress)
    # Between corridors every gap is long, so length counts only beyond that of the others.
    usual = max(float(np.median([gap.circles for gap in gaps] or 1)), 1.5) if len(gaps) > 2 else 1.5
    repeats = {gap: 1 + max(gap.circles / usual - 1, 0) / 2 for gap in gaps}
    gaps.sort(key=lambda gap: -(gap.radius**2) * repeats[gap])
    sizes = [gap.radius**2 * repeats[gap] for gap in gaps] + [0.0]

    ground = raster.inside
    found: list[tuple[Bools, Evidence]] = []
    while gaps:
        # Large patches would each make the others look ordinary, so like ones are tried together.
        alike = range(1, min(len(gaps), _MOST_ALIKE) + 1)
        drops = [count for count in alike if sizes[count] < _BREAK * sizes[count - 1]]
        for count in sorted({1, *drops}, reverse=True):
            rest = ground & ~np.any([gap.patch for gap in gaps[:count]], axis=0)
            if _is_thick(rest, raster.inside):
                tests = [_test(gap, repeats[gap], clearance, rest, raster) for gap in gaps[:count]]
                if all(tests):
                    break
        else:
            break
        found += zip((_clear_of_traces(gap.patch, raster.inside) for gap in gaps[:count]), tests)
        ground, gaps, sizes = rest, gaps[count:], sizes[count:]
    return found


def _distance_to_false(pixels: Bools) -> Floats:
    """Return `distance_transform_edt`, which itself spends half its time on this last step."""
    x, y = ndimage.distance_transform_edt(pixels, return_distances=False, return_indices=True)
    x -= np.arange(len(x), dtype=x.dtype)[:, None]
    y -= np.arange(y.shape[1], dtype=y.dtype)
    return np.sqrt(np.square(x, dtype=float) + np.square(y, dtype=float))


def _largest_gaps(clearance: Floats, inside: Bools, progress: Progress) -> list[_Gap]:
    # A circle must fit in the window, since traces beyond the boundary cannot be seen.
    room = np.minimum(clearance, _distance_to_false(np.pad(inside, 1))[1:-1, 1:-1])
    untried, gaps, taken = room.copy(), [], np.zeros_like(inside)
    least = max(np.sqrt(_LEAST_SHARE * inside.sum() / np.pi) / 2, 2)
    for done in range(_MOST_GAPS):
        progress(done / _MOST_GAPS)
        centre = np.unravel_index(np.argmax(untried), untried.shape)
        radius = float(untried[centre])
        if radius < least:
            break
        swept = _opened((clearance >= 0.45 * radius) & inside, centre, 0.45 * radius) & inside
        wide = _opened((room >= 0.8 * radius) & swept, centre, 0.8 * radius)
        untried[swept] = 0
        # A bay of a larger gap is none of its own.
        if np.count_nonzero(swept & taken) < np.count_nonzero(swept) / 2:
            patch, circles = swept & ~taken, np.count_nonzero(wide) / (np.pi * radius**2)
            gaps.append(_Gap(radius, patch, _within(patch, 1.5 * radius), circles))
            taken |= swept
    return [gap for gap in gaps if gap.patch.sum() >= _LEAST_SHARE * inside.sum()]


def _test(gap: _Gap, repeats: float, clearance: Floats, rest: Bools, raster: Raster) -> Evidence:
    if not (rest & gap.about).any():
        return Evidence()
    pixels = np.count_nonzero(raster.inside)
    p_value = max(
        _chance(clearance[some], gap.radius, repeats, pixels) for some in (rest, rest & gap.about)
    )
    return Evidence.of(p_value, gap.patch.sum() / pixels, _LEAST_SHARE)


def _is_thick(ground: Bools, inside: Bools) -> bool:
    edge = np.count_nonzero(ndimage.binary_dilation(inside & ~ground) & ground)
    return bool(2 * np.sqrt(np.count_nonzero(ground)) > _LEAST_THICKNESS * edge)


def _opened(is_open: Bools, centre: tuple[Any, ...], radius: float) -> Bools:
    """Return the ground that a circle sweeps as its middle roams the open ground from `centre`."""
    box, roamed = _box_about(is_open, 0), np.zeros_like(is_open)
    label = ndimage.label(is_open[box])[0]
    roamed[box] = label == label[centre[0] - box[0].start, centre[1] - box[1].start]
    return _within(roamed, radius)


def _within(chosen: Bools, distance: float) -> Bools:
    box, near = _box_about(chosen, int(distance) + 1), np.zeros_like(chosen)
    # A disc is a stack of rows. Widening and shifting is far quicker than a distance transform.
    part, wide, half = near[box], chosen[box].copy(), 0
    for rise in range(min(int(distance), len(part) - 1), -1, -1):
        while np.sqrt((half + 1) ** 2 + rise**2) <= distance:
            half += 1
            wide[:, half:] |= chosen[box][:, :-half]
            wide[:, :-half] |= chosen[box][:, half:]
        part[rise:] |= wide[: len(part) - rise]
        part[: len(part) - rise] |= wide[rise:]
    return near


def _box_about(chosen: Bools, margin: int) -> tuple[slice, ...]:
    spans = (np.flatnonzero(chosen.any(axis=axis)) for axis in (1, 0))
    return tuple(slice(max(span[0] - margin, 0), span[-1] + margin + 1) for span in spans)


def _clear_of_traces(patch: Bools, inside: Bools) -> Bools:
    """Draw a patch back by a pixel where traces limit it, and on where the boundary does."""
    inner = ndimage.binary_erosion(patch | ~inside, border_value=1)
    return inner & ndimage.binary_dilation(patch, iterations=2)


def _chance(clearance: Floats, radius: float, repeats: float, pixels: int) -> float:
    """Return the chance of so many empty circles in a row anywhere, given the clearance elsewhere.

    For random lines, a circle is empty with the probability exp(-a r - b r²). Fitting that to the
    map's own gaps allows for clusters and corridors, which leave larger ones.
    """
    shares = np.array([0.5, 0.9])
    (near, far), (low, high) = np.maximum(np.quantile(clearance, shares), 0.5), -np.log(1 - shares)
    curvature = (high / far - low / near) / (far - near) if far > near else 0.0
    curvature = float(np.clip(curvature, 0, high / far**2))
    exponent = (high / far - curvature * far) * radius + curvature * radius**2
    # The fit is extrapolated far, so only part of it is trusted.
    return float(min(pixels / far**2 * np.exp(-0.75 * exponent * repeats), 1.0))
