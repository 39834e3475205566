"""A user's own model, whose second step reads what its first step is told to write."""

from pathlib import Path

import pytest
from output_tools import changed, snapshot
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildDependency,
    QgsProcessingParameterMultipleLayers,
)
from qgis_tools import Log

from fracpattern.algorithms.framework import parameters as define
from scripts.model_builder import Model

MAP = {"EXTENT": "0,20,0,20 [EPSG:3067]", "P20": 0.3, "LENGTH": 5}
#: The model's input, the step that reads it, that step's parameter, and the user's file.
READERS = {
    "layer": (lambda: define.layer("IN", "In", "", define.LINES), "summary", "INPUT", "site.shp"),
    "text": (lambda: define.text("IN", "In", ""), "summary", "INPUT", "site.shp"),
    "file": (lambda: define.file("IN", "In", "", ""), "importtraces", "INPUT", "old.csv"),
    "list": (lambda: QgsProcessingParameterMultipleLayers("IN"), "summary", "LAYERS", "site.shp"),
    "fixed": (lambda: define.text("IN", "In", ""), "summary", "INPUT", "site.shp"),
}


def saved(kind, path, **first_step):
    definition, algorithm, parameter, file = READERS[kind]
    made = Model("Mine", "", definition())
    outputs = {} if first_step else {"OUTPUT": "Made"}
    first = made.step("Make", "simulatetraces", outputs, **MAP, **first_step)
    given = {"INPUT": (first, "OUTPUT"), parameter: file if kind == "fixed" else made.inputs["IN"]}
    second = made.model.childAlgorithm(made.step("Read", algorithm, {}, **given))
    second.setDependencies([QgsProcessingModelChildDependency(first)])
    made.model.updateDestinationParameters()
    assert made.model.toFile(str(path))
    return file


def run_file(path, log, **given):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    model.setSourceFilePath(str(path))
    return model.run(given, QgsProcessingContext(), log, {}, False)[0]


@pytest.mark.parametrize("kind", READERS)
def test_an_early_step_spares_what_only_a_later_step_reads(kind, folder, tmp_path):
    file, log = saved(kind, path := tmp_path / "mine.model3"), Log()
    before, value = snapshot(folder), [file] if kind == "list" else file
    with pytest.raises(QgsProcessingException) as raised:
        run_file(path, log, IN=value, **{"step1:Made": file})
    assert "would overwrite" in " ".join([*log.errors, str(raised.value)])
    assert changed(before, folder) == set()
    if kind != "file":
        run_file(path, log, IN=value, **{"step1:Made": "old.geojson"})
        assert changed(before, folder) == {"old.geojson"}


def test_the_same_holds_for_a_models_file_on_the_command_line(folder, tmp_path, profile):
    file, before = saved("file", path := tmp_path / "mine.model3"), snapshot(folder)
    done = profile.run(str(path), IN=file, **{"step1:Made": file})
    assert "would overwrite" in done.stdout + done.stderr
    assert done.returncode and changed(before, folder) == set()


def test_a_step_may_hand_a_file_to_the_next_by_its_path(folder, tmp_path):
    file = saved("fixed", path := tmp_path / "mine.model3", OUTPUT="site.shp")
    before = Path(file).read_bytes()
    run_file(path, Log())
    assert Path(file).read_bytes() != before
