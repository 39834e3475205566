"""Style the layers that algorithms load."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsClassificationJenks,
    QgsClassificationQuantile,
    QgsGeometryGeneratorSymbolLayer,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsProcessingLayerPostProcessorInterface,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsVectorLayer,
)
from qgis.core import QgsFillSymbol as Fill
from qgis.core import QgsLineSymbol as Line
from qgis.core import QgsMarkerSymbol as Marker
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..algorithms.gis.look import Look
from ..core.base.palette import INK, SHADES, UNASSIGNED


class Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self.done = False

    def postProcessLayer(self, layer: Any, context: Any, feedback: Any) -> None:
        self.done = True
        if not isinstance(layer, QgsVectorLayer):
            _shade_raster(layer)
            return
        look = self._look
        look.give_aliases(layer)
        if look.colours and layer.isSpatial():
            categories = [
                QgsRendererCategory(value, _symbol(layer, colour, look.shapes.get(value)), value)
                for value, colour in look.colours.items()
            ]
            if look.others:
                categories.append(QgsRendererCategory("", _symbol(layer, UNASSIGNED), look.others))
            layer.setRenderer(QgsCategorizedSymbolRenderer(look.field, categories))
        if look.graduated and layer.isSpatial():
            shaded = QgsGraduatedSymbolRenderer(look.field)
            shaded.setSourceSymbol(_symbol(layer, UNASSIGNED))
            method = QgsClassificationJenks() if look.skewed else QgsClassificationQuantile()
            method.setLabelFormat(f"{look.aliases.get(look.field, look.field)}: %1 – %2")
            shaded.setClassificationMethod(method)
            shaded.updateClasses(layer, 6)
            shaded.updateColorRamp(_ramp())
            layer.setRenderer(shaded)
        if look.classes and layer.isSpatial():
            layer.setRenderer(_in_classes(layer, look))
        if look.colour and layer.isSpatial():
            symbol = _symbol(layer, look.colour)
            if isinstance(symbol, Line):
                symbol.setWidth(0.9)
            layer.setRenderer(QgsSingleSymbolRenderer(symbol))
        if not look.outlined and layer.isSpatial():
            for fill in layer.renderer().symbols(QgsRenderContext()):
                fill.symbolLayer(0).setStrokeStyle(Qt.PenStyle.NoPen)
        layer.setOpacity(look.opacity)
        layer.triggerRepaint()


def _in_classes(layer: QgsVectorLayer, look: Look) -> QgsGraduatedSymbolRenderer:
    ranges, bottom = [], 0.0
    for number, (top, colour, width, label) in enumerate(look.classes):
        symbol = _symbol(layer, colour)
        if isinstance(symbol, Line):
            symbol.setWidth(width)
            symbol.symbolLayer(0).setRenderingPass(number)
        if look.overlay:
            shape = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": look.overlay})
            shape.setSubSymbol(
                Fill.createSimple({"color": "255,255,255,110", "outline_color": INK})
            )
            symbol.appendSymbolLayer(shape)
        ranges.append(QgsRendererRange(bottom, top, symbol, label))
        bottom = top
    renderer = QgsGraduatedSymbolRenderer(look.field, ranges)
    renderer.setUsingSymbolLevels(not look.overlay)  # so that the higher classes lie on top
    return renderer


def _ramp() -> QgsGradientColorRamp:
    light, middle, dark = map(QColor, SHADES)
    return QgsGradientColorRamp(light, dark, False, [QgsGradientStop(0.5, middle)])


def _shade_raster(layer: Any) -> None:
    provider = layer.dataProvider()
    # A sliver of a cell can hold an extreme value.
    low, high = provider.cumulativeCut(1, 0.02, 0.98)
    renderer = QgsSingleBandPseudoColorRenderer(provider, 1)
    renderer.setClassificationMin(low)
    renderer.setClassificationMax(high)
    renderer.createShader(_ramp())
    layer.setRenderer(renderer)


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
