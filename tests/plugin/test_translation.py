from xml.etree import ElementTree

import pytest
from prerequisites import require_program
from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtWidgets import QMainWindow, QMenu, QToolBar
from qgis_tools import MEMORY, layer, rows, run, square

from fracpattern.algorithms import ALGORITHMS
from fracpattern.plugin import language
from fracpattern.plugin.menu import Menu
from scripts.package import compile_translations
from scripts.translations import update


@pytest.fixture
def translated(provider, tmp_path, monkeypatch):
    """Go the translator's way, to a language that puts every text in guillemets."""
    require_program("lrelease")
    path = tmp_path / "fracpattern_fi.ts"
    update(path, "fi")
    tree = ElementTree.parse(path)
    for message in tree.iter("message"):
        message.find("translation").attrib.clear()
        message.find("translation").text = f"«{message.findtext('source')}»"
    tree.write(path, encoding="utf-8", xml_declaration=True)
    update(path, "fi")  # which must keep them
    compile_translations(tmp_path)
    monkeypatch.setattr(language, "FOLDER", tmp_path)
    translator = language.install_translator("fi_FI")
    yield
    QCoreApplication.removeTranslator(translator)


class Desktop(QMainWindow):
    def mainWindow(self):
        return self

    def pluginMenu(self):
        return QMenu(self)

    def addToolBarWidget(self, widget):
        return QToolBar(self).addWidget(widget)


def test_every_label_help_and_menu_entry_is_translated(translated):
    desktop = Desktop()
    Menu(desktop)
    texts = [one.text() for one in desktop.findChild(QMenu, "fracpattern_menu").actions()]
    for kind in ALGORITHMS:
        algorithm = kind().create()
        texts += [algorithm.displayName(), algorithm.group().partition(" ")[2]]
        texts += algorithm.shortHelpString().split("\n")
        texts += [one.description() for one in algorithm.outputDefinitions()]
        for one in algorithm.parameterDefinitions():
            texts += [
                one.description(),
                one.help(),
                *(one.options() if one.type() == "enum" else ()),
            ]
    assert len(texts) > 2000
    assert [text for text in texts if text[:1] != "«" or text[:2] == "««"] == []


def test_results_keep_their_fields_and_values(translated):
    cross = layer("LineString", [[(1, 5), (9, 5)], [(5, 1), (5, 9)]])
    centres = run("centres", INPUT=cross, WINDOW=square(), OBJECTS=1, OUTPUT=MEMORY)["OUTPUT"]
    assert centres.name() == "«Centres» – test"
    assert [row["length"] for row in rows(centres)] == [4] * 4
