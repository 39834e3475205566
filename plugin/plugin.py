"""The plugin object, which adds and removes the provider and the menu."""

from __future__ import annotations

import sys
from typing import Any

from qgis.core import QgsApplication

from .language import install_translator
from .menu import Menu
from .provider import FracPatternProvider
from .results_viewer import ResultsViewer


class FracPatternPlugin:
    def __init__(self, iface: Any) -> None:
        """`iface` is None without a desktop."""
        self._iface = iface
        self._translator = install_translator(QgsApplication.locale())
        self._on_desktop: list[Menu | ResultsViewer] = []
        self._provider: FracPatternProvider | None = None

    def initProcessing(self) -> None:
        if self._provider is None:
            self._provider = FracPatternProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)
            self._provider.refreshAlgorithms()

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface and self._provider and not self._on_desktop:
            self._on_desktop = [Menu(self._iface), ResultsViewer(self._provider.report_titles)]

    def unload(self) -> None:
        while self._on_desktop:
            self._on_desktop.pop().remove()
        if self._translator:
            QgsApplication.removeTranslator(self._translator)
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider("fracpattern")
            self._provider = None
        # QGIS forgets the modules that it saw imported by name. Others would outlive a reload.
        prefix = __name__.split(".")[0] + "."
        for name in [name for name in sys.modules if name.startswith(prefix)]:
            __import__(name, fromlist=["__name__"])
