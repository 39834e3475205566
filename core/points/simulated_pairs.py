"""Add up the pairs of many simulated patterns at once, several times as fast as those of data.

Data can hold ties, such as pairs exactly on the limit of a ring, which need every digit. Random
positions hold none. So these pairs are sorted by the leading bits of single-precision numbers, and
weighted a bin at a time. Sums are scaled to the true area of each ring, which keeps their mean.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints
from ..base.progress import Progress
from ..geometry.overlap import Overlap
from ..geometry.window import Window
from .pairs import PairSearch, each_with_each
from .rings import Rings

#: The last bits of a number are dropped, which leaves three to four digits.
_DROPPED = 12
_TILE = 2**20
#: In degrees, the widths of the bins of direction that are tried, until the weights in each agree.
_WIDTHS = (180, 5)
#: The most that the weights in a ring's bins may vary, and that rounding may change its area.
_UNEVENNESS, _AREA_ERROR = 0.04, 0.02
#: Over the window's size, the narrowest ring. Single precision leaves it over 1,000 steps.
_NARROWEST = 2e-4


class SimulatedPairs:
    """Gives the sums of `Rings.sums` with translation weights. Make one with `if_close`."""

    @classmethod
    def if_close(cls, rings: Rings, window: Window, overlap: Overlap) -> SimulatedPairs | None:
        """Return None if these rings in this window need the exact sums."""
        if (rings.outer - rings.inner).min() < _NARROWEST * (window.high - window.low).max():
            return None
        tried = (cls(rings, window, overlap, width) for width in _WIDTHS)
        return next((one for one in tried if one._is_close), None)

    def __init__(self, rings: Rings, window: Window, overlap: Overlap, width: float) -> None:
        self._reach, self._window = rings.reach, window
        limits = _rounded((np.array([rings.inner, rings.outer]) / rings.reach) ** 2)
        squares = np.union1d(limits, [0.0])
        self._rings = squares.searchsorted(limits)

        sides = rings.azimuths + np.array([[-1], [1]]) * rings.tolerance
        slopes = _slopes(np.append(sides, np.arange(width - 90, 90, width)))
        slopes = np.unique(slopes[np.isfinite(slopes)])
        turns = np.concatenate([[-np.pi / 2], np.arctan(slopes), [np.pi / 2]])
        sectors = np.append(-np.inf, slopes).searchsorted(_slopes(sides))
        self._sectors = np.column_stack([[0, 0], sectors])
        self._shape = len(squares), len(slopes) + 1

        below = _cells_below(squares[1:]) * self._shape[1]
        self._distance_bin = below.astype(np.uint16)
        self._direction_bin = None if not len(slopes) else _signed_cells_below(slopes)

        area = np.outer(np.diff(squares), np.diff(turns)) * rings.reach**2
        shared = _overlap_within(overlap, squares * rings.reach**2, turns)
        self._weight = 1 / np.maximum(shared.mean(axis=0), 1e-9)
        with np.errstate(divide="ignore", invalid="ignore"):
            self._scale = rings.area / self._totals(area)
            variance = self._totals(area * shared.var(axis=0) * self._weight**2)
            self._is_close = bool(
                np.prod(self._shape) < 2**16
                and (np.abs(self._scale - 1) <= _AREA_ERROR).all()
                and (variance <= _UNEVENNESS**2 * self._totals(area)).all()
            )

    def __call__(self, patterns: Sequence[Sequence[Floats]], progress: Progress) -> Floats:
        """Take the one or two groups of points of each simulation, and give a table for each."""
        groups = [_SideBySide(some, self._window, self._reach) for some in zip(*patterns)]
        counts = self._counts(groups, len(patterns), progress)
        return self._totals(counts[:, :-1] * self._weight) * self._scale

    def _counts(self, groups: list[_SideBySide], patterns: int, progress: Progress) -> Floats:
        search = PairSearch(groups[0].apart, 1.0, *(other.apart for other in groups[1:]))
        own = groups[0].in_cells(search.own.point, -2.0)
        other = groups[-1].in_cells(search.other.point, groups[0].top + 2.0)
        twice, size = np.flatnonzero(np.tri(search.cell_size))[:, None], int(np.prod(self._shape))
        pattern = groups[0].pattern.take(search.own.point[0])
        counts = np.zeros(patterns * size)
        for first, second in search.cell_pairs(slice(0, len(pattern)), _TILE, progress):
            dx, dy = (
                each_with_each(np.subtract, a, first, b, second).reshape(-1, len(first))
                for a, b in zip(own, other)
            )
            if len(groups) == 1:
                # A cell that meets itself has each pair twice, and each point with itself.
                dy[twice, np.flatnonzero(first == second)] = 2.0
            lowest = pattern[first[0]]
            places = self._bins(dx, dy) + size * (pattern.take(first) - lowest)
            found = np.bincount(places.ravel())
            counts[lowest * size :][: len(found)] += found
        return counts.reshape(-1, *self._shape)

    def _bins(self, dx: NDArray, dy: NDArray) -> NDArray[np.uint16]:
        found = None
        if self._direction_bin is not None:
            with np.errstate(all="ignore"):
                found = self._direction_bin.take(_cells(dx / dy), mode="clip")
        dx *= dx
        dy *= dy
        dx += dy
        by_distance = self._distance_bin.take(_cells(dx), mode="clip")
        return by_distance if found is None else np.add(found, by_distance, out=found)

    def _totals(self, table: Floats) -> Floats:
        """Turn (..., distance bin, direction bin) into (..., row, ring)."""
        below = np.zeros((*table.shape[:-2], table.shape[-2] + 1, table.shape[-1] + 1))
        below[..., 1:, 1:] = table.cumsum(axis=-1).cumsum(axis=-2)
        (inner, outer), (first, stop) = self._rings, self._sectors
        by_ring = (below[..., outer, :] - below[..., inner, :]).swapaxes(-1, -2)
        # A sector that runs past 90 degrees goes on from -90.
        wraps = (stop <= first)[:, None] * by_ring[..., -1:, :]
        return np.maximum(by_ring[..., stop, :] - by_ring[..., first, :] + wraps, 0)


class _SideBySide:
    """Patterns in units of the reach, laid so far apart that one search serves them all."""

    def __init__(self, patterns: Sequence[Floats], window: Window, reach: float) -> None:
        self._xy = (np.concatenate(patterns) - window.low) / reach
        width, self.top = ((window.high - window.low) / reach).tolist()
        self.pattern = np.repeat(np.arange(len(patterns)), [len(xy) for xy in patterns])
        self.apart = self._xy.copy()
        self.apart[:, 0] += self.pattern * (width + 1.1)

    def in_cells(self, point: Ints, padding: float) -> list[NDArray[np.float32]]:
        """Return x and y as a search lays them out, with its padding at a y out of reach."""
        x, y = (self._xy[:, axis].astype(np.float32).take(point) for axis in (0, 1))
        y[point < 0] = padding
        return [x, y]


def _cells(values: NDArray) -> NDArray[np.uint32]:
    """Return the leading bits of single-precision values, which are used up."""
    bits = values.view(np.uint32)
    return np.right_shift(bits, _DROPPED, out=bits)


def _rounded(values: Floats) -> Floats:
    """Return the nearest values at which the leading bits change."""
    bits = values.astype(np.float32).view(np.uint32) + np.uint32(2 ** (_DROPPED - 1))
    return (bits & np.uint32(2**32 - 2**_DROPPED)).view(np.float32).astype(float)


def _slopes(azimuths: Floats) -> Floats:
    """Return dx / dy along each azimuth, which rises from minus infinity at -90 degrees."""
    turn = np.round((azimuths + 90) % 180, 9) % 180 - 90
    return np.where(turn == -90, -np.inf, _rounded(np.tan(np.radians(turn))) + 0.0)


def _cells_below(edges: Floats, size: int | None = None) -> NDArray[np.uint16]:
    """Tabulate, by its leading bits, how many of the ascending edges a value has reached."""
    cells = _cells(edges.astype(np.float32)).tolist()
    table = np.zeros(size or cells[-1] + 1, np.uint16)
    for count, (start, stop) in enumerate(zip(cells, [*cells[1:], None]), start=1):
        table[start:stop] = count
    return table


def _signed_cells_below(edges: Floats) -> NDArray[np.uint16]:
    """The same for values of either sign. Negative ones fill the second half, by their size."""
    half, negative = 2 ** (31 - _DROPPED), np.uint16(np.count_nonzero(edges < 0))
    rising = _cells_below(edges[negative:], half)
    falling = _cells_below(-edges[:negative][::-1], half)
    return np.concatenate([negative + rising, negative - falling])


def _overlap_within(overlap: Overlap, squares: Floats, turns: Floats) -> Floats:
    """Return the overlap at places spread evenly over each bin, along the first axis."""
    # Bins of direction get a place every two degrees or so.
    across = max(round(90 / (len(turns) - 1)), 2)
    r = np.sqrt(squares[:-1] + np.outer([0.25, 0.75], np.diff(squares)))[:, None, :, None]
    turn = (turns[:-1] + np.outer((np.arange(across) + 0.5) / across, np.diff(turns)))[:, None]
    shared = overlap(r * np.sin(turn), r * np.cos(turn))
    return shared.reshape(-1, *shared.shape[2:])
