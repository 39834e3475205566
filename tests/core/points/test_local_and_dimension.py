import numpy as np
import pytest
from patterns import WINDOWS, random_points
from scipy.spatial.distance import cdist
from scipy.stats import binom
from shapely.geometry import Point

from fracpattern.core import (
    FracPatternError,
    PointPattern,
    Window,
    correlation_dimension,
    local_k,
)
from fracpattern.core.inference.p_values import q_values

UNIT = Window.rectangle(0, 0, 1, 1)


def test_local_k_matches_a_direct_count_and_the_binomial():
    window = WINDOWS["holes"]
    points = random_points(window, 80, np.random.default_rng(0))
    local = local_k(points, distances=[2])
    count = (cdist(points.xy, points.xy) <= 2).sum(axis=1) - 1
    discs = [Point(xy).buffer(2, 256).intersection(window.polygon).area for xy in points.xy]
    share = np.array(discs) / window.area
    tail = np.minimum(binom.cdf(count, 79, share), binom.sf(count - 1, 79, share))
    assert local.count.tolist() == count.tolist()
    assert local.p_value == pytest.approx(np.minimum(2 * tail, 1), rel=1e-3)


def test_q_values_follow_benjamini_and_hochberg():
    assert q_values(np.array([0.04, 0.001, 0.03, 0.5])) == pytest.approx(
        [0.16 / 3, 0.004, 0.16 / 3, 0.5]
    )


def test_local_k_finds_a_planted_cluster_and_a_thin_patch():
    rng = np.random.default_rng(0)
    xy = rng.random((3000, 2))
    xy = xy[(np.hypot(*(xy - 0.7).T) > 0.15) | (rng.random(3000) < 0.15)]
    xy = np.vstack([xy, rng.normal(0.25, 0.015, (60, 2))])
    local = local_k(PointPattern.from_points(xy, UNIT))
    assert (local.verdict[-60:] == "clustered").mean() > 0.9
    assert np.median(np.hypot(*(xy[local.verdict == "anticlustered"] - 0.7).T)) < 0.15
    elsewhere = (np.hypot(*(xy - 0.7).T) > 0.25) & (np.hypot(*(xy - 0.25).T) > 0.15)
    assert (local.verdict[elsewhere] != "random").mean() < 0.02


@pytest.mark.parametrize("space", [2, 3])
def test_random_points_have_the_dimension_of_their_space(space):
    rng = np.random.default_rng(0)
    fits = [
        correlation_dimension(
            random_points(UNIT, 1000, rng), z=rng.random(1000) if space == 3 else None
        )
        for _ in range(40)
    ]
    dimensions = [fit.dimension for fit in fits]
    assert np.mean(dimensions) == pytest.approx(space, abs=3.5 * np.std(dimensions) / np.sqrt(39))
    assert sum(fit.interval[0] < space < fit.interval[1] for fit in fits) >= binom.ppf(
        0.001, 40, 0.95
    )


def test_without_edge_correction_the_dimension_is_too_low():
    rng = np.random.default_rng(0)
    points, z = random_points(UNIT, 4000, rng), rng.random(4000)
    fit = correlation_dimension(points, z=z, fit_from=0.05, fit_to=0.25, edge_correction=False)
    assert fit.fit_range == pytest.approx((0.05, 0.25))
    assert fit.interval[1] < 2.95


def test_a_sierpinski_triangle_has_its_dimension():
    corners = np.array([(0, 0), (1, 0), (0.5, np.sqrt(0.75))])
    choices = corners[np.random.default_rng(0).integers(3, size=(4000, 25))]
    xy = np.einsum("nkd,k->nd", choices, 0.5 ** np.arange(1, 26))
    fit = correlation_dimension(PointPattern.from_points(xy, UNIT), fit_from=0.002, fit_to=0.05)
    assert fit.dimension == pytest.approx(np.log2(3), abs=0.04)
    assert not fit.warnings


@pytest.mark.parametrize(
    ("count", "options", "cause"),
    [
        (8, {}, "Too few pairs"),
        (99, {"fit_from": 1}, "fitting range"),
        (99, {"fit_to": 1.2}, "too small"),
    ],
)
def test_a_dimension_that_cannot_be_fitted_is_named(count, options, cause):
    with pytest.raises(FracPatternError, match=cause):
        correlation_dimension(random_points(UNIT, count, np.random.default_rng(0)), **options)


def test_coincident_points_do_not_drag_the_dimension_down():
    xy = np.random.default_rng(0).random((1000, 2))
    fit = correlation_dimension(PointPattern.from_points(np.vstack([xy, xy[:100]]), UNIT))
    assert fit.dimension == pytest.approx(2, abs=0.08)
    assert "share the place of 100" in fit.warnings[0]
