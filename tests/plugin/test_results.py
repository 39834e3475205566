"""What results are called, and how they are shown."""

import base64
import re
from pathlib import Path

import numpy as np
import pytest
from qgis.core import (
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from qgis.PyQt.QtCore import QSize
from qgis_tools import MEMORY, Log, column, layer, opened, run

from scripts.package import ROOT

EXAMPLE = {
    "INPUT": str(ROOT / "resources" / "example" / "traces.geojson"),
    "WINDOW": str(ROOT / "resources" / "example" / "window.geojson"),
}


@pytest.fixture
def project(provider, monkeypatch):
    monkeypatch.setattr("fracpattern.plugin.layer_groups.iface", None)  # pytest-qgis mocks it
    monkeypatch.setattr("processing.gui.Postprocessing.iface", None, raising=False)
    made = QgsProject()
    yield made
    made.clear()


def load(provider, project, name, outputs, **parameters):
    """Run, and load as the dialog does. An output is a destination, and the name to give it."""
    from processing.gui.Postprocessing import handleAlgorithmResults

    context, log = QgsProcessingContext(), Log()
    context.setProject(project)
    for output, (destination, chosen) in outputs.items():
        parameters[output] = QgsProcessingOutputLayerDefinition(destination, project)
        parameters[output].destinationName = chosen
    algorithm = provider.algorithm(name)
    assert algorithm.run(parameters, context, log)[1], log.errors
    assert handleAlgorithmResults(algorithm, context, log)
    return [node.layer() for node in project.layerTreeRoot().children()[0].findLayers()]


def grid(name="quarry", **columns):
    lines = [[(0, 2), (9, 2)], [(0, 6), (9, 6)], [(3, 0), (3, 9)], [(1, 0), (9, 8)]]
    return layer("LineString", lines, "EPSG:3067", name, **columns)


def test_a_chosen_name_stays_and_each_run_has_its_group(provider, project, tmp_path):
    outputs = {
        "NODES": (MEMORY, "Mine"),
        "TRACES": (str(tmp_path / "kept.gpkg"), ""),
        "BRANCHES": (MEMORY, ""),
    }
    first = load(provider, project, "topology", outputs, INPUT=grid())
    assert {one.name() for one in first} == {"Mine", "kept", "Branches – quarry"}
    load(provider, project, "topology", {"NODES": ("memory:typed", "")}, INPUT=grid())
    later, earlier = project.layerTreeRoot().children()
    assert (later.name(), [one.name() for one in later.children()]) == (
        f"{earlier.name()} (2)",
        ["typed"],
    )
    assert len(project.mapLayers()) == 4


def test_the_steps_of_a_model_share_a_group(provider, project):
    model = next(one for one in provider.algorithms() if one.name() == "From scanlines to clusters")
    sinks = [one.name() for one in model.destinationParameterDefinitions() if one.type() == "sink"]
    outputs = dict.fromkeys(sinks, (MEMORY, ""))
    loaded = load(provider, project, model.name(), outputs, **EXAMPLE, SIMULATIONS=0)
    (group,) = project.layerTreeRoot().children()
    assert group.name() == "traces – From scanlines to clusters"
    assert len(loaded) == len(sinks) > 1


def colours_of(styled):
    return {one.value(): one.symbol().color().name() for one in styled.renderer().categories()}


@pytest.mark.parametrize("names", [["J1", "J2", "J3"], ["N90", "N0", "N45"], ["A", "B", "veins"]])
def test_a_set_has_one_colour_in_layers_and_figures(names, provider, project, tmp_path):
    whole, page = grid(kind=[names[0], *names]), tmp_path / "sets.html"
    given = {"INPUT": whole, "SET_FIELD": "kind"}
    (traces,) = load(
        provider, project, "sets", {"TRACES": (MEMORY, "")}, **given, OUTPUT_HTML=str(page)
    )
    colours = colours_of(traces)
    assert len(set(colours.values())) == 4
    assert all(f'fill="{colours[name]}"' in page.read_text("utf-8").lower() for name in names)
    whole.setSubsetString(f"kind <> '{names[0]}'")
    (centres,) = load(provider, project, "centres", {"OUTPUT": (MEMORY, "")}, **given)
    assert colours_of(centres) == {name: colours[name] for name in ("", *names[1:])}


def covered(styled):
    """Return the share of a small map that a layer inks."""
    settings = QgsMapSettings()
    settings.setLayers([styled])
    settings.setDestinationCrs(styled.crs())
    settings.setOutputSize(QSize(300, 220))
    settings.setOutputDpi(96)
    settings.setExtent(styled.extent())
    variables = QgsExpressionContext()
    variables.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
    settings.setExpressionContext(variables)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    image = job.renderedImage()
    pixels = np.frombuffer(image.constBits().asstring(4 * 300 * 220), np.uint8).reshape(-1, 4)
    return (pixels.min(axis=1) < 200).mean()


def test_neither_nodes_nor_a_window_bury_the_map(provider, project):
    (nodes,) = load(provider, project, "topology", {"NODES": (MEMORY, "")}, **EXAMPLE)
    (window,) = load(provider, project, "simulatetraces", {"OUTPUT_WINDOW": (MEMORY, "")}, P20=0.01)
    assert 0.01 < covered(nodes) < 0.12
    assert 0.005 < covered(window) < 0.05


@pytest.mark.parametrize("extension", ["csv", "shp", "gpkg"])
def test_an_output_fed_back_has_the_inputs_name_once(extension, provider, tmp_path):
    first = run("topology", INPUT=grid("=quarry"), TRACES=str(tmp_path / "first.gpkg"))["TRACES"]
    second = run("topology", INPUT=first, TRACES=str(tmp_path / f"second.{extension}"))["TRACES"]
    assert column(first, "input_name") == ["=quarry"] * 4
    assert column(second, "input_name") == ["first"] * 4
    assert [name for name in opened(second).fields().names() if "input" in name] == ["input_name"]


def test_names_that_tell_stacked_maps_apart_are_kept(provider):
    traces = run("topology", INPUT=grid(input_name=list("aabb")), TRACES=MEMORY)["TRACES"]
    assert sorted(column(traces, "input_n_in")) == list("aabb")
    assert column(traces, "input_name") == ["quarry"] * 4


def test_the_tables_of_one_file_and_files_of_one_name_can_be_told_apart(provider, tmp_path):
    table = run("topology", INPUT=grid(), TRACES=f"{tmp_path}/season.gpkg|layername=east")["TRACES"]
    assert "east" in column(run("summary", INPUT=table, OUTPUT=MEMORY)["OUTPUT"], "input_name")[0]
    outputs = {"OUTPUT": str(tmp_path / "a.csv"), "OUTPUT_HTML": str(tmp_path / "a.html")}
    run("sets", INPUT=table, INPUT_NAME="=west <1>", **outputs)
    page = Path(outputs["OUTPUT_HTML"]).read_text(encoding="utf-8")
    saved = base64.b64decode(re.search(r'text/csv;base64,([^"]+)', page)[1]).decode("utf-8-sig")
    assert "west &lt;1&gt;</title>" in page
    for text in (saved, Path(outputs["OUTPUT"]).read_text(encoding="utf-8")):
        head, first, *_ = text.splitlines()
        assert head.endswith(",input_name") and first.endswith("'=west <1>")
