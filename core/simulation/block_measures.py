"""The measures of a map that are ratios of sums over its blocks, which can be dealt out anew."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, sums
from ..base.progress import Progress
from ..geometry.points import PointPattern
from ..intensity.grids import Grid
from ..intensity.tally import ratio
from ..network.network import Network
from ..network.sets import REST
from ..points.curves import CORRELATION, G, Statistic
from ..points.pairs import Pairs, PairSearch
from ..points.rings import LEAST_OVERLAP, Rings
from ..points.scales import distance_holding
from ..points.statistics import require_points
from .map_measures import (
    BRANCHES,
    CENTRES,
    DIRECTIONS,
    LENGTHS,
    MARKS,
    NODES,
    PER_CENT,
    POINTS,
    Measure,
    named,
)

_STEPS = 20
_DIRECTIONS = ("N–S", "NE–SW", "E–W", "NW–SE")
_SHORTER = Statistic("shorter", "length distribution", "Share up to this length", "higher", "lower")
TRACE_LENGTHS = "trace lengths"
#: What the boundary's cutting of traces changes.
OF_CUT_TRACES = (TRACE_LENGTHS, "g of trace centres", "mark correlation of trace length")
#: Those that `MapMeasures` lacks.
MEASURES = {
    "connections per trace": Measure(NODES, PER_CENT, 10),
    "connections per branch": Measure(NODES, PER_CENT, 10),
    "mean trace length": Measure(LENGTHS, PER_CENT, 10),
    **{f"share of length running {one}": Measure(DIRECTIONS, POINTS, 5) for one in _DIRECTIONS},
    TRACE_LENGTHS: Measure(LENGTHS, POINTS, 5),
    "g of trace centres": Measure(CENTRES, PER_CENT, 20, floor=1),
    "g of branch centres": Measure(BRANCHES, PER_CENT, 20, floor=1),
    "mark correlation of trace length": Measure(MARKS, PER_CENT, 20, floor=1),
}
#: For each block of a map (rows), the numerator and the denominator of each value (columns).
Parts = dict[str, tuple[Floats, Floats]]


class BlockMeasures:
    """Measures at scales that suit the given networks."""

    def __init__(self, *networks: Network) -> None:
        self.lengths = np.unique(
            np.quantile(networks[0].traces.length, np.linspace(0.05, 0.95, _STEPS)) * (1 + 1e-6)
        )
        self.r = {}
        for kind in ("traces", "branches"):
            centres = [network.objects(kind).centres() for network in networks]
            require_points(min(map(len, centres)))
            self.r[kind] = (
                min(distance_holding(40, some) for some in centres)
                * (np.arange(_STEPS) + 0.5)
                / _STEPS
            )

    @property
    def scales(self) -> dict[str, tuple[Statistic, Floats]]:
        """What each curve shows, and at which lengths or distances."""
        return {
            TRACE_LENGTHS: (_SHORTER, self.lengths),
            "g of trace centres": (G, self.r["traces"]),
            "g of branch centres": (G, self.r["branches"]),
            "mark correlation of trace length": (CORRELATION, self.r["traces"]),
        }

    def parts(self, network: Network, grid: Grid, progress: Progress) -> Parts:
        tally, traces = grid.tally(network), network.traces
        i, y, x, _ = tally.nodes.T
        figures = {
            "P21": (tally.length.sum(axis=1), tally.area),
            "share of I nodes": (i, i + y + x),
            "share of Y nodes": (y, i + y + x),
            "share of X nodes": (x, i + y + x),
            "connections per trace": (4 * (y + x), i + y),
            "connections per branch": (2 * (3 * y + 4 * x), i + 3 * y + 4 * x),
        }
        figures["mean trace length"] = tally.length.sum(axis=1), tally.southern_ends.sum(axis=1)
        home, size = grid.cell_near(traces.lines.first), len(self.lengths) + 1
        quarter = (np.nan_to_num(traces.azimuth) + 22.5) // 45 % 4
        by_direction = [sums(home, traces.length * (quarter == k), len(grid)) for k in range(4)]
        in_all = np.sum(by_direction, axis=0)
        for name, length in zip(_DIRECTIONS, by_direction):
            figures[f"share of length running {name}"] = length, in_all
        found = {name: (a[:, None], b[:, None]) for name, (a, b) in figures.items()}
        counts = np.bincount(
            home * size + self.lengths.searchsorted(traces.length), minlength=len(grid) * size
        )
        shorter = counts.reshape(-1, size).cumsum(axis=1).astype(float)
        found[TRACE_LENGTHS] = shorter[:, :-1], shorter[:, -1:]
        for kind, name in (("traces", "trace"), ("branches", "branch")):
            weight, product, expected = self._pair_sums(
                network.objects(kind).centres(), grid, self.r[kind], progress
            )
            found[f"g of {name} centres"] = weight, expected
            if kind == "traces":
                found["mark correlation of trace length"] = product, weight
        for name in (*network.sets.names, REST):
            length = tally.length[:, [network.sets.number_of(name)]]
            found[named("P21", name)] = length, tally.area[:, None]
        return found

    def _pair_sums(self, points: PointPattern, grid: Grid, r: Floats, progress: Progress) -> Floats:
        """Return per block the pairs' weights, those times both marks, and random points' sum."""
        found, window = np.zeros((3, len(grid), len(r))), points.window
        if len(points) < 2:
            return found
        rings, block = Rings(r - r[0], r + r[0], (), 90.0, window.noise), grid.cell_near(points.xy)
        search, overlap = PairSearch(points.xy, rings.reach), window.overlap(rings.reach)
        mean = points.marks["length"].mean() or 1.0  # closed rings have no chord
        marks = search.marks((points.marks["length"] / mean).round(7))

        def weigh(pairs: Pairs) -> list[Floats | None]:
            weight = 1 / np.maximum(overlap(*pairs.offset), LEAST_OVERLAP)
            return [weight, weight * pairs.of_marks(np.multiply, marks)]

        found[:2, : block.max() + 1] = rings.sums(search, weigh, 2, progress, block)[:, :, 0]
        found[2] = (
            np.outer(sums(block, np.ones(len(block)), len(grid)), rings.area[0])
            * (len(points) - 1)
            / window.area
        )
        return found


def values_of(parts: Parts, weights: Floats) -> dict[str, Floats]:
    """Return each statistic over the blocks that each row of weights picks."""
    return {name: ratio(weights @ top, weights @ bottom) for name, (top, bottom) in parts.items()}
