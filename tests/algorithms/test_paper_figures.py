"""The runs that draw the papers' figures give their outputs, and pages that hold those figures."""

from pathlib import Path

import field_data
import numpy as np
import pytest
from qgis.core import QgsProcessingException
from qgis_tools import MEMORY, Log, column, rows, run, table

BOX = {"EXTENT": "0,12,0,12", "MAX_LENGTH": 6, "REALISATIONS": 2}


def page(results):
    return Path(results["OUTPUT_HTML"]).read_text(encoding="utf-8")


def test_a_gap_is_filled_from_a_reference():
    x = np.append(np.arange(0.5, 20), np.random.default_rng(0).uniform(40, 60, 100))
    line = {"INPUT": table(at=x), "POSITION_FIELD": "at", "START": 0, "END": 60, "GAPS": "20-40"}
    made = run(
        "scanlinereconstruct",
        **line,
        REFERENCE="40 to 60",
        ITERATIONS=1500,
        OUTPUT=MEMORY,
        OUTPUT_HTML=MEMORY,
    )
    assert column(made["OUTPUT"], "observed").count(0) == 100
    for label in ("After 1,024 moves", "other observed rock", "gaps read as unfractured"):
        assert label in page(made)
    with pytest.raises(QgsProcessingException, match="Nothing was observed in the reference"):
        run("scanlinereconstruct", **line, REFERENCE="22-30")


def test_hornelen_has_about_the_form_of_equation_8():
    found = run(
        "markcorrelation",
        INPUT=field_data.shared("data/hornelen/traces.gpkg"),
        WINDOW=field_data.shared("data/hornelen/window.gpkg"),
        MAX_DISTANCE=2,
        BANDWIDTH="0.09, 0.2, 0.7",
        FORMS=MEMORY,
        OUTPUT_HTML=MEMORY,
    )
    (row,) = rows(found["FORMS"])
    start, level, reach, exponent = (row[key] for key in ("start", "level", "range", "exponent"))
    assert (found["FORM_START"], found["FORM_RANGE"]) == (start, reach)
    r = np.array([0.1, 0.3, 0.5, 1])
    ours = start + (level - start) * np.minimum(r / reach, 1) ** exponent
    assert ours == pytest.approx(np.minimum(0.2 + np.sqrt(r), 1), abs=0.1)
    assert "fitted form" in page(found)


def test_k_without_edge_correction_is_drawn_but_changes_no_result(small_map):
    options = {**small_map, "SIMULATIONS": 0, "OUTPUT": MEMORY}
    both = run("kfunction", **options, UNCORRECTED=True, OUTPUT_HTML=MEMORY)
    assert "no edge correction" in page(both)
    assert rows(both["OUTPUT"]) == rows(run("kfunction", **options)["OUTPUT"])


def test_a_sweep_has_a_row_for_each_case_and_leads_with_its_first():
    model = {**BOX, "COUNT": 200, "SEQUENCES": 3, "SIZE_ORDER": 1}
    sweep = run(
        "ensemble3d",
        **model,
        SWEEP_G="5, 0",
        SWEEP_H="10, 100",
        OUTPUT=MEMORY,
        CASES=MEMORY,
        OUTPUT_HTML=MEMORY,
    )
    cases = rows(sweep["CASES"])
    assert [(row["g"], row["h"]) for row in cases] == [(5, 10), (5, 100), (0, 10), (0, 100)]
    assert column(sweep["OUTPUT"], "h") == [10, 10, 100, 100] * 2
    assert sweep["DIMENSION"] == run("ensemble3d", **model, G=5)["DIMENSION"]
    assert cases[3]["dimension"] == run("ensemble3d", **model, G=0, H=100)["DIMENSION"]
    assert "h, at g 5" in page(sweep)


def test_percolation_is_overlaid_by_sequences():
    sweep = run("percolation3d", **BOX, SWEEP_SEQUENCES="1, 3", OUTPUT=MEMORY, OUTPUT_HTML=MEMORY)
    assert column(sweep["OUTPUT"], "sequences") == [1] * 5 + [3] * 5
    assert "sequences 3</text>" in page(sweep)


def test_a_sweep_of_too_few_fractures_still_makes_its_page():
    made = run("ensemble3d", **BOX, COUNT=1, SWEEP_H="1, 10", OUTPUT_HTML=MEMORY)
    assert made["DIMENSION"] is None and "too few fractures" in made["FINDINGS"]


def test_traces_take_the_order_of_sizes_too():
    model = {"EXTENT": "0,30,0,30", "PLACEMENT": 2, "LENGTH_LAW": 4, "SEQUENCES": 3}
    log = Log()
    first, second = (
        rows(run("simulatetraces", log, **model, SIZE_ORDER=order, OUTPUT=MEMORY)["OUTPUT"])
        for order in (0, 1)
    )
    assert first != second and not log.warnings
