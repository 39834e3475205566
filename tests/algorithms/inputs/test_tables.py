"""Logs as people keep them, through Processing."""

from datetime import date

import field_data
import numpy as np
import pytest
from field_data import case
from qgis.core import (
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
    QgsVectorLayer,
)
from qgis_tools import MEMORY, Log, column, layer, run, square, table
from workbooks import workbook

DEPTHS = [10.2, 10.9, 11.3, 12.5, 12.8, 14.1, 15.6, 15.9, 17.4, 18.0, 19.7, 20.2]
LOG = [["depth", "dip"], *([depth, 60] for depth in DEPTHS)]
HOLE = {"PLUNGE": 60, "HOLE_AZIMUTH": 225}
COUNTS = {"FROM_FIELD": "from", "TO_FIELD": "to", "COUNT_FIELD": "count"}


def spacing(source, **options):
    log = Log()
    options = {"POSITION_FIELD": "depth", "SIMULATIONS": 0, "OUTPUT": MEMORY, **options}
    results = run("scanlinespacing", log, INPUT=source, **options)
    return results, " ".join(log.warnings), " ".join(log.infos)


def cores(source, **options):
    log = Log()
    results = run("corespacing", log, INPUT=source, SIMULATIONS=19, **options)
    return results, " ".join(log.warnings)


def written(tmp_path, text):
    (tmp_path / "log.csv").write_text(text, encoding="utf-8")
    return str(tmp_path / "log.csv")


@pytest.mark.parametrize("opened", [str, QgsVectorLayer], ids=["path", "layer"])
@pytest.mark.parametrize(
    ("name", "warning", "note"),
    [
        ("hash_first_cell.csv", "", "Read 12 rows"),
        ("null_depth.csv", "'-999.25' means no data, in row 14", ""),
        ("summary_rows.csv", "row 15 ('Mean') and row 16 ('Count')", ""),
        ("units_row.txt", "", "row 2 holds units"),
        ("title_above_header.xlsx", "", "the header is row 3"),
        ("log_on_second_sheet.xlsx", "", "'Log' is read"),
        ("one_comma_cell.xlsx", "", ""),
    ],
)
def test_the_twelve_depths_are_found(name, warning, note, opened):
    source = opened(case(name))
    source = case(name) if name.endswith(".txt") else source  # QGIS opens no such file as a layer
    results, warnings, notes = spacing(source)
    assert (results["P10"], results["MEAN_SPACING"]) == pytest.approx((1.2, 10 / 11))
    assert warning in warnings and bool(warning) == bool(warnings)
    assert note in notes


def test_feet_change_the_threshold_of_rqd_and_label_the_results():
    results, warnings, _ = spacing(case("depth_in_feet.csv"), POSITION_FIELD="Depth (ft)")
    assert results["RQD"] == pytest.approx(47.5)
    assert "0.328 ft" in warnings and "3.00 per ft" in results["FINDINGS"]
    assert spacing(case("depth_in_feet.csv"), RQD_THRESHOLD=1)[0]["RQD"] == pytest.approx(27.5)


def test_a_negative_plunge_and_a_hole_in_the_plane_are_warned_of():
    options = {"DIP_FIELD": "dip", "DIP_DIRECTION_FIELD": "dipdir", **HOLE}
    warnings = spacing(case("negative_plunge.csv"), **{**options, "PLUNGE": -60})[1]
    assert "downward as negative: if the hole goes down, enter 60" in warnings
    assert "lies in the set's plane" in warnings
    assert not spacing(case("negative_plunge.csv"), **options)[1]


@pytest.mark.parametrize(
    ("dip", "direction"),
    [
        *(("dip", name) for name in ("dipdir", "quadrant", "degrees", "combined")),
        ("combined", "combined"),
        ("combined", None),
        (None, "combined"),
    ],
)
def test_each_notation_gives_the_true_spacing(dip, direction):
    results = spacing(
        case("orientation_notations.csv"), DIP_FIELD=dip, DIP_DIRECTION_FIELD=direction, **HOLE
    )[0]
    assert "(true: 0.787)" in results["FINDINGS"]


def test_holes_that_are_named_once_are_filled_down():
    results, warnings, _ = spacing(case("hole_named_once.csv"), GROUP_FIELD="hole")
    assert column(results["OUTPUT"], "group") == ["B1", "B2"]
    assert column(results["OUTPUT"], "p10") == pytest.approx([6 / 3.9] * 2)
    assert "only in rows 2 and 8, so each name is filled down" in warnings


@pytest.mark.parametrize(
    "fields",
    [
        {},
        COUNTS,
        {"TO_FIELD": "Field1", "COUNT_FIELD": "Field2", "HOLE_FIELD": "Field3"},
        {"FROM_FIELD": "field_1", "COUNT_FIELD": "field_2"},
        {"FROM_FIELD": "1", "TO_FIELD": "1", "COUNT_FIELD": "2"},
    ],
)
def test_counts_with_no_header_and_one_depth(fields):
    results, warnings = cores(case("counts_no_header.txt"), **fields)
    assert results["BEST_MODEL"] == "Poisson"
    assert results["MEDIAN_SPACING"] == pytest.approx(np.log(2) / 2.25, rel=1e-3)
    assert "With one depth for each interval" in warnings


def test_a_count_that_a_spreadsheet_made_a_date_is_named(tmp_path):
    rows = [["from", "to", "count"], *([k, k + 1, k % 4] for k in range(12))]
    rows[5][2] = date(2024, 5, 10)
    with pytest.raises(QgsProcessingException, match="row 6: '2024/05/10' is a date"):
        cores(workbook(tmp_path / "log.xlsx", Log=rows))


def test_both_depths_in_one_cell():
    source = table(interval=[f"{2 * k} - {2 * k + 2} m" for k in range(30)], count=[4, 6, 8] * 10)
    clean = table(top=np.arange(30) * 2.0, base=np.arange(1, 31) * 2.0, count=[4, 6, 8] * 10)
    assert cores(source)[0]["MEDIAN_SPACING"] == cores(clean)[0]["MEDIAN_SPACING"]


def test_frequencies_per_metre_over_depths_in_feet(tmp_path):
    rows = "".join(f"{k / 0.1524},{(k + 1) / 0.1524},{2 + k % 3}\n" for k in range(30))
    source = written(tmp_path, f"From (ft),To (ft),FF (1/m)\n{rows}")
    clean = table(top=np.arange(30) * 2.0, base=np.arange(1, 31) * 2.0, count=[4, 6, 8] * 10)
    results = cores(source, COUNT_FIELD="FF")[0]
    assert results["MEDIAN_SPACING"] == pytest.approx(cores(clean)[0]["MEDIAN_SPACING"], rel=1e-3)


def test_a_range_of_bearings_is_a_set():
    def sets(rule):
        options = {"INPUT": case("north_lines.geojson"), "WINDOW": case("window.geojson")}
        return run("sets", **options, SETS=rule)["FINDINGS"]

    assert sets("N10W-N10E") == sets("170-10")


def test_a_setting_that_was_used_or_left_alone_is_not_called_idle():
    log = Log()
    run("importtraces", log, INPUT=case("two_traces.txt"), CRS="EPSG:3067", OUTPUT=MEMORY)
    assert not log.warnings
    assert not spacing(table(depth=DEPTHS), PLUNGE="9e1", HOLE_AZIMUTH="0.00")[1]
    assert "'Plunge of the hole (°)' had no effect" in spacing(table(depth=DEPTHS), PLUNGE=45)[1]


@pytest.mark.parametrize("name", ["Field1", "field_1", "depth", None])
def test_fields_go_by_the_names_that_qgis_lists_too(name):
    source = QgsVectorLayer(case("title_above_header.xlsx"))
    assert source.fields().names()[0] == "Field1"
    assert spacing(source, POSITION_FIELD=name)[0]["P10"] == pytest.approx(1.2)


def test_a_chosen_sheet_is_the_only_one_read(tmp_path):
    path = workbook(tmp_path / "log.xlsx", Notes=[["June"], ["dry"]], A=LOG, B=LOG[:7])
    with pytest.raises(QgsProcessingException, match="sheets 'A' and 'B' of 'log' all have"):
        spacing(path)
    assert spacing(f"{path}|layername=B")[0]["P10"] == pytest.approx(6 / 3.9)
    assert spacing(QgsVectorLayer(f"{path}|layerid=1"))[0]["P10"] == pytest.approx(1.2)
    with pytest.raises(QgsProcessingException, match="'Notes' has no field 'depth'"):
        spacing(f"{path}|layername=Notes")
    with pytest.raises(QgsProcessingException, match="its sheets are 'Notes', 'A' and 'B'"):
        spacing(path, POSITION_FIELD="tiefe")


def test_the_first_of_several_logs_is_read_and_the_others_are_named(tmp_path):
    results, warnings, _ = spacing(workbook(tmp_path / "log.xlsx", A=LOG, B=LOG[:7]))
    assert results["P10"] == pytest.approx(1.2)
    assert "Only the first sheet is read, although 'A' and 'B'" in warnings


def test_merged_cells_in_the_header_and_the_hole_names(tmp_path):
    body = [[{0: "B1", 6: "B2"}.get(k), depth, 60] for k, depth in enumerate(DEPTHS)]
    rows = [["Log"], [], ["Hole", "Fracture"], [None, "Depth", "Dip"], [None, "ft", "°"], *body]
    results = spacing(workbook(tmp_path / "log.xlsx", Log=rows), GROUP_FIELD="hole")[0]
    assert column(results["OUTPUT"], "p10") == pytest.approx([6 / 3.9, 6 / 4.6])
    assert "per ft" in results["FINDINGS"]


def test_a_filter_a_selection_and_an_edit_are_respected(tmp_path):
    source = QgsVectorLayer(workbook(tmp_path / "log.xlsx", Log=LOG))
    QgsProject.instance().addMapLayer(source)
    source.selectByExpression("depth < 15")
    selected = QgsProcessingFeatureSourceDefinition(source.id(), True)
    assert spacing(selected)[0]["P10"] == pytest.approx(6 / 3.9)
    source.startEditing()
    source.deleteSelectedFeatures()
    assert spacing(source)[0]["P10"] == pytest.approx(6 / 4.6)
    source.rollBack()
    source.setSubsetString("depth < 13")
    assert spacing(source)[0]["P10"] == pytest.approx(5 / 2.6)
    QgsProject.instance().removeMapLayer(source)


def test_a_layer_may_hold_a_title_units_and_totals_too():
    cells = ["Log", None, "depth", "m", *map(str, DEPTHS), "Total"]
    source = table(Field1=cells, Field2=[None, None, "n", None, *["1"] * 12, "12"])
    assert spacing(source)[0]["P10"] == pytest.approx(1.2)
    assert spacing(table(depth=["m", *map(str, DEPTHS), "-9999"]))[0]["P10"] == pytest.approx(1.2)


def test_a_delimited_text_layer_does_not_lose_its_first_row_of_data(tmp_path):
    written(tmp_path, "".join(f"{depth},60\n" for depth in DEPTHS))
    uri = f"{(tmp_path / 'log.csv').as_uri()}?type=csv&geomType=none"
    source = QgsVectorLayer(uri, "log", "delimitedtext")
    assert spacing(source, POSITION_FIELD="field_1")[0]["P10"] == pytest.approx(1.2)


def test_gaps_are_converted_to_the_unit_of_the_log(tmp_path):
    gaps = written(tmp_path, "from (cm),to (cm)\n1300,1400\n")
    assert spacing(table(depth_m=DEPTHS), GAP_TABLE=gaps)[0]["P10"] == pytest.approx(12 / 9)


def test_no_data_in_a_mark_is_no_value():
    rng = np.random.default_rng(0)
    xy, width = rng.uniform(0, 10, (60, 2)), rng.uniform(1, 2, 60).tolist()

    def curve(last):
        points = layer("Point", xy, width=[*width[:-1], last])
        options = {"MARK_FIELD": "width", "SIMULATIONS": 0, "OUTPUT": MEMORY}
        return column(
            run("markcorrelation", INPUT=points, WINDOW=square(), **options)["OUTPUT"], "value"
        )

    assert curve(-9999.0) == curve(None)


def test_real_files_are_read_as_they_are():
    path = field_data.shared("data/labelled-scanlines/Cluster_X.txt")
    x = np.loadtxt(path)
    assert spacing(path, POSITION_FIELD=None)[0]["P10"] == pytest.approx(len(x) / np.ptp(x))
    results, warnings, _ = spacing(
        field_data.shared("data/well/picks.csv"),
        DIP_FIELD="dip",
        DIP_DIRECTION_FIELD="dipazimuth",
    )
    assert results["P10"] == pytest.approx(1142 / np.ptp(field_data.well_depths()))
    assert "per m" in results["FINDINGS"] and warnings.startswith("The planes are not one set")
