"""Where outputs go: never over an input or each other, and never left half written."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProperty,
    QgsProviderRegistry,
)

from ...core.base.errors import FracPatternError
from .layers import plain
from .tables import is_text_file

_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")


@dataclass(frozen=True)
class Destination:
    label: str
    #: None for a temporary layer or a database.
    path: Path | None = None
    #: The table, if only that part of a GeoPackage is written.
    table: str = ""

    @classmethod
    def of(
        cls,
        definition: QgsProcessingParameterDefinition,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
    ) -> Destination | None:
        """Return None if the output is not wanted."""
        value = plain(parameters.get(definition.name()))
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value = value.sink
        if isinstance(value, QgsProperty):
            value = value.valueAsString(context.expressionContext(), "")[0]
        if not value:
            return None
        label, text = definition.description(), str(value)
        if match := re.match(r"ogr:dbname='(.+?)'\s+table=\"(.+?)\"", text):
            return cls(label, Path(match[1]), match[2])
        if text == QgsProcessing.TEMPORARY_OUTPUT or re.match(r"[a-z]{2,}:", text):
            return cls(label)
        path = Path(text.split("|")[0])
        return cls(
            label, path if path.suffix else Path(f"{path}.{definition.defaultFileExtension()}")
        )

    @property
    def is_csv(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".csv"

    @property
    def is_geopackage(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".gpkg"

    @property
    def is_dxf(self) -> bool:
        return self.path is not None and self.path.suffix.lower() == ".dxf"

    def overlaps(self, other: Destination) -> bool:
        if self.path is None or other.path is None:
            return False
        if self.table and other.table and self.table.casefold() != other.table.casefold():
            return False
        if self.path.exists() and other.path.exists():
            return self.path.samefile(other.path)
        return self.path.resolve() == other.path.resolve()

    def remove(self) -> None:
        if self.path is None:
            return
        if self.table:
            from osgeo import gdal

            with suppress(RuntimeError):
                if package := gdal.OpenEx(str(self.path), gdal.OF_VECTOR | gdal.OF_UPDATE):
                    package.DeleteLayer(self.table)
            return
        is_shapefile = self.path.suffix.lower() == ".shp"
        for path in map(self.path.with_suffix, _SHAPEFILE_PARTS) if is_shapefile else [self.path]:
            with suppress(OSError):
                path.unlink()


def check_destinations(
    outputs: Iterable[Destination],
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> None:
    inputs = [
        _input_file(definition, algorithm, parameters, context)
        for definition in algorithm.parameterDefinitions()
        if plain(parameters.get(definition.name())) is not None
    ]
    earlier: list[Destination] = []
    for output in outputs:
        for other in (*inputs, *earlier):
            if output.overlaps(other):
                raise FracPatternError(
                    f"The output '{output.label}' would overwrite the "
                    f"{'input' if other in inputs else 'output'} '{other.label}', "
                    "so choose another file for it."
                )
        earlier.append(output)


def _input_file(
    definition: QgsProcessingParameterDefinition,
    algorithm: QgsProcessingAlgorithm,
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> Destination:
    name, label = definition.name(), definition.description()
    if definition.type() == "file":
        return Destination(label, Path(algorithm.parameterAsFile(parameters, name, context)))
    if definition.type() not in ("source", "raster"):
        return Destination(label)
    value = parameters[name]
    if is_text_file(value):
        return Destination(label, Path(value))
    # "Selected features only" wraps the layer.
    wrapped = getattr(value, "source", None)
    value = wrapped if isinstance(wrapped, QgsProperty) else value
    layer = algorithm.parameterAsLayer({name: value}, name, context)
    if layer is None:
        return Destination(label)
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = parts.get("path")
    return Destination(label, Path(path) if path else None, plain(parts.get("layerName")) or "")
