"""P21 in bands of distance from some features, for each set and side."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from shapely.ops import unary_union

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import counted, rounded
from ..network.network import Network
from ..network.sets import ALL
from .bands import Bands, band_shapes, measured_bands
from .features import BOTH, Features
from .own_traces import own_pieces
from .pieces import Pieces, ground_pieces, trace_pieces
from .zones import DamageZone, Evidence, Ground

MOST_BANDS, MOST_TRACES = 1000, 1_000_000
#: The share of the chance of a false zone that all the traces on both sides get.
_MAIN_SHARE = 0.6


@dataclass(frozen=True, eq=False)
class DistanceProfile:
    network: Network
    features: Features
    #: The limits of the bands.
    edges: Floats
    #: In the same order, with all the traces on both sides, or outside, first.
    bands: tuple[Bands, ...]
    zones: tuple[DamageZone, ...]
    #: The polygon of each band, by side.
    shapes: dict[str, list[Any]]
    #: The length of traces that was left out, as being the features themselves.
    own_length: float
    warnings: tuple[str, ...]

    @property
    def zone(self) -> DamageZone:
        return self.zones[0]

    @property
    def polygons(self) -> list[Any]:
        """The bands that have any mapped ground, side after side."""
        areas = {one.side: one.area for one in self.bands}
        return [one[k] for side, one in self.shapes.items() for k in np.flatnonzero(areas[side])]

    @cached_property
    def distance(self) -> Floats:
        """The middle of each band."""
        return (self.edges[1:] + self.edges[:-1]) / 2


class Measured:
    """The traces and the ground by their distance, which is all that the zones need."""

    def __init__(
        self,
        network: Network,
        features: Features,
        max_distance: float | None = None,
        slack: float | None = None,
        progress: Progress = silent,
    ) -> None:
        ground = ground_pieces(features, stage(progress, 0, 0.3))
        self.start, self.furthest = float(ground.near.min()), float(ground.far.max())
        self.reach = min(self.furthest, max_distance or np.inf)
        if self.reach <= self.start:
            raise FracPatternError(
                f"The nearest mapped ground is {rounded(self.start)} away, which is beyond the "
                "greatest distance."
            )
        self.ground = Ground(ground, self.reach)
        longest = max((self.reach - self.start) / 60, network.traces.length.sum() / 2e6)
        pieces = trace_pieces(network, features, longest, stage(progress, 0.3, 1))
        is_own = own_pieces(network, features, pieces, slack)
        self.own, self.pieces, self._sets = pieces[is_own], pieces[~is_own], network.sets

        area = self.ground.area.sum(axis=(1, 2))
        mapped = tuple(np.flatnonzero(area > 1e-4 * area.sum()).tolist())
        #: The sides that each profile takes in.
        self.sides: dict[str, tuple[int, ...]] = {BOTH: (0, 1)} if features.is_lines else {}
        if len(mapped) > 1 or not features.is_lines:
            self.sides.update({features.sides[k]: (k,) for k in mapped})
        self.keys = [(name, side) for name in network.sets.row_names for side in self.sides]

    def of_set(self, name: str) -> Pieces:
        if name == ALL:
            return self.pieces
        return self.pieces[self._sets.index[self.pieces.line] == self._sets.number_of(name)]

    def read(self, name: str, side: str) -> tuple[Evidence, DamageZone]:
        evidence, others = (
            Evidence(self.ground, self.of_set(name), self.sides[side]),
            len(self.keys) - 1,
        )
        if (name, side) == self.keys[0]:
            return evidence, evidence.zone(name, side, _MAIN_SHARE if others else 1.0)
        return evidence, evidence.zone(name, side, (1 - _MAIN_SHARE) / others)


def distance_profile(
    network: Network,
    features: Any,
    step: float | None = None,
    *,
    max_distance: float | None = None,
    slack: float | None = None,
    align: bool = False,
    progress: Progress = silent,
) -> DistanceProfile:
    """Measure P21 against the distance from the nearest feature, and find the damage zone.

    Parameters
    ----------
    features
        Shapely lines, points or polygons, or lines as sequences of vertices.
    step
        The width of a band. The zones and the fits do not depend on it.
    max_distance
        Ground beyond it is left out. By default, all the window counts.
    slack
        A trace that keeps this close to a feature is the feature itself, and is left out; 0 keeps
        every trace. By default, a hundredth of its length, or less among close neighbours.
    align
        Whether lines that run against the longest one are turned round, to share its sides.
    """
    for name, value in (("width of a band", step), ("greatest distance", max_distance)):
        if value is not None and not 0 < value < np.inf:
            raise FracPatternError(f"The {name} must be above zero.")
    if slack is not None and not 0 <= slack < np.inf:
        raise FracPatternError(
            "The distance within which a trace is the feature must be 0 or more."
        )
    if len(network.traces) > MOST_TRACES:
        raise FracPatternError(
            f"The map has {len(network.traces):,} traces, and the limit of a profile is "
            f"{MOST_TRACES:,}, so give a smaller window."
        )
    source = Features(features, network.window, align=align)
    measured = Measured(network, source, max_distance, slack, stage(progress, 0, 0.4))
    edges = _edges(measured, source, step, max_distance, len(network.traces))
    shapes = band_shapes(source, edges, stage(progress, 0.4, 0.7))
    areas = np.array([[shape.area for shape in side] for side in shapes])
    areas[areas < 1e-9 * areas.max()] = 0
    bands, zones = [], []
    for done, (name, side) in enumerate(measured.keys):
        progress(0.7 + 0.3 * done / len(measured.keys))
        evidence, zone = measured.read(name, side)
        pieces, sides = measured.of_set(name), list(measured.sides[side])
        pieces = pieces[np.isin(pieces.side, sides)]
        bands.append(measured_bands(zone, pieces, edges, areas[sides].sum(axis=0), evidence))
        zones.append(zone)
    if not bands[0].length.any():
        raise FracPatternError("No trace lies in the bands, apart from the features themselves.")
    by_side = {source.sides[k[0]]: shapes[k[0]] for k in measured.sides.values() if len(k) == 1}
    by_side = by_side or {BOTH: [unary_union(pair) for pair in zip(*shapes)]}
    own_length, warnings = float(measured.own.size.sum()), _warnings(measured, source, align)
    return DistanceProfile(
        network, source, edges, tuple(bands), tuple(zones), by_side, own_length, warnings
    )


def _edges(
    measured: Measured, features: Features, step: float | None, most: float | None, traces: int
) -> Floats:
    if step is None:
        size = (measured.reach - measured.start) / np.clip(np.sqrt(traces) / 2, 10, 40)
        # A narrow zone in a wide map needs narrow bands.
        size = max(np.fmin(size, measured.read(*measured.keys[0])[1].width / 3), size / 4)
        power = 10 ** np.floor(np.log10(size))
        step = power * max(one for one in (1, 2, 2.5, 5) if one <= size / power + 1e-9)
    # The hatching can miss a corner of the window.
    furthest = max(measured.furthest, features.locate(features.window.rings.xy)[0].max())
    end = min(furthest, most or np.inf)
    first = np.floor(features.shape.distance(features.window.polygon) / step)
    count = max(np.ceil(end / step - 1e-6) - first, 1)
    if count > MOST_BANDS:
        raise FracPatternError(
            f"Bands of {rounded(step)} would number {count:,.0f}, and the limit is "
            f"{MOST_BANDS:,}, so make them wider or give a greatest distance."
        )
    return np.minimum(step * (first + np.arange(count + 1)), most or np.inf)


def _warnings(measured: Measured, features: Features, align: bool) -> tuple[str, ...]:
    warnings = []
    if len(measured.own.line):
        warnings.append(
            f"Left out as being the features themselves: a length of "
            f"{rounded(measured.own.size.sum())}, in "
            f"{counted(len(np.unique(measured.own.line)), 'trace')}."
        )
    if features.is_opposed and not align:
        warnings.append(
            "Some lines were drawn in opposite directions, so their left sides face opposite ways. "
            "If that was not meant, have them turned to run the same way."
        )
    if measured.ground.edges[0] > 0:
        warnings.append(
            f"No ground is mapped within {rounded(measured.start)} of the features, so a narrower "
            "zone cannot be seen."
        )
    return tuple(warnings)
