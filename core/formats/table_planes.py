"""Read the orientations of planes, in the notations of field books and drill logs."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.parsing import COMPASS, LONGEST_VALUE, split_bearing
from .table_angles import azimuths_in, degrees_in, tidied, warn_of_radians
from .table_records import Field
from .table_values import Warn

_ANGLE = r"\d+(?:[.,]\d+)? ?[°º˚]?"
_AZIMUTH = rf"[NS] ?{_ANGLE} ?[EW]|N? ?{_ANGLE}(?: ?[NSEW]{{1,3}})?"
_PAIR = re.compile(rf"({_AZIMUTH})(?: ?(?:[/\\|;→]|->|, ) ?| )({_AZIMUTH})")
_WITH_SIDE = re.compile(rf"({_ANGLE}) ?([NSEW]{{1,3}})")
_DIRECTION = r"dip[\W_]*(?:dir|az)|direction|azimuth|(?<![a-z])(?:dd|ddir|dir|az[im]*)(?![a-z])"
_STRIKE = r"strike|streich|rumbo|(?<![a-z])(?:str|stk|rhr)(?![a-z])"


@dataclass(frozen=True)
class Planes:
    """Either is None if the fields do not give it."""

    dip: Floats | None
    direction: Floats | None


def planes_of(dip: Field | None, direction: Field | None, warn: Warn) -> Planes:
    """Read dips and dip directions. Either field may hold both, as `045/60` does."""
    dips = directions = sides = None
    if dip is not None:
        dip = tidied(dip, warn)
        if _holds_pairs(dip):
            dip, paired = _split_pairs(dip, warn)
            is_own = direction is None or direction.name == dip.name
            direction = paired if is_own else direction
        dips, sides = _dips(dip, warn)
    if direction is not None:
        direction = tidied(direction, warn)
        if _holds_pairs(direction):
            own_dip, direction = _split_pairs(direction, warn)
            own_dips, sides = _dips(own_dip, warn)
            dips = own_dips if dips is None else dips
        azimuths = azimuths_in(direction, warn)
        if dips is not None:
            warn_of_radians([dip or direction, direction], dips, 90, azimuths, warn)
        directions = _dip_directions(direction, azimuths, sides, warn)
    return Planes(dips, directions)


def _pair(cell: object) -> re.Match[str] | None:
    return _PAIR.fullmatch(cell) if isinstance(cell, str) and len(cell) <= LONGEST_VALUE else None


def _holds_pairs(field: Field) -> bool:
    return any(map(_pair, field.cells))


def _split_pairs(field: Field, warn: Warn) -> tuple[Field, Field]:
    """Return the dips and the azimuths, each as a field."""
    pairs, places = {}, {}
    for index, cell in enumerate(field.cells):
        if match := _pair(cell):
            pairs[index] = (match[1].strip(), match[2].strip())
            places[index] = _azimuth_place(*pairs[index])
        elif cell is not None and not re.fullmatch(r"-?9{3,}(?:\.\d+)?|-999\.25", str(cell)):
            raise field.refuse(index, "is not a pair of angles, as the others are")
    shown = set(places.values()) - {None}
    usual = next(iter(shown)) if len(shown) == 1 else None if shown else _named_place(field.name)
    dips: list[str | None] = [None] * len(field.cells)
    azimuths = dips.copy()
    is_named = re.search(f"(?i){_DIRECTION}|{_STRIKE}", field.name)
    for index, pair in pairs.items():
        place = usual if places[index] is None else places[index]
        if place is None and pair[0] != pair[1]:
            raise field.refuse(
                index,
                "could have the dip first or last, so write azimuths with three digits, or name "
                "the field 'dipdir/dip' or 'dip/dipdir'",
            )
        azimuth, dip = pair[::-1] if place else pair
        azimuths[index], dips[index] = azimuth, dip
        if not is_named and azimuth[-1] in "EW" and not _WITH_SIDE.fullmatch(dip):
            raise field.refuse(
                index,
                "could give a strike or a dip direction, so add the side to which it dips, or name "
                "the field 'strike/dip' or 'dipdir/dip'",
            )
    if not is_named and not any(_WITH_SIDE.fullmatch(dip or "") for dip in dips):
        warn(
            f"{field.title} is read as {'dip/dip direction' if usual else 'dip direction/dip'}; if "
            "it holds strikes, put 'strike' in its name."
        )
    return replace(field, cells=dips), replace(field, cells=azimuths)


def _azimuth_place(first: str, second: str) -> int | None:
    """Return which of the two can only be the azimuth, if the cell itself shows it."""
    signs = []
    for text, other in ((first, second), (second, first)):
        digits = re.findall(r"\d+", text)[0]
        is_steep = float(re.findall(r"[\d.]+", text.replace(",", "."))[0]) > 90
        has_side = bool(_WITH_SIDE.fullmatch(other)) and not _WITH_SIDE.fullmatch(text)
        signs.append((text[0] in "NS", is_steep, has_side, len(digits) == 3))
    return None if signs[0] == signs[1] else int(signs[1] > signs[0])


def _named_place(name: str) -> int | None:
    """Return where a name such as `dip/dipdir` puts the azimuth."""
    marked = re.sub(f"(?i){_DIRECTION}|{_STRIKE}", "\0", name).lower()
    if "\0" not in marked or "dip" not in marked:
        return None
    return int(marked.index("dip") < marked.index("\0"))


def _dips(field: Field, warn: Warn) -> tuple[Floats, Floats]:
    """Return the dips, and the azimuth of any letters that follow them, as in `60NE`."""
    digits, sides = list(field.cells), np.full(len(field.cells), np.nan)
    for index, cell in enumerate(digits):
        if isinstance(cell, str):
            if (match := _WITH_SIDE.fullmatch(cell)) and match[2] in COMPASS:
                cell, sides[index] = match[1].strip(), COMPASS[match[2]]
            start, number, towards = split_bearing(cell)
            digits[index] = cell if start or towards or not number else number
    dips = degrees_in(field, digits, warn, 90)
    if (dips < 0).any() and not (dips > 0).any():
        warn(f"{field.title} is negative throughout, which is read as downward.")
        dips = np.abs(dips)
    if (bad := (dips < 0) | (dips > 90 + 1e-3)).any():
        raise field.refuse(int(bad.argmax()), "is not a dip, which lies between 0 and 90 degrees")
    return np.minimum(dips, 90), sides


def _dip_directions(field: Field, azimuths: Floats, sides: Floats | None, warn: Warn) -> Floats:
    sides = np.full(len(azimuths), np.nan) if sides is None else sides
    # How far the side to which each plane dips lies clockwise of its azimuth.
    turn = (sides - azimuths + 180) % 360 - 180
    has_side = np.isfinite(turn)
    says_strike = bool(re.search(f"(?i){_STRIKE}", field.name))
    says_direction = bool(re.search(r"(?i)dip[\W_]*(?:dir|az)", field.name)) or (
        not says_strike and bool(re.search(f"(?i){_DIRECTION}", field.name))
    )
    is_along = np.abs(turn[has_side]) <= 45
    if says_direction or (not says_strike and is_along.all()):
        if (bad := np.abs(turn) >= 90).any():
            raise field.refuse(int(bad.argmax()), "points away from the side to which it dips")
        if not says_direction and has_side.any() and (np.abs(turn[has_side]) == 45).all():
            raise field.refuse(
                int(has_side.argmax()),
                "could be a strike or a dip direction, so put one of these in the field's name",
            )
        return azimuths
    if (bad := np.abs(np.abs(turn) - 90) > 80).any():
        raise field.refuse(int(bad.argmax()), "is a strike along the side to which it dips")
    by_rule = (np.isfinite(azimuths) & ~has_side).any()
    warn(
        f"{field.title} is read as strikes"
        + (
            ": where no side is given, a plane dips 90° clockwise of its strike (the right-hand "
            "rule)."
            if by_rule
            else ", and each plane dips to the side that is given."
        )
    )
    return (azimuths + np.where(turn < 0, -90, 90)) % 360
