"""Every kind of output, in every spelling, with every way in which a run can end."""

import itertools
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from osgeo import gdal
from output_tools import (
    NEW,
    OLD,
    PAGE,
    PIXELS,
    appended,
    changed,
    keys,
    snapshot,
    tables,
    uri,
    write,
)
from qgis.core import (
    QgsProcessingException,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)
from qgis_tools import Log

from fracpattern.algorithms.gis.writing.geopackages import Transaction

SHAPEFILE = "old.shp old.shx old.dbf old.prj old.cpg old.sbn old.qpj"


def with_layer_name(folder):
    value = QgsProcessingOutputLayerDefinition(f"{folder}/project.gpkg")
    value.createOptions = {"layerName": "named", "fileEncoding": "UTF-8"}
    return value


#: The kind, the destination, the files that it may change, and the table that it may change.
CASES = {
    "new geopackage": ("LINES", "{}/new.gpkg", "new.gpkg"),
    "new folders": ("LINES", "{}/a/b/new.gpkg", "a a/b a/b/new.gpkg"),
    "no extension": ("LINES", "{}/old", "old.gpkg", "old"),
    "unknown extension": ("LINES", "{}/site.v2", "site.v2.gpkg", "site"),
    "relative": ("LINES", "nowhere/../old.geojson", "old.geojson"),
    "link": ("LINES", "{}/link.geojson", "old.geojson"),
    "shapefile": ("LINES", "{}/old.shp", SHAPEFILE),
    "upper case": ("LINES", "{}/old.SHP", SHAPEFILE),
    "table as shapefile": ("TABLE", "{}/old.shp", SHAPEFILE),
    "dbf": ("TABLE", "{}/new.dbf", "new.dbf new.cpg"),
    "csv": ("TABLE", "{}/old.csv", "old.csv"),
    "property": ("TABLE", lambda _: QgsProperty.fromExpression("'old' || '.csv'"), "old.csv"),
    "plain path": ("LINES", "{}/project.gpkg", "project.gpkg", "project"),
    "layername": ("LINES", "{}/project.gpkg|layername=new one", "project.gpkg", "new one"),
    "other case": ("TABLE", "{}/project.gpkg|layername=EARLIER", "project.gpkg", "earlier"),
    "uri": ("LINES", lambda at: uri(at / "project.gpkg", "earlier"), "project.gpkg", "earlier"),
    "apostrophe": ("LINES", "ogr:dbname='{}/project.gpkg' table=\"a\"", "project.gpkg", "a"),
    "unquoted": ("TABLE", "ogr:dbname=project.gpkg table=b", "project.gpkg", "b"),
    "provider": ("LINES", "ogr://{}/project.gpkg|layername=c", "project.gpkg", "c"),
    "options": ("LINES", with_layer_name, "project.gpkg", "named"),
    "table of a new file": ("LINES", "{}/other.gpkg|layername=t", "other.gpkg"),
    "sqlite": ("LINES", "{}/old.sqlite|layername=traces", "old.sqlite", "traces"),
    "sqlite table": ("TABLE", "{}/old.sqlite", "old.sqlite", "old"),
    "sheet": ("TABLE", "{}/book.xlsx|layername=earlier", "book.xlsx"),
    "append to a table": (
        "LINES",
        lambda at: appended(f"ogr://{at}/project.gpkg|layername=traces"),
        "project.gpkg",
        "traces",
    ),
    "append to a shapefile": (
        "LINES",
        lambda _: appended("site.shp"),
        "site.shp site.shx site.dbf",
    ),
    "append to a csv": ("TABLE", lambda _: appended("old.csv"), "old.csv"),
    "raster": ("RASTER", "{}/old.tif", "old.tif old.tif.ovr old.tfw"),
    "vrt": ("RASTER", "{}/old.vrt", "old.vrt old.vrt.tif"),
    "raster geopackage": ("RASTER", "{}/grid.gpkg", "grid.gpkg"),
    "page": ("PAGE", "{}/old.html", "old.html"),
    "text": ("PAGE", "old.txt", "old.txt"),
    "page in a new folder": ("PAGE", "{}/pages/new.html", "pages pages/new.html"),
}
every_case = pytest.mark.parametrize("case", CASES)


def destination(case, folder):
    spelling = CASES[case][1]
    return spelling(folder) if callable(spelling) else spelling.format(folder)


def outputs(case, folder):
    """Add a second output, so that there is always something to take back."""
    return {CASES[case][0]: destination(case, folder), "PAGE2": str(folder / "second.html")}


@pytest.fixture
def untouched(folder):
    """Check that the folder is as it was, and that nothing is left in QGIS's temporary one."""
    before, staged = snapshot(folder), set(os.listdir(QgsProcessingUtils.tempFolder()))

    def check():
        assert changed(before, folder) == set()
        assert set(os.listdir(QgsProcessingUtils.tempFolder())) == staged

    return check


@every_case
def test_success_changes_only_the_output(case, folder):
    kind, _, files, *table = CASES[case]
    before, held = snapshot(folder), tables(folder / files) if table else {}
    result = write(**outputs(case, folder))[kind]
    assert {"second.html"} < changed(before, folder) <= {"second.html", *files.split()}
    if table:
        now = tables(folder / files)
        assert now.pop(table[0]) != held.pop(table[0], None)
        assert now == held
    if kind == "PAGE":
        assert Path(result).read_text() == PAGE
    elif kind == "RASTER":
        values = np.frombuffer(gdal.Open(result).ReadRaster(), "f4")
        assert values.tolist() == PIXELS[::-1].ravel().tolist()
    else:
        assert keys(result) == (OLD + NEW if case.startswith("append") else NEW)


@every_case
@pytest.mark.parametrize("when", ["before", "after"])
def test_a_failure_changes_nothing(case, when, folder, untouched):
    with pytest.raises(QgsProcessingException, match="ZeroDivisionError"):
        write(**outputs(case, folder), **{when: lambda: 1 / 0})
    untouched()


@every_case
@pytest.mark.parametrize("has_links", [True, False])
def test_a_failure_of_any_rename_changes_nothing(case, has_links, folder, untouched, monkeypatch):
    def refuse(*_):
        raise PermissionError(13, "Permission denied")

    if not has_links:  # as on a memory stick
        monkeypatch.setattr(os, "link", refuse)
    rename = os.replace
    for failing in itertools.count():
        calls = itertools.count(-failing)
        monkeypatch.setattr(os, "replace", lambda *a, c=calls: (rename if next(c) else refuse)(*a))
        try:
            write(**outputs(case, folder))
            break
        except QgsProcessingException as error:
            assert "Permission denied" in str(error) and "Traceback" not in str(error)
        untouched()
    assert failing > 0


@every_case
def test_a_failure_of_the_last_commit_changes_nothing(case, folder, untouched, monkeypatch):
    def fail(_):
        raise RuntimeError("database or disk is full")

    monkeypatch.setattr(Transaction, "commit", fail)
    with pytest.raises(QgsProcessingException, match="disk is full"):
        write(**outputs(case, folder), LINES2="project.gpkg|layername=last")
    untouched()


class CancelsLater(Log):
    def __init__(self, asked):
        super().__init__()
        self._left = asked

    def isCanceled(self):
        self._left -= 1
        return self._left < 0


@every_case
def test_a_cancel_at_any_moment_changes_nothing_or_is_too_late(case, folder, untouched):
    for moment in itertools.count():
        log = CancelsLater(moment)
        if write(log, **outputs(case, folder)):
            break
        assert log.warnings[-1] == "Cancelled. This run changed no file."
        untouched()
    assert moment > 3 and "too late" in log.warnings[-1]
    assert (folder / "second.html").read_text() == PAGE


KILLED = """
import os, signal, sys
from pathlib import Path
from qgis.core import QgsApplication
application = QgsApplication([], False)
application.initQgis()
from fracpattern.algorithms.gis.writing.geopackages import Transaction
from fracpattern.algorithms.gis.writing.swap import Swap
from output_tools import write
from test_endings import CASES, destination

def kill(*_):
    os.kill(os.getpid(), signal.SIGKILL)

moment, taken, outputs = sys.argv[1], set(), {}
for number, (case, (kind, _, files, *table)) in enumerate(CASES.items()):
    if (key := (files, *table)) not in taken:
        taken.add(key)
        outputs[f"{kind}{number}"] = destination(case, Path.cwd())
if moment == "copying":
    put = Transaction.put
    Transaction.put = lambda *a, **k: kill(put(*a, **k))
    # More than SQLite would keep in its cache.
    write(LINES="project.gpkg|layername=earlier", rows=30_000)
Swap.carry_out = kill
write(**outputs, after=kill if moment == "working" else int)
"""


@pytest.mark.parametrize("moment", ["working", "copying", "about to rename"])
def test_a_kill_leaves_every_file_as_it_was(moment, folder, tmp_path):
    before, held, here = snapshot(folder), tables(folder / "project.gpkg"), Path(__file__).parent
    paths = os.pathsep.join([str(here), *filter(None, sys.path)])
    environment = {**os.environ, "PYTHONPATH": paths, "TMPDIR": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", KILLED, moment], env=environment, capture_output=True, text=True
    )
    assert done.returncode == -signal.SIGKILL, done.stderr
    differences = changed(before, folder)
    assert not differences & set(before)
    assert not differences or moment != "working"
    assert keys("project.gpkg|layername=earlier") == OLD
    assert tables(folder / "project.gpkg") == held
