"""Read how steep a hole is, from a survey's inclinations or dips, and notice a mix-up of the two.

Oil wells give the inclination from the vertical. Drill databases give the dip from the horizontal,
mostly negative downward, and some call that the inclination too.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from .table_angles import angles_of
from .table_cells import rows_named
from .table_records import Field
from .table_values import Warn

#: The words for each hole in a message, and its rows from the shallowest station down.
Holes = Mapping[str, Ints]


def inclinations_of(field: Field, holes: Holes, warn: Warn) -> Floats:
    """Return degrees from the downward vertical."""
    angles = angles_of(field, warn, 180)
    if (angles < 0).any() and not (angles > 0).any():
        warn(
            f"{field.title} is negative throughout ({_where(field, holes, angles < 0)}), so it is "
            "read as the dip from the horizontal, and not as the inclination from the vertical."
        )
        return _from_dips(field, angles, holes, -1, warn)
    if (bad := (angles < 0) | (angles > 180)).any():
        raise FracPatternError(
            f"{field.title} has {angles[bad][0]:g} in {_where(field, holes, bad)}, which is no "
            "inclination from the vertical (0 to 180); if it holds dips, choose it as the "
            "survey's dip field."
        )
    starts = _starts(angles, holes)
    is_named_dip = bool(re.search(r"(?i)dip|plunge", field.name))
    if (flat := starts & ((angles > 45) | is_named_dip)).any():
        warn(
            f"{field.title} looks like a dip, but is read as the inclination from the vertical: "
            f"{_start(field, holes, angles, flat)}. If the angles are from the horizontal, choose "
            "it as the survey's dip field."
        )
    return angles


def inclinations_of_dips(field: Field, holes: Holes, down: int, warn: Warn) -> Floats:
    """`down` is the sign of a downward dip, or 0 to take that of most stations."""
    dips = angles_of(field, warn, 90)
    if not down:
        down = 1 if (dips > 0).sum() > (dips < 0).sum() else -1
        if (up := dips * down < 0).any():
            warn(
                f"{field.title} has both signs: {'positive' if down > 0 else 'negative'} is read "
                f"as downward, so the path rises in {_where(field, holes, up)}."
            )
    return _from_dips(field, dips, holes, down, warn)


def _from_dips(field: Field, dips: Floats, holes: Holes, down: int, warn: Warn) -> Floats:
    if (bad := np.abs(dips) > 90).any():
        raise FracPatternError(
            f"{field.title} has {dips[bad][0]:g} in {_where(field, holes, bad)}, which is no dip "
            "(-90 to 90); if it holds angles from the vertical, choose it as the survey's "
            "inclination field."
        )
    inclinations = 90 - down * dips
    # An inclination is never negative.
    if (flat := _starts(dips, holes) & (dips < 45)).any() and not (dips < 0).any():
        warn(
            f"{field.title} looks like an inclination, but is read as the dip from the horizontal: "
            f"{_start(field, holes, inclinations, flat)}. If the angles are from the vertical, "
            "choose it as the survey's inclination field."
        )
    elif (inclinations > 90).any() and not (inclinations < 90).any():
        warn(
            f"With the sign that was chosen, the path rises in "
            f"{_where(field, holes, inclinations > 90)}, and no hole goes down."
        )
    return inclinations


def _starts(angles: Floats, holes: Holes) -> Bools:
    first = np.zeros(len(angles), bool)
    for rows in holes.values():
        first[rows[np.isfinite(angles[rows])][:1]] = True
    return first


def _start(field: Field, holes: Holes, inclinations: Floats, some: Bools) -> str:
    first = next(rows[some[rows]][0] for rows in holes.values() if some[rows].any())
    return (
        f"the path starts {inclinations[first]:.0f}° from the vertical in "
        f"{_where(field, holes, some)}"
    )


def _where(field: Field, holes: Holes, some: Bools) -> str:
    hit = [(title, rows[some[rows]]) for title, rows in holes.items() if some[rows].any()]
    if not hit:
        return rows_named(field.rows[some])
    more = f", and in {len(hit) - 1:,} more of the holes" * (len(hit) > 1)
    return f"{hit[0][0]}, {rows_named(np.sort(field.rows[hit[0][1]]))}{more}"
