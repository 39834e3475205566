"""The Processing provider."""

from __future__ import annotations

from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsProcessingProvider,
)
from qgis.PyQt.QtGui import QIcon

from ..algorithms import ALGORITHMS
from ..algorithms.framework.loading import Delivery
from ..core import __version__
from .files import ICON, RESOURCES
from .help import page_url
from .layer_groups import Loader, loaders_for
from .manual.site import tool_page


class FracPatternProvider(QgsProcessingProvider):
    def __init__(self) -> None:
        super().__init__()
        # QGIS holds no Python reference to a post-processor, so each is kept here until it has run.
        self._loaders: list[Loader] = []
        #: What to call each report in the Results Viewer, by its path.
        self.report_titles: dict[str, str] = {}

    def id(self) -> str:
        return "fracpattern"

    def name(self) -> str:
        return "FracPattern"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(ICON)

    def svgIconPath(self) -> str:
        return ICON

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        # A model looks its steps up in the registry, so it can load only once we are in there.
        if QgsApplication.processingRegistry().providerById(self.id()):
            for path in sorted((RESOURCES / "models").glob("*.model3")):
                model = QgsProcessingModelAlgorithm()
                if model.fromFile(str(path)):
                    model.setSourceFilePath(str(path))
                    model.setHelpContent({**model.helpContent(), "HELP_URL": page_url("tutorial")})
                    self.addAlgorithm(model)

    def help_url(self, algorithm: str) -> str:
        return page_url(tool_page(algorithm))

    def deliver(self, delivery: Delivery, context: QgsProcessingContext) -> None:
        """Have a finished run's layers styled and grouped as QGIS loads them."""
        if delivery.report:
            self.report_titles[delivery.report] = delivery.title
        self._loaders = [loader for loader in self._loaders if not loader.done]
        self._loaders += loaders_for(delivery, context)
