"""Write tables, layers and files."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Callable

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureSink,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QByteArray, QMetaType, QVariant

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress, silent
from ...core.base.text import inert
from ..gis.destinations import Destination, check_destinations
from ..gis.geometries import Geometries
from ..gis.layers import Attributes, plain
from ..gis.look import PLAIN, Look
from ..gis.rasters import write_raster

if TYPE_CHECKING:
    from ...core.tables import Column

_BATCH = 2000
if Qgis.QGIS_VERSION_INT >= 33800:
    _REAL, _INTEGER, _TEXT = QMetaType.Type.Double, QMetaType.Type.Int, QMetaType.Type.QString
else:
    _REAL, _INTEGER, _TEXT = QVariant.Double, QVariant.Int, QVariant.String
#: Names that a GeoPackage keeps for itself.
_RESERVED = ("fid", "geom")


class Outputs:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        warn: Callable[[str], None],
    ) -> None:
        self._warn = warn
        self._algorithm, self._parameters, self._context = algorithm, parameters, context
        self._wanted = {
            definition.name(): destination
            for definition in algorithm.destinationParameterDefinitions()
            if (destination := Destination.of(definition, parameters, context))
        }
        self._opened: list[Destination] = []
        #: The id or path of each output, and the look of each layer by its id.
        self.written: dict[str, str] = {}
        self.looks: dict[str, Look] = {}

    def is_wanted(self, name: str) -> bool:
        return name in self._wanted

    def check_destinations(self) -> None:
        check_destinations(self._wanted.values(), self._algorithm, self._parameters, self._context)

    def discard(self) -> None:
        for destination in self._opened:
            destination.remove()

    def text(self, name: str, content: str) -> None:
        path = Path(self._algorithm.parameterAsFileOutput(self._parameters, name, self._context))
        self._opened.append(replace(self._wanted[name], path=path))
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode("utf-8", "replace"))
        except OSError as error:
            raise FracPatternError(f"{path} cannot be written: {error.strerror}.") from None
        self.written[name] = str(path)

    def raster(
        self,
        name: str,
        bands: Mapping[str, Floats],
        corner: Floats,
        step: Sequence[float] | Floats,
        crs: QgsCoordinateReferenceSystem,
    ) -> None:
        """Write named bands, each with its rows from the south, if this output is wanted."""
        if self.is_wanted(name):
            path = self._algorithm.parameterAsOutputLayer(self._parameters, name, self._context)
            self._opened.append(replace(self._wanted[name], path=Path(path)))
            write_raster(path, bands, corner, step, crs)
            self.written[name], self.looks[path] = path, Look(graduated=True)

    def layer(
        self,
        name: str,
        columns: Sequence[Column],
        geometries: Geometries | None = None,
        *,
        attributes: Attributes | None = None,
        look: Look = PLAIN,
        progress: Progress = silent,
    ) -> None:
        """Write our columns, then the input's attributes, if this output is wanted."""
        if not self.is_wanted(name):
            return
        fields = _fields(
            columns, attributes.fields if attributes else (), self._wanted[name].is_csv
        )
        aliases = {field.name(): field.alias() for field in fields if field.alias()}
        if not self._wanted[name].is_geopackage:
            fields = _without_aliases(fields)
        if self._wanted[name].is_dxf:
            if geometries and QgsWkbTypes.hasZ(geometries.type):
                raise FracPatternError(
                    "A DXF file would flatten these 3D shapes, so use a GeoPackage."
                )
            self._warn("A DXF file keeps the geometry but no fields.")
            fields, attributes = QgsFields(), None
        sink, layer_id = self._algorithm.parameterAsSink(
            self._parameters,
            name,
            self._context,
            fields,
            geometries.type if geometries else QgsWkbTypes.Type.NoGeometry,
            geometries.crs if geometries else QgsCoordinateReferenceSystem(),
        )
        if sink is None:
            raise FracPatternError(QgsProcessingAlgorithm.invalidSinkError(self._parameters, name))
        self._opened.append(self._wanted[name])
        try:
            for features in self._features(name, columns, geometries, attributes, progress):
                if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
                    raise FracPatternError(f"Writing {layer_id} failed: {sink.lastError()}")
        finally:
            del sink  # closes the file
        made = self._context.temporaryLayerStore().mapLayer(layer_id)
        self.written[name], self.looks[layer_id] = layer_id, replace(look, aliases=aliases)
        if made is not None:
            self.looks[layer_id].give_aliases(made)
            if geometries and not geometries.crs.isValid():
                made.setCrs(geometries.crs)  # QGIS 3.22 would call its numbers degrees

    def _features(
        self,
        name: str,
        columns: Sequence[Column],
        geometries: Geometries | None,
        attributes: Attributes | None,
        progress: Progress,
    ) -> Iterator[list[QgsFeature]]:
        count, shapes = len(columns[0].values), geometries.wkb if geometries else None
        inherited = attributes.fields if attributes else ()
        nested = [len(columns) + k for k, field in enumerate(inherited) if _is_nested(field)]
        for start in range(0, count, _BATCH):
            progress(start / count)
            some = slice(start, start + _BATCH)
            rows = [list(row) for row in zip(*(column.cells(some) for column in columns))]
            if attributes:
                for row, source in zip(rows, attributes.feature[some].tolist()):
                    row += attributes.records[source]
                    for k in nested:
                        row[k] = _as_text(row[k])
            if self._wanted[name].is_dxf:
                rows = [[] for _ in rows]
            if self._wanted[name].is_csv:
                rows = [[inert(cell) for cell in row] for row in rows]
            features = []
            for row in rows:
                feature = QgsFeature()
                feature.setAttributes(row)
                if shapes and (wkb := next(shapes)):
                    geometry = QgsGeometry()
                    geometry.fromWkb(wkb)
                    feature.setGeometry(geometry)
                features.append(feature)
            yield features


def _fields(columns: Sequence[Column], inherited: Sequence[QgsField], is_csv: bool) -> QgsFields:
    fields = QgsFields()
    for column in columns:
        kind = column.values.dtype.kind
        field = QgsField(
            column.name, _REAL if kind == "f" else _INTEGER if kind in "iub" else _TEXT
        )
        field.setAlias(column.label)
        fields.append(field)
    taken = {*_RESERVED, *(column.name for column in columns)}
    later = {field.name().lower() for field in inherited}
    for original in inherited:
        name, tries = original.name(), 0
        while name.lower() in taken or (tries and name.lower() in later):
            tries += 1
            suffix = "_in" if tries == 1 else f"_in{tries}"
            name = original.name()[: 10 - len(suffix)] + suffix
        taken.add(name.lower())
        # Constraints such as "unique" do not hold for the pieces of a line.
        field = QgsField(name, _TEXT) if _is_nested(original) else QgsField(original)
        field.setName(inert(name) if is_csv else name)
        field.setConstraints(QgsFieldConstraints())
        fields.append(field)
    return fields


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
    return None if plain(value) is None else json.dumps(value, default=str, ensure_ascii=False)
