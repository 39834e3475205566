"""Turn columns, geometries and an input's attributes into QGIS's fields and features."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QMetaType

from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress
from ...core.base.text import INPUT_FIELD, inert
from .attributes import INTEGER, LONG, REAL, TEXT, Attributes, holds_plainly
from .geometries import Geometries

if TYPE_CHECKING:
    from ...core.tables import Column

_BATCH = 2000
#: The kinds of array that do not become text.
_NUMBERS = "fiub"
#: Names that a GeoPackage keeps for itself.
_RESERVED = ("fid", "geom")


class Schema(NamedTuple):
    fields: QgsFields
    geometry_type: QgsWkbTypes.Type
    crs: QgsCoordinateReferenceSystem


class Block(NamedTuple):
    """Some rows: the values of each field, and well-known binary that is empty for no shape."""

    cells: list[list[Any]]
    shapes: list[bytes]


class Features:
    """Our columns, the input's attributes and its name, as `driver`'s format can hold them."""

    def __init__(
        self,
        columns: Sequence[Column],
        geometries: Geometries | None,
        attributes: Attributes | None,
        driver: str,
        input_name: str,
    ) -> None:
        attributes = _without_earlier_name(attributes) if attributes else None
        self._columns, self._geometries, self._attributes = columns, geometries, attributes
        self._driver, self._input_name = driver, input_name or None
        fields = _fields(columns, attributes.fields if attributes else (), driver)
        self.aliases = {field.name(): field.alias() for field in fields if field.alias()}
        if driver == "DXF":
            if geometries and QgsWkbTypes.hasZ(geometries.type):
                raise FracPatternError(
                    "A DXF file would flatten these 3D shapes, so use a GeoPackage."
                )
            fields = QgsFields()
        self.schema = Schema(
            fields if driver == "GPKG" else _without_aliases(fields),
            geometries.type if geometries else QgsWkbTypes.Type.NoGeometry,
            geometries.crs if geometries else QgsCoordinateReferenceSystem(),
        )

    @property
    def count(self) -> int:
        return len(self._columns[0].values)

    @property
    def has_shapes(self) -> bool:
        return self._geometries is not None

    def need_no_conversion(self) -> bool:
        """Say whether every shape and value is just what its column of a database holds."""
        if self._geometries and not self._geometries.are_uniform:
            return False
        texts = (one.cells() for one in self._columns if one.values.dtype.kind not in _NUMBERS)
        held = [(QgsField("", TEXT), cells) for cells in (*texts, [self._input_name])]
        if attributes := self._attributes:
            held += zip(attributes.fields, attributes.cells)
        return all(_is_nested(field) or holds_plainly(field, cells) for field, cells in held)

    def blocks(self, size: int, progress: Progress) -> Iterator[Block]:
        shapes = self._geometries.wkb if self._geometries else repeat(b"")
        for start in range(0, self.count, size):
            progress(start / self.count)
            count = min(size, self.count - start)
            yield Block(self._cells(slice(start, start + count)), list(islice(shapes, count)))

    def batches(self, progress: Progress) -> Iterator[list[QgsFeature]]:
        for cells, shapes in self.blocks(_BATCH, progress):
            features = [QgsFeature() for _ in shapes]
            for feature, row in zip(features, zip(*cells)):
                feature.setAttributes(list(row))
            for feature, wkb in zip(features, shapes):
                if wkb:
                    geometry = QgsGeometry()
                    geometry.fromWkb(QByteArray(wkb))
                    feature.setGeometry(geometry)
            yield features

    def _cells(self, some: slice) -> list[list[Any]]:
        if self._driver == "DXF":
            return []
        columns = [column.cells(some) for column in self._columns]
        if attributes := self._attributes:
            for place, field in enumerate(attributes.fields):
                cells = attributes.values_at(place, some)
                columns.append(list(map(_as_text, cells)) if _is_nested(field) else cells)
        columns.append([self._input_name] * len(columns[0]))
        return [list(map(inert, cells)) for cells in columns] if self._driver == "CSV" else columns


def without_repeats(attributes: Attributes, columns: Sequence[Column]) -> Attributes:
    """Drop the input's fields that have the name and the values of one of our columns."""
    ours, kept = {column.name: column for column in columns}, []
    for place, field in enumerate(attributes.fields):
        column = ours.get(field.name().lower())
        theirs = attributes.values_at(place)
        if column is None or not all(map(_is_same, column.cells(), theirs)):
            kept.append(place)
    return attributes.with_fields(kept)


def _without_earlier_name(attributes: Attributes) -> Attributes:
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


def _fields(columns: Sequence[Column], inherited: Sequence[QgsField], driver: str) -> QgsFields:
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
        field = QgsField(name, TEXT) if _is_nested(original) else QgsField(original)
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
    if kind not in _NUMBERS:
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


def _without_aliases(fields: QgsFields) -> QgsFields:
    """QGIS 3.40 warns of each alias that a format cannot store. The layer gets them on loading."""
    bare = QgsFields()
    for field in fields:
        field.setAlias("")
        bare.append(field)
    return bare


def _is_nested(field: QgsField) -> bool:
    """Say whether a field holds lists, maps or bytes, which many formats can keep only as text."""
    types = QMetaType.Type
    nested = (types.QVariantList, types.QStringList, types.QVariantMap, types.QByteArray)
    return _code(field.type()) in map(_code, nested)


def _code(kind: Any) -> int:
    """Return the number of a Qt 5 or Qt 6 type."""
    return int(getattr(kind, "value", kind))


def _as_text(value: Any) -> str | None:
    if isinstance(value, QByteArray):
        return bytes(value).hex()
    return None if value is None else json.dumps(value, default=str, ensure_ascii=False)
