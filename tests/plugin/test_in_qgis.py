import gc
import re
import subprocess
import sys
import weakref

import field_data
import pytest
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis_tools import MEMORY, Log, column, run

from fracpattern.core.base import palette
from fracpattern.core.base.set_colours import set_colours
from scripts.package import ROOT


def run_in_background_and_load(name, outputs, **parameters):
    """Do what the dialog does, and count the beats of a timer on the main thread meanwhile."""
    project, context, log, loop, beats = (
        QgsProject.instance(),
        QgsProcessingContext(),
        Log(),
        QEventLoop(),
        [],
    )
    context.setProject(project)
    parameters |= {
        output: QgsProcessingOutputLayerDefinition(MEMORY, project) for output in outputs
    }
    algorithm = QgsApplication.processingRegistry().algorithmById(f"fracpattern:{name}")
    task, timer = QgsProcessingAlgRunnerTask(algorithm, parameters, context, log), QTimer()
    timer.timeout.connect(lambda: beats.append(1))
    timer.start(5)
    task.executed.connect(lambda *_: loop.quit())
    QgsApplication.taskManager().addTask(task)
    loop.exec()
    timer.stop()
    layers = {}
    for layer_id, details in context.layersToLoadOnCompletion().items():
        layer = QgsProcessingUtils.mapLayerFromString(layer_id, context)
        details.postProcessor().postProcessLayer(layer, context, log)
        layers[details.outputName] = layer.renderer().clone(), details.name
    return layers, len(beats)


def test_a_background_run_leaves_the_main_thread_free_and_the_layers_styled(provider):
    traces = run("simulatetraces", OUTPUT=MEMORY)["OUTPUT"]
    layers, beats = run_in_background_and_load(
        "topology", ["NODES", "TRACES", "BRANCHES"], INPUT=traces
    )
    assert beats > 3
    (nodes, name), sets = layers["NODES"], layers["TRACES"][0]
    styles = {
        one.value(): (one.symbol().color().name(), one.symbol().symbolLayer(0).properties()["name"])
        for one in nodes.categories()
    }
    assert (name, styles["I"], styles["Y"], styles["X"]) == (
        "Nodes – Simulated traces",
        *(palette.NODES[kind] for kind in "IYX"),
    )
    assert [one.symbol().color().name() for one in sets.categories()][:3] == [
        colour.lower() for colour in set_colours(["N0", "N90", "N130"]).values()
    ]
    assert layers["BRANCHES"][0].classAttribute() == "connection"

    layers, _ = run_in_background_and_load("intensitymap", ["OUTPUT", "RASTER"], INPUT=traces)
    assert [one.label()[:4] for one in layers["OUTPUT"][0].ranges()] == ["P21:"] * 6
    assert layers["RASTER"][0].type() == "singlebandpseudocolor"


def test_runs_that_may_be_chance_are_not_coloured_as_clusters(provider):
    crossings = run("scanlinesample", **field_data.map_files("kb11"), OUTPUT=MEMORY)["OUTPUT"]
    layers, _ = run_in_background_and_load("scanlineclusters", ["OUTPUT"], INPUT=crossings)
    renderer = layers["OUTPUT"][0]
    assert renderer.classAttribute() == "if(robust, kind, '')"
    assert renderer.categories()[-1].label() == "may be chance"


def test_the_batch_dialog_runs_each_map(provider, qgis_iface, monkeypatch, tmp_path):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    maps = [
        {**field_data.map_files(name), "TOLERANCE": 0.001, "OUTPUT": str(tmp_path / f"{name}.csv")}
        for name in ("kb11", "kl2")
    ]
    dialog = BatchAlgorithmDialog(provider.algorithm("summary").create(), qgis_iface.mainWindow())
    panel = dialog.mainWidget()
    monkeypatch.setattr(panel, "batchRowCount", lambda: len(maps))
    monkeypatch.setattr(panel, "parametersForRow", lambda row, **_: (maps[row], True))
    panel.checkLoadLayersOnCompletion.setChecked(False)
    loop = QEventLoop()
    monkeypatch.setattr(dialog, "createSummaryTable", lambda *_: QTimer.singleShot(0, loop.quit))
    QTimer.singleShot(60_000, loop.quit)
    dialog.runAlgorithm()
    loop.exec()
    assert [float(column(one["OUTPUT"], "n_y")[0]) for one in maps] == [826, 4648]


def test_a_finished_run_lets_go_of_its_context_and_so_of_its_files(provider):
    context = QgsProcessingContext()
    alive = weakref.ref(context)
    gc.disable()
    try:
        run("summary", context=context, **field_data.map_files("kb11"))
        del context
        assert alive() is None
    finally:
        gc.enable()


START = """
import sys
from qgis.core import *
application = QgsApplication([], False)
application.initQgis()
registry = application.processingRegistry()
loaded_by_qgis = set(sys.modules)
import fracpattern
plugin = fracpattern.classFactory(None)
"""


def in_new_qgis(script):
    done = subprocess.run([sys.executable, "-u", "-c", script], capture_output=True, text=True)
    assert "Error" not in done.stderr, done.stderr
    return done.stdout


def test_loading_is_light_and_reloading_is_clean():
    script = """
heavy = {"scipy", "shapely", "matplotlib"} - loaded_by_qgis
for uses_the_core in (False, True):
    qgis.utils.plugins["fracpattern"] = plugin = __import__("fracpattern").classFactory(None)
    qgis.utils.active_plugins.append("fracpattern")
    plugin.initGui()
    provider = registry.providerById("fracpattern")
    if uses_the_core:
        context, log = QgsProcessingContext(), QgsProcessingFeedback()
        provider.algorithm("simulatetraces").run({}, context, log)
    print(len(provider.algorithms()) > 30, qgis.utils.unloadPlugin("fracpattern"))
    left = [name for name in sys.modules if name.startswith("fracpattern.")]
    print(registry.providerById("fracpattern"), left)
    print(len(heavy & set(sys.modules)) > 0)
"""
    printed = in_new_qgis(
        f"import qgis.utils\nqgis.utils.available_plugins.append('fracpattern'){START}{script}"
    )
    assert printed.split() == [
        *["True", "True", "None", "[]", "False"],
        *["True", "True", "None", "[]", "True"],
    ]


@pytest.mark.parametrize("package", ["scipy", "shapely", "matplotlib"])
def test_a_missing_package_is_named_with_how_to_get_it(package):
    script = """
plugin.initGui()
log = QgsProcessingFeedback()
registry.algorithmById("fracpattern:percolation3d").run({}, QgsProcessingContext(), log)
print(log.textLog())
"""
    printed = in_new_qgis(f"import sys; sys.modules['{package}'] = None{START}{script}")
    assert f"needs {package}" in printed and f"apt install python3-{package}" in printed


def test_the_source_is_ready_for_qt_6():
    """Qt 6 has no PyQt5, no exec_, no QVariant types, and only scoped enums."""
    import qgis.core
    from qgis.PyQt import QtCore, QtWidgets

    for path in [*(ROOT / "algorithms").rglob("*.py"), *(ROOT / "plugin").rglob("*.py")]:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"PyQt5|\.exec_\(|resources_rc|QRegExp", text), path
        for owner, member in re.findall(
            r"\b(Q[a-z]*[A-Z]\w+|Qgis)\.([A-Z]\w*[a-z]\w*)\b(?!\.)", text
        ):
            module = next(one for one in (qgis.core, QtCore, QtWidgets) if hasattr(one, owner))
            value = getattr(getattr(module, owner), member)
            is_for_old_qgis = owner == "QVariant" and path.name == "attributes.py"
            assert isinstance(value, type) or is_for_old_qgis, f"{path.name}: {owner}.{member}"
