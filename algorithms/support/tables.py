"""Read a table from any layer, or from a delimited text file as people save them."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from qgis.core import QgsField, QgsProcessingFeatureSourceDefinition

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.formats.text_files import read_bytes, read_table
from .base import is_text_file
from .frame import Crs
from .layers import Attributes
from .run import Run


class Rows(NamedTuple):
    attributes: Attributes
    #: Each row's point; NaN if it has none.
    xy: Floats
    crs: Crs


def read_rows(run: Run, name: str, wanted: Sequence[str], progress: Progress) -> Rows:
    """`wanted` are field names, which help to find the header of a text file."""
    path = _text_file(run, name)
    if path is None:
        layer = run.input(name)
        return Rows(*layer.table(progress), layer.crs)
    # GDAL would take a title for the header, and cannot read UTF-16.
    table = read_table(read_bytes(path), [field for field in wanted if field])
    run.note_layer(name, path.stem)
    run.warn(*table.warnings)
    if not table.records:
        raise FracPatternError(f"The table '{path.stem}' has a header but no rows.")
    fields, count = [QgsField(field) for field in table.names], len(table.records)
    attributes = Attributes(fields, table.records, np.arange(count), path.stem, table.lines)
    return Rows(attributes, np.full((count, 2), np.nan), Crs())


def _text_file(run: Run, name: str) -> Path | None:
    """Return the path of a text file, or of an unaltered layer that GDAL made from one."""
    value = run.raw(name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return None
    if is_text_file(value):
        return Path(value)
    layer = run.algorithm.parameterAsVectorLayer(run.parameters, name, run.context)
    if layer is None or layer.providerType() != "ogr":
        return None
    is_altered = layer.subsetString() or layer.isModified() or layer.isSpatial()
    is_altered = is_altered or layer.fields().count() != layer.dataProvider().fields().count()
    path = layer.source().split("|")[0]
    return Path(path) if is_text_file(path) and not is_altered else None
