"""Style the layers that algorithms load."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsCategorizedSymbolRenderer,
    QgsClassificationJenks,
    QgsClassificationQuantile,
    QgsFeatureRenderer,
    QgsGeometryGeneratorSymbolLayer,
    QgsGradientColorRamp,
    QgsGradientStop,
    QgsGraduatedSymbolRenderer,
    QgsProperty,
    QgsRenderContext,
    QgsRendererCategory,
    QgsRendererRange,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsUnitTypes,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.core import QgsFillSymbol as Fill
from qgis.core import QgsLineSymbol as Line
from qgis.core import QgsMarkerSymbol as Marker
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ..algorithms.gis.look import Look
from ..core.base.palette import INK, SHADES, UNASSIGNED
from ..core.base.text import rounded

_POLYGONS = QgsWkbTypes.GeometryType.PolygonGeometry
#: Shaded cells lie over the traces, which must show through.
_SHADE_OPACITY = 0.7
#: In mm: the least and greatest size of a dot. Between them it is a share of the dots' spacing.
_SMALLEST_DOT, _LARGEST_DOT, _DOT_SHARE = 0.4, 2.2, 0.3


def apply_look(layer: Any, look: Look) -> None:
    if not isinstance(layer, QgsVectorLayer):
        _shade_raster(layer)
        layer.setOpacity(_SHADE_OPACITY)
        return
    look.give_aliases(layer)
    if layer.isSpatial():
        layer.setRenderer(_renderer(layer, look))
        if not look.outlined:
            for fill in layer.renderer().symbols(QgsRenderContext()):
                fill.symbolLayer(0).setStrokeStyle(Qt.PenStyle.NoPen)
        is_shaded = look.graduated and layer.geometryType() == _POLYGONS
        layer.setOpacity(min(look.opacity, _SHADE_OPACITY if is_shaded else 1))
        layer.triggerRepaint()


def _renderer(layer: QgsVectorLayer, look: Look) -> QgsFeatureRenderer:
    if look.classes:
        return _in_classes(layer, look)
    if look.graduated:
        return _shaded(layer, look)
    if look.colours:
        return _in_categories(layer, look)
    symbol = _symbol(layer, look.colour or INK)
    if look.colour and isinstance(symbol, Line):
        symbol.setWidth(0.9)
    if not look.colour and isinstance(symbol, Fill):  # a window, which must not hide the traces
        symbol = Fill.createSimple({"style": "no", "outline_color": INK, "outline_width": "0.5"})
    return QgsSingleSymbolRenderer(symbol)


def _in_categories(layer: QgsVectorLayer, look: Look) -> QgsCategorizedSymbolRenderer:
    categories = [
        QgsRendererCategory(value, _symbol(layer, colour, look.shapes.get(value)), value)
        for value, colour in look.colours.items()
    ]
    if look.others:
        categories.append(QgsRendererCategory("", _symbol(layer, UNASSIGNED), look.others))
    return QgsCategorizedSymbolRenderer(look.field, categories)


def _shaded(layer: QgsVectorLayer, look: Look) -> QgsGraduatedSymbolRenderer:
    shaded = QgsGraduatedSymbolRenderer(look.field)
    shaded.setSourceSymbol(_symbol(layer, UNASSIGNED))
    method = QgsClassificationJenks() if look.skewed else QgsClassificationQuantile()
    shaded.setClassificationMethod(method)
    shaded.updateClasses(layer, 6)
    shaded.updateColorRamp(_ramp())
    # QGIS gives four decimals, whatever the size of the values.
    for number, one in enumerate(shaded.ranges()):
        ends = " – ".join(dict.fromkeys(map(rounded, (one.lowerValue(), one.upperValue()))))
        shaded.updateRangeLabel(number, f"{look.aliases.get(look.field, look.field)}: {ends}")
    return shaded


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
    size = str(_LARGEST_DOT)
    dot = Marker.createSimple({"name": name, "color": colour, "size": size, "outline_style": "no"})
    if spacing := _spacing_in_metres(layer):
        wanted = f"coalesce({1000 * _DOT_SHARE * spacing:.6g} / @map_scale, {size})"
        dot.setDataDefinedSize(
            QgsProperty.fromExpression(f"clamp({_SMALLEST_DOT}, {wanted}, {size})")
        )
    return dot


def _spacing_in_metres(layer: QgsVectorLayer) -> float:
    """Return 0 for a few points, which cannot bury a map."""
    if (count := layer.featureCount()) < 200:
        return 0.0
    metres, units = QgsUnitTypes.DistanceUnit.DistanceMeters, layer.crs().mapUnits()
    side = max(layer.extent().width(), layer.extent().height())
    return float(0.7 * side / count**0.5 * QgsUnitTypes.fromUnitToUnitFactor(units, metres))
