import gc
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsMapLayer, QgsProcessingContext, QgsProject
from qgis.PyQt import sip

# Processing is one of QGIS's own plugins, and the project's scripts are not installed.
sys.path.append("/usr/share/qgis/python/plugins")
sys.path.append(str(Path(__file__).parents[1]))


@pytest.fixture(scope="session")
def provider(qgis_app, qgis_processing):
    import fracpattern

    plugin = fracpattern.classFactory(None)
    plugin.initProcessing()
    yield QgsApplication.processingRegistry().providerById("fracpattern")
    plugin.unload()
    # QGIS never frees the traceback of a failed run, and so keeps the test's layers alive. Deleted
    # after QGIS has shut down, they would crash the interpreter.
    kept = gc.get_objects()
    for kind in (QgsProcessingContext, QgsProject, QgsMapLayer):
        for one in kept:
            if issubclass(type(one), kind) and not sip.isdeleted(one) and sip.ispyowned(one):
                sip.delete(one)


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    from scripts.headless import Profile

    return Profile(tmp_path_factory.mktemp("profile"))
