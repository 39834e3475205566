from dataclasses import replace

import numpy as np
import pytest

from fracpattern import core
from fracpattern.core.discs.sweeps import dimension_response
from fracpattern.core.inference.laws import PowerLaw

MODEL = core.DiscModel(
    core.Density.over([0] * 3, [15] * 3),
    [core.DiscSet(size=PowerLaw(2.5, 1, 6))],
    core.Sequential(4, largest_first=False),
    300,
)


def test_each_case_is_the_run_that_its_settings_give_alone():
    values = {"h": [100, 1, 1], "sequences": [3], "shadow_b": [2], "zone_a": [2, 3], "g": []}
    sweep = core.ensemble_sweep(MODEL, values, realisations=2, seed=5)
    assert [sweep.title(case) for case in sweep.series("h")[1]] == [
        "h 1, zone in plane 3",
        "h 100, zone in plane 3",
    ]
    rule = core.Sequential(3, 10, 1, (1, 2), (3, 0.5), largest_first=False)
    alone = core.ensemble(replace(MODEL, rule=rule), realisations=2, seed=5)
    assert sweep.results[3].dimension.tolist() == alone.dimension.tolist()
    at_100, at_1 = (sweep.results[case].dimension.mean() for case in (0, 2))
    response = dimension_response(sweep, "h")
    assert (response.at_one, response.slope) == pytest.approx((at_1, (at_100 - at_1) / 2))


def test_random_discs_meet_as_often_as_their_excluded_volume_says():
    """Isotropic discs of diameter d meet pi^2 d^3 / 8 times P30 others, or pi d / 2 times P32."""
    sets = [core.DiscSet(size=core.size_law("constant", 0.5))]
    sweep = core.percolation_sweep(
        replace(MODEL, sets=sets), {"sequences": [1]}, [0.4], realisations=1
    )
    ((size, meets),) = sweep.results[0].by_size
    assert size == pytest.approx(0.5) and meets == pytest.approx(np.pi * 0.5 / 2, rel=0.08)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"sequences": [1, 2.5]}, "whole numbers"),
        ({"h": [1, -1]}, "not below"),
        ({"g": [np.nan]}, "not a number"),
        ({"g": range(8), "h": range(8)}, "64 combinations"),
        ({"size": [1]}, "cannot be swept"),
    ],
)
def test_bad_values_are_refused_before_any_case_runs(values, message):
    with pytest.raises(core.FracPatternError, match=message):
        core.ensemble_sweep(MODEL, values, progress=lambda _: pytest.fail("It began."))
