"""Crushed zones through Processing, in any unit."""

import numpy as np
import pytest
from qgis_tools import MEMORY, Log, column, run

SOUND = [2, 0, 3, 1, 5, 2, 4, 0, 1, 3, 6, 2, 1, 0, 2, 3, 4, 1, 2, 3]


def logged(tmp_path, counts, unit="m", step=1.0, **options):
    lines = [f"{k * step},{(k + 1) * step},{count}" for k, count in enumerate(counts)]
    path, log = tmp_path / "log.csv", Log()
    path.write_text("\n".join([f"from ({unit}),to ({unit}),count", *lines]), encoding="utf-8")
    fields = {"FROM_FIELD": f"from ({unit})", "TO_FIELD": f"to ({unit})"}
    results = run("corespacing", log, INPUT=str(path), ZONES=MEMORY, **fields, **options)
    return results, " ".join(log.warnings)


@pytest.mark.parametrize(("unit", "metre"), [("cm", 100), ("mm", 1000), ("ft", 1 / 0.3048)])
def test_the_same_core_has_the_same_zones_in_any_unit(tmp_path, unit, metre):
    counts = [*SOUND, 25, *SOUND]
    results, _ = logged(tmp_path, counts, unit, metre)
    assert column(results["ZONES"], "kind") == ["intact", "crushed", "intact"]
    in_metres = logged(tmp_path, counts)[0]["MEDIAN_SPACING"]
    assert results["MEDIAN_SPACING"] == pytest.approx(in_metres * metre, rel=1e-3)


def test_no_kind_above_ten_per_metre_has_the_name_of_sound_rock(tmp_path):
    counts = np.random.default_rng(0).poisson(np.tile(np.repeat([2, 25, 90], 10), 2))
    kinds = column(logged(tmp_path, counts)[0]["ZONES"], "kind")
    assert kinds == ["intact", "broken", "crushed"] * 2


@pytest.mark.parametrize(("count", "held"), [(75, "120"), (">74", "at least 120")])
def test_the_findings_give_the_mean_rate_and_reject_poisson(tmp_path, count, held):
    findings = logged(tmp_path, [*SOUND, count], step=20 / 21)[0]["FINDINGS"]
    assert f"holds {held} fractures, or 6.00 per m" in findings
    assert "(Poisson) do not fit" in findings
    assert "do not fit" not in logged(tmp_path, SOUND)[0]["FINDINGS"]


def test_a_count_that_nobody_could_make_is_named(tmp_path):
    assert "row 22 means over 1,000" in logged(tmp_path, [*SOUND, 5000, *SOUND])[1]


def test_frequencies_beside_depths_in_feet_are_said_to_be_per_foot(tmp_path):
    assert "fractures per ft" in logged(tmp_path, SOUND, "ft", 5, VALUES=2)[1]
