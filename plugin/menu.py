"""The menu and the toolbar button."""

from __future__ import annotations

from typing import Any, Callable

from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices, QIcon
from qgis.PyQt.QtWidgets import QMenu, QToolButton

from ..algorithms.framework.translation import tr
from ..core.base.errors import FracPatternError
from .example import open_example
from .files import ICON
from .help import page_url
from .suggestions import traces_for, window_for


class Menu:
    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self._dialogs: list[Any] = []
        icon, themed = QIcon(ICON), QgsApplication.getThemeIcon
        self._menu = QMenu("FracPattern", iface.mainWindow())
        self._menu.setObjectName("fracpattern_menu")
        self._menu.setIcon(icon)
        analyse = self._add("analyse", icon, tr("Analyse the Active Layer…"), self._analyse)
        self._add("example", themed("/mActionFileOpen.svg"), tr("Open the Example"), self._example)
        self._add("manual", themed("/mActionHelpContents.svg"), tr("Open the Manual"), _manual)
        iface.pluginMenu().addMenu(self._menu)

        button = QToolButton()
        button.setObjectName("fracpattern_button")
        button.setMenu(self._menu)
        button.setDefaultAction(analyse)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self._on_toolbar = iface.addToolBarWidget(button)

    def remove(self) -> None:
        for dialog in list(self._dialogs):
            dialog.close()
        self._iface.removeToolBarIcon(self._on_toolbar)
        self._iface.pluginMenu().removeAction(self._menu.menuAction())
        self._on_toolbar.deleteLater()
        self._menu.deleteLater()

    def _add(self, key: str, icon: QIcon, text: str, do: Callable[[], None]) -> Any:
        action = self._menu.addAction(icon, text)
        action.setObjectName(f"fracpattern_{key}")
        action.triggered.connect(lambda: do())
        return action

    def _analyse(self) -> None:
        import processing

        traces = traces_for(self._iface.activeLayer(), QgsProject.instance())
        if traces is None:
            self._iface.messageBar().pushInfo(
                "FracPattern", tr("Select a line layer of fracture traces, or open the example.")
            )
            return
        given: dict[str, QgsVectorLayer] = {"INPUT": traces}
        if (window := window_for(traces, QgsProject.instance())) is not None:
            given["WINDOW"] = window
        dialog = processing.createAlgorithmDialog("fracpattern:analyse", given)
        dialog.algorithmFinished.connect(_open_report)
        dialog.destroyed.connect(lambda: self._dialogs.remove(dialog))
        self._dialogs.append(dialog)
        dialog.show()

    def _example(self) -> None:
        try:
            open_example(self._iface)
        except FracPatternError as error:
            self._iface.messageBar().pushWarning("FracPattern", str(error))
        else:
            self._iface.messageBar().pushInfo(
                "FracPattern",
                tr("This outcrop is simulated. Press the FracPattern button to analyse it."),
            )


def _manual() -> None:
    QDesktopServices.openUrl(QUrl(page_url("index")))


def _open_report(successful: bool, results: dict[str, Any]) -> None:
    if successful and results.get("OUTPUT_HTML"):
        QDesktopServices.openUrl(QUrl.fromLocalFile(results["OUTPUT_HTML"]))
