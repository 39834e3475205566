"""Rows that look like totals but are data, and the reverse, through Processing."""

import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, run, table

DEPTHS = [10.2, 10.9, 11.3, 12.5, 12.8, 14.1, 15.6, 15.9, 17.4, 18.0, 19.7, 20.2]
COUNTS = [2, 0, 3, 1, 5, 2, 4, 0, 1, 3, 6, 2, 1, 0, 2, 3, 4, 1, 2, 3]


def lines(form):
    return "".join(form.format(n=n, z=depth) + "\n" for n, depth in enumerate(DEPTHS, 1))


@pytest.fixture
def spacing(provider, tmp_path):
    def spacing(source, **options):
        if isinstance(source, str):
            (tmp_path / "log.csv").write_text(source, encoding="utf-8")
            source = str(tmp_path / "log.csv")
        log, options = Log(), {"POSITION_FIELD": "depth", "SIMULATIONS": 0, **options}
        return run("scanlinespacing", log, INPUT=source, **options), " ".join(log.warnings)

    return spacing


@pytest.mark.parametrize(
    "labels",
    [
        ["NE"] * 11 + ["N"],
        ["total core loss"] + [None] * 11,
        ["rough"] * 5 + ["Total water loss"] + ["rough"] * 6,
        ["A"] * 6 + ["Total"] * 6,
        [f"SUM-{n}" for n in range(12)],
    ],
)
def test_a_label_does_not_remove_a_row_that_continues_the_log(spacing, labels):
    results, warnings = spacing(table(note=labels, depth=DEPTHS))
    assert (results["P10"], warnings) == (pytest.approx(1.2), "")


@pytest.mark.parametrize(("place", "label"), [(19, "average"), (9, "Total core loss")])
def test_nor_an_interval_of_core(provider, place, label):
    columns = {"top": list(range(20)), "base": list(range(1, 21)), "count": COUNTS}
    notes = [label if row == place else "good" for row in range(20)]
    plain, noted = (
        run("corespacing", INPUT=source, SIMULATIONS=19)["MEDIAN_SPACING"]
        for source in (table(**columns), table(note=notes, **columns))
    )
    assert noted == plain


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("set,depth\n" + lines("J1,{z}") + "\nSet,Count\nJ1,6\nJ2,6\n", "row 17 ('J2')"),
        ("no,depth\n" + lines("{n},{z}") + "\nSummary\nset,spacing\n1,0.9\n", "row 17 ('1')"),
        ("depth\n" + lines("{z}") + "\n10.2\n20.2\n14.88\n", "row 15 ('10.2')"),
        ("no,depth\n" + lines("{n},{z}") + ",14.88333\n", "row 14"),
        ("laji,depth\n" + lines("rako,{z}") + "Keskiarvo,14.88\nLukumäärä,12\n", "row 15"),
        ("set,depth\n" + lines("J1,{z}") + "EOH,21\n", "row 14 ('EOH')"),
        ("set,depth\n" + lines("J1,{z}") + "Total metres,21\nN,12\n", "row 14"),
        ("set,depth\n" + lines("J1,{z}") + "N,12\n", "row 14 ('N')"),
        ("set,depth\n" + lines("J1,{z}") + "Total,21\n\nDrilled,2024\n", "row 14"),
        ("depth\n" + lines("{z}") + "-8888\n999.99\n", "mean no data"),
        ("depth,dip\n" + lines("{z},60") + "# checked on 12 May, 2020\n", ""),
        ("depth,dip\n# run 1, 12\n" + lines("{z},60"), ""),
        ("hole,depth\n" + lines("B1,{z}") + "# logged by JS, 2020\n", ""),
        ("hole,depth,azimuth,dip\nB1,45.5,120,60\n\nno,depth\n" + lines("{n},{z}"), ""),
        ("hole,depth,azimuth\nB1,45.5,120\nno,depth\n" + lines("{n},{z}"), ""),
        ("no\t\tdepth\tdip\n" + lines("{n}\t{z}\t60"), "Tabs align"),
    ],
    ids=range(16),
)
def test_what_stands_around_the_log_is_left_out(spacing, text, warning):
    results, warnings = spacing(text)
    assert results["P10"] == pytest.approx(1.2)
    assert warning in warnings if warning else not warnings


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        ("depth\n" + lines("{z}") + "-1\n", {}, "has -1 in row 14"),
        ("laji,depth\n" + lines("rako,{z}") + "rako,13\n", {}, "but for its last row 14"),
        ("Hole ID,depth\n" + lines("B1,{z}") + lines("B2,{z}1"), {}, "read as one line"),
        ("set,depth\nJ1,9\n" + lines(",{z}"), {"SET_FIELD": "set"}, "fill them down"),
        ("depth,dip\n9,-1\n" + lines("{z},60"), {"DIP_FIELD": "dip"}, "'-1' means no data"),
    ],
    ids=range(5),
)
def test_a_doubt_is_told(spacing, text, options, warning):
    assert warning in spacing(text, **options)[1]


def test_further_holes_are_not_taken_for_a_second_table(spacing):
    text = "hole,depth\n" + lines("North,{z}") + "\nSouth,not logged\nEast,1\nEast,2\nEast,4\n"
    with pytest.raises(QgsProcessingException, match="row 15: 'not logged'"):
        spacing(text, GROUP_FIELD="hole")


@pytest.mark.parametrize("name", ["DEPTHFT", "DEPT.F", "Depth (f)", "Footage", "z (ft below 2 m)"])
def test_short_forms_of_feet(spacing, name):
    # Of pieces of 0.3, 0.7 and 1 ft, the first is under 0.1 m.
    assert spacing(f"{name}\n1\n1.3\n2\n3\n", POSITION_FIELD=name)[0]["RQD"] == pytest.approx(85)


def test_lines_with_no_paint_and_frames_of_text_are_no_traces(provider, tmp_path):
    (tmp_path / "map.svg").write_text(
        '<svg><style>.a{stroke-opacity:0}</style><g fill="none" stroke="red"><path d="M0 0h5"/>'
        '<path class="a" d="M0 1h5"/><path style="stroke:none" d="M0 2h5"/></g>'
        '<flowRoot><flowRegion><path d="M0 3h5"/></flowRegion></flowRoot></svg>'
    )
    log = Log()
    results = run("importtraces", log, INPUT=str(tmp_path / "map.svg"), OUTPUT=MEMORY)
    assert (results["TRACE_COUNT"], log.warnings) == (1, ["Left out: hidden lines (2)."])
