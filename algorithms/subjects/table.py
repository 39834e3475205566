"""A table, from a text file, a workbook or any layer, and its groups of rows."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from qgis.core import QgsProcessingFeatureSourceDefinition

from ...core.base.arrays import Floats, Ints
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.base.text import counted, listed_briefly, quoted
from ...core.formats.table_cells import cell_at, rows_named
from ...core.formats.table_header import keys_of
from ...core.formats.table_records import Field, Records
from ...core.formats.table_values import name_in, names_of, numbers_of
from ...core.network.sets import ALL, REST, label_text
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Crs
from ..gis.layers import Layer
from ..gis.tables import TableFile, file_behind, file_records, is_table_file, layer_records

_HOLE = re.compile(r"(?i)(?:(?:bore|drill)?[ _]?hole|well|[bd]h)[ _]?(?:id|name|no\.?)?")


class Rows(NamedTuple):
    table: Records
    #: Each row's point; NaN if it has none.
    xy: Floats
    crs: Crs


def read_rows(
    run: Run, name: str, wanted: Sequence[str], progress: Progress, columns: int = 1
) -> Rows:
    """`wanted` are field names, which help to find the sheet and the header.

    `columns` is the least number of columns that such a table has.
    """
    wanted = [field for field in wanted if field]
    if (file := _file(run, name)) is None:
        rows = rows_of_layer(run.input(name), wanted, progress)
    else:
        run.note_layer(name, file.path.stem)
        rows = _rows(file_records(file, wanted, columns, progress), None, Crs())
    run.say(*rows.table.notes)
    run.warn(*rows.table.warnings)
    return rows


def rows_of_layer(layer: Layer, wanted: Sequence[str], progress: Progress) -> Rows:
    return _rows(*layer_records(layer, wanted, progress), layer.crs)


def _rows(table: Records, xy: Floats | None, crs: Crs) -> Rows:
    return Rows(table, np.full((len(table), 2), np.nan) if xy is None else xy, crs)


def is_file(run: Run, name: str) -> bool:
    """Say whether `read_rows` reads a file itself, and not through a layer."""
    return _file(run, name) is not None


def _file(run: Run, name: str) -> TableFile | None:
    value = run.raw(name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        is_part = value.selectedFeaturesOnly or value.featureLimit >= 0
        if is_part or getattr(value, "filterExpression", ""):
            return None
        value = value.source.value(run.context.expressionContext())[0]
    if is_table_file(value):
        return TableFile(Path(value))
    return file_behind(run.algorithm.parameterAsVectorLayer({name: value}, name, run.context))


def field_of(run: Run, table: Records, name: str) -> Field:
    """Return a column, and say which it is if the header calls it otherwise."""
    field = table.field(name)
    if table.has_header and not keys_of(name) & keys_of(field.name):
        run.warn(f"The field {quoted(name)} is read from the column {quoted(field.name)}.")
    return field


def usual_field(run: Run, table: Records, parameter: str, usual: str) -> Field | None:
    """Return the chosen column or else, of the patterns in `usual`, the first that one name fits.

    Names are compared in small letters, without their units and without anything but letters.
    """
    if name := run.text(parameter):
        return field_of(run, table, name)
    if name := name_like(table, usual):
        run.settle(parameter, name)
        return table.field(name)
    return None


def name_like(table: Records, usual: str) -> str:
    for pattern in usual.split():
        found = [
            name
            for name in table.names
            if any(re.fullmatch(pattern, re.sub(r"[\W_]", "", key)) for key in keys_of(name))
        ]
        # 'dip' goes before 'dip_deg'.
        found = [name for name in found if len(keys_of(name)) == 1] or found
        if len(found) == 1:
            return found[0]
    return ""


def needed_field(run: Run, table: Records, parameter: str, usual: str) -> Field:
    field = usual_field(run, table, parameter, usual)
    if field is None:
        raise FracPatternError(
            f"Choose '{run.label(parameter)}' among the fields of {quoted(table.name)}: "
            f"{listed_briefly(table.names, 60)}."
        )
    return field


def attribute_numbers(run: Run, attributes: Attributes, name: str) -> Floats:
    """Read a field of a map as a table's is read."""
    return numbers_of(Field(name, "", "", attributes.column(name), attributes.rows), run.warn)


def set_labels(run: Run, table: Records, name: str) -> np.ndarray:
    """Return each row's set. A blank is a fracture of no set, so nothing is filled down."""
    field = field_of(run, table, name)
    labels = [label_text(cell) for cell in field.cells]
    given = [label for label in labels if label]
    if labels[0] and len(set(given)) == len(given) < len(labels) / 2:
        run.warn(
            f"{field.title} names each set only once, and the blank rows belong to none; if the "
            "names hold for the rows below, fill them down."
        )
    return np.array([label or REST for label in labels])


def warn_of_pooled_holes(run: Run, table: Records, set_field: str) -> None:
    for column, name in enumerate(table.names):
        if _HOLE.fullmatch(name) and not keys_of(name) & keys_of(set_field):
            holes = dict.fromkeys(name_in(cell_at(cells, column)) for cells in table.cells)
            if len(named := [quoted(hole) for hole in holes if hole]) > 1:
                run.warn(
                    f"The field {quoted(name)} holds {listed_briefly(named)}, whose rows are read "
                    "as one line; to keep them apart, choose it as the hole or line field."
                )


def groups_of(run: Run, table: Records | Attributes, field: str) -> dict[str, Ints]:
    """Return the rows of each value of a field, in the order in which the values first appear."""
    if not field:
        return {ALL: np.arange(len(table.rows))}
    if isinstance(table, Records):
        names = names_of(field_of(run, table, field), run.warn)
    else:  # the features of a map have no order in which to fill names down
        names = list(map(name_in, table.column(field)))
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(names):
        rows.setdefault(name, []).append(row)
    if blank := rows.pop("", []):
        if not rows:
            raise FracPatternError(f"The field '{field}' is empty in every row.")
        run.warn(
            f"Left out: {counted(len(blank), 'row')} with no value in the field '{field}' "
            f"({rows_named(table.rows[blank])})."
        )
    return {name: np.array(some) for name, some in rows.items()}
