"""The plugin object, which adds and removes the provider."""

from __future__ import annotations

import sys

from qgis.core import QgsApplication

from .provider import FracPatternProvider


class FracPatternPlugin:
    def __init__(self) -> None:
        self._provider: FracPatternProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = FracPatternProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()

    def unload(self) -> None:
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("fracpattern")
            self._provider = None
        # QGIS forgets the modules that it saw imported by name. Others would outlive a reload.
        prefix = __name__.split(".")[0] + "."
        for name in [name for name in sys.modules if name.startswith(prefix)]:
            __import__(name, fromlist=["__name__"])
