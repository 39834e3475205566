"""Where discs meet a plane, a borehole, or each other."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.window import Window
from ..scanlines.orientation import poles
from ..scanlines.scanline import Scanline
from ..simulation.density import Density
from .network import Discs, plane_axes


def _dot(a: Floats, b: Floats) -> Floats:
    return np.einsum("...d,...d->...", a, b)


def chords(
    centre: Floats, normal: Floats, radius: Floats, point: Floats, plane_normal: Floats
) -> tuple[Floats, Floats, Floats]:
    """Return the middle, the direction and the half-length (NaN if none) of discs cut by planes."""
    direction = np.cross(normal, plane_normal)
    sine = np.linalg.norm(direction, axis=1)
    sine = np.where(sine > 1e-9, sine, np.nan)
    direction = direction / sine[:, None]
    distance = _dot(point - centre, plane_normal) / sine
    squared = radius**2 - distance**2
    middle = centre + distance[:, None] * np.cross(direction, normal)
    return middle, direction, np.sqrt(np.where(squared > 0, squared, np.nan))


def span_in_box(point: Floats, direction: Floats, box: Density) -> tuple[Floats, Floats]:
    """Return how far along each line it enters and leaves the box."""
    slack = 1e-9 * (box.high - box.low).max()
    rate = np.where(np.abs(direction) < 1e-14, 1e-14, direction)
    a, b = (box.low - slack - point) / rate, (box.high + slack - point) / rate
    return np.minimum(a, b).max(axis=-1), np.maximum(a, b).min(axis=-1)


@dataclass(frozen=True, eq=False)
class Section:
    """Traces in the plane's own coordinates. A level section keeps x and y."""

    lines: Lines
    window: Window
    #: The disc that made each trace, and whether the box cut the trace.
    disc: Ints
    censored: np.ndarray
    dip: float = 0.0
    dip_direction: float = 0.0


def section(
    discs: Discs, point: ArrayLike | None = None, dip: float = 0.0, dip_direction: float = 0.0
) -> Section:
    """Cut along a plane through a point, by default the box's centre.

    On a dipping plane, the origin is that point, x runs along the strike and y up the dip.
    """
    box, normal = discs.box, poles(dip, dip_direction)
    through = (box.low + box.high) / 2 if point is None else np.asarray(point, dtype=float)
    axes, origin = np.vstack(plane_axes(normal)), through * ((0, 0, 1) if dip == 0 else 1)
    corners = np.array(list(product(*zip(box.low, box.high))))
    height = _dot(corners - through, normal[0])
    height[np.abs(height) < 1e-12 * np.ptp(corners)] = 0
    crossings = [
        corners[a] + height[a] / (height[a] - height[b]) * (corners[b] - corners[a])
        for a, b in product(range(8), repeat=2)
        if a ^ b in (1, 2, 4) and height[a] * height[b] <= 0 and height[a] != height[b]
    ]
    try:
        window = Window.convex_hull((np.reshape(crossings, (-1, 3)) - origin) @ axes.T)
    except FracPatternError:
        raise FracPatternError("The plane does not pass through the box.") from None
    middle, direction, half = chords(discs.centre, discs.normal, discs.size / 2, through, normal)
    hit = np.flatnonzero(half > 0)
    ends = [
        (middle[hit] + side * half[hit, None] * direction[hit] - origin) @ axes.T
        for side in (-1, 1)
    ]
    lines, drawn = Lines.from_ends(*ends).without_repeats()
    lines, piece_of, is_cut = clip(lines, window)
    if not len(lines):
        raise FracPatternError("The plane cuts no fracture inside the box.")
    return Section(lines, window, hit[drawn[piece_of]], is_cut.any(axis=1), dip, dip_direction)


@dataclass(frozen=True, eq=False)
class Borehole:
    line: Scanline
    #: For each of the line's positions: the disc, the point, and the sine of the angle between.
    disc: Ints
    xyz: Floats
    sine: Floats
    plunge: float = 90.0
    azimuth: float = 0.0


def borehole(
    discs: Discs,
    collar: ArrayLike | None = None,
    plunge: float = 90.0,
    azimuth: float = 0.0,
    length: float | None = None,
    name: str = "1",
) -> Borehole:
    """Drill a straight hole, by default from the middle of the box's top.

    Only the box is logged.
    """
    box, direction = discs.box, poles(90 + plunge, azimuth)[0]
    top = np.append((box.low + box.high)[:2] / 2, box.high[2])
    start = top if collar is None else np.asarray(collar, dtype=float)
    enters, leaves = map(float, span_in_box(start, direction, box))
    enters, leaves = max(enters, 0.0), min(leaves, np.inf if length is None else length)
    if not leaves - enters > 1e-6 * (box.high - box.low).max():
        raise FracPatternError("The borehole does not pass through the box.")
    sine = _dot(discs.normal, direction)
    depth = _dot(discs.centre - start, discs.normal) / np.where(np.abs(sine) > 1e-12, sine, np.nan)
    xyz = start + depth[:, None] * direction
    within = np.linalg.norm(xyz - discs.centre, axis=1) <= discs.size / 2
    hit = np.flatnonzero(within & (depth >= enters) & (depth <= leaves))
    hit = hit[np.argsort(depth[hit], kind="stable")]
    line = Scanline.from_positions(depth[hit], enters, leaves, name=name)
    return Borehole(line, hit, xyz[hit], np.abs(sine[hit]), plunge, azimuth)
