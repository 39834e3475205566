"""Fracture counts per interval of core, as they are logged."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.text import counted
from ..network.sets import label_text
from .count_values import counts_of, read_values

_FEWEST_INTERVALS = 10
_RARE_OVERLAPS = 1e-3
_MOST_FRACTURES = 5_000_000
#: Per metre. Nobody counts pieces of core that are thinner than a millimetre.
_MOST_COUNTABLE = 1000


@dataclass(frozen=True, eq=False)
class CoreIntervals:
    """Where some stretches of core lie."""

    #: The name of each one's hole.
    hole: np.ndarray
    top: Floats
    base: Floats

    def __getitem__(self, which: Ints | Bools) -> CoreIntervals:
        return CoreIntervals(self.hole[which], self.top[which], self.base[which])

    @property
    def length(self) -> Floats:
        return self.base - self.top

    @property
    def follows_a_break(self) -> Bools:
        """Whether each one starts a hole, or follows a gap."""
        opens = run_starts(self.hole)
        opens[1:] |= self.top[1:] - self.base[:-1] > 1e-6 * self.length[1:]
        return opens


@dataclass(frozen=True, eq=False)
class CountLog:
    """Intervals in order down each hole. A count lies from `least` to `most`, which may be inf."""

    length: Floats
    least: Floats
    most: Floats
    #: Whether an interval starts a hole, or follows a gap or an interval that was left out.
    opens_run: Bools
    #: The lowest frequency that is logged as "more than".
    ceiling: float
    warnings: tuple[str, ...]
    #: Where the intervals lie. Without it, each run is taken as a hole.
    places: CoreIntervals | None = None
    #: The intervals that were too broken to count, such as `N.I.`.
    non_intact: CoreIntervals | None = None
    #: The length of a metre in the unit of the depths.
    metre: float = 1.0

    @classmethod
    def from_rows(
        cls,
        top: ArrayLike,
        base: ArrayLike,
        values: Sequence[Any],
        *,
        holes: Sequence[Any] | None = None,
        is_frequency: bool | None = None,
        rows: Sequence[int] | Ints | None = None,
        metre: float = 1.0,
    ) -> CountLog:
        """Read counts, or frequencies per unit length, in any order.

        A value is a number, a bound such as `>20` or `5-10`, or a code such as `N.I.`. Codes and
        blanks are left out and reported. By default, values are frequencies if any is not whole.
        """
        top, base = np.asarray(top, dtype=float), np.asarray(base, dtype=float)
        row = np.arange(1, len(top) + 1) if rows is None else np.asarray(rows)
        names, hole = np.unique(
            [label_text(name) for name in ([""] * len(top) if holes is None else holes)],
            return_inverse=True,
        )
        order = np.lexsort((top, hole))
        order, warnings = _checked_intervals(top, base, hole, row, order)
        cells, length = read_values(values, row), base - top
        known = np.isfinite(cells.low)
        least, most, count, doubts = counts_of(cells, length, is_frequency, row)
        warnings += doubts
        open_ended = known & np.isinf(most)
        places = CoreIntervals(names[hole], top, base)
        non_intact = places[order[cells.is_non_intact[order]]]
        order = order[known[order]]
        if len(order) < _FEWEST_INTERVALS or not least[order].any():
            raise TooFewPointsError(
                f"Too few counts: {counted(len(order), 'interval')} with a number, holding "
                f"{least[order].sum():g} fractures, where {_FEWEST_INTERVALS} and 1 are needed."
            )
        if least[order].sum() > _MOST_FRACTURES:
            raise FracPatternError(
                f"The counts add up to more than the limit of {_MOST_FRACTURES:,}."
            )
        warnings += _implausible(least[order] / length[order] * metre, row[order])
        ceiling = float((count / length)[open_ended].min(initial=np.inf))
        counts = length[order], least[order], most[order], places[order].follows_a_break
        return cls(*counts, ceiling, tuple(warnings), places[order], non_intact, metre)

    def __len__(self) -> int:
        return len(self.length)

    @property
    def rate(self) -> float:
        """Fractures per length, taking each bound at its least."""
        return float(self.least.sum() / self.length.sum())

    @property
    def middle(self) -> Floats:
        """One count for each interval, for first guesses: within a range, or else its least."""
        within = np.minimum((self.least + self.most) / 2, 2 * self.least + 10)
        return np.where(np.isfinite(self.most), within, self.least)

    @cached_property
    def distinct(self) -> tuple[Floats, Ints]:
        """The distinct columns of least, most and length, and which of them each interval has."""
        columns = [self.least, self.most, self.length.round(9)]
        kinds, index = np.unique(columns, axis=1, return_inverse=True)
        return kinds, index.ravel()

    @cached_property
    def follows_the_fracturing(self) -> bool:
        """Whether the logger cut the intervals to suit the rock, so that short ones are denser."""
        length, count = self.length.round(6), self.middle
        is_short = length < np.median(length)
        if np.mean(np.diff(length) != 0) < 0.5 or not is_short.any():
            return False
        short, long = (count[part].sum() / length[part].sum() for part in (is_short, ~is_short))
        excess = (count - length * count.sum() / length.sum()) * (
            is_short - length @ is_short / length.sum()
        )
        return bool(short > 1.5 * long and excess.sum() > 3.5 * np.linalg.norm(excess))

    @cached_property
    def stretches(self) -> CoreIntervals:
        if self.places is not None:
            return self.places
        base = np.cumsum(self.length)
        return CoreIntervals(np.cumsum(self.opens_run).astype(str), base - self.length, base)

    def steps(self, point: float) -> Floats:
        """Return the distance to each interval from the one above; inf at the top of a hole.

        It is measured between the points that lie that share of the way down them.
        """
        places = self.stretches
        depth = places.top + point * places.length
        return np.where(run_starts(places.hole), np.inf, np.diff(depth, prepend=0))

    @property
    def place_in_run(self) -> Ints:
        return np.arange(len(self)) - np.flatnonzero(self.opens_run)[np.cumsum(self.opens_run) - 1]

    def composited(self, size: int) -> tuple[Floats, Floats]:
        """Return lengths and counts of `size` consecutive intervals, within a run."""
        length, least, _ = self.composited_bounds(size)
        return length, least

    def composited_bounds(self, size: int) -> list[Floats]:
        """Return the lengths, and the least and the most counts, of those composites."""
        group = np.cumsum(self.place_in_run % size == 0) - 1
        full = np.bincount(group) == size
        return [sums(group, values, 0)[full] for values in (self.length, self.least, self.most)]


def _implausible(per_metre: Floats, row: Ints) -> list[str]:
    """Name a few counts that cannot have been counted. If many are, the unit is another."""
    beyond = row[per_metre > _MOST_COUNTABLE]
    if not 0 < len(beyond) <= len(row) / 10:
        return []
    return [
        f"The count in row {beyond.min()}{f' (and {len(beyond) - 1:,} more)' * (len(beyond) > 1)} "
        f"means over {_MOST_COUNTABLE:,} fractures per metre. It is used as it is, so leave it "
        "blank if it is a slip or a code."
    ]


def _checked_intervals(
    top: Floats, base: Floats, hole: Ints, row: Ints, order: Ints
) -> tuple[Ints, list[str]]:
    """Refuse overlaps, unless they are so rare that they can only be slips of the pen."""
    top, base, hole, row = top[order], base[order], hole[order], row[order]
    bad = ~(np.isfinite(base - top) & (base > top))
    if bad.any():
        raise FracPatternError(
            f"Row {row[bad].min()} needs a 'to' depth greater than its 'from' depth."
        )
    overlaps = np.flatnonzero(
        (hole[1:] == hole[:-1]) & (base[:-1] - top[1:] > 1e-6 * (base - top)[1:])
    )
    clashes = [
        f"Row {row[k + 1]} ({top[k + 1]:g} to {base[k + 1]:g}) overlaps row {row[k]} "
        f"({top[k]:g} to {base[k]:g})"
        for k in overlaps
    ]
    if len(overlaps) > _RARE_OVERLAPS * len(order):
        raise FracPatternError(
            f"{clashes[0]}; if they are of different holes or sets, give that field."
        )
    kept = np.delete(order, np.append(overlaps, overlaps + 1))
    return kept, [f"{clash}, so both are left out." for clash in clashes]
