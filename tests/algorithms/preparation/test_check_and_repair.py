import field_data
import pytest
from damage import damaged
from qgis_tools import MEMORY, Log, column, layer, opened, rows, run, square


def case(name):
    return {
        "INPUT": field_data.shared(f"cases/{name}.geojson"),
        "WINDOW": field_data.shared("cases/window.geojson"),
    }


def test_an_overlap_in_the_middle_of_a_line_does_not_cut_it():
    files, log = case("overlap_mid_line"), Log()
    repair = run("repairtraces", log, **files, OUTPUT=MEMORY, LEFT=MEMORY)
    after = run("topology", INPUT=repair["OUTPUT"], WINDOW=files["WINDOW"])
    assert (after["TRACE_COUNT"], after["P20"]) == (2, pytest.approx(0.02))
    (left,) = rows(repair["LEFT"])
    assert (left["kind"], left["size"]) == ("overlap", pytest.approx(1))
    assert (repair["CHANGE_COUNT"], repair["LEFT_COUNT"]) == (0, 1)
    assert f"Left: overlap (1). {left['reason']}" in log.infos
    assert "Nothing needed" not in repair["FINDINGS"]


def test_an_undershoot_at_a_low_angle_is_mended():
    files = case("undershoot_left")
    assert column(run("checktraces", **files, OUTPUT=MEMORY)["OUTPUT"], "kind") == ["undershoot"]
    repair = run("repairtraces", **files, OUTPUT=MEMORY, CHANGES=MEMORY)
    (change,) = rows(repair["CHANGES"])
    assert (change["kind"], change["len_change"]) == ("undershoot", pytest.approx(0.05, rel=1e-3))
    assert run("checktraces", INPUT=repair["OUTPUT"], WINDOW=files["WINDOW"])["FAULT_COUNT"] == 0


def test_a_fracture_traced_twice_is_found_and_left(tmp_path):
    files, page = case("side_by_side"), tmp_path / "page.html"
    (found,) = rows(run("checktraces", **files, OUTPUT=MEMORY)["OUTPUT"])
    assert (found["kind"], found["size"]) == ("side by side", pytest.approx(1, abs=0.01))
    repair = run(
        "repairtraces", **files, REMOVE_SIDE_BY_SIDE=True, LEFT=MEMORY, OUTPUT_HTML=str(page)
    )
    (left,) = rows(repair["LEFT"])
    assert (left["kind"], left["feature"]) == ("side by side", found["feature"])
    assert left["reason"] in page.read_text(encoding="utf-8")


def test_a_twin_is_removed_only_on_request_and_the_rest_keep_their_fields():
    shapes = [[(3, 5.02), (6, 5.02)], [(1, 5), (9, 5)], None, [(4, 5.02), (4, 8)]]
    options = {"INPUT": layer("LineString", shapes, name=list("abcd")), "WINDOW": square()}
    kept = run("repairtraces", **options, OUTPUT=MEMORY)["OUTPUT"]
    assert column(kept, "name") == ["a", "b", "d"]
    done = run("repairtraces", **options, REMOVE_SIDE_BY_SIDE=True, OUTPUT=MEMORY, CHANGES=MEMORY)
    assert (column(done["OUTPUT"], "name"), done["LEFT_COUNT"]) == (["b", "d"], 0)
    assert [(row["kind"], row["len_change"]) for row in rows(done["CHANGES"])] == [
        ("side by side", pytest.approx(-3)),
        ("undershoot", pytest.approx(0.02)),
        ("no geometry", 0),
    ]


@pytest.mark.parametrize("distance", [None, 0.1])
@pytest.mark.parametrize(
    ("crs", "file", "has_window"),
    [
        ("EPSG:3067", "out.gpkg", True),
        ("EPSG:3067", "out.shp", False),
        ("EPSG:4326", "out.gpkg", False),
        ("EPSG:4326", "out.shp", True),
    ],
)
def test_a_saved_repair_needs_no_second(crs, file, has_window, distance, tmp_path):
    lines = damaged(field_data.trace_map("kb10-unrepaired")[0], 0.04, seed=0, share=0.6)
    traces = layer("LineString", lines.to_arrays())
    traces = run("native:reprojectlayer", INPUT=traces, TARGET_CRS=crs, OUTPUT=MEMORY)["OUTPUT"]
    window = field_data.map_files("kb10-unrepaired")["WINDOW"] if has_window else None
    options = {"WINDOW": window, "DISTANCE": distance}
    first = run("repairtraces", INPUT=traces, **options, OUTPUT=str(tmp_path / file), LEFT=MEMORY)
    assert first["CHANGE_COUNT"] > 50
    assert opened(first["OUTPUT"]).featureCount() <= len(lines)
    assert run("repairtraces", INPUT=first["OUTPUT"], **options)["CHANGE_COUNT"] == 0
    still = run("checktraces", INPUT=first["OUTPUT"], **options, OUTPUT=MEMORY)["OUTPUT"]
    assert column(still, "kind") == column(first["LEFT"], "kind")
