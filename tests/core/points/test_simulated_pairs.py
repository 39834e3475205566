"""The rounded sums of simulated pairs, against the exact ones."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.affinity import translate
from shapely.geometry import Polygon, box

from fracpattern.core import PointPattern, Steps, Window, fan, g_question, k_question
from fracpattern.core.base.progress import silent

HOLED = Polygon([(0, 0), (30, 2), (28, 26), (15, 20), (2, 28)]) - box(8, 8, 13, 12)
WINDOWS = {
    "square": box(0, 0, 25, 25),
    "holed, far from the origin": translate(HOLED, 5e5, 7e6),
    "two parts": [box(0, 0, 20, 15), box(40, 30, 60, 50)],
}
QUESTIONS = {
    "g": (g_question, 1, {}),
    "a fan": (g_question, 1, {"azimuths": fan(37)}),
    "sectors that end on the axes": (g_question, 1, {"azimuths": [5, 85, 95, 175]}),
    "half a turn": (g_question, 1, {"azimuths": [20], "azimuth_tolerance": 90}),
    "cross g": (g_question, 2, {"azimuths": [0, 90]}),
    "K": (k_question, 1, {"azimuths": [100]}),
}


def both_ways(polygons, ask, groups, **options):
    window, rng = Window(polygons), np.random.default_rng(0)
    points = PointPattern(window.sample(400, rng), window)
    estimator = ask(*[points] * groups, **options).estimator
    runs = [
        [replace(points, xy=window.sample(rng.integers(390, 410), rng)) for _ in range(groups)]
        for _ in range(30)
    ]
    exact = np.array([estimator(patterns, silent) for patterns in runs])
    return exact, np.array(estimator.of_several(runs, True, silent))


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("question", QUESTIONS)
def test_rounding_is_slight_beside_chance(window, question):
    ask, groups, options = QUESTIONS[question]
    exact, rounded = both_ways(WINDOWS[window], ask, groups, distances=Steps(6, 40), **options)
    error = (rounded - exact) / np.maximum(exact.std(axis=0), 1e-9)
    assert 0 < error.std() < 0.08
    assert abs(error.mean()) < 0.02


@pytest.mark.parametrize(
    ("polygons", "options"),
    [
        (box(0, 0, 200, 0.5), {"distances": Steps(6, 40)}),
        ([box(0, 0, 20, 20), box(1e5, 0, 1e5 + 20, 20)], {"distances": Steps(6, 40)}),
        (box(0, 0, 25, 25), {"distances": [6], "azimuths": [45], "azimuth_tolerance": 0.01}),
        (box(0, 0, 25, 25), {"distances": Steps(6, 40), "inhomogeneous": True}),
    ],
    ids=["a strip", "distant parts", "a sliver of a sector", "a trend"],
)
def test_sums_stay_exact_where_rounding_would_show(polygons, options):
    assert np.array_equal(*both_ways(polygons, g_question, 1, **options), equal_nan=True)
