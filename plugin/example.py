"""Add the example outcrop to the open project. `scripts/example.py` grew it."""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any
from zlib import crc32

from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsFillSymbol,
    QgsLayerTreeGroup,
    QgsLineSymbol,
    QgsProject,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ..algorithms.framework.translation import tr
from ..core.base.errors import FracPatternError
from ..core.base.palette import INK
from .files import RESOURCES

_FOLDER = RESOURCES / "example"
#: The UTM zone and northing of the files: in the sea at the equator, where degrees are square.
_HOME = (32631, 0)
_METRES_PER_DEGREE = 111_000
_ROCK = {"color": "#f3eee2", "outline_color": "#8a7f66", "outline_width": "0.4"}
_RING = {"style": "no", "outline_color": INK, "outline_width": "0.5"}
_DASHED = {"color": INK, "width": "0.7", "line_style": "dash"}


def open_example(iface: Any) -> None:
    project = QgsProject.instance()
    is_empty = not project.mapLayers()
    traces = add_example(project, Path(QgsApplication.qgisSettingsDirPath()) / "fracpattern")
    if is_empty:
        project.setCrs(traces.crs())
    iface.setActiveLayer(traces)
    canvas = iface.mapCanvas()
    extent = canvas.mapSettings().layerExtentToOutputExtent(traces, traces.extent())
    extent.scale(1.15)
    canvas.setExtent(extent)
    canvas.refresh()


def add_example(project: QgsProject, folder: Path) -> QgsVectorLayer:
    """Add what is not there yet, and return the traces. The files go in `folder`, and stay."""
    place = _place_for(project.crs()) if project.mapLayers() else _HOME
    root, title = project.layerTreeRoot(), tr("FracPattern example")
    layers = []
    for name, label, symbol in (
        ("traces", "Example", QgsLineSymbol.createSimple({"color": INK, "width": "0.25"})),
        ("window", "Example mapped area", QgsFillSymbol.createSimple(_ROCK)),
        ("lineaments", "Example lineaments", QgsLineSymbol.createSimple(_DASHED)),
        ("stations", "Example stations", QgsFillSymbol.createSimple(_RING)),
    ):
        key = f"fracpattern/example/{name}"
        shown = [one.layer() for one in root.findLayers() if one.layer() is not None]
        layer = next((one for one in shown if one.isValid() and one.customProperty(key)), None)
        if layer is None:
            layer = QgsVectorLayer(str(_copy(name, place, folder)), label, "ogr")
            layer.setRenderer(QgsSingleSymbolRenderer(symbol))
            layer.setCustomProperty(key, True)
            layer.setReadOnly(True)
            project.addMapLayer(layer, False)
            node = _group(root, title).insertLayer(-1 if name == "window" else 0, layer)
            node.setItemVisibilityChecked(False)
        if name in ("traces", "window"):
            root.findLayer(layer.id()).setItemVisibilityCheckedParentRecursive(True)
        layers.append(layer)
    return layers[0]


def _group(root: QgsLayerTreeGroup, title: str) -> QgsLayerTreeGroup:
    group = root.findGroup(title)
    return root.insertGroup(0, title) if group is None else group


def _place_for(crs: QgsCoordinateReferenceSystem) -> tuple[int, int]:
    """Return a UTM zone and a northing that this CRS can draw without distortion."""
    box = crs.bounds() if crs.isValid() and not crs.isGeographic() else None
    if box is None or not box.height() > 0:
        return _HOME
    longitude = box.xMinimum() + ((box.xMaximum() - box.xMinimum()) % 360 or 360) / 2
    latitude = min(max(box.center().y(), -79), 83)
    zone, northing = int((longitude + 180) % 360 // 6) + 1, round(latitude * _METRES_PER_DEGREE)
    return (32600 + zone, northing) if latitude >= 0 else (32700 + zone, 10_000_000 + northing)


def _copy(name: str, place: tuple[int, int], folder: Path) -> Path:
    """Write the layer at its place. A saved project finds it there after the plugin is updated."""
    code, northing = place
    layer = json.loads((_FOLDER / f"{name}.geojson").read_text(encoding="utf-8"))
    layer["crs"]["properties"]["name"] = f"urn:ogc:def:crs:EPSG::{code}"
    for feature in layer["features"]:
        shape = feature["geometry"]
        for line in shape["coordinates"] if shape["type"] == "Polygon" else [shape["coordinates"]]:
            line[:] = [[x, round(y + northing, 4)] for x, y in line]
    content = json.dumps(layer).encode()
    path = folder / f"example-{name}-{crc32(content):08x}.geojson"
    try:
        if not path.exists():
            folder.mkdir(parents=True, exist_ok=True)
            path.with_suffix(".part").write_bytes(content)
            path.with_suffix(".part").replace(path)
    except OSError as error:
        message = tr("The example cannot be written to {folder}: {cause}.")
        raise FracPatternError(message.format(folder=folder, cause=error.strerror)) from None
    return path
