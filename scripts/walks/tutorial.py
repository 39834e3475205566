"""A newcomer does what the tutorial says, by the names and labels that it gives."""

from __future__ import annotations

import runpy
import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QLineEdit, QTreeView, QTreeWidget

_LESSONS = runpy.run_path(str(Path(__file__).parents[1] / "lessons.py"))["lessons"]("tutorial")


def walk(user: Any) -> dict[str, Any]:
    seen: dict[str, Any] = {"crs before": QgsProject.instance().crs().authid()}
    user.toolbox()
    user.choose("example")
    user.iface.messageBar().clearWidgets()
    user.shot_with_menu("example")
    for lesson in _LESSONS:
        dialog = _from_toolbox(user, lesson.tool)
        name = dialog.algorithm().name()
        for label, value in lesson.settings.items():
            _choose(dialog, label, value)
        user.shot(f"{name}-dialog")
        findings = " ".join(user.run(dialog)["FINDINGS"].split())
        if missing := [one for one in lesson.quotations if one not in findings]:
            raise AssertionError(f"{lesson.tool} does not say {missing}, but: {findings}")
        shutil.copy(_open_report(user), user.screens / f"{name}.html")
        root = QgsProject.instance().layerTreeRoot()
        if name == "fittraces":
            root.findLayer(user.layer("Example").id()).setItemVisibilityChecked(False)
        for earlier in root.children()[1:-1]:
            earlier.setExpanded(False)
        user.iface.messageBar().clearWidgets()
        user.shot(name)
        seen[name] = user.layer_tree()[0]
        root.children()[0].setItemVisibilityChecked(False)
    return seen


def _from_toolbox(user: Any, tool: str) -> Any:
    """Search for the tool, which must be found, and open it with nothing filled in."""
    toolbox = user.dock("ProcessingToolbox")
    toolbox.findChild(QLineEdit).setText(tool)
    user.wait()
    tree = toolbox.findChild(QTreeView)
    flags = Qt.MatchFlag.MatchExactly | Qt.MatchFlag.MatchRecursive
    found = tree.model().match(
        tree.model().index(0, 0), Qt.ItemDataRole.DisplayRole, tool, 1, flags
    )
    return user.open_tool(tree.algorithmForIndex(found[0]).name())


def _choose(dialog: Any, label: str, value: str) -> None:
    (wrapper,) = [
        one
        for one in dialog.mainWidget().wrappers.values()
        if one.parameterDefinition().description() == label
    ]
    widget = wrapper.wrappedWidget()
    box = widget if isinstance(widget, QComboBox) else widget.findChild(QComboBox)
    box.setCurrentIndex([box.itemText(k).split(" [")[0] for k in range(box.count())].index(value))
    box.activated.emit(box.currentIndex())


def _open_report(user: Any) -> str:
    """Double-click the newest entry of the Results Viewer."""
    tree = user.dock("ResultsViewer").findChild(QTreeWidget)
    tree.setCurrentItem(tree.topLevelItem(0))
    tree.doubleClicked.emit(tree.currentIndex())
    user.wait()
    return str(user.opened.pop())
