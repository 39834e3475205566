"""The cells of a column of counts: numbers, bounds such as `>20` or `5-10`, and codes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.parsing import numbers_in
from ..base.text import counted, listed, rounded
from ..formats.table_values import MONTH
from ..network.sets import label_text

_NUMBER = r"(\d[\d.,]*|[.,]\d+)"
_RANGE = re.compile(rf"{_NUMBER}\s*(?:[-\u2010-\u2015\u2212~…]+|to|\.\.+)\s*{_NUMBER}")
_BOUNDS = [
    (sign, re.compile(pattern.replace("#", _NUMBER)))
    for sign, pattern in (
        ("≥", r"(?:>\s*=|=>|[≥≧⩾]|at least)\s*#|#\s*(?:\+|or more)"),
        ("≤", r"(?:<\s*=|=<|[≤≦⩽]|at most|up to)\s*#|#\s*or (?:less|fewer)"),
        (">", r"(?:[>\uff1e]|over|(?:more|greater) than)\s*#"),
        ("<", r"(?:[<\uff1c]|under|(?:less|fewer) than)\s*#"),
    )
]
_DATE = re.compile(rf"\d+[-/ ]{MONTH}|{MONTH}[-/ ]\d+|\d+([-/])\d+\1\d+")
_NON_INTACT = re.compile(r"ni|no[nt]intact|(?:crush|shatter)(?:ed)?(?:zone)?|broken|rubble")


class CountValues(NamedTuple):
    #: One of > < ≥ ≤, or - for a range; empty for a plain number or a code.
    bound: np.ndarray
    #: The ends of a range, or else the number twice; NaN for a code.
    low: Floats
    high: Floats
    codes: list[str]
    #: Whether a code says that the rock is too broken to count.
    is_non_intact: Bools

    def limits(self, low: Floats, high: Floats) -> tuple[Floats, Floats]:
        """Return the least and most whole counts, once the ends are scaled to the intervals."""
        above, below = np.ceil(low), np.floor(high)
        # A short interval may have no whole count in its range, and then takes either neighbour.
        within = np.minimum(above, below), np.maximum(above, below)
        signs = [self.bound == sign for sign in ("", "-", ">", "≥", "<", "≤")]
        least = np.select(signs[:4], [np.round(low), within[0], np.floor(low) + 1, above], 0)
        most = np.select(signs, [least, within[1], np.inf, np.inf, above - 1, below], np.nan)
        return least, np.maximum(most, least)


def read_values(values: Sequence[Any], row: Ints) -> CountValues:
    texts = [label_text(value) for value in values]
    parts = {text: _parts(text.lower().strip()) for text in set(texts)}
    bound, lows, highs = ([parts[text][k] for text in texts] for k in range(3))
    dates = {text for text in parts if _DATE.match(text.lower())}
    _refuse(
        np.array([text in dates for text in texts], bool),
        row,
        "a date for a count, which is what a spreadsheet makes of a range such as 5-10, so "
        "format that column as text and type it again",
    )
    low, high = numbers_in(lows + highs, "The count", np.tile(row, 2)).reshape(2, -1)
    _refuse(low < 0, row, "a negative count; leave it blank if there is none")
    _refuse(low > high, row, "a range of counts that runs backwards; put the lower one first")
    broken = {text for text in parts if _NON_INTACT.fullmatch(re.sub(r"[\W_]", "", text.lower()))}
    return CountValues(
        np.array(bound, dtype=str),
        low,
        high,
        [text or "blank" for text, cell in zip(texts, lows) if cell is None],
        np.array([text in broken for text in texts], bool),
    )


def counts_of(
    cells: CountValues, length: Floats, is_frequency: bool | None, row: Ints
) -> tuple[Floats, Floats, Floats, list[str]]:
    """Return each interval's least and most whole count, its count as logged, and warnings."""
    bound, number, codes = cells.bound, cells.low, cells.codes
    known, warnings = np.isfinite(number), []
    if codes:
        some = listed([f"{code} ({count})" for code, count in Counter(codes).most_common(8)])
        warnings.append(
            f"Left out: {counted(len(codes), 'interval')}, "
            f"{rounded(length[~known].sum())} long in all, marked {some}. If they are broken "
            "rock, the true spacings are shorter."
        )
    ends = np.array([number, cells.high])
    is_part = np.abs(ends - np.round(ends)) > 1e-9
    fractional = is_part.any(axis=0)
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
            f"Row {row[fractional][0]} has the count {ends.T[is_part.T][0]:g}, which is not "
            "whole, so say that the values are frequencies."
        )
    count, upper = np.round(ends * length if is_frequency else ends, 6)
    odd = known & (bound == "") & (np.abs(count - np.round(count)) > 0.25)
    if odd.any():
        # Carrying the remainders keeps the total.
        count[odd] = np.diff(np.floor(np.cumsum(count[odd]) + 0.5), prepend=0)
    if odd.sum() > 0.1 * known.sum():
        warnings.append(
            f"In {counted(int(odd.sum()), 'interval')}, frequency times length is far from a "
            "whole number, so the counts are rough."
        )
    bounds = np.count_nonzero(known & (bound != "") & (bound != "-"))
    if bounds == known.sum() > 0:
        raise TooFewPointsError("Too few counts: every value is only a bound, such as >20.")
    if bounds > known.sum() / 2:
        warnings.append("Most values are only bounds, so the spacings rest on the model's shape.")
    return *cells.limits(count, upper), count, warnings


def _refuse(is_bad: Bools, row: Ints, what: str) -> None:
    if is_bad.any():
        raise FracPatternError(f"Row {row[is_bad][0]} has {what}.")


def _parts(text: str) -> tuple[str, str | None, str | None]:
    """Split a cell into its kind of bound, and the text of its two ends."""
    if not any(character.isdigit() for character in text):
        return "", None, None
    if match := _RANGE.fullmatch(text):
        return "-", match[1].rstrip("."), match[2]
    for sign, pattern in _BOUNDS:
        if match := pattern.fullmatch(text):
            number = next(filter(None, match.groups()))
            return sign, number, number
    return "", text, text
