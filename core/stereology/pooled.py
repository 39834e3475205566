"""The picks and traces of all holes and maps as one list of rows, in blocks."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats, Ints, offsets_of
from ..intensity.grids import blocks_of
from ..network.sets import REST
from ..poles.axes import main_directions
from .likelihood import Likelihood
from .observations import HoleLog, Outcrop
from .sampling import class_of, log_p21_shares, log_pole_density, p10_shares

#: Blocks along all the holes together, and on each map.
_BLOCKS = 20


class Pooled:
    """The picks with a plane come first, and then each map's traces.

    A pick has a weight of 1. A trace's is its length, in units that make the sum scatter like a
    count. Both sums have a mean that does not depend on the sizes of the discs.
    """

    def __init__(self, holes: Sequence[HoleLog], outcrops: Sequence[Outcrop]) -> None:
        self.holes, self.outcrops = [hole.oriented() for hole in holes], list(outcrops)
        self.normals = np.vstack([np.empty((0, 3)), *(hole.normals for hole in self.holes)])
        self.directions = np.vstack([np.empty((0, 3)), *(one.directions for one in self.holes)])
        self.classes = [class_of(one.azimuth) for one in outcrops]
        offsets = offsets_of(np.array([len(self.normals), *map(len, self.classes)])).tolist()
        #: The rows of the picks, and of each map.
        self.picks, *self.traces = (slice(a, b) for a, b in zip(offsets, offsets[1:]))
        #: The holes' few directions, and the length that each block has along each.
        self.lines, self._logged, blocks = _hole_blocks(holes)
        self._areas, self._units, weights = [], [], [np.ones(len(self.normals))]
        first = len(self._logged)
        for one in outcrops:
            grid, lines = blocks_of(one.network.window, _BLOCKS), one.network.traces.lines
            self._units.append(one.length @ one.length / one.length.sum())
            self._areas.append(grid.area)
            weights.append(one.length / self._units[-1])
            blocks.append(first + grid.cell_near(((lines.first + lines.last) / 2)[one.used]))
            first += len(grid)
        self.likelihood = Likelihood(np.concatenate(weights), np.concatenate(blocks))
        #: Each row's given set, or None; and the rows and the sets of each source that names some.
        self.labels = np.full(offsets[-1], None, dtype=object)
        self.named: list[tuple[slice, set[str]]] = []
        if self.holes and all(hole.labels is not None for hole in self.holes):
            self.label(self.picks, np.concatenate([hole.labels for hole in self.holes]))  # type: ignore[arg-type]
        for rows, one in zip(self.traces, outcrops):
            if one.labels is not None:
                self.label(rows, one.labels)

    def __len__(self) -> int:
        return len(self.labels)

    def label(self, rows: slice, labels: np.ndarray | None) -> None:
        names = set() if labels is None else set(labels.tolist()) - {REST}
        self.named = [one for one in self.named if one[0] != rows] + [(rows, names)] * bool(names)
        self.labels[rows] = labels if names else None

    def may_be_in(self, name: str) -> np.ndarray:
        """An unassigned row may be in any set that its own source does not name."""
        allowed = np.ones(len(self), dtype=bool)
        for rows, names in self.named:
            allowed[rows] = self.labels[rows] == (name if name in names else REST)
        return allowed

    def rates(self, pole: Floats, kappa: float) -> tuple[Floats, Floats]:
        """Return each row's log rate and each block's expected weight, at a P32 of 1."""
        logs = [log_pole_density(self.normals, pole, kappa)]
        expected = [self._logged @ p10_shares(self.lines, pole, kappa)] if self.holes else []
        for one, classes, area, unit in zip(self.outcrops, self.classes, self._areas, self._units):
            shares = log_p21_shares(one.axes, pole, kappa)
            logs.append(shares[classes])
            expected.append(area * (np.exp(shares).sum() / unit))
        return np.concatenate(logs), np.concatenate(expected)

    def seen_by_source(self, share: np.ndarray) -> Floats:
        """Return the weight of a set's rows in the holes, and on each map."""
        seen = share * self.likelihood.weight
        return np.array([seen[rows].sum() for rows in (self.picks, *self.traces)])

    def expected_by_source(self, pole: Floats, kappa: float) -> Floats:
        """Return the same for a set with a P32 of 1."""
        return np.array([one.sum() for one in self._by_source(self.rates(pole, kappa)[1])])

    def _by_source(self, of_blocks: Floats) -> list[Floats]:
        return np.split(of_blocks, np.cumsum([len(self._logged), *map(len, self._areas)])[:-1])

    @property
    def worth(self) -> float:
        """The number of equal blocks that would tell as much."""
        blocks = self._by_source(self.rates(np.zeros(3), 0)[1])
        seen = self.seen_by_source(np.ones(len(self)))
        size = np.concatenate([due * got / (due.sum() or 1) for due, got in zip(blocks, seen)])
        return float(size.sum() ** 2 / (size @ size))


def _hole_blocks(holes: Sequence[HoleLog]) -> tuple[Floats, Floats, list[Ints]]:
    if not holes:
        return np.empty((0, 3)), np.empty((0, 0)), [np.empty(0, np.intp)]
    lines = main_directions(np.vstack([hole.stretches for hole in holes]))[0]
    total, logged, blocks = sum(hole.length for hole in holes), [], []
    first = 0
    for hole in holes:
        count, stretches = max(round(_BLOCKS * hole.length / total), 1), len(hole.stretches)
        lengths = np.zeros((count, len(lines)))
        place = np.arange(stretches) * count // stretches
        line = np.abs(hole.stretches @ lines.T).argmax(axis=1)
        np.add.at(lengths, (place, line), hole.length * hole.oriented_share / stretches)
        stretch = (hole.depth[hole.has_plane] - hole.start) / hole.length * stretches
        blocks.append(first + place[stretch.astype(np.intp).clip(0, stretches - 1)])
        logged.append(lengths)
        first += count
    return lines, np.vstack(logged), blocks
