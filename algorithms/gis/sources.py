"""What the value of a layer parameter stands for."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
    QgsVectorLayer,
)

from .attributes import plain


def unwrapped(value: Any, context: QgsProcessingContext) -> Any:
    """Return the layer, text or list within the wrappers of dialogs and models."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition):
        value = value.source
    elif isinstance(value, QgsProcessingOutputLayerDefinition):
        value = value.sink
    if isinstance(value, QgsProperty):
        value = value.value(context.expressionContext())[0]
    return plain(value)


def layer_behind(value: Any, context: QgsProcessingContext) -> QgsVectorLayer | None:
    """Return the whole layer that a source parameter may take only some features of."""
    value = unwrapped(value, context)
    if isinstance(value, str):
        value = QgsProcessingUtils.mapLayerFromString(
            value, context, True, QgsProcessingUtils.LayerHint.Vector
        )
    return value if isinstance(value, QgsVectorLayer) else None


def takes_all(source: Any) -> bool:
    """Say whether a source parameter takes every feature that its layer shows."""
    if not isinstance(source, QgsProcessingFeatureSourceDefinition):
        return True
    is_filtered = getattr(source, "filterExpression", "")  # since QGIS 3.32
    return not (source.selectedFeaturesOnly or source.featureLimit != -1 or is_filtered)
