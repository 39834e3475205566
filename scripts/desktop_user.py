"""What a walk can do in the desktop. QGIS runs this file at its start: see `scripts/desktop.py`."""

from __future__ import annotations

import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path
from typing import Any, Callable

import qgis.utils
from qgis.core import QgsApplication, QgsLayerTreeGroup, QgsProject
from qgis.gui import QgsProcessingAlgorithmDialogBase
from qgis.PyQt.QtCore import QEvent, QEventLoop, QObject, Qt, QTimer, QUrl, pyqtSlot
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget, QToolButton, QTreeView


class User(QObject):
    def __init__(self, screens: Path) -> None:
        super().__init__()
        self.iface, self.screens = qgis.utils.iface, screens
        self.window = self.iface.mainWindow()
        #: The files that were sent to the browser, which is not started.
        self.opened: list[str] = []
        QDesktopServices.setUrlHandler("file", self, "_open")

    @pyqtSlot(QUrl)
    def _open(self, url: QUrl) -> None:
        self.opened.append(url.toLocalFile())

    def install(self, path: str) -> None:
        import pyplugin_installer

        pyplugin_installer.instance().installFromZipFile(path)
        self.iface.messageBar().clearWidgets()

    def wait(self, until: Callable[[], Any] = lambda: True, seconds: float = 600) -> None:
        """Let QGIS work until this is true and the map is drawn."""
        end = time.monotonic() + seconds
        while True:
            loop = QEventLoop()
            QTimer.singleShot(300, loop.quit)
            loop.exec()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            if until() and not self.iface.mapCanvas().isDrawing():
                return
            if time.monotonic() > end:
                self.shot("timeout")
                raise TimeoutError("The desktop did not get there; see timeout.png.")

    def shot(self, name: str) -> None:
        """Save a picture of the whole screen."""
        self.wait()
        QApplication.primaryScreen().grabWindow(0).save(str(self.screens / f"{name}.png"))

    def shot_with_menu(self, name: str) -> Any:
        """Save one with the menu of our toolbar button open, and return that button."""
        button = self.window.findChild(QToolButton, "fracpattern_button")
        button.menu().popup(button.mapToGlobal(button.rect().bottomLeft()))
        self.shot(name)
        button.menu().hide()
        return button

    def choose(self, entry: str) -> None:
        """Choose `analyse`, `example` or `manual` in the menu."""
        self.window.findChild(QAction, f"fracpattern_{entry}").trigger()
        self.wait()

    def dialog(self) -> Any:
        """Return the Processing dialog that is open."""
        found = self.window.findChildren(QgsProcessingAlgorithmDialogBase)
        return next(one for one in reversed(found) if one.isVisible())

    def open_tool(self, algorithm: str, **values: Any) -> Any:
        import processing

        dialog = processing.createAlgorithmDialog(f"fracpattern:{algorithm}", values)
        dialog.show()
        self.wait()
        return dialog

    def run(self, dialog: Any) -> dict[str, Any]:
        """Press Run, wait, close the dialog, and return the results."""
        finished: list[tuple[bool, dict[str, Any]]] = []
        dialog.algorithmFinished.connect(lambda *outcome: finished.append(outcome))
        dialog.runButton().click()
        self.wait(lambda: finished)
        if not finished[0][0]:
            self.shot("failed")
            raise RuntimeError(f"{dialog.windowTitle()} failed; see failed.png.")
        dialog.close()
        return finished[0][1]

    def layer(self, name: str) -> Any:
        return QgsProject.instance().mapLayersByName(name)[0]

    def layer_tree(self, group: Any = None) -> list[Any]:
        """Return the names from the top. A group is a dict, and a layer that is off is in []."""
        group = QgsProject.instance().layerTreeRoot() if group is None else group
        return [
            {node.name(): self.layer_tree(node)}
            if isinstance(node, QgsLayerTreeGroup)
            else (node.name() if node.itemVisibilityChecked() else f"[{node.name()}]")
            for node in group.children()
        ]

    def dock(self, name: str, visible: bool = True) -> Any:
        """Show or hide a panel: `Browser`, `Layers`, `ProcessingToolbox` or `ResultsViewer`."""
        dock = self.window.findChild(QDockWidget, name)
        dock.setVisible(visible)
        return dock

    def toolbox(self) -> dict[str, list[str]]:
        """Show our part of the toolbox with its first group open, and return it in its order."""
        tree = self.dock("ProcessingToolbox").findChild(QTreeView)
        model, role = tree.model(), Qt.ItemDataRole.DisplayRole
        (ours,) = model.match(model.index(0, 0), role, "FracPattern")
        groups = [model.index(k, 0, ours) for k in range(model.rowCount(ours))]
        for index in (ours, groups[0]):
            tree.expand(index)
        tree.scrollTo(ours, QTreeView.ScrollHint.PositionAtTop)
        return {
            group.data(): [model.index(k, 0, group).data() for k in range(model.rowCount(group))]
            for group in groups
        }


def _walk() -> None:
    job, seen = json.loads(os.environ["FRACPATTERN_WALK"]), None
    errors: list[str] = []
    # QGIS would show these in a dialog, and wait.
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])
    QgsApplication.messageLog().messageReceived.connect(
        lambda text, *_: errors.append(text) if "Traceback" in text else None
    )
    try:
        user = User(Path(job["screens"]))
        user.window.setGeometry(QApplication.primaryScreen().geometry())
        user.iface.newProject()
        user.dock("Browser", visible=False)
        user.install(job["zip"])
        seen = runpy.run_path(job["walk"])["walk"](user)
    except Exception:
        errors.append(traceback.format_exc())
    result = json.dumps({"seen": seen, "errors": errors}, default=str)
    Path(job["result"]).write_text(result, encoding="utf-8")
    os._exit(0)  # QGIS would ask whether to keep the project


QTimer.singleShot(0, _walk)
