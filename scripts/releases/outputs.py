"""Run an algorithm or a saved model, and describe what comes out as plain values."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingUtils,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QVariant

from .interface import plain

#: A value that starts so names a file in the release's folder.
SAVED = "saved/"


def outputs_of(name: str, values: dict[str, Any], folder: Path, held: list[str]) -> dict[str, Any]:
    """Return the shape of each layer and raster, and the values that `held` names.

    Those are numbers and texts, as `NAME`, and the totals of fields, as `OUTPUT.field`.
    """
    algorithm, context = _algorithm(name, folder), QgsProcessingContext()
    # Pages are slow to draw, and promise no fields.
    parameters = {
        one.name(): "TEMPORARY_OUTPUT"
        for one in algorithm.destinationParameterDefinitions()
        if one.name() not in ("OUTPUT_HTML", "FIGURES")
    }
    for key, value in values.items():
        parameters[key] = str(folder / value) if str(value).startswith(SAVED) else value
    is_accepted, complaint = algorithm.checkParameterValues(parameters, context)
    if not is_accepted:
        raise ValueError(f"{name}: {complaint}")
    results, _ = algorithm.run(parameters, context, QgsProcessingFeedback(), {}, False)

    found, layers = {}, {}
    for one in sorted(algorithm.destinationParameterDefinitions(), key=lambda one: one.name()):
        if not (result := results.get(one.name())):
            continue
        if one.type() == "sink":
            layers[one.name()] = QgsProcessingUtils.mapLayerFromString(result, context)
            found[one.name()] = _layer(layers[one.name()])
        elif one.type() == "rasterDestination":
            found[one.name()] = _raster(result)
        elif Path(result).stat().st_size:
            found[one.name()] = {"type": "file"}
    for key in held:
        output, _, field = key.partition(".")
        found[key] = {"value": _total(layers[output], field) if field else plain(results[key])}
    return found


def _algorithm(name: str, folder: Path) -> Any:
    if not name.startswith(SAVED):
        return QgsApplication.processingRegistry().createAlgorithmById(f"fracpattern:{name}")
    model = QgsProcessingModelAlgorithm()
    if not model.fromFile(str(folder / name)):
        raise ValueError(f"{name} does not open.")
    return model


def _layer(layer: Any) -> dict[str, Any]:
    return {
        "type": QgsWkbTypes.displayString(layer.wkbType()),
        "columns": [f"{one.name()} {QVariant.typeToName(one.type())}" for one in layer.fields()],
    }


def _raster(path: str) -> dict[str, Any]:
    raster = gdal.Open(path)
    bands = [raster.GetRasterBand(k + 1).GetDescription() for k in range(raster.RasterCount)]
    return {"type": "raster", "bands": bands}


def _total(layer: Any, field: str) -> Any:
    """Add up numbers, or list the different texts."""
    cells = [plain(feature[field]) for feature in layer.getFeatures()]
    known = [cell for cell in cells if cell is not None]
    return sorted(set(known)) if known and isinstance(known[0], str) else math.fsum(known)
