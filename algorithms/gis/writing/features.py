"""Turn columns, geometries and an input's attributes into rows, or QGIS's features."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from itertools import islice, repeat
from typing import TYPE_CHECKING, Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray

from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import inert
from ..attributes import TEXT, Attributes, holds_plainly
from ..geometries import Geometries
from ..shapes import geometry_of
from .fields import NUMBERS, fields_for, is_nested, without_aliases, without_earlier_name

if TYPE_CHECKING:
    from ....core.tables import Column

_BATCH = 2000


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
        attributes = without_earlier_name(attributes) if attributes else None
        self._columns, self._geometries, self._attributes = columns, geometries, attributes
        self._driver, self._input_name = driver, input_name or None
        fields = fields_for(columns, attributes.fields if attributes else (), driver)
        self.aliases = {field.name(): field.alias() for field in fields if field.alias()}
        if driver == "DXF":
            if geometries and QgsWkbTypes.hasZ(geometries.type):
                raise FracPatternError(
                    "A DXF file would flatten these 3D shapes, so use a GeoPackage."
                )
            fields = QgsFields()
        self.schema = Schema(
            fields if driver == "GPKG" else without_aliases(fields),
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
        texts = (one.cells() for one in self._columns if one.values.dtype.kind not in NUMBERS)
        held = [(QgsField("", TEXT), cells) for cells in (*texts, [self._input_name])]
        if attributes := self._attributes:
            held += zip(attributes.fields, attributes.cells)
        return all(is_nested(field) or holds_plainly(field, cells) for field, cells in held)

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
                    feature.setGeometry(geometry_of(wkb))
            yield features

    def _cells(self, some: slice) -> list[list[Any]]:
        if self._driver == "DXF":
            return []
        columns = [column.cells(some) for column in self._columns]
        if attributes := self._attributes:
            for place, field in enumerate(attributes.fields):
                cells = attributes.values_at(place, some)
                columns.append(list(map(_as_text, cells)) if is_nested(field) else cells)
        columns.append([self._input_name] * len(columns[0]))
        return [list(map(inert, cells)) for cells in columns] if self._driver == "CSV" else columns


def _as_text(value: Any) -> str | None:
    if isinstance(value, QByteArray):
        return bytes(value).hex()
    return None if value is None else json.dumps(value, default=str, ensure_ascii=False)
