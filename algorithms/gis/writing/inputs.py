"""Find the files and tables that a run reads, so that no output lands on one."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingParameterDefinition,
    QgsProcessingUtils,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVirtualLayerDefinition,
)
from qgis.PyQt.QtCore import QUrl

from ..attributes import plain
from ..gdal_calls import driver_of, layers_of, opened, query
from ..sources import unwrapped
from ..tables import is_text_file
from .datasets import DATABASES, files_read, on_disk

_LAYERS = ("source", "vector", "raster", "layer", "multilayer")
#: Types of parameter that may name a file or a layer, or may be something else.
_OTHERS = ("file", "extent", "crs")
_SERVERS = ("postgres", "mssql", "oracle", "hana")


@dataclass(frozen=True)
class Claim:
    """Data that no output may replace."""

    #: What a message calls it, such as "the input 'Traces'".
    owner: str
    files: tuple[Path, ...] = ()
    #: In lower case, if only these tables of a GeoPackage or a database are meant.
    tables: frozenset[str] = frozenset()
    #: The provider, host, port, name and schema of a database on a server.
    server: tuple[str, ...] = ()
    #: Whether an append may add to it, as a step of a model may to an earlier step's output.
    may_grow: bool = False


def may_name_data(definition: QgsProcessingParameterDefinition) -> bool:
    is_folder = definition.type() == "file" and definition.behavior() == definition.Behavior.Folder
    return definition.type() in (*_LAYERS, *_OTHERS) and not is_folder


def claims_of_parameters(
    definitions: Iterable[QgsProcessingParameterDefinition],
    parameters: dict[str, Any],
    context: QgsProcessingContext,
) -> list[Claim]:
    return [
        claim
        for one in definitions
        if may_name_data(one)
        for claim in claims_of_value(
            f"the input '{one.description()}'", parameters.get(one.name()), one.type(), context
        )
    ]


def claims_of_value(
    owner: str, value: Any, kind: str, context: QgsProcessingContext
) -> Iterator[Claim]:
    value = unwrapped(value, context)
    if isinstance(value, (list, tuple)):
        for one in value:
            yield from claims_of_value(owner, one, kind, context)
    elif isinstance(value, QgsMapLayer):
        yield from _of_layer(owner, value, context)
    elif isinstance(value, (str, os.PathLike)) and (text := str(value)):
        file, layer = on_disk(text.split("|")[0]), None
        is_file = os.path.exists(file)
        if kind != "file" and not is_text_file(text):
            hints = QgsProcessingUtils.LayerHint
            hint = {"source": hints.Vector, "raster": hints.Raster}.get(kind, hints.UnknownType)
            may_load = is_file or kind in _LAYERS
            layer = QgsProcessingUtils.mapLayerFromString(text, context, may_load, hint)
        if layer is not None:
            yield from _of_layer(owner, layer, context)
        elif is_file:
            yield Claim(owner, tuple(files_read(file)))


def _of_layer(owner: str, layer: QgsMapLayer, context: QgsProcessingContext) -> Iterator[Claim]:
    provider, is_vector = layer.providerType(), isinstance(layer, QgsVectorLayer)
    yield claim_of_source(owner, provider, layer.source())
    for join in layer.vectorJoins() if is_vector else ():
        if joined := join.joinLayer():
            yield claim_of_source(owner, joined.providerType(), joined.source())
    if provider == "virtual":
        definition = QgsVirtualLayerDefinition.fromUrl(QUrl.fromEncoded(layer.source().encode()))
        for part in definition.sourceLayers():
            if not part.isReferenced():
                yield claim_of_source(owner, part.provider(), part.source())
        for needed in layer.dataProvider().dependencies():
            yield from claims_of_value(owner, needed.layerId(), "layer", context)


def claim_of_source(owner: str, provider: str, source: str) -> Claim:
    """Return what a layer with this provider and source is made of."""
    if provider in _SERVERS:
        uri = QgsDataSourceUri(source)
        is_local = uri.host() in ("localhost", "127.0.0.1", "::1") or uri.host().startswith("/")
        host = uri.service() or ("" if is_local else uri.host())
        port = "" if uri.port() == "5432" else uri.port()
        server = (provider, host, port, uri.database(), uri.schema() or "public")
        return Claim(owner, (), _tables_in(uri.table()), tuple(map(str.lower, server)))
    parts = QgsProviderRegistry.instance().decodeUri(provider, source)
    if not (name := plain(parts.get("path"))):
        return Claim(owner)
    path = on_disk(f"{plain(parts.get('vsiPrefix')) or ''}{name}")
    table = plain(parts.get("layerName")) or ""
    if table and os.path.isfile(path / f"{table}.shp"):  # a folder of shapefiles
        path = path / f"{table}.shp"
    tables: frozenset[str] = frozenset()
    if driver_of(path) in DATABASES or (table and os.path.isdir(path)):
        # Where we cannot tell the table, the whole file is claimed.
        with suppress(RuntimeError, IndexError):
            tables = _tables_read(path, table, parts, is_raster=provider == "gdal")
    return Claim(owner, tuple(files_read(path)), tables)


def _tables_in(table_or_query: str) -> frozenset[str]:
    """Return a table's name, or every name in a query, since any of them may be a table."""
    text = table_or_query.lower()
    if not re.search(r"\bselect\b", text):
        return frozenset([text])
    names = re.findall(r""""([^"]+)"|`([^`]+)`|\[([^]]+)]|(\w+)""", text)
    return frozenset(map("".join, names))


def _tables_read(path: Path, table: str, parts: dict[str, Any], is_raster: bool) -> frozenset[str]:
    if os.path.isdir(path):
        return _tables_in(table)
    with opened(path) as dataset:
        if is_raster:
            table = table or dataset.GetMetadataItem("IDENTIFIER") or path.stem
        elif not table:
            table = layers_of(dataset)[int(plain(parts.get("layerId")) or 0)].GetName()
        views = query(dataset, "SELECT name, sql FROM sqlite_master WHERE type = 'view'")
    tables = _tables_in(table) | _tables_in(plain(parts.get("subset")) or table)
    for _ in views:  # a view may read another
        tables = tables.union(*(_tables_in(sql) for name, sql in views if name.lower() in tables))
    return tables
