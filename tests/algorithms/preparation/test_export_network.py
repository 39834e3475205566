from pathlib import Path

import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, layer, run

from fracpattern import core
from fracpattern.algorithms.preparation.export_network import FORMATS

LINES = np.array([[(0, 0), (30, 0)], [(10, -10), (10, 30)], [(0, 20), (30, 30)]])


def segments(made):
    return np.genfromtxt(made["OUTPUT"], delimiter=",", skip_header=1)[:, 1:].reshape(-1, 2, 2)


def test_the_options_are_the_formats_of_the_library():
    assert list(FORMATS.items()) == [(one.label, one.extension) for one in core.EXPORT_FORMATS]


@pytest.mark.parametrize("number", range(5))
def test_a_simulated_network_goes_to_a_file_named_for_its_format(number):
    extent = "500000,500020,7000000,7000020 [EPSG:3067]"
    discs = run("simulate3d", EXTENT=extent, COUNT=8, STRIKES="0, 90", OUTPUT=MEMORY)["OUTPUT"]
    made = run("exportnetwork", INPUT=discs, FORMAT=number, OUTPUT=MEMORY, PIECES=MEMORY)
    assert Path(made["OUTPUT"]).suffix[1:] == list(FORMATS.values())[number]
    assert "np." not in Path(made["OUTPUT"]).read_text(encoding="utf-8")
    assert column(made["PIECES"], "set") == column(discs, "set")
    assert made["SHIFT_X"] == (500010 if number == 1 else 500000)


def test_feet_become_metres_and_the_shift_leads_back():
    far, log = LINES + np.array([2_000_000, 700_000]), Log()
    traces = layer("LineString", far, "EPSG:2227", width=[0.001, None, 0.003], kind=["a", "b", "a"])
    fields = {"APERTURE_FIELD": "width", "SET_FIELD": "kind"}
    made = run("exportnetwork", log, INPUT=traces, FORMAT=2, **fields, OUTPUT=MEMORY, PIECES=MEMORY)
    assert made["SCALE"] == pytest.approx(0.3048, rel=1e-5)
    shift = np.array([made["SHIFT_X"], made["SHIFT_Y"]])
    np.testing.assert_allclose(segments(made) / made["SCALE"] + shift, far, atol=1e-6, rtol=0)
    assert column(made["PIECES"], "aperture") == [0.001, 0.0001, 0.003]
    assert column(made["PIECES"], "set") == ["a", "b", "a"]
    assert any("blank in row 2" in one for one in log.warnings)
    assert any(one.startswith("Subtracted 2000000 from x") for one in log.infos)


def test_traces_keep_the_sets_of_their_own_field_unless_others_are_asked_for():
    given = {"INPUT": layer("LineString", LINES, set=["a", "b", "a"]), "PIECES": MEMORY}
    assert column(run("exportnetwork", **given)["PIECES"], "set") == ["a", "b", "a"]
    assert column(run("exportnetwork", **given, SETS="none")["PIECES"], "set") == ["all"] * 3


def test_degrees_become_metres():
    traces = layer("LineString", LINES * 1e-5 + (10, 0), "EPSG:4326")
    first = segments(run("exportnetwork", INPUT=traces, FORMAT=2, OUTPUT=MEMORY))[0]
    assert np.linalg.norm(first[1] - first[0]) == pytest.approx(33.396, rel=1e-3)


def test_an_assumed_height_and_a_wrong_extension_are_told(tmp_path):
    log = Log()
    traces = layer("LineString", LINES)
    run("exportnetwork", log, INPUT=traces, FORMAT=0, OUTPUT=str(tmp_path / "a.vtk"))
    assert (tmp_path / "a.vtk").read_text().startswith("BEGIN FORMAT")
    assert any("upright wall 32 high" in one for one in log.warnings)
    assert any("extension .fab" in one for one in log.warnings)


@pytest.mark.parametrize(
    ("extension", "start"),
    {"VTK": "# vtk", "geo": "//", "csv": "FID", "dat": "nPolygons", "txt": "BEGIN"}.items(),
)
def test_without_a_format_the_extension_decides(tmp_path, extension, start):
    log, path = Log(), tmp_path / f"a.{extension}"
    run("exportnetwork", log, INPUT=layer("LineString", LINES), OUTPUT=str(path))
    assert path.read_text().startswith(start)
    assert any("expect the extension" in one for one in log.warnings) == (extension == "txt")


def test_a_refused_run_keeps_the_old_file(tmp_path):
    (old := tmp_path / "a.fab").write_text("old")
    traces = layer("LineString", LINES, width=[0.1, -1.0, 0.1])
    with pytest.raises(QgsProcessingException, match="negative in row 2"):
        run("exportnetwork", INPUT=traces, APERTURE_FIELD="width", OUTPUT=str(old))
    assert old.read_text() == "old"
