"""The fields of an output: our columns, those that it inherits, and the name of its input."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import QgsField, QgsFieldConstraints, QgsFields
from qgis.PyQt.QtCore import QMetaType

from ....core.base.text import INPUT_FIELD, inert
from ..attributes import INTEGER, LONG, REAL, TEXT, Attributes

if TYPE_CHECKING:
    from ....core.tables import Column

#: The kinds of array that do not become text.
NUMBERS = "fiub"
#: Names that a GeoPackage keeps for itself.
_RESERVED = ("fid", "geom")


def without_repeats(attributes: Attributes, columns: Sequence[Column]) -> Attributes:
    """Drop the input's fields that have the name and the values of one of our columns."""
    ours, kept = {column.name: column for column in columns}, []
    for place, field in enumerate(attributes.fields):
        column = ours.get(field.name().lower())
        theirs = attributes.values_at(place)
        if column is None or not all(map(_is_same, column.cells(), theirs)):
            kept.append(place)
    return attributes.with_fields(kept)


def without_earlier_name(attributes: Attributes) -> Attributes:
    """Drop the name that an earlier run gave, unless it tells stacked tables apart."""
    names = [field.name().lower() for field in attributes.fields]
    if INPUT_FIELD not in names:
        return attributes
    place = names.index(INPUT_FIELD)
    if len(set(map(str, attributes.cells[place]))) > 1:
        return attributes
    return attributes.with_fields([k for k in range(len(names)) if k != place])


def _is_same(ours: Any, theirs: Any) -> bool:
    if isinstance(ours, float) and isinstance(theirs, (int, float)):
        return abs(ours - theirs) <= 1e-9 * max(abs(ours), 1)
    return str(ours) == str(theirs)


def fields_for(columns: Sequence[Column], inherited: Sequence[QgsField], driver: str) -> QgsFields:
    fields = QgsFields()
    for column in columns:
        field = _field_for(column, driver)
        field.setAlias(column.label)
        fields.append(field)
    taken = {*_RESERVED, INPUT_FIELD, *(column.name for column in columns)}
    later = {field.name().lower() for field in inherited}
    for original in inherited:
        name, tries = original.name(), 0
        while name.lower() in taken or (tries and name.lower() in later):
            tries += 1
            suffix = "_in" if tries == 1 else f"_in{tries}"
            name = original.name()[: 10 - len(suffix)] + suffix
        taken.add(name.lower())
        # Constraints such as "unique" do not hold for the pieces of a line.
        field = QgsField(name, TEXT) if is_nested(original) else QgsField(original)
        field.setName(inert(name) if driver == "CSV" else name)
        field.setConstraints(QgsFieldConstraints())
        if driver == "GPKG":  # it has no fixed decimals, but QGIS would round to them
            field.setPrecision(0)
        fields.append(field)
    field = QgsField(INPUT_FIELD, TEXT)
    field.setAlias("Input")
    fields.append(field)
    return fields


def _field_for(column: Column, driver: str) -> QgsField:
    kind = column.values.dtype.kind
    if kind not in NUMBERS:
        return QgsField(column.name, TEXT)
    sizes = np.abs(np.ma.compressed(column.values).astype(float))
    if kind != "f":
        return QgsField(column.name, LONG if (sizes >= 2**31).any() else INTEGER)
    field, sizes = QgsField(column.name, REAL), sizes[np.isfinite(sizes) & (sizes > 0)]
    # A shapefile keeps 15 decimals unless told otherwise, which would turn 1e-16 into 0.
    if driver == "ESRI Shapefile" and len(sizes) and sizes.min() < 1e-6:
        decimals = min(9 - int(np.log10(sizes.min())), 40)
        field.setPrecision(decimals)
        field.setLength(decimals + 2 + max(int(np.log10(sizes.max())), 0))
    return field


def without_aliases(fields: QgsFields) -> QgsFields:
    """QGIS 3.40 warns of each alias that a format cannot store. The layer gets them on loading."""
    bare = QgsFields()
    for field in fields:
        field.setAlias("")
        bare.append(field)
    return bare


def is_nested(field: QgsField) -> bool:
    """Say whether a field holds lists, maps or bytes, which many formats can keep only as text."""
    types = QMetaType.Type
    nested = (types.QVariantList, types.QStringList, types.QVariantMap, types.QByteArray)
    return _code(field.type()) in map(_code, nested)


def _code(kind: Any) -> int:
    """Return the number of a Qt 5 or Qt 6 type."""
    return int(getattr(kind, "value", kind))
