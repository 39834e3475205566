"""Temporary layers, loading on completion, and models."""

from itertools import count

import pytest
from output_tools import NEW, Writer, changed, snapshot, tables, write
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis_tools import MEMORY, Log, run

NODES = "K-functions of nodes"
SCANLINES = "From scanlines to clusters"


def to_load():
    places = {
        "LINES": MEMORY,
        "LINES2": "memory:named",
        "LINES3": "project.gpkg|layername=new",
        "LINES4": "old.SHP",
        "RASTER": MEMORY,
        "RASTER2": "new.vrt",
    }
    project = QgsProject.instance()
    return {name: QgsProcessingOutputLayerDefinition(one, project) for name, one in places.items()}


def test_layers_are_loaded_under_their_final_ids(folder):
    context, outputs = QgsProcessingContext(), to_load()
    outputs["LINES3"].destinationName = "Mine"
    results = write(context=context, **outputs)
    listed = context.layersToLoadOnCompletion()
    assert {details.outputName: key for key, details in listed.items()} == results
    assert (listed[results["LINES3"]].name, listed[results["LINES"]].name) == ("Mine", "LINES")
    for name, key in results.items():
        found = QgsProcessingUtils.mapLayerFromString(key, context, True, listed[key].layerTypeHint)
        if name.startswith("LINES"):
            assert [feature["k"] for feature in found.getFeatures()] == NEW
        else:
            assert found.width() == 3
    assert context.getMapLayer(results["LINES"]).attributeAlias(0) == "Key"


@pytest.mark.parametrize("ending", ["failure", "cancel", "cancel while writing"])
def test_an_unfinished_run_leaves_nothing_to_load(ending, folder):
    context, log = QgsProcessingContext(), Log()
    if ending == "failure":
        with pytest.raises(QgsProcessingException):
            write(log, context, after=lambda: 1 / 0, **to_load())
    else:
        when = "after" if ending == "cancel" else "before"
        assert write(log, context, **{when: log.cancel}, **to_load()) == {}
    assert not context.layersToLoadOnCompletion() and not context.temporaryLayerStore().count()


@pytest.fixture
def site(folder, without_figures):
    """Put a map large enough for the example models into the project."""
    files = {"INPUT": "project.gpkg|layername=map", "WINDOW": "area.shp"}
    size = {"EXTENT": "0,20,0,20 [EPSG:3067]", "P20": 0.3, "LENGTH": 5}
    run("simulatetraces", **size, OUTPUT=files["INPUT"], OUTPUT_WINDOW=files["WINDOW"])
    return {**files, "SIMULATIONS": 19}


def run_model(provider, name, context=None, **given):
    model = provider.algorithm(name)
    unnamed = {one.name(): MEMORY for one in model.destinationParameterDefinitions()}
    return run(model.id(), context=context, **{**unnamed, **given})


def refusal(provider, name, **given):
    """QGIS 3.22 logs a step's error, and 3.40 raises it."""
    log = Log()
    with pytest.raises(QgsProcessingException) as raised:
        run_model(provider, name, log=log, **given)
    return " ".join([*log.errors, str(raised.value)])


@pytest.mark.parametrize(
    "outputs",
    [
        {"step3:Clusters": "project.gpkg|layername=map"},
        {"step3:Clusters": "project.gpkg"},
        {"step3:Clusters": "area.shp"},
        {"step2:K along the lines": "area.dbf"},
    ],
)
def test_a_later_step_spares_the_models_inputs(outputs, provider, site, folder):
    before = snapshot(folder)
    assert "would overwrite the model's layer" in refusal(provider, SCANLINES, **site, **outputs)
    assert changed(before, folder) == set()


@pytest.mark.parametrize("page", ["step2:Nodes", "step4:K of connecting nodes"])
def test_a_step_spares_the_outputs_of_earlier_steps(page, provider, site):
    outputs = dict.fromkeys([page, "step3:K of free tips"], "both.geojson")
    assert "would overwrite" in refusal(provider, NODES, **site, **outputs)


def test_a_model_can_be_run_again_and_its_outputs_replaced_afterwards(provider, site):
    context = QgsProcessingContext()
    outputs = {
        "step1:Crossings": "project.gpkg|layername=crossings",
        "step2:K along the lines": "k.html",
        "step3:Clusters": "project.gpkg|layername=clusters",
    }
    for _ in range(2):
        run_model(provider, SCANLINES, context, **site, **outputs)
    assert {"map", "crossings", "clusters"} < set(tables("project.gpkg"))
    write(context=context, LINES=outputs["step1:Crossings"], PAGE="k.html")
    assert len(tables("project.gpkg")["crossings"]) == 3


def test_a_cancelled_model_says_so(provider, site, folder):
    before, log = snapshot(folder), Log()
    log.progressChanged.connect(lambda percent: percent < 5 or log.cancel())
    run_model(provider, SCANLINES, log=log, **site, **{"step1:Crossings": "old.shp"})
    assert log.warnings[-1].startswith("Cancelled. This step") and not log.errors
    assert changed(before, folder) == set()


def test_slow_progress_is_announced_since_qgis_process_then_looks_for_a_cancel(folder, monkeypatch):
    def stand_still(_, run):
        for _ in range(5):
            run.progress(0.5, 0.5)(0)

    monkeypatch.setattr(Writer, "compute", stand_still)
    monkeypatch.setattr("fracpattern.algorithms.framework.run.monotonic", count().__next__)
    log, heard = Log(), []
    log.progressChanged.connect(heard.append)
    write(log)
    assert heard.count(50) >= 5 and heard == sorted(heard)
