import gc
import os
import sys
from pathlib import Path

import pytest
from qgis.core import QgsApplication, QgsMapLayer, QgsProcessingContext, QgsProject
from qgis.PyQt import sip

# Processing is one of QGIS's own plugins, and the project's scripts are not installed.
sys.path.append("/usr/share/qgis/python/plugins")
sys.path.append(str(Path(__file__).parents[1]))
# For the workers and the programs that tests start. More threads would only wait for a core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    """Start with the longest files, so that no worker is left with one at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("plugin", "docs", "growth"))


@pytest.fixture
def qgis_show_map():
    """Replace that of pytest-qgis, which makes a folder for every test."""


@pytest.fixture
def without_figures(monkeypatch):
    """For tests that read only the words of a page."""
    monkeypatch.setattr("fracpattern.core.reports.page.render", lambda *_: "")


@pytest.fixture(scope="session")
def provider(qgis_app, qgis_processing):
    import fracpattern

    plugin = fracpattern.classFactory(None)
    plugin.initProcessing()
    yield QgsApplication.processingRegistry().providerById("fracpattern")
    plugin.unload()
    # QGIS never frees the traceback of a failed run, and so keeps the test's layers alive. Python
    # would delete them after QGIS has shut down, and crash, so it gives them up.
    for one in gc.get_objects():
        holds_files = issubclass(type(one), (QgsProcessingContext, QgsProject, QgsMapLayer))
        if holds_files and not sip.isdeleted(one) and sip.ispyowned(one):
            sip.transferto(one, None)


@pytest.fixture(scope="session")
def profile(tmp_path_factory):
    from scripts.headless import Profile

    return Profile(tmp_path_factory.mktemp("profile"))
