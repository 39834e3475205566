"""Read a table from a delimited text file, as people save them."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Callable, NamedTuple

import numpy as np
from qgis.core import QgsField, QgsVectorLayer

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.formats.text_files import read_bytes, read_table
from .frame import Crs
from .layers import Attributes


class Rows(NamedTuple):
    attributes: Attributes
    #: Each row's point; NaN if it has none.
    xy: Floats
    crs: Crs


def is_text_file(value: Any) -> bool:
    return (
        isinstance(value, str)
        and value.lower().endswith((".csv", ".tsv", ".txt"))
        and os.path.isfile(value)
    )


def text_file_of(layer: QgsVectorLayer | None) -> Path | None:
    """Return the path of a text file, if this is an unaltered layer that GDAL made from one."""
    if layer is None or layer.providerType() != "ogr":
        return None
    is_altered = layer.subsetString() or layer.isModified() or layer.isSpatial()
    is_altered = is_altered or layer.fields().count() != layer.dataProvider().fields().count()
    path = layer.source().split("|")[0]
    return Path(path) if is_text_file(path) and not is_altered else None


def text_rows(path: Path, wanted: Sequence[str], warn: Callable[..., None]) -> Rows:
    """GDAL would take a title for the header, and cannot read UTF-16."""
    table = read_table(read_bytes(path), [field for field in wanted if field])
    warn(*table.warnings)
    if not table.records:
        raise FracPatternError(f"The table '{path.stem}' has a header but no rows.")
    fields, count = [QgsField(field) for field in table.names], len(table.records)
    attributes = Attributes(fields, table.records, np.arange(count), path.stem, table.lines)
    return Rows(attributes, np.full((count, 2), np.nan), Crs())
