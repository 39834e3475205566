"""Which column holds the positions along a line, and the scanline that they make."""

from __future__ import annotations

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.formats.table_depths import position_column
from ....core.formats.table_records import Field, Records
from ...framework.run import Run
from ..table import field_of
from .gaps import Gaps

USUAL_NAMES = ("position", "depth", "distance", "md")


def position_field(run: Run, table: Records, usual: str) -> Field:
    name = run.text("POSITION_FIELD") or usual or table.named(*USUAL_NAMES)
    if not table.has(name) and not table.has_header and (found := position_column(table)):
        if len(table.names) > 1:
            run.warn(f"The table has no header, so the positions are taken from {found}.")
        name = found
    run.settle("POSITION_FIELD", name)
    return field_of(run, table, name or USUAL_NAMES[0])


def scanline_of(
    run: Run,
    name: str,
    values: Floats,
    rows: Ints,
    extent: tuple[float | None, float | None, Gaps],
    gaps: Gaps,
) -> core.Scanline:
    start, end = (
        default if (given := run.number(key)) is None else given
        for key, default in zip(("START", "END"), extent[:2])
    )
    if run.switch("ARE_SPACINGS"):
        values = np.append(np.nan_to_num(values[:1]), values[1:])
        if (bad := ~(values >= 0)).any():
            raise FracPatternError(
                f"Row {rows[bad][0]} has no spacing, or a negative one, so the later "
                "positions are unknown."
            )
        start = start or 0.0
        values = start + np.cumsum(values)
    return core.Scanline.from_positions(
        values, start, end, gaps=extent[2] + gaps, name=name, rows=rows
    )
