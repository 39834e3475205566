"""A new user installs the plugin, opens the example, analyses it and asks for help."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import qgis.utils
from processing.core.ProcessingResults import resultsList
from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtWidgets import QDialogButtonBox, QMenu, QToolButton


def walk(user: Any) -> dict[str, Any]:
    seen = {"crs before": QgsProject.instance().crs().authid(), "toolbox": user.toolbox()}
    user.choose("example")
    button = user.shot_with_menu("example")
    seen["map width"] = user.iface.mapCanvas().extent().width()

    button.click()
    user.shot("dialog")
    dialog = user.dialog()
    dialog.buttonBox().button(QDialogButtonBox.StandardButton.Help).click()
    seen["findings"] = user.run(dialog)["FINDINGS"]
    user.shot("results")
    user.choose("manual")
    seen["opened"] = [
        Path(path).read_text(encoding="utf-8").split("<title>")[1].split("</title>")[0]
        for path in user.opened
    ]
    seen["layers"] = user.layer_tree()

    seen["batch is unlocked"] = _batch(user)
    seen["reports"] = [one.name for one in resultsList.getResults()]

    seen["menus and buttons"] = []
    for step in (qgis.utils.reloadPlugin, qgis.utils.unloadPlugin):
        step("fracpattern")
        user.wait()
        seen["menus and buttons"] += [
            len(user.window.findChildren(QMenu, "fracpattern_menu")),
            len(user.window.findChildren(QToolButton, "fracpattern_button")),
        ]
    return seen


def _batch(user: Any) -> bool:
    """Write a report for each of two rows, and say whether Run can be pressed again."""
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("fracpattern:sets")
    dialog = BatchAlgorithmDialog(algorithm, user.window)
    traces, panel = user.layer("Example").id(), dialog.mainWidget()
    rows = [
        {"INPUT": traces, "INPUT_NAME": name, "OUTPUT_HTML": str(user.screens / f"{name}.html")}
        for name in ("north", "south")
    ]
    panel.batchRowCount = lambda: len(rows)
    panel.parametersForRow = lambda row, *_, **__: (rows[row], True)
    dialog.show()
    dialog.runButton().click()
    user.wait(dialog.runButton().isEnabled, seconds=120)
    user.shot("batch")
    is_unlocked = bool(dialog.runButton().isEnabled())
    dialog.close()
    return is_unlocked
