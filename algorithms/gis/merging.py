"""Put the lines and attributes of several layers together."""

from __future__ import annotations

from collections.abc import Container, Sequence
from itertools import chain, count
from typing import Any

import numpy as np
from qgis.core import QgsField

from .attributes import REAL, TEXT, Attributes


def merged_attributes(layers: Sequence[Attributes]) -> Attributes:
    """Return every field of any layer, after one that names each record's layer.

    Fields of one name become one. Records keep the numbers that they have in their own layers.
    """
    keys = [_distinct([field.name().lower() for field in one.fields], "{}_{}") for one in layers]
    namesakes: dict[str, list[QgsField]] = {}
    for key, field in zip(chain(*keys), chain(*(one.fields for one in layers))):
        namesakes.setdefault(key, []).append(field)
    fields = {key: _common(some) for key, some in namesakes.items()}
    cells: dict[str, list[Any]] = {key: [] for key in fields}
    origin: list[str] = []
    feature = []
    for one, own, name in zip(layers, keys, _distinct([one.layer_name for one in layers])):
        feature.append(one.feature + len(origin))
        blank = [None] * one.record_count
        for key, field in fields.items():
            cells[key] += _cells(one, own.index(key), field) if key in own else blank
        origin += [name] * one.record_count
    return Attributes(
        [QgsField(_free("layer", fields, "{}_{}"), TEXT), *fields.values()],
        [origin, *cells.values()],
        np.concatenate(feature),
        " + ".join(dict.fromkeys(origin)),
        [number for one in layers for number in one.numbering],
        origin=origin,
    )


def _common(fields: Sequence[QgsField]) -> QgsField:
    """Return a field that holds the values of all these."""
    first = fields[0]
    if any(field.type() != first.type() for field in fields):
        return QgsField(first.name(), REAL if all(one.isNumeric() for one in fields) else TEXT)
    common = QgsField(first)
    if len({(field.length(), field.precision()) for field in fields}) > 1:
        common.setLength(0)
        common.setPrecision(0)
    return common


def _cells(attributes: Attributes, column: int, field: QgsField) -> list[Any]:
    cells = attributes.cells[column]
    if field.type() == attributes.fields[column].type():
        return cells
    if field.isNumeric():
        return [None if cell is None else float(cell) for cell in cells]
    return [None if cell is None else _text(cell) for cell in cells]


def _text(cell: Any) -> str:
    for conversion in ("toPyDateTime", "toPyDate", "toPyTime"):
        if hasattr(cell, conversion):
            return getattr(cell, conversion)().isoformat() if cell.isValid() else ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _distinct(names: Sequence[str], form: str = "{} ({})") -> list[str]:
    found: list[str] = []
    for name in names:
        found.append(_free(name.strip() or "unnamed", found, form))
    return found


def _free(name: str, taken: Container[str], form: str) -> str:
    options = chain([name], (form.format(name, k) for k in count(2)))
    return next(option for option in options if option not in taken)
