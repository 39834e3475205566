"""Divide a map's traces into families, and read how each is arranged."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..arrangement.along import NONE
from ..arrangement.portrait import Portrait
from ..arrangement.set_portrait import REGULAR, SetPortrait
from ..base.arrays import Floats, Ints, sums
from ..geometry.lines import Lines
from ..geometry.vectors import azimuth_difference, mean_azimuth, peak_azimuth
from ..geometry.window import Window
from ..network.network import Network
from ..network.sets import ALL
from .grain import read_grain
from .parts import ArrayRule, CorridorRule, Family
from .plane import as_points, as_rows, heading
from .rock import InCorridors, scanlines_of

#: Traces share a strike if their doubled azimuths have a mean vector of this length.
_LEAST_ALIGNMENT, _MOST_SECTORS, _FEWEST_TRACES = 0.75, 3, 20
#: A shadow holds at most this share of the neighbours that chance would give.
_SHADE = 0.5
_PERIODIC_SCATTER = 0.05
#: A set whose Cv is below this has a narrow corridor, a lane, for each trace.
#: Its width, and how far its trace may drift across, are in spacings.
_LANE_CV, _LANE_WIDTH, _LANE_DRIFT = 0.4, 0.1, 0.25


def read_families(
    network: Network, portrait: Portrait
) -> tuple[list[Family], Ints, list[InCorridors | None]]:
    """Also return each trace's family, and where on the map each family's corridors lie."""
    families: list[Family] = []
    corridors = []
    member, read = np.zeros(len(network.traces), np.intp), {one.set: one for one in portrait}
    for name in network.sets.row_names[1:] or [ALL]:
        traces = network.traces.in_set(name)
        azimuth, length = np.nan_to_num(traces.azimuth), traces.length
        sector = _sectors(azimuth, length)
        for number in np.unique(sector).tolist():
            own = np.flatnonzero(sector == number)
            member[traces.trace[own]] = len(families)
            strike = float(np.nan_to_num(mean_azimuth(azimuth[own], length[own])))
            spacing = network.window.area / float(length[own].sum())
            lines, turn = traces.lines.take(own), azimuth_difference(azimuth[own], strike)
            grain, reach = read_grain((lines.first + lines.last) / 2, turn, length[own], spacing)
            family = Family(name, strike, spacing, float(np.median(length[own])), reach, grain)
            family = replace(family, shadow=_shadow(family, lines, network.window))
            found = read.get(name) if len(own) == len(traces) else None
            families.append(
                _with_patterns(family, found, _drift(lines, strike)) if found else family
            )
            corridors.append(_inside(found) if found and families[-1].corridors else None)
    return families, member, corridors


def _sectors(azimuth: Floats, length: Floats) -> Ints:
    """Cluster the azimuths into the fewest groups that each have a strike."""
    doubled, sector = np.exp(2j * np.radians(azimuth)), np.zeros(len(azimuth), np.intp)
    for count in range(1, min(_MOST_SECTORS, len(azimuth) // _FEWEST_TRACES) + 1):
        best, peak = 0.0, peak_azimuth(azimuth, length)
        for turn in (0, 0.33, 0.67):
            strikes = peak + (np.arange(count) + turn) * 180 / count
            for _ in range(8):
                nearest = np.abs(azimuth_difference(azimuth[:, None], strikes)).argmin(axis=1)
                x, y = (
                    sums(nearest, length * part, count) for part in (doubled.real, doubled.imag)
                )
                strikes = np.degrees(np.arctan2(y, x)) / 2
            if (alignment := np.hypot(x, y).sum() / length.sum()) > best:
                best, sector = alignment, nearest
        if best >= _LEAST_ALIGNMENT:
            break
    return sector


def _shadow(family: Family, lines: Lines, window: Window) -> float:
    segments = lines.segments
    places = scanlines_of(window, family).crossings(
        as_points(segments.start), as_points(segments.vector)
    )[1]
    gaps = np.sort(np.diff(np.sort(places))) / family.spacing
    gaps = gaps[gaps < 1]
    lacking = _SHADE * gaps - np.arange(len(gaps)) / max(len(places), 1)
    # Among few traces, a narrow gap is lacking by chance.
    if not len(gaps) or lacking.max() * len(lines) < 2:
        return 0.0
    return 0.8 * float(gaps[np.argmax(lacking)]) * family.spacing


def _drift(lines: Lines, strike: float) -> float:
    """Return how far across the strike a typical trace moves, from end to end."""
    across = (as_points(lines.xy) * heading(strike).conj()).imag
    high, low = (one.reduceat(across, lines.offsets[:-1]) for one in (np.maximum, np.minimum))
    return float(np.average(high - low, weights=lines.length))


def _with_patterns(family: Family, found: SetPortrait, drift: float) -> Family:
    if found.along not in (None, NONE):
        family = replace(family, arrays=ArrayRule(found.lining_up.azimuth, found.lining_up.step))
    keeps_lane = family.length > 10 * family.spacing and drift < _LANE_DRIFT * family.spacing
    if found.across == REGULAR and found.cv < _LANE_CV and keeps_lane:
        # Traces that come one by one, each outside the shadows, are never as regular as this.
        lanes = CorridorRule(_LANE_WIDTH * family.spacing, family.spacing, max(found.cv, 0.02))
        return replace(family, corridors=lanes)
    if found.corridors.polygons:
        share = sum(one.area for one in found.corridors.polygons) / found.ground.area
        is_periodic = np.isfinite(found.period)
        apart = found.period if is_periodic else found.width / share
        scatter = _PERIODIC_SCATTER if is_periodic else 1 - share
        family = replace(family, corridors=CorridorRule(share * apart, apart, scatter))
    return family


def _inside(found: SetPortrait) -> InCorridors:
    if not found.corridors.polygons:
        return lambda points: np.ones(len(points), dtype=bool)
    locator = Window(found.corridors.polygons).locator
    return lambda points: locator.contains(as_rows(points))
