"""Goodness of fit: a mapped network against realisations of a model, or against a second map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Callable

import numpy as np

from ..base.arrays import Floats, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, check_work, generator
from ..base.text import listed
from ..base.threads import in_threads
from ..geometry.points import PointPattern
from ..inference.envelopes import envelopes
from ..inference.p_values import LEVEL
from ..intensity.grids import Grid, blocks_of
from ..intensity.tally import ratio
from ..network.network import Network
from ..points.curves import CORRELATION, Curve, G, Statistic
from ..points.pairs import Pairs, PairSearch
from ..points.rings import LEAST_OVERLAP, Rings
from ..points.scales import distance_holding
from ..points.statistics import require_points
from .trace_model import TraceModel, simulate_traces

_BLOCKS, _STEPS = 16, 20
#: Traces and branches over all realisations: about ten hours on one core.
_MOST_LINES = 1e10
_DIRECTIONS = ("N–S", "NE–SW", "E–W", "NW–SE")
#: What the boundary's cutting of traces changes.
_OF_CUT_TRACES = ("trace lengths", "g of trace centres", "mark correlation of trace length")
_FIGURE = Statistic("figure", "figure", "", "higher", "lower")
_SHORTER = Statistic("shorter", "length distribution", "Share up to this length", "higher", "lower")
#: For each block of a map (rows), the numerator and the denominator of each value (columns).
Parts = dict[str, tuple[Floats, Floats]]


@dataclass(frozen=True, eq=False)
class Comparison:
    #: The map's values, with what the other gives as `expected`. A figure is a curve of one value.
    curves: dict[str, Curve]
    #: What the map was compared with, in words.
    against: str
    simulations: int
    warnings: tuple[str, ...] = ()

    @property
    def p_value(self) -> float:
        tests = [curve.envelope for curve in self.curves.values() if curve.envelope]
        return min((test.adjusted_p_value for test in tests), default=np.nan)

    @property
    def differences(self) -> list[str]:
        return [
            name
            for name, one in self.curves.items()
            if one.envelope and one.envelope.adjusted_p_value <= LEVEL
        ]


class _Measures:
    """The statistics that are compared, at scales that suit the mapped network."""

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
        found["trace lengths"] = shorter[:, :-1], shorter[:, -1:]
        for kind, name in (("traces", "trace"), ("branches", "branch")):
            weight, product, expected = self._pair_sums(
                network.objects(kind).centres(), grid, self.r[kind], progress
            )
            found[f"g of {name} centres"] = weight, expected
            if kind == "traces":
                found["mark correlation of trace length"] = product, weight
        return found

    def _pair_sums(self, points: PointPattern, grid: Grid, r: Floats, progress: Progress) -> Floats:
        """Return per block the pairs' weights, those times both marks, and random points' sum."""
        found, window = np.zeros((3, len(grid), len(r))), points.window
        if len(points) < 2:
            return found
        rings, block = Rings(r - r[0], r + r[0], (), 90.0, window.noise), grid.cell_near(points.xy)
        search, overlap = PairSearch(points.xy, rings.reach), window.overlap(rings.reach)
        marks = search.marks((points.marks["length"] / points.marks["length"].mean()).round(7))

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

    def judged(self, stacks: dict[str, Floats], against: str, progress: Progress) -> Comparison:
        scales = {
            "trace lengths": (_SHORTER, self.lengths),
            "g of trace centres": (G, self.r["traces"]),
            "g of branch centres": (G, self.r["branches"]),
            "mark correlation of trace length": (CORRELATION, self.r["traces"]),
        }
        testable = {
            name: stack
            for name, stack in stacks.items()
            if len(stack) > 1 and np.isfinite(stack[0]).any()
        }
        tests = dict(
            zip(testable, envelopes(list(testable.values()), [None] * len(testable), progress))
        )
        curves = {}
        for name, stack in stacks.items():
            statistic, r = scales.get(name, (_FIGURE, np.full(1, np.nan)))
            mean = ratio(np.nansum(stack[1:], axis=0), np.isfinite(stack[1:]).sum(axis=0))
            curves[name] = Curve(statistic, None, r, stack[0], mean, mean, tests.get(name))
        return Comparison(curves, against, len(stacks["P21"]) - 1)


def _values(parts: Parts, weights: Floats) -> dict[str, Floats]:
    """Return each statistic over the blocks that each row of weights picks."""
    return {name: ratio(weights @ top, weights @ bottom) for name, (top, bottom) in parts.items()}


def _require_simulations(simulations: int) -> None:
    check_simulations(simulations)
    if not simulations:
        raise FracPatternError("A comparison needs simulations; 19 is the fewest for a test.")


def compare_with_model(
    network: Network,
    model: TraceModel | Sequence[Network],
    *,
    simulations: int = 99,
    seed: int = 1,
    progress: Progress = silent,
) -> Comparison:
    """Test a map against a model's realisations in its window, or against given realisations."""
    window, measures, grid = network.window, _Measures(network), blocks_of(network.window, 1)
    make: Callable[[int, Progress], Network]
    if isinstance(model, TraceModel):

        def make(run: int, progress: Progress) -> Network:
            lines = simulate_traces(
                window, model, seed=generator(seed, run), progress=progress
            ).lines
            return Network.from_lines(
                lines, window, tolerance=network.tolerance, sets="none", progress=progress
            )
    else:
        simulations, make = len(model), lambda run, _: model[run]
    _require_simulations(simulations)
    first = make(0, stage(progress, 0, 0))  # a model's maps may be far larger than this one
    size = len(first.traces) + len(first.branches)
    check_work(simulations, size, _MOST_LINES, "traces and branches")

    def measure(run: int, progress: Progress) -> dict[str, Floats]:
        one = network if run < 0 else make(run, stage(progress, 0, 0.4)) if run else first
        return _values(measures.parts(one, grid, stage(progress, 0.8, 1)), np.ones((1, len(grid))))

    window.overlap(measures.r["traces"][-1], stage(progress, 0, 0))
    runs = list(
        in_threads(measure, range(-1, simulations), progress, small=len(network.traces) < 1000)
    )
    stacks = {name: np.vstack([run[name] for run in runs]) for name in runs[0]}
    return measures.judged(stacks, "the model", stage(progress, 1, 1))


def compare_maps(
    network: Network,
    other: Network,
    *,
    simulations: int = 999,
    seed: int = 1,
    progress: Progress = silent,
) -> Comparison:
    """Test two maps by dealing their blocks out anew between them."""
    _require_simulations(simulations)
    measures, smaller = _Measures(network, other), min(network.window.area, other.window.area)
    # Blocks can be exchanged only if they are of one size.
    grids = [
        blocks_of(one.window, min(round(_BLOCKS * one.window.area / smaller), 2000))
        for one in (network, other)
    ]
    first, second = (
        measures.parts(one, grid, stage(progress, 0, 0.9))
        for one, grid in zip((network, other), grids)
    )
    left_out = () if _cut_alike(network, other) else _OF_CUT_TRACES
    pooled = {
        name: (
            np.vstack([first[name][0], second[name][0]]),
            np.vstack([first[name][1], second[name][1]]),
        )
        for name in first
        if name not in left_out
    }
    is_first, rng = np.repeat([1.0, 0.0], [len(grid) for grid in grids]), generator(seed)
    dealt = np.array([is_first, *(rng.permutation(is_first) for _ in range(simulations))])
    ours, theirs = _values(pooled, dealt), _values(pooled, 1.0 - dealt)
    stacks = {name: theirs[name][0] + ours[name] - theirs[name] for name in pooled}
    found = measures.judged(stacks, "the second map", stage(progress, 1, 1))
    curves = {
        name: replace(curve, expected=theirs[name][0]) for name, curve in found.curves.items()
    }
    unlike = (
        f"The two windows cut traces so differently that these are left out: {listed(left_out)}."
    )
    return replace(found, curves=curves, warnings=(unlike,) if left_out else ())


def _cut_alike(*networks: Network) -> bool:
    """Say whether the windows would cut the same traces about equally often."""
    length = np.mean(np.concatenate([one.traces.length for one in networks]))
    cuts = [length * one.window.rings.length.sum() / np.pi / one.window.area for one in networks]
    return bool(np.ptp(cuts) <= 0.03)
