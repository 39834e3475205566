"""Write features through QGIS's own sinks: to memory, to a database, or onto a layer."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Callable

from qgis.core import (
    QgsFeature,
    QgsFeatureSink,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
)

from .destinations import Destination
from .features import Schema

Batches = Iterable[list[QgsFeature]]


@dataclass(frozen=True)
class Sink:
    algorithm: QgsProcessingAlgorithm
    context: QgsProcessingContext
    destination: Destination
    schema: Schema

    def write(self, batches: Batches, opened: Callable[[str], None] = lambda _: None) -> str:
        """Return the layer's id. `opened` gets it first, in case the writing fails."""
        sink, layer_id = self._open(self.destination.text, self.context)
        try:
            opened(layer_id)
            add_features(sink, batches, self.destination.refusal)
        finally:
            del sink  # closes a connection, and lets a layer be removed
        return layer_id

    def append(self, batches: Batches, uri: str) -> int:
        """Append to a stand-in for the destination, and count the rows."""
        context = QgsProcessingContext()  # QGIS keeps the layer open in it
        context.copyThreadSafeSettings(self.context)
        sink = self._open(uri, context)[0]
        try:
            return add_features(sink, batches, self.destination.refusal)
        finally:
            del sink
            context.temporaryLayerStore().removeAllMapLayers()

    def _open(self, uri: str, context: QgsProcessingContext) -> tuple[Any, str]:
        """Have QGIS open it, without putting it on the list of layers to load."""
        value = QgsProcessingOutputLayerDefinition(self.destination.settings)
        value.sink, value.destinationProject = QgsProperty.fromValue(uri), None
        if self.destination.appends:  # QGIS sets them too late, and would append only NULL
            context.expressionContext().setFields(self.schema.fields)
        name = self.destination.name
        sink, layer_id = self.algorithm.parameterAsSink({name: value}, name, context, *self.schema)
        if sink is None:
            raise self.destination.refusal("QGIS cannot open it")
        return sink, layer_id


def add_features(sink: Any, batches: Batches, failure: Callable[[str], Exception]) -> int:
    count = 0
    try:
        for features in batches:
            if not sink.addFeatures(features, QgsFeatureSink.Flag.FastInsert):
                raise failure(sink.lastError() or "a feature was not accepted")
            count += len(features)
        if not sink.flushBuffer():
            raise failure(sink.lastError() or "a feature was not accepted")
    finally:
        del sink  # or a traceback would keep the file open
    return count
