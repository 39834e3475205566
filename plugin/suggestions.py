"""Which layers to offer in the dialog that the toolbar button opens."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsCsException,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
    QgsWkbTypes,
)

_LINES, _POLYGONS = QgsWkbTypes.GeometryType.LineGeometry, QgsWkbTypes.GeometryType.PolygonGeometry
_WINDOW_NAMES = re.compile(
    r"window|mapped.area|target.area|boundary|outline|[ _-]area$|^area$", re.I
)
#: The least overlap of the extents of a map and its window, as a share of the larger.
_LEAST_OVERLAP = 0.5


def traces_for(active: Any, project: QgsProject) -> QgsVectorLayer | None:
    """Return the active layer if it has lines, or else the project's only line layer."""
    lines = _of_kind([active], _LINES) or _of_kind(project.mapLayers().values(), _LINES)
    return lines[0] if len(lines) == 1 else None


def window_for(traces: QgsVectorLayer, project: QgsProject) -> QgsVectorLayer | None:
    """Return the only layer that is named like a mapped area and lies where the traces do."""
    found = [
        layer
        for layer in _of_kind(project.mapLayers().values(), _POLYGONS)
        if _WINDOW_NAMES.search(layer.name().partition(" – ")[0])
        and _overlap(traces, layer, project) >= _LEAST_OVERLAP
    ]
    return found[0] if len(found) == 1 else None


def _of_kind(layers: Any, kind: Any) -> list[QgsVectorLayer]:
    return [one for one in layers if isinstance(one, QgsVectorLayer) and one.geometryType() == kind]


def _overlap(traces: QgsVectorLayer, window: QgsVectorLayer, project: QgsProject) -> float:
    try:
        transform = QgsCoordinateTransform(window.crs(), traces.crs(), project)
        box: QgsRectangle = transform.transformBoundingBox(window.extent())
    except QgsCsException:
        return 0.0
    larger = max(box.area(), traces.extent().area())
    return float(box.intersect(traces.extent()).area() / larger) if larger else 0.0
