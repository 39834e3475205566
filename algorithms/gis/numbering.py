"""The number by which outputs and messages name a feature, whatever else was read with it."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsVectorLayer,
)

from ...core.formats.text_files import decode


def feature_numbers(ids: list[int], layer: QgsVectorLayer | None) -> list[int]:
    """Return the ids, counted from one if the layer counts from zero; or a CSV table's lines.

    A feature that is not saved yet keeps its negative id.
    """
    if layer is not None and layer.storageType() == "CSV" and not layer.isSpatial():
        lines = _lines_of_records(layer)
        return [lines.get(one, one) for one in ids]
    if 0 in ids or (layer is not None and _counts_from_zero(layer, len(ids))):
        return [one + (one >= 0) for one in ids]
    return ids


def _counts_from_zero(layer: QgsVectorLayer, read: int) -> bool:
    if layer.storageType() == "ESRI Shapefile":  # even if its first record was deleted
        return True
    if read == layer.featureCount() and not layer.subsetString() and not layer.isModified():
        return False
    return 0 in _as_stored(layer).allFeatureIds()


def _as_stored(layer: QgsVectorLayer) -> QgsVectorLayer:
    """Open the layer anew, without its filter and its unsaved edits."""
    options = QgsVectorLayer.LayerOptions(loadDefaultStyle=False)
    options.skipCrsValidation = True
    stored = QgsVectorLayer(layer.source(), "", layer.providerType(), options)
    stored.setSubsetString("")
    return stored


def _lines_of_records(layer: QgsVectorLayer) -> dict[int, int]:
    """Return the line on which each id's record ends, as our own reader of tables counts."""
    path = Path(layer.source().split("|")[0])
    if path.suffix.lower() not in (".csv", ".tsv", ".txt") or not path.is_file():
        return {}
    ends, quotes = [], 0
    for number, line in enumerate(decode(path)[0].split("\n"), start=1):
        quotes += line.count('"')
        if line and not quotes % 2:
            ends.append(number)
    # GDAL may or may not have taken the first line for a header, so count from the end.
    return dict(zip(range(_as_stored(layer).featureCount(), 0, -1), reversed(ends)))
