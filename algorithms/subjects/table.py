"""A table, from any layer or from a text file, and its groups of rows."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from qgis.core import QgsProcessingFeatureSourceDefinition

from ...core.base.arrays import Ints
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.base.text import counted
from ...core.network.sets import ALL, label_text
from ..framework.run import Run
from ..gis.layers import Attributes
from ..gis.tables import Rows, is_text_file, text_file_of, text_rows


def read_rows(run: Run, name: str, wanted: Sequence[str], progress: Progress) -> Rows:
    """`wanted` are field names, which help to find the header of a text file."""
    path = _text_file(run, name)
    if path is None:
        layer = run.input(name)
        return Rows(*layer.table(progress), layer.crs)
    run.note_layer(name, path.stem)
    return text_rows(path, wanted, run.warn)


def _text_file(run: Run, name: str) -> Path | None:
    value = run.raw(name)
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        return None
    if is_text_file(value):
        return Path(value)
    return text_file_of(run.algorithm.parameterAsVectorLayer(run.parameters, name, run.context))


def groups_of(run: Run, table: Attributes, field: str) -> dict[str, Ints]:
    """Return the rows of each value of a field, in the order in which the values first appear."""
    if not field:
        return {ALL: np.arange(len(table.feature))}
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(table.column(field)):
        rows.setdefault(label_text(cell), []).append(row)
    if blank := rows.pop("", []):
        if not rows:
            raise FracPatternError(f"The field '{field}' is empty in every row.")
        run.warn(f"Left out: {counted(len(blank), 'row')} with no value in the field '{field}'.")
    return {name: np.array(some) for name, some in rows.items()}
