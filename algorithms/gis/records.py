"""Fetch the features of a layer: their ids, shapes and values."""

from __future__ import annotations

from typing import Any, NamedTuple

from qgis.core import QgsFeature, QgsFeatureRequest, QgsProcessingFeatureSource
from qgis.PyQt.QtCore import QVariant

from ...core.base.progress import Progress
from .attributes import plain

_BATCH = 2000


class Records(NamedTuple):
    ids: list[int]
    #: Well-known binary, which is empty for no geometry.
    shapes: list[bytes]
    #: For each field, its value in each record, or None.
    cells: list[list[Any]]


def fetch(
    source: QgsProcessingFeatureSource, request: QgsFeatureRequest, progress: Progress
) -> Records:
    """No object is kept for a feature: on a big map, collecting them would cost more than QGIS."""
    width, total = source.fields().count(), max(source.featureCount(), 1)
    ids, shapes, cells = found = Records([], [], [[] for _ in range(width)])
    unchecked = QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks
    features, feature = source.getFeatures(request, unchecked), QgsFeature()
    advance, geometry, attributes = features.nextFeature, feature.geometry, feature.attributes
    has_more = True
    while has_more:
        progress(min(len(ids) / total, 1))
        values: list[Any] = []
        for _ in range(_BATCH):
            if not (has_more := advance(feature)):
                break
            ids.append(feature.id())
            shapes.append(geometry().asWkb().data())
            if width:
                row = attributes()
                values += row if len(row) == width else (row + [None] * width)[:width]
        for place, column in enumerate(cells):
            some = values[place::width]
            column += map(plain, some) if QVariant in set(map(type, some)) else some
    return found
