"""A new user's first minutes, in the real desktop."""

import pytest
from prerequisites import require_program

from scripts.desktop import run_walk
from scripts.package import ROOT


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    require_program("xvfb-run")
    walk = ROOT / "scripts" / "walks" / "first_minutes.py"
    return run_walk(walk, tmp_path_factory.mktemp("screens"))


def test_the_main_tool_is_first_in_the_toolbox(seen):
    groups = list(seen["toolbox"])
    assert seen["toolbox"][groups[0]][0] == "Analyse a trace map"
    assert "repair" in groups[1] and groups[-1] == "Example models"


def test_the_example_fills_the_map_of_a_new_project_in_degrees(seen):
    assert seen["crs before"] == "EPSG:4326"
    assert 42 < seen["map width"] < 90


def test_the_button_finds_the_story_that_the_example_was_grown_with(seen):
    for part in (
        "The window of 1,082 m²",
        "N20 is evenly spaced",
        "N110 is younger than N20",
        "N155 runs in corridors",
    ):
        assert part in seen["findings"]


def test_results_are_named_grouped_and_stacked(seen):
    results, example = seen["layers"]
    (names,) = results.values()
    assert list(results) == ["Example – Analyse a trace map"]
    assert set(names[:2]) == {"[Nodes – Example]", "[Trace centres – Example]"}
    assert names[2:4] == ["Traces – Example", "Zones – Example"]
    hidden = ["[Example stations]", "[Example lineaments]"]
    assert example == {"FracPattern example": [*hidden, "Example", "Example mapped area"]}


def test_help_the_report_and_the_manual_open(seen):
    assert [title.partition(" – ")[0] for title in seen["opened"]] == [
        "Analyse a trace map",
        "Fracture pattern analysis: Example",
        "FracPattern",
    ]


def test_a_batch_of_reports_ends_and_they_can_be_told_apart(seen):
    assert seen["batch is unlocked"]
    assert seen["reports"] == [
        "Example – Analyse a trace map",
        "north – Sets and rose",
        "south – Sets and rose",
        "sets [summary]",
    ]


def test_reloading_leaves_one_menu_and_button_and_unloading_none(seen):
    assert seen["menus and buttons"] == [1, 1, 0, 0]
