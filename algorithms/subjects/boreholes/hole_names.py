"""Which rows of the picks, the survey and the collars belong to which hole."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import TypeVar

from ....core.base.errors import FracPatternError
from ....core.base.text import listed_briefly, quoted
from ....core.formats.table_records import Records
from ....core.network.sets import ALL
from ...framework.run import Run
from ..table import name_like

Value = TypeVar("Value")
_USUAL = "hole ((bore|drill)?hole|well|[bd]h)(id|name|no|number)? loca(tion)?id|uwi"


def find_hole_field(
    run: Run, table: Records, parameter: str, like: str = "", others: str = ""
) -> str:
    """`like` is the picks' hole field, and `others` are more patterns for the field's name."""
    name = run.text(parameter) or like * table.has(like) or name_like(table, f"{_USUAL} {others}")
    if name:
        run.settle(parameter, name)
    return name


def matched(
    run: Run, theirs: Mapping[str, Value], holes: Collection[str], what: str
) -> dict[str, Value]:
    """Key a table's holes by the names that the picks give them. Other holes keep their own."""
    if ALL in theirs or ALL in holes:
        if len(theirs) > 1 or len(holes) > 1:
            named, has, lacks = (holes, "picks", what) if ALL in theirs else (theirs, what, "picks")
            raise FracPatternError(
                f"There are the holes {listed_briefly([quoted(one) for one in named])} in the "
                f"{has}, so choose the hole field of the {lacks} too."
            )
        return dict(zip(holes, theirs.values()))
    loose: dict[str, list[str]] = {}
    for name in theirs:
        if name not in holes:
            loose.setdefault(_loosely(name), []).append(name)
    found = dict(theirs)
    for hole in holes:
        if hole not in found and len(alike := loose.pop(_loosely(hole), [])) == 1:
            found[hole] = found.pop(alike[0])
            run.warn(f"Hole {quoted(hole)} is taken to be {quoted(alike[0])} of the {what}.")
    return found


def _loosely(name: str) -> str:
    """A spreadsheet drops the zeros of 007."""
    return "".join(name.casefold().replace("_", " ").replace("-", " ").split()).lstrip("0")
