"""Read columns of angles and azimuths, as degrees."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.parsing import COMPASS, LONGEST_VALUE, bearing, numbers_in, split_bearing
from ..base.text import listed, quoted
from .table_records import Field
from .table_values import Warn, blanked, without_marks

_DEGREES = {"rad": 180 / np.pi, "gon": 0.9}

_MINUTES = re.compile(r"(\d+) ?[°º˚] ?([0-5]?\d) ?['′’](?: ?([0-5]?\d) ?(?:[\"″”]|''))?")


def azimuths_of(field: Field, warn: Warn) -> Floats:
    """Read azimuths, from 0 to 360."""
    return azimuths_in(tidied(field, warn), warn)


def angles_of(field: Field, warn: Warn, most: float) -> Floats:
    """Read angles of either sign, in degrees. None should be larger than `most`."""
    field = tidied(field, warn)
    digits = [cell.rstrip("°º˚ ") if isinstance(cell, str) else cell for cell in field.cells]
    return degrees_in(field, digits, warn, most)


def warn_of_radians(
    fields: Sequence[Field], tilts: Floats, most: float, azimuths: Floats, warn: Warn
) -> None:
    """Warn if the tilts, of up to `most` degrees, and their azimuths would all do as radians.

    One column alone proves nothing: a hole may be nearly vertical, or head north.
    """
    known = np.isfinite(tilts + azimuths)
    tilts, azimuths = np.abs(tilts[known]), np.minimum(azimuths[known], 360 - azimuths[known])
    is_small = (tilts < np.radians(most) + 0.03).all() and (azimuths < 2 * np.pi + 0.03).all()
    if is_small and (np.append(tilts, azimuths) % 1).any() and not any(one.unit for one in fields):
        names = listed(list(dict.fromkeys(quoted(one.name) for one in fields)))
        warn(
            f"The angles in {names} are all so small that they look like radians, but are read as "
            "degrees; if they are radians, add (rad) to the names."
        )


def tidied(field: Field, warn: Warn) -> Field:
    """Blank the marks for no data, and turn minutes and seconds into decimals."""
    field = without_marks(field, warn)
    cells = [
        _MINUTES.sub(
            lambda match: f"{int(match[1]) + int(match[2]) / 60 + int(match[3] or 0) / 3600:.4f}",
            " ".join(cell.upper().split()),
        )
        if isinstance(cell, str) and len(cell) <= LONGEST_VALUE
        else cell
        for cell in field.cells
    ]
    return replace(field, cells=cells)


def degrees_in(field: Field, digits: list[object], warn: Warn, most: float) -> Floats:
    """Return degrees. A row of nines beyond `most` means no data."""
    values = numbers_in(digits, field.title, field.rows)
    size = np.abs(values).round(2)
    nines = np.isin(np.floor(size), (99, 999, 9999, 99999)) & ((size > most) | (values < 0))
    missing: Bools = nines | (size >= 1e29)
    # Where no other angle is negative, -1 is a mark too.
    if (values[~missing] > 0).any() and (values[~missing & (values < 0)] == -1).all():
        missing |= values == -1
    blanked(field, missing, warn)
    return np.where(missing, np.nan, values) * _DEGREES.get(field.unit, 1)


def azimuths_in(field: Field, warn: Warn) -> Floats:
    """Read a field that is `tidied`."""
    digits, letters = list(field.cells), {}
    for index, cell in enumerate(digits):
        if isinstance(cell, str) and cell in COMPASS:
            digits[index] = COMPASS[cell]
        elif isinstance(cell, str):
            start, number, towards = split_bearing(cell)
            if (number[:1] + number[-1:]).replace(".", "").isdigit() or not (start or towards):
                digits[index], letters[index] = number or cell, (start, towards)
    values = degrees_in(field, digits, warn, 720)
    for index, (start, towards) in letters.items():
        values[index] = bearing(start, values[index], towards)
    # Surveys run on past 360 to stay continuous.
    if (bad := (values < -360) | (values > 720)).any():
        raise field.refuse(int(bad.argmax()), "is not an azimuth, which runs from 0 to 360")
    return values % 360
