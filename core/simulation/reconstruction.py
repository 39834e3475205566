"""Look-alike networks: move a map's traces until their g and their node counts match the map's."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import generator_of
from ..geometry.lines import Lines
from ..network.network import Network
from ..points.scales import distance_holding
from ..points.statistics import require_points
from .comparison import compare_with_model
from .map_measures import CENTRES, DIRECTIONS, LENGTHS, NODES, P21
from .moving_traces import FREE, MovingTraces
from .verdict import Comparison

MOST_TRACES = 20_000
_RINGS, _SECTORS = 10, 6
_MOVES_PER_TRACE = 40
_FITTED = (P21, DIRECTIONS, LENGTHS, NODES, CENTRES)


@dataclass(frozen=True, eq=False)
class ReconstructedNetwork:
    original: Network
    shuffled: Network
    network: Network
    #: The moves tried so far, and the misfit then.
    history: Floats
    #: The misfit of g, for the shuffled and the reconstructed network. Chance alone gives about 2.
    g_misfit: tuple[float, float]
    #: The map beside `network`, and any further reconstructions.
    comparison: Comparison | None = None


class _PairCounts:
    """Pairs of centres by ring and sector, within each set and between sets."""

    def __init__(self, centres: np.ndarray, member: Ints, reach: float) -> None:
        self.centres, self._member, self._reach = centres, member, reach
        self._size = (member.max() + 2) * _RINGS * _SECTORS
        self.counts: Floats = np.zeros(self._size)
        for trace, centre in enumerate(centres):
            self.counts += self.around(trace, centre) / 2

    def around(self, trace: int, centre: complex) -> Ints:
        near = np.flatnonzero(np.abs(self.centres.real - centre.real) < self._reach)
        offset = self.centres[near] - centre
        ring = (np.abs(offset) * (_RINGS / self._reach)).astype(np.intp)
        sector = (np.angle(offset) % np.pi * (_SECTORS / np.pi)).astype(np.intp) % _SECTORS
        kind = (self._member[near] == self._member[trace]) * (self._member[trace] + 1)
        bins = (kind * _RINGS + ring) * _SECTORS + sector
        return np.bincount(bins[(ring < _RINGS) & (near != trace)], minlength=self._size)


def _count_misfit(counts: Floats, target: Floats) -> float:
    """Return the mean squared difference, in units of a count's own variance."""
    return float(4 * np.mean((np.sqrt(counts) - np.sqrt(target)) ** 2))


def reconstruct_network(
    network: Network,
    *,
    iterations: int | None = None,
    realisations: int = 1,
    seed: int | np.random.Generator = 1,
    progress: Progress = silent,
) -> ReconstructedNetwork:
    """Start from shuffled traces, and keep each move that lowers the misfit.

    Traces keep their shapes and azimuths. Those that the boundary cuts stay as they were shuffled.
    The result is the first of the `realisations`, and its `comparison` is of them all.
    """
    count = len(network.traces)
    require_points(np.count_nonzero(~network.traces.censored))
    if count > MOST_TRACES:
        raise FracPatternError(
            f"The map has {count:,} traces, and the limit here is {MOST_TRACES:,}, so give a "
            "smaller mapped area, or use 'Fit a model to a trace map'."
        )
    if realisations < 1:
        raise FracPatternError("Ask for at least one reconstruction.")
    rng, share = generator_of(seed), 0.97 / realisations
    iterations = _MOVES_PER_TRACE * count if iterations is None else iterations
    made = [
        _reconstructed(network, iterations, rng, stage(progress, run * share, (run + 1) * share))
        for run in range(realisations)
    ]
    comparison = compare_with_model(
        network, [one.network for one in made], fitted=_FITTED, progress=stage(progress, 0.97, 1)
    )
    return replace(made[0], comparison=replace(comparison, against="the reconstruction"))


def _reconstructed(
    network: Network, iterations: int, rng: np.random.Generator, progress: Progress
) -> ReconstructedNetwork:
    shuffled = network.shuffled(rng, stage(progress, 0, 0.01))
    search = _Search(network, shuffled, stage(progress, 0.01, 0.03))
    start = search.g_misfit
    history = [(0, search.misfit)]
    for move in range(1, iterations + 1):
        if not move % 64:
            progress(0.03 + 0.95 * move / iterations)
        if search.try_a_move(rng):
            history.append((move, search.misfit))
    lines = Lines(
        search.traces.as_xy(np.concatenate(search.traces.vertices)), shuffled.traces.lines.offsets
    )
    history.append((iterations, search.misfit))
    moved = shuffled.redrawn(lines, stage(progress, 0.98, 1))
    return ReconstructedNetwork(
        network, shuffled, moved, np.array(history), (start, search.g_misfit)
    )


class _Search:
    def __init__(self, original: Network, start: Network, progress: Progress) -> None:
        self.window = original.window
        self.traces = MovingTraces(
            start.traces.lines, self.window, original.tolerance + self.window.noise
        )
        self.reach = distance_holding(30, original.traces.centres())
        self.target, self.pairs = (
            _PairCounts(
                self.traces.as_complex((one.traces.lines.first + one.traces.lines.last) / 2),
                one.sets.index % (len(one.sets.names) + 1),
                self.reach,
            )
            for one in (original, start)
        )
        self.wanted, self.nodes = (
            np.array([one.nodes.count(kind) for kind in "YX"]) for one in (original, start)
        )
        self.movable = np.flatnonzero(~start.traces.censored)
        self.radius = [
            float(np.abs(v - c).max()) for v, c in zip(self.traces.vertices, self.pairs.centres)
        ]
        self.hosts = np.full((len(self.radius), 2), FREE)
        self.node_scale = float(np.sqrt(self.wanted.sum() + 1))
        self.misfit = self.g_misfit + self._node_misfit(self.nodes)
        progress(1.0)

    @property
    def g_misfit(self) -> float:
        return _count_misfit(self.pairs.counts, self.target.counts)

    def _node_misfit(self, nodes: Ints) -> float:
        return float((np.abs(nodes - self.wanted) / self.node_scale).sum())

    def try_a_move(self, rng: np.random.Generator) -> bool:
        pick, kind, size, turn, other, end = rng.random(6).tolist()
        trace, traces, centres = (
            self.movable[int(pick * len(self.movable))],
            self.traces,
            self.pairs.centres,
        )
        old, radius = complex(centres[trace]), self.radius[trace]
        anchor = old if kind < 0.4 else complex(centres[int(other * len(centres))])
        centre = anchor + self.reach * size**2 * np.exp(2j * np.pi * turn)
        slack = min(radius, self.reach / 3)
        near = traces.near(trace, centre, radius + slack + traces.tolerance)
        vertices = traces.vertices[trace] + (centre - old)
        if self.nodes[0] - np.count_nonzero(self.hosts[trace] >= 0) < self.wanted[0]:
            shift = traces.snap(vertices[[0, -1] if end < 0.5 else [-1, 0]], near, slack) or 0
            centre, vertices = centre + shift, vertices + shift
        pairs = self.pairs.counts + self.pairs.around(trace, centre) - self.pairs.around(trace, old)
        pair_misfit = _count_misfit(np.maximum(pairs, 0), self.target.counts)
        lost = np.count_nonzero(self.hosts == trace) + np.count_nonzero(self.hosts[trace] >= 0)
        # Contacts cost most, so they are sought only while the best of them could save the move.
        lacking = self.wanted[0] - self.nodes[0] + lost
        if pair_misfit + max(lacking - 2, -lacking, 0) / self.node_scale >= self.misfit:
            return False
        after = traces.contacts(vertices, near)
        gained = sum(host >= 0 for host in after.hosts)
        if (
            after.leaves_window
            or pair_misfit + abs(lacking - gained) / self.node_scale >= self.misfit
        ):
            return False
        before = traces.contacts(
            traces.vertices[trace], traces.near(trace, old, radius + traces.tolerance)
        )
        nodes = self.nodes + np.array([gained - lost, after.crossings - before.crossings])
        misfit = pair_misfit + self._node_misfit(nodes)
        if misfit >= self.misfit or not self.window.locator.contains(traces.as_xy(vertices[:1]))[0]:
            return False
        traces.move(trace, vertices)
        self.hosts[self.hosts == trace] = FREE
        self.hosts[trace], centres[trace] = after.hosts, centre
        self.pairs.counts, self.nodes, self.misfit = np.maximum(pairs, 0), nodes, misfit
        return True
