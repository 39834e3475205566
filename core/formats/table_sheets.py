"""Pick the sheet of a workbook that holds the log."""

from __future__ import annotations

from collections.abc import Sequence

from ..base.errors import FracPatternError
from ..base.text import listed_briefly, quoted
from .table_cells import Grid, value_columns
from .table_layout import records_of
from .table_records import Records


def records_of_sheets(book: str, sheets: Sequence[Grid], wanted: Sequence[str]) -> Records:
    """Read the sheet that has most of the wanted fields."""
    if len(sheets) == 1:
        return records_of(sheets[0], wanted)
    tables = []
    for sheet in sheets:
        try:
            tables.append(records_of(sheet, wanted))
        except FracPatternError:
            continue  # it is empty, or holds only a note
    if not tables:
        raise FracPatternError(f"No sheet of '{book}' has rows of data.")
    scores = [
        (sum(map(table.has, set(wanted))), bool(value_columns(table.cells))) for table in tables
    ]
    best = [table for table, score in zip(tables, scores) if score == max(scores)]
    names = [f"'{table.name}'" for table in best]
    if len(best) > 1:
        how = f"add that sheet to the project, or put |layername={best[1].name} after the path"
        if not max(scores)[0]:
            raise FracPatternError(
                f"No sheet of '{book}' has the field {quoted(next(iter(wanted), ''))}; its sheets "
                f"are {listed_briefly([quoted(sheet.name) for sheet in sheets], 12)}."
            )
        if best[0].name != sheets[0].name:
            raise FracPatternError(
                f"The sheets {listed_briefly(names)} of '{book}' all have the fields, so choose "
                f"one: {how}."
            )
        best[0].warnings.append(
            f"Only the first sheet is read, although {listed_briefly(names)} all have the fields; "
            f"for another, {how}."
        )
    best[0].notes.insert(0, f"Of the {len(sheets)} sheets of '{book}', {names[0]} is read.")
    return best[0]
