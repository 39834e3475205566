"""Read where an output goes, in every spelling that QGIS accepts."""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from enum import Enum
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsProcessing,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingParameterDefinition,
    QgsProcessingParameters,
    QgsProcessingUtils,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorFileWriter,
)

from ....core.base.errors import FracPatternError
from ..attributes import plain
from ..gdal_calls import driver_of
from .datasets import DATABASES, WORKBOOKS, real

#: What parts an option from a path. Elsewhere, a bar belongs to the name.
_OPTION = re.compile(r"\|(?=\w+=)")


class Kind(Enum):
    LAYER = "sink"
    RASTER = "rasterDestination"
    FILE = "fileDestination"


@dataclass(frozen=True)
class Destination:
    name: str
    label: str
    kind: Kind
    #: The destination as it was given, and QGIS's settings for it: encoding, loading, appending.
    text: str
    settings: QgsProcessingOutputLayerDefinition
    #: The file, with its extension. None for a memory layer, a database or a virtual file.
    path: Path | None = None
    #: GDAL's name for a layer's format, and the table, if one is named in a file that has several.
    driver: str = ""
    table: str = ""

    @classmethod
    def of(
        cls, definition: QgsProcessingParameterDefinition, value: Any, context: QgsProcessingContext
    ) -> Destination | None:
        """Return None if the output is not wanted."""
        value, settings = plain(value), QgsProcessingOutputLayerDefinition()
        if isinstance(value, QgsProcessingOutputLayerDefinition):
            value, settings = value.sink, QgsProcessingOutputLayerDefinition(value)
        if isinstance(value, QgsProperty):
            value = value.valueAsString(context.expressionContext(), "")[0]
        if not value:
            return None
        name, kind, text = definition.name(), Kind(definition.type()), str(value)
        if kind is Kind.RASTER:
            text = QgsProcessingParameters.parameterAsOutputLayer(definition, {name: text}, context)
        elif kind is Kind.FILE:
            text = QgsProcessingParameters.parameterAsFileOutput(definition, {name: text}, context)
        elif text == QgsProcessing.TEMPORARY_OUTPUT:
            text = definition.generateTemporaryDestination()
        given = cls(name, definition.description(), kind, text, settings)
        return given._as_layer() if kind is Kind.LAYER else given._as_file()

    @property
    def is_memory(self) -> bool:
        return self.text.startswith("memory:")

    @property
    def chosen_name(self) -> str:
        """What the user or a model calls the layer, or its file; blank if that was left to us."""
        typed = self.text.removeprefix("memory:") if self.is_memory else ""
        if self.path and Path(QgsProcessingUtils.tempFolder()) not in self.path.parents:
            typed = self.table or self.path.stem
        return str(self.settings.destinationName or ("" if typed == self.label else typed))

    @property
    def appends(self) -> bool:
        return self.kind is Kind.LAYER and self.settings.useRemapping() and not self.is_memory

    def refusal(self, cause: str) -> FracPatternError:
        return FracPatternError(f"The output '{self.label}' cannot be written: {cause}.")

    def _as_file(self) -> Destination:
        if (
            provider_and_uri(self.text)[0]
            or _OPTION.search(self.text)
            or self.text.startswith("GPKG:")
        ):
            raise self.refusal(f"it needs a file of its own, which {self.text} is not")
        return self if _is_virtual(self.text) else replace(self, path=self._file(self.text))

    def _as_layer(self) -> Destination:
        provider, uri = provider_and_uri(self.text)
        if provider not in ("", "ogr"):
            return self
        file, table = file_and_table(uri, is_uri=bool(provider))
        table = table or str(self.settings.createOptions.get("layerName") or "")
        is_connection = bool(provider) and file.find(":") > 1 and file.split(":")[0].isalnum()
        is_geodatabase = table and file.lower().endswith(".gdb") and os.path.isdir(file)
        if is_connection or is_geodatabase or _is_virtual(file):
            return self
        path = self._file(file)
        driver = QgsVectorFileWriter.driverForExtension(path.suffix[1:]) if path.suffix else ""
        if not driver and table and driver_of(path) in DATABASES:
            driver = driver_of(path)
        if not driver:
            path, driver = path.with_name(f"{path.name}.gpkg"), "GPKG"
        has_tables = driver in (*DATABASES, *WORKBOOKS, "OpenFileGDB")
        return replace(self, path=path, driver=driver, table=table if has_tables else "")

    def _file(self, text: str) -> Path:
        if "\0" in text or os.path.basename(text) in ("", ".", ".."):
            raise self.refusal(f"'{text}' is not the name of a file")
        if os.path.exists(text) and not os.path.isfile(text) and not os.path.isdir(text):
            raise self.refusal(f"{text} is a device, not a file")
        # "new/../x" names a file, although the system cannot reach it that way.
        return real(text) if ".." in Path(text).parts and not os.path.exists(text) else Path(text)


def provider_and_uri(text: str) -> tuple[str, str]:
    """Split "provider:uri" or "provider://uri". A path has no provider."""
    key, colon, uri = text.partition(":")
    key = "postgres" if key == "postgis" else key
    databases = ("postgres", "mssql", "oracle", "hana", "spatialite")
    if colon and key in (*databases, *QgsProviderRegistry.instance().providerList()):
        return key, uri.removeprefix("//")
    return "", text


def file_and_table(uri: str, *, is_uri: bool) -> tuple[str, str]:
    """Split "file|layername=table" or, after a provider, "dbname='file' table=table"."""
    if is_uri and (parts := QgsDataSourceUri(uri)).database() and not uri.startswith("PG:"):
        file = parts.database()
        # QGIS stops at an apostrophe that is not escaped, and would write to half of the path.
        start, end = uri.find("dbname='") + len("dbname='"), uri.rfind("' table=")
        if uri.startswith(f"dbname='{file}'", start - len("dbname='")) and end > start + len(file):
            file = uri[start:end]
            parts = QgsDataSourceUri(uri[end + 1 :])
        return file, parts.table()
    file, *options = _OPTION.split(uri)
    named = [one.partition("=")[2] for one in options if one.lower().startswith("layername=")]
    return file, named[0] if named else ""


def _is_virtual(file: str) -> bool:
    return file.startswith("/vsi") and not os.path.isdir(f"/{file.split('/')[1]}")
