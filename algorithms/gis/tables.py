"""Read a table from a text file, a workbook or a layer."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from osgeo import gdal
from qgis.core import QgsField, QgsProviderRegistry, QgsVectorLayer
from qgis.PyQt.QtCore import Qt

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.formats.table_cells import Cells, Grid, cell_at, is_value, split_unit
from ...core.formats.table_layout import records_of
from ...core.formats.table_records import Records, unit_of
from ...core.formats.table_sheets import records_of_sheets
from ...core.formats.table_text import read_table
from ...core.formats.text_files import read_bytes
from .attributes import LONG, REAL, TEXT, Attributes, plain
from .gdal_calls import configured, driver_of, opened, raising, reason
from .layers import Layer

_TEXT = (".csv", ".tsv", ".txt", ".dat", ".prn", ".psv")
_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_WORKBOOK_DRIVERS = ("XLSX", "XLS", "ODS")
#: Or GDAL would guess at a header and at types.
_NO_GUESSING = {
    f"OGR_{driver}_{option}": value
    for driver in _WORKBOOK_DRIVERS
    for option, value in (("HEADERS", "DISABLE"), ("FIELD_TYPES", "STRING"))
}
_WHOLE = re.compile(r"-?(?:0|[1-9][0-9]{0,17})")
_DECIMAL = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:e[+-]?[0-9]{1,2})?")
_UNNAMED = re.compile(r"(?i)field_?\d+")


class TableFile(NamedTuple):
    path: Path
    #: The name or the index of the sheet, if one was chosen.
    sheet: str | int | None = None


def is_text_file(value: Any) -> bool:
    return isinstance(value, str) and value.lower().endswith(_TEXT) and os.path.isfile(value)


def is_table_file(value: Any) -> bool:
    is_workbook = isinstance(value, str) and value.lower().endswith(_WORKBOOKS)
    return is_text_file(value) or (is_workbook and os.path.isfile(value))


def file_behind(layer: QgsVectorLayer | None) -> TableFile | None:
    """Return the text file or workbook that a layer shows, unless the user has altered the view."""
    if layer is None or layer.providerType() not in ("ogr", "delimitedtext"):
        return None
    is_altered = layer.subsetString() or layer.isModified() or layer.isSpatial()
    if is_altered or layer.fields().count() != layer.dataProvider().fields().count():
        return None
    # The settings of a delimited text layer stand, unless they took a row of data for the header.
    if layer.providerType() == "delimitedtext" and (
        re.search(r"(?i)[?&](?:skipLines=[1-9]|useHeader=no)", layer.source())
        or not any(_UNNAMED.fullmatch(name) or is_value(name) for name in layer.fields().names())
    ):
        return None
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    if not is_table_file(parts.get("path")):
        return None
    return TableFile(
        Path(parts["path"]), plain(parts.get("layerName")) or plain(parts.get("layerId"))
    )


def file_records(
    file: TableFile, wanted: Sequence[str], columns: int, progress: Progress
) -> Records:
    """GDAL would take a title for the header, and cannot read UTF-16."""
    path = file.path
    if not is_text_file(str(path)) and driver_of(path) in _WORKBOOK_DRIVERS:
        return records_of_sheets(path.stem, _sheets(file, progress), wanted)
    # Many programs call their tab-separated exports .xls.
    data = read_bytes(path)
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise FracPatternError(
            f"{path.name} is a workbook that is damaged, locked by a password or misnamed, so save "
            "it again as .xlsx or .csv."
        )
    return read_table(data, wanted, path.stem, columns)


def _sheets(file: TableFile, progress: Progress) -> list[Grid]:
    grids = []
    try:
        with configured(**_NO_GUESSING), opened(file.path, gdal.OF_VECTOR) as book, raising():
            count = book.GetLayerCount()
            for index in range(count):
                sheet = book.GetLayer(index)
                if file.sheet is not None and file.sheet not in (index, sheet.GetName()):
                    continue
                rows: list[Cells] = []
                total = max(sheet.GetFeatureCount(), 1)
                width = range(sheet.GetLayerDefn().GetFieldCount())
                for row in sheet:
                    if not len(rows) % 1000:
                        progress((index + min(len(rows) / total, 1)) / count)
                    rows.append([row.GetFieldAsString(k).strip() or None for k in width])
                name = sheet.GetName() if count > 1 else file.path.stem
                grids.append(Grid(name, rows, range(1, len(rows) + 1)))
    except RuntimeError as error:
        raise FracPatternError(f"{file.path.name} cannot be read: {reason(error)}.") from None
    return grids


def layer_records(
    layer: Layer, wanted: Sequence[str], progress: Progress
) -> tuple[Records, Floats | None]:
    """Return the rows, and their points if the layer has a geometry."""
    attributes, xy = layer.table(progress)
    names = [field.name() for field in attributes.fields]
    rows = [[_cell(cells[k]) for cells in attributes.cells] for k in attributes.feature.tolist()]
    if layer.family:  # a feature with a place is neither a title nor a total
        return Records(layer.name, [[name] for name in names], rows, attributes.rows), xy
    numbers = attributes.rows.tolist()
    if all(map(_UNNAMED.fullmatch, names)):
        return records_of(Grid(layer.name, rows, numbers), wanted), None
    return records_of(Grid(layer.name, [names, *rows], [0, *numbers], True), wanted), None


def attributes_of(table: Records) -> Attributes:
    """Give a table's columns the types of fields, so that an output can carry them."""
    fields, columns = [], []
    for place, name in enumerate(table.names):
        kind, cells = _typed([cell_at(row, place) for row in table.cells])
        unit = unit_of(table.heads[place])
        is_told = not unit or split_unit(name)[1]
        fields.append(QgsField(name if is_told else f"{name} ({unit})", kind))
        columns.append(cells)
    return Attributes(fields, columns, np.arange(len(table)), table.name, table.rows.tolist())


def _typed(cells: list[Any]) -> tuple[Any, list[Any]]:
    """Text stays text unless all of it is plain numbers: a hole may be called 007."""
    texts = [str(cell) for cell in cells if cell is not None]
    for pattern, kind, convert in ((_WHOLE, LONG, int), (_DECIMAL, REAL, float)):
        if texts and all(map(pattern.fullmatch, texts)):
            return kind, [None if cell is None else convert(cell) for cell in cells]
    return TEXT, [None if cell is None else str(cell) for cell in cells]


def _cell(value: Any) -> Any:
    if value is None or isinstance(value, (int, float)):
        return None if isinstance(value, float) and np.isnan(value) else value
    if hasattr(value, "toJulianDay") or hasattr(value, "toMSecsSinceEpoch"):
        value = value.toString(Qt.DateFormat.ISODate)
    return str(value).strip() or None
