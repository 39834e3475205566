"""Read a layer's geometry and attributes into arrays."""

from __future__ import annotations

import struct
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePath
from typing import Any, Callable

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.base.arrays import Floats, Ints, offsets_of
from ...core.base.errors import FracPatternError
from ...core.base.parsing import numbers_in
from ...core.base.progress import Progress
from ...core.base.text import counted
from ...core.formats.text_files import name_key
from ...core.geometry.lines import Lines
from .numbering import feature_numbers

_LINE_STRING = struct.pack("<BI", 1, 2)
_MOST_FEATURES = 10_000_000
_ONE_PART_LINE = struct.pack("<BII", 1, 5, 1)
_FAMILIES = {
    QgsWkbTypes.GeometryType.PointGeometry: "points",
    QgsWkbTypes.GeometryType.LineGeometry: "lines",
    QgsWkbTypes.GeometryType.PolygonGeometry: "polygons",
}
if Qgis.QGIS_VERSION_INT >= 33800:
    REAL, INTEGER, TEXT = QMetaType.Type.Double, QMetaType.Type.Int, QMetaType.Type.QString
    LONG = QMetaType.Type.LongLong
else:
    REAL, INTEGER, TEXT = QVariant.Double, QVariant.Int, QVariant.String
    LONG = QVariant.LongLong


def plain(value: Any) -> Any:
    """Turn Qt's NULL into None."""
    return None if isinstance(value, QVariant) and value.isNull() else value


@dataclass(frozen=True)
class Attributes:
    """The attributes of features, and which feature each part of their geometry came from."""

    fields: Sequence[QgsField]
    records: Sequence[list[Any]]
    feature: Ints
    layer_name: str
    #: The number by which a message names each record: see `feature_numbers`.
    numbering: Sequence[int]
    #: The layer that each record came from, if there were several.
    origin: Sequence[str] = ()

    def __getitem__(self, parts: Ints) -> Attributes:
        return replace(self, feature=self.feature[parts])

    def has(self, name: str) -> bool:
        return name_key(name) in (name_key(field.name()) for field in self.fields)

    def column(self, name: str) -> list[Any]:
        """Return a field's value for each part."""
        names = [field.name() for field in self.fields]
        matches = [k for k, one in enumerate(names) if one == name] or [
            k for k, one in enumerate(names) if name_key(one) == name_key(name)
        ]
        if not matches:
            raise FracPatternError(
                f"The layer '{self.layer_name}' has no field '{name}'; its fields are: "
                f"{', '.join(names) or 'none'}."
            )
        return [plain(self.records[feature][matches[0]]) for feature in self.feature.tolist()]

    @property
    def rows(self) -> Ints:
        """The number by which a message names each part's row."""
        return np.array(self.numbering, dtype=np.intp)[self.feature]

    @property
    def layer_of_parts(self) -> np.ndarray:
        return np.array(self.origin or [self.layer_name] * len(self.records), object)[self.feature]

    def numbers(self, name: str) -> Floats:
        return numbers_in(self.column(name), f"The field '{name}'", self.rows)


class Layer:
    """The features of `source`, which may be only some of those in the layer `whole`."""

    def __init__(
        self,
        source: QgsProcessingFeatureSource,
        warn: Callable[[str], None],
        whole: QgsVectorLayer | None = None,
    ) -> None:
        self._source, self._warn, self._whole = source, warn, whole
        self.crs = source.sourceCrs()
        if (
            self.crs.description().startswith("Undefined")
            or '["Undefined ' in self.crs.toWkt()[:30]
        ):
            self.crs = QgsCoordinateReferenceSystem()  # how a GeoPackage says that it has none
        name = source.sourceName()
        # A file that is not in the project is named by its path, which a report should not show.
        is_path = name.startswith(("/", "\\\\")) or name[1:3] in (":/", ":\\")
        self.name: str = PurePath(name.split("|")[0]).stem if is_path else name
        self.family = _FAMILIES.get(QgsWkbTypes.geometryType(source.wkbType()), "")
        self.has_z = bool(QgsWkbTypes.hasZ(source.wkbType()))

    def lines(self, progress: Progress) -> tuple[Lines, Attributes]:
        """Return every part as a flat line. Curves become fine polylines."""
        parts, attributes = self._read("lines", _line_vertices, progress)
        counts = np.array([len(part) // 16 for part in parts], dtype=np.intp)
        return Lines(_coordinates(parts, 2), offsets_of(counts)), attributes

    def points(self, progress: Progress) -> tuple[Floats, Attributes]:
        """Return (x, y, z) for every part, with NaN for no height."""
        parts, attributes = self._read("points", _point_coordinates, progress)
        return _coordinates(parts, 3), attributes

    def polygons(self, progress: Progress) -> tuple[list[Lines], Attributes]:
        """Return the rings of every part, the outer one first."""
        return self._read("polygons", _rings, progress)

    def outlines(self, progress: Progress) -> tuple[list[Floats], Attributes]:
        """Return the (x, y, z) vertices of each polygon's outer ring."""
        if self.family == "polygons" and not self.has_z:
            raise FracPatternError(f"The polygons of '{self.name}' have no heights.")
        return self._read("polygons", _outlines, progress)

    def paths(self, progress: Progress) -> tuple[list[Floats], Attributes]:
        """Return the (x, y, z) vertices of each line, with NaN for no height."""
        return self._read("lines", lambda one: _in_space(_parts(one, 1)), progress)

    def table(self, progress: Progress) -> tuple[Attributes, Floats]:
        """Return every row, and its point (NaN if it has none)."""
        nowhere = [struct.pack("<3d", *[np.nan] * 3)]
        parts, attributes = self._read(
            self.family, lambda geometry: _point_coordinates(geometry)[:1] or nowhere, progress
        )
        return attributes, _coordinates(parts, 3)[:, :2]

    def as_it_is(self, progress: Progress) -> tuple[QgsWkbTypes.Type, list[bytes], Attributes]:
        """Return the type of geometry, and every row with its well-known binary."""
        shapes, attributes = self._read(self.family, lambda one: [bytes(one.asWkb())], progress)
        return self._source.wkbType(), shapes, attributes

    def _read(
        self, family: str, parts_of: Callable[[QgsGeometry], list[Any]], progress: Progress
    ) -> tuple[list[Any], Attributes]:
        if self.family not in (family, ""):
            raise FracPatternError(f"The layer '{self.name}' holds {self.family}, not {family}.")
        parts: list[Any] = []
        records, feature_of, ids, skipped = [], [], [], 0
        total = max(self._source.featureCount(), 1)
        if total > _MOST_FEATURES:
            raise FracPatternError(
                f"The layer '{self.name}' has {total:,} features, and the limit is "
                f"{_MOST_FEATURES:,}."
            )
        unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
        request, whole = QgsFeatureRequest(), self._whole
        if whole is not None and whole.providerType() == "memory" and whole.selectedFeatureCount():
            request.addOrderBy("$id")  # or a selection would come in no order
        for number, feature in enumerate(self._source.getFeatures(request, unchecked)):
            if not number % 1000:
                progress(min(number / total, 1))
            found = parts_of(feature.geometry())
            skipped += not found
            parts += found
            feature_of += [number] * len(found)
            records.append(feature.attributes())
            ids.append(feature.id())
        if not parts:
            cause = f"holds no {family}" if records else "is empty, or none of it is selected"
            raise FracPatternError(f"The layer '{self.name}' {cause}.")
        if skipped:
            self._warn(
                f"Left out: {counted(skipped, 'feature')} of '{self.name}' with no {family}."
            )
        fields, numbering = list(self._source.fields()), feature_numbers(ids, self._whole)
        return parts, Attributes(
            fields, records, np.array(feature_of, dtype=np.intp), self.name, numbering
        )


def _coordinates(parts: list[bytes], axes: int) -> Floats:
    return np.frombuffer(b"".join(parts), "<f8").reshape(-1, axes).astype(float)


def _parts(geometry: QgsGeometry, dimension: int) -> list[Any]:
    """Return copies of the simple parts of one dimension, also from nested collections."""
    found, waiting = [], [] if geometry.isNull() else [geometry.constGet()]
    while waiting:
        part = waiting.pop()
        if hasattr(part, "numGeometries"):
            waiting += [part.geometryN(k) for k in reversed(range(part.numGeometries()))]
        elif part.dimension() == dimension and not part.isEmpty():
            found.append(part.clone())
    return found


def _flat_vertices(curve: Any) -> bytes:
    line = curve.curveToLine()
    line.dropZValue()
    line.dropMValue()
    return bytes(line.asWkb())[9:]


def _line_vertices(geometry: QgsGeometry) -> list[bytes]:
    wkb = bytes(geometry.asWkb())
    if wkb.startswith(_ONE_PART_LINE):
        wkb = wkb[9:]
    if wkb.startswith(_LINE_STRING) and len(wkb) > 9:
        return [wkb[9:]]
    return [_flat_vertices(part) for part in _parts(geometry, 1)]


def _point_coordinates(geometry: QgsGeometry) -> list[bytes]:
    return [struct.pack("<3d", part.x(), part.y(), part.z()) for part in _parts(geometry, 0)]


def _rings(geometry: QgsGeometry) -> list[Lines]:
    return [
        Lines.from_arrays(
            _coordinates([_flat_vertices(ring)], 2)
            for ring in (
                part.exteriorRing(),
                *map(part.interiorRing, range(part.numInteriorRings())),
            )
        )
        for part in _parts(geometry, 2)
    ]


def _outlines(geometry: QgsGeometry) -> list[Floats]:
    parts = _parts(geometry, 2)  # which own their rings
    return _in_space([part.exteriorRing() for part in parts])


def _in_space(curves: list[Any]) -> list[Floats]:
    lines = [curve.curveToLine() for curve in curves]
    for line in lines:
        line.dropMValue()
        line.addZValue(np.nan)
    return [_coordinates([bytes(line.asWkb())[9:]], 3) for line in lines]
