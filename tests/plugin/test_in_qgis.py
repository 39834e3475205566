import re
import subprocess
import sys

import pytest
from fracpattern.core import palette
from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.PyQt.QtCore import QEventLoop, QTimer
from qgis_tools import MEMORY, Log, run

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
        "Nodes",
        *(palette.NODES[kind] for kind in "IYX"),
    )
    assert [one.symbol().color().name() for one in sets.categories()][:3] == [
        palette.set_colour(k).lower() for k in range(3)
    ]
    assert layers["BRANCHES"][0].classAttribute() == "connection"

    layers, _ = run_in_background_and_load("intensitymap", ["OUTPUT", "RASTER"], INPUT=traces)
    assert len(layers["OUTPUT"][0].ranges()) == 6
    assert layers["RASTER"][0].type() == "singlebandpseudocolor"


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
    import qgis.PyQt.QtCore

    for path in [*(ROOT / "algorithms").rglob("*.py"), *(ROOT / "plugin").rglob("*.py")]:
        text = path.read_text(encoding="utf-8")
        assert not re.search(r"PyQt5|\.exec_\(|resources_rc|QRegExp", text), path
        for owner, member in re.findall(
            r"\b(Q[a-z]*[A-Z]\w+|Qgis)\.([A-Z]\w*[a-z]\w*)\b(?!\.)", text
        ):
            value = getattr(
                getattr(qgis.core, owner, None) or getattr(qgis.PyQt.QtCore, owner), member
            )
            is_for_old_qgis = owner == "QVariant" and path.name == "outputs.py"
            assert isinstance(value, type) or is_for_old_qgis, f"{path.name}: {owner}.{member}"
