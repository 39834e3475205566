"""The stretches of scanlines that were not observed."""

from __future__ import annotations

import numpy as np

from ....core.base.errors import FracPatternError
from ....core.base.parsing import numbers_in, parse_intervals
from ....core.formats.table_cells import rows_named
from ....core.formats.table_records import Field
from ....core.formats.table_values import lengths_of, name_in, scale
from ....core.network.sets import label_text
from ...framework.run import Run
from ..table import field_of, read_rows

Gaps = list[tuple[float, float]]

#: What the crossings of a trace map say of their line.
EXTENT_FIELDS = ("line_from", "line_to", "line_obs", "line_gaps")


def read_gaps(run: Run, line_field: str, unit: str) -> dict[str, Gaps]:
    """Return the gaps of each line; those under no name belong to all."""
    gaps = {"": parse_intervals(run.text("GAPS"), run.label("GAPS"))}
    if run.raw("GAP_TABLE") is None:
        return gaps
    fields = [run.text("GAP_FROM_FIELD") or "from", run.text("GAP_TO_FIELD") or "to"]
    table = read_rows(run, "GAP_TABLE", [*fields, line_field], run.progress(0, 0), 2).table
    names = [""] * len(table)
    if line_field:
        names = [name_in(cell) for cell in field_of(run, table, line_field).cells]
    (lows, low_unit), (highs, high_unit) = (
        lengths_of(field_of(run, table, field), run.warn) for field in fields
    )
    lows, highs = (
        lows * scale(low_unit or high_unit, unit),
        highs * scale(high_unit or low_unit, unit),
    )
    for row, name, low, high in zip(table.rows, names, lows, highs):
        if not np.isfinite(high - low):
            raise FracPatternError(f"Row {row} of the table of gaps lacks its start or its end.")
        gaps.setdefault(name, []).append((low, high))
    if any(names) and not all(names):
        blank = [row for row, name in zip(table.rows, names) if not name]
        run.warn(f"A gap that names no line applies to every line: {rows_named(blank)}.")
    return gaps


def sampled_extent(fields: list[Field], row: int) -> tuple[float | None, float | None, Gaps]:
    """Return the start, end and gaps of the line of one crossing, from its `EXTENT_FIELDS`."""
    start, end, observed = (
        float(numbers_in([field.cells[row]], field.title, field.rows[row : row + 1])[0])
        for field in fields[:3]
    )
    text = label_text(fields[3].cells[row])
    gaps = parse_intervals(text, fields[3].title) if len(text) not in (254, 255) else []
    if abs(end - start - sum(high - low for low, high in gaps) - observed) > 1e-6 * (end - start):
        raise FracPatternError(
            "The field 'line_gaps' has been cut short or changed, as a shapefile does "
            "to long text, so save the crossings as a GeoPackage."
        )
    # Its numbers are rounded, and must not swallow a crossing on the edge of a gap.
    margin = 1e-9 * max(abs(start), abs(end))
    return start, end, [(low + margin, high - margin) for low, high in gaps]
