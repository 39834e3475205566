"""Make the layers that are open show what a run has put in their place.

QGIS takes an open layer for any path that matches it, both to load a result and to read an input.
Left alone, that layer would go on giving the rows of the file that was replaced.
"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from qgis.core import (
    QgsDataProvider,
    QgsMapLayer,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProviderRegistry,
)
from qgis.PyQt.QtCore import QThread

from ..attributes import plain
from .datasets import is_same
from .inputs import Claim, claim_of_source


def reopen_layers(
    changed: Sequence[Claim], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
) -> None:
    for store in (context.temporaryLayerStore(), context.project()):
        # The steps of a model may end on another thread than the project's.
        if not changed or store is None or store.thread() != QThread.currentThread():
            continue
        for layer in store.mapLayers().values():
            if not layer.dataProvider() or not any(_shows(layer, claim) for claim in changed):
                continue
            if not layer.isEditable():
                _reopen(layer, context)
            elif feedback:
                feedback.pushWarning(
                    f"The layer '{layer.name()}' is being edited, and its edits belong to the data "
                    "as they were before this run."
                )


def _shows(layer: QgsMapLayer, claim: Claim) -> bool:
    provider, source = layer.providerType(), layer.source()
    path = plain(QgsProviderRegistry.instance().decodeUri(provider, source).get("path"))
    if not path or not any(is_same(Path(path), file) for file in claim.files):
        return False
    tables = claim_of_source("", provider, source).tables
    return not tables or not claim.tables or bool(tables & claim.tables)


def _reopen(layer: QgsMapLayer, context: QgsProcessingContext) -> None:
    assigned, stored = layer.crs(), layer.dataProvider().crs()
    layer.reload()  # closes the connections that QGIS keeps to the old file
    options = QgsDataProvider.ProviderOptions()
    options.transformContext = context.transformContext()
    layer.setDataSource(layer.source(), layer.name(), layer.providerType(), options)
    if layer.crs() == stored:  # keep one that the user gave it
        layer.setCrs(assigned)
