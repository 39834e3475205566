"""Fracture counts per interval of core, as they are logged."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.parsing import numbers_in
from ..base.text import counted, listed, rounded
from ..network.sets import label_text

_FEWEST_INTERVALS = 10
_RARE_OVERLAPS = 1e-3
_MOST_FRACTURES = 5_000_000
_BOUNDS = {">=": "≥", "<=": "≤", "=>": "≥", "=<": "≤"}


@dataclass(frozen=True, eq=False)
class CountLog:
    """Intervals in order down each hole. A count lies from `least` to `most`, which may be inf."""

    length: Floats
    least: Floats
    most: Floats
    #: Whether an interval starts a hole, or follows a gap or an interval that was left out.
    opens_run: Bools
    #: Above the lowest frequency that is logged as "more than", frequencies cannot be compared.
    ceiling: float
    warnings: tuple[str, ...]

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
    ) -> CountLog:
        """Read counts, or frequencies per unit length, in any order.

        A value is a number, a bound such as `>20`, or a code such as `N.I.`. Codes and blanks are
        left out and reported. By default the values are frequencies if any is not whole.
        """
        top, base = np.asarray(top, dtype=float), np.asarray(base, dtype=float)
        row = np.arange(1, len(top) + 1) if rows is None else np.asarray(rows)
        hole = np.unique(
            [label_text(name) for name in holes or [""] * len(top)], return_inverse=True
        )[1]
        order = np.lexsort((top, hole))
        order, warnings = _checked_intervals(top, base, hole, row, order)
        bound, number, codes = _read_values(values, row)
        known, length = np.isfinite(number), base - top
        if codes:
            some = listed([f"{code} ({count})" for code, count in Counter(codes).most_common(8)])
            warnings.append(
                f"Left out: {counted(len(codes), 'interval')}, "
                f"{rounded(length[~known].sum())} long in all, marked {some}. If they are broken "
                "rock, the true spacings are shorter."
            )
        fractional = known & (np.abs(number - np.round(number)) > 1e-9)
        if is_frequency is None:
            is_frequency = bool(fractional.any())
            if not np.allclose(length, 1):
                warnings.append(
                    "Some values are not whole, so all are read as fractures per unit length."
                    if is_frequency
                    else "All values are whole, so they are read as counts, not per unit length."
                )
        if not is_frequency and fractional.any():
            raise FracPatternError(
                f"Row {row[fractional][0]} has the count {number[fractional][0]:g}, which is not "
                "whole, so say that the values are frequencies."
            )
        count = np.round(number * length if is_frequency else number, 6)
        odd = known & (bound == "") & (np.abs(count - np.round(count)) > 0.25)
        if odd.any():
            # Carrying the remainders keeps the total.
            count[odd] = np.diff(np.floor(np.cumsum(count[odd]) + 0.5), prepend=0)
        if odd.sum() > 0.1 * known.sum():
            warnings.append(
                f"In {counted(int(odd.sum()), 'interval')}, frequency times length is far from a "
                "whole number, so the counts are rough."
            )
        bounds = np.count_nonzero(known & (bound != ""))
        if bounds == known.sum() > 0:
            raise TooFewPointsError("Too few counts: every value is only a bound, such as >20.")
        if bounds > known.sum() / 2:
            warnings.append(
                "Most values are only bounds, so the spacings rest on the model's shape."
            )
        least = np.select(
            [bound == ">", bound == "≥", bound == ""],
            [np.floor(count) + 1, np.ceil(count), np.round(count)],
            0,
        )
        most = np.select(
            [bound == "<", bound == "≤", bound == ""],
            [np.ceil(count) - 1, np.floor(count), least],
            np.inf,
        )
        open_ended = known & np.isinf(most)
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
        opens_run = run_starts(hole[order])
        opens_run[1:] |= top[order][1:] - base[order][:-1] > 1e-6 * length[order][1:]
        ceiling = float((count / length)[open_ended].min(initial=np.inf))
        most = np.maximum(most, least)
        return cls(length[order], least[order], most[order], opens_run, ceiling, tuple(warnings))

    def __len__(self) -> int:
        return len(self.length)

    @property
    def rate(self) -> float:
        """Fractures per length, taking each bound at its least."""
        return float(self.least.sum() / self.length.sum())

    @property
    def place_in_run(self) -> Ints:
        return np.arange(len(self)) - np.flatnonzero(self.opens_run)[np.cumsum(self.opens_run) - 1]

    def composited(self, size: int) -> tuple[Floats, Floats]:
        """Return lengths and counts of `size` consecutive intervals, within a run."""
        group = np.cumsum(self.place_in_run % size == 0) - 1
        full = np.bincount(group) == size
        return sums(group, self.length, 0)[full], sums(group, self.least, 0)[full]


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


def _read_values(values: Sequence[Any], row: Ints) -> tuple[np.ndarray, Floats, list[str]]:
    """Return each value's bound and number, and the codes that stand in place of numbers."""
    bounds, cells, codes = [], [], []
    for value in values:
        text = label_text(value)
        text = _BOUNDS.get(text[:2], text[:2]) + text[2:]
        text = f"≥{text[:-1]}" if text.endswith("+") else text
        bound = text[:1] if text[:1] in "><≥≤" else ""
        is_code = not any(character.isdigit() for character in text)
        codes += [text or "blank"] * is_code
        bounds.append(bound)
        cells.append(None if is_code else text[len(bound) :])
    numbers = numbers_in(cells, "The count", row)
    if (numbers < 0).any():
        raise FracPatternError(
            f"Row {row[numbers < 0][0]} has a negative count; leave it blank if there is none."
        )
    return np.array(bounds), numbers, codes
