"""Style the layers that algorithms load."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsProcessingLayerPostProcessorInterface,
    QgsRendererCategory,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.core import QgsFillSymbol as Fill
from qgis.core import QgsLineSymbol as Line
from qgis.core import QgsMarkerSymbol as Marker

from ..algorithms.support.look import Look
from ..core.palette import UNASSIGNED


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.done = False

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.done = True
        if not isinstance(layer, QgsVectorLayer):
            return
        look = self._look
        for name, alias in look.aliases.items():
            if (index := layer.fields().indexOf(name)) >= 0:
                layer.setFieldAlias(index, alias)
        if look.colours and layer.isSpatial():
            categories = [
                QgsRendererCategory(value, _symbol(layer, colour, look.shapes.get(value)), value)
                for value, colour in look.colours.items()
            ]
            if look.others:
                categories.append(QgsRendererCategory("", _symbol(layer, UNASSIGNED), look.others))
            layer.setRenderer(QgsCategorizedSymbolRenderer(look.field, categories))
        layer.triggerRepaint()


def _symbol(layer: QgsVectorLayer, colour: str, shape: str | None = None) -> QgsSymbol:
    default = QgsSymbol.defaultSymbol(layer.geometryType())
    if isinstance(default, Line):
        return Line.createSimple({"color": colour, "width": "0.35"})
    if isinstance(default, Fill):
        return Fill.createSimple({"color": colour, "outline_color": "white"})
    name = {None: "circle", "cross": "cross_fill"}.get(shape, shape)
    return Marker.createSimple(
        {"name": name, "color": colour, "size": "1.7", "outline_style": "no"}
    )
