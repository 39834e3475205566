"""Sets given as ranges of azimuth."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.parsing import parse_azimuth, split_bearing, split_list

UNASSIGNED = -1

_AZIMUTH = r"[NS]?\s?\d+(?:[.,]\d+)?\s?[°º]?\s?[EW]?|[NSEW]{1,3}"
_RANGE = re.compile(
    rf"(?:(?P<name>[^:=]+)[:=])?\s*(?P<low>{_AZIMUTH})\s*(?:[-–—]|to)\s*(?P<high>{_AZIMUTH})", re.I
)
_BRACKETED = re.compile(r"[(\[]\s*([\d.]+)\s*,\s*([\d.]+)\s*[)\]]")


@dataclass(frozen=True)
class SetRange:
    """The azimuths from `low` clockwise through `width` degrees."""

    name: str
    low: float
    width: float

    def __str__(self) -> str:
        high = self.low + self.width
        return f"{self.low:g}-{high - 180 * (high > 180):g}"

    def turn_to(self, azimuth: Floats | float) -> Floats:
        # Rounded like azimuths, so that one equal to a limit compares as equal.
        return np.round(np.subtract(azimuth, self.low) % 180, 6) % 180


def parse_ranges(text: str) -> list[SetRange]:
    """Read `N50:35-75, 120-145, 160-20`, `N10W-N10E` or `(0,90),(90,180)`."""
    items = split_list(_BRACKETED.sub(r"\1-\2", text).strip().strip("[]"))
    ranges = [_parse_range(item) for item in items or [text]]
    for index, one in enumerate(ranges):
        for other in ranges[:index]:
            if one.name == other.name:
                raise FracPatternError(f"Sets: two ranges are both named '{one.name}'.")
            if one.turn_to(other.low) < one.width or other.turn_to(one.low) < other.width:
                raise FracPatternError(
                    f"Sets: the ranges {other} and {one} overlap, so a trace could be in both."
                )
    return ranges


def _parse_range(item: str) -> SetRange:
    match = _RANGE.fullmatch(" ".join(item.split()))
    if match is None:
        raise FracPatternError(
            f"Sets: '{item}' is not a range of azimuths; "
            "write auto, none, or ranges such as N50:35-75, 120-145, 160-20."
        )
    low, high = _limits(match["low"].strip().upper(), match["high"].strip().upper())
    width = round(high - low if high >= low else (high - low) % 180, 6)
    if not 0 < width <= 180:
        raise FracPatternError(f"Sets: the range '{item}' must span more than 0 and at most 180°.")
    return SetRange((match["name"] or "").strip() or f"{low:g}-{high:g}", low % 180, width)


def _limits(first: str, last: str) -> tuple[float, float]:
    """Return the limits in clockwise order, which bearings such as `N30W-N60W` need not be in."""
    (start, _, side), (last_start, _, last_side) = split_bearing(first), split_bearing(last)
    if start and last_side and not side and not last_start and not first.isalpha():
        first, last = first + last_side, start + last  # N30-60W
    low, high = parse_azimuth(first, "Sets"), parse_azimuth(last, "Sets")
    if not re.search(r"[SEW]", first + last):
        return low, high
    turn = (high - low) % 360
    # N80W-N80E is the narrow set that strikes east, but N60W-N60E runs through north.
    if turn > 270 or turn % 180 > 135:
        low, high = high, low
    return low % 180, high % 180 or 180 * (turn % 180 > 0)


def assign(azimuth: Floats, ranges: Sequence[SetRange]) -> Ints:
    """Return each azimuth's range. A limit that two ranges share goes to the one it starts."""
    index = np.full(len(azimuth), UNASSIGNED, dtype=np.intp)
    for inside in (np.less_equal, np.less):
        for number, one in enumerate(ranges):
            index[inside(one.turn_to(azimuth), one.width)] = number
    return index
