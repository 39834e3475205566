"""What sample areas are compared by. Each measure is a ratio of two sums over traces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints, expand, rows, sums
from ..base.progress import Progress, silent
from ..geometry.clip import clip
from ..geometry.vectors import azimuth_difference
from ..network.network import Network
from .blocks import BLOCKS, Blocks

P21, LENGTH, CONNECTIONS, SHARE, STRIKE = "p21", "length", "connections", "share", "strike"
_MOST_SETS = 6
#: Without sets, orientation is the share of the length within 45° of these.
_QUADRANTS = {"N–S traces": 0.0, "NE–SW traces": 45.0}


@dataclass(frozen=True, eq=False)
class Sums:
    """The sums of one measure, with a row for each area."""

    kind: str
    #: The set that a share or a strike is of, and the azimuth that a strike is counted from.
    set: str
    origin: float
    top: Floats
    bottom: Floats
    #: Sums over the items of top², top times bottom, and bottom², as columns.
    moments: Floats
    #: The traces that count.
    items: Floats
    #: Between quarters and between blocks: the scatter that is seen, and that of independent items.
    seen: Floats
    due: Floats

    def squares(self, ratio: Floats, area: np.ndarray | slice = slice(None)) -> Floats:
        """Return the sum over an area's items of (top - ratio * bottom)²."""
        a, b, c = np.moveaxis(self.moments[area], -1, 0)
        return np.maximum(a - 2 * ratio * b + ratio**2 * c, 0)


@dataclass(frozen=True, eq=False)
class _Entries:
    """What each trace has in each block of one area."""

    item: Ints
    block: Ints
    top: Floats
    bottom: Floats
    #: Below 1 where several traces answer for one thing, which the totals count once.
    part: Floats | float = 1.0


def area_sums(network: Network, areas: Sequence[Blocks], progress: Progress = silent) -> list[Sums]:
    reader, found = _Reader(network), []
    for done, area in enumerate(areas):
        progress(done / len(areas))
        found.append([_summed(entries, area) for entries in reader.entries(area)])
    columns = [[np.array(values) for values in zip(*measure)] for measure in zip(*found)]
    columns[0][1] = np.array([area.window.area for area in areas])
    return [Sums(*name, *values) for name, values in zip(reader.names, columns)]


class _Reader:
    def __init__(self, network: Network) -> None:
        self._network, traces, sets = network, network.traces, network.sets
        branches = network.branches
        self._lines, kept = branches.lines.without_repeats()
        self._trace, self._scale = branches.trace[kept], branches.length[kept] / self._lines.length
        self._low, self._high = (
            one.reduceat(self._lines.xy, self._lines.offsets[:-1])
            for one in (np.minimum, np.maximum)
        )
        # Each trace at each node. One that ends there has an odd number of branch ends.
        pairs = network.topology.end_node.ravel() * len(traces) + network.topology.end_trace.ravel()
        pairs, counts = np.unique(pairs, return_counts=True)
        self._node, self._met = np.divmod(pairs, len(traces))
        self._ending = np.zeros(len(network.nodes), dtype=np.intp)
        self._ending[self._node[counts % 2 == 1]] = self._met[counts % 2 == 1]
        self._meeting = np.bincount(self._node, minlength=len(network.nodes))

        self.names = [(P21, "", 0.0), (LENGTH, "", 0.0), (CONNECTIONS, "", 0.0)]
        #: For each further measure, what a unit of each trace's length adds above and below.
        self._weights: list[tuple[Floats, Floats]] = []
        length = sums(sets.index + 1, traces.length, len(sets.names) + 1)[1:]
        for number in np.sort(np.argsort(-length)[: min(_MOST_SETS, np.count_nonzero(length))]):
            name, is_member = sets.names[number], 1.0 * (sets.index == number)
            if not is_member.all():
                self._add(SHARE, name, 0.0, is_member, np.ones(len(traces)))
            if np.isfinite(origin := traces.in_set(name).mean_azimuth):
                turn = np.nan_to_num((traces.azimuth - origin + 90) % 180 - 90)
                self._add(STRIKE, name, origin, turn * is_member, is_member)
        for name, azimuth in {} if sets.names else _QUADRANTS.items():
            is_near = np.abs(azimuth_difference(traces.azimuth, azimuth)) < 45
            self._add(SHARE, name, 0.0, 1.0 * is_near, np.ones(len(traces)))

    def _add(self, kind: str, name: str, origin: float, top: Floats, bottom: Floats) -> None:
        self.names.append((kind, name, origin))
        self._weights.append((top, bottom))

    def entries(self, area: Blocks) -> list[_Entries]:
        window, nodes = area.window, self._network.nodes
        near = np.flatnonzero(((self._low <= window.high) & (self._high >= window.low)).all(axis=1))
        pieces, source, _ = clip(self._lines.take(near), window)
        xy, length, piece = pieces.samples(np.sqrt(window.area) / 30)
        branch = near[source[piece]]
        keys, entry = np.unique(self._trace[branch] * BLOCKS + area.at(xy), return_inverse=True)
        length = sums(entry, length * self._scale[branch], len(keys))
        trace, block = np.divmod(keys, BLOCKS)

        slack = window.noise
        is_near = ((nodes.xy >= window.low - slack) & (nodes.xy <= window.high + slack)).all(axis=1)
        node = np.flatnonzero(is_near)
        node = node[window.contains(rows(nodes.xy, node))]
        i, y, x = (1.0 * (nodes.kind[node] == kind) for kind in "IYX")
        at = area.at(rows(nodes.xy, node))
        # The mean length is compared upside down, as traces per length: an area may hold no tip.
        tips = np.append(0 * length, (i + y) / 2), np.append(length, 0 * i)
        # A node would be gone without any one of its traces, so each answers for all of it.
        place, pair = expand(np.searchsorted(self._node, node), self._meeting[node])
        ends = (3 * y + 4 * x)[place], (i + 3 * y + 4 * x)[place] / 2
        return [
            _Entries(trace, block, length, 0 * length),
            _Entries(np.append(trace, self._ending[node]), np.append(block, at), *tips),
            _Entries(self._met[pair], at[place], *ends, 1 / self._meeting[node][place]),
            *(
                _Entries(trace, block, a[trace] * length, b[trace] * length)
                for a, b in self._weights
            ),
        ]


def _summed(entries: _Entries, area: Blocks) -> tuple:
    """Return one area's row of `Sums`."""
    names, item = np.unique(entries.item, return_inverse=True)
    top, bottom = (
        sums(item * BLOCKS + entries.block, values, len(names) * BLOCKS).reshape(-1, BLOCKS)
        for values in (entries.top, entries.bottom)
    )
    a, b = top.sum(axis=1), bottom.sum(axis=1)
    totals = (entries.top * entries.part).sum(), (entries.bottom * entries.part).sum()
    ratio = totals[0] / totals[1] if b.any() else 0
    whole = sums(entries.block, (entries.top - ratio * entries.bottom) * entries.part, BLOCKS)
    # The blocks themselves come first, then each trace's part in them.
    residual = np.vstack([whole, top - ratio * bottom])
    residual -= residual.sum(axis=1, keepdims=True) * area.share
    levels = residual.reshape(-1, 4, BLOCKS // 4).sum(axis=2), residual
    seen = [(level[0] ** 2).sum() for level in levels]
    due = [(level[1:] ** 2).sum() for level in levels]
    items = np.count_nonzero((a != 0) | (b != 0))
    return *totals, (a @ a, a @ b, b @ b), items, seen, due
