"""The Processing provider."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingProvider,
)
from qgis.PyQt.QtGui import QIcon

from ..algorithms import ALGORITHMS
from ..algorithms.gis.look import Look
from ..core import __version__
from .styles import Styler

_RESOURCES = Path(__file__).parents[1] / "resources"
_ICON = str(_RESOURCES / "icons" / "fracpattern.svg")


class FracPatternProvider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        # QGIS holds no Python reference to a post-processor, so each is kept here until it has run.
        self._stylers: list[Styler] = []

    def id(self) -> str:
        return "fracpattern"

    def name(self) -> str:
        return "FracPattern"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(_ICON)

    def svgIconPath(self) -> str:
        return _ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it can load only once we are in there.
        if QgsApplication.processingRegistry().providerById(self.id()):
            for path in sorted((_RESOURCES / "models").glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    model.setSourceFilePath(str(path))
                    self.addAlgorithm(model)

    def style_on_load(self, context: QgsProcessingContext, layer_id: str, look: Look) -> None:
        if context.willLoadLayerOnCompletion(layer_id):
            self._stylers = [styler for styler in self._stylers if not styler.done]
            self._stylers.append(Styler(look))
            context.layerToLoadOnCompletionDetails(layer_id).setPostProcessor(self._stylers[-1])
