from pathlib import Path

import numpy as np
import pytest
from patterns import WINDOWS, random_points, thomas
from shapely.geometry import Point

from fracpattern.core import (
    FracPatternError,
    NullModel,
    PointPattern,
    Steps,
    Window,
    k_function,
    pair_correlation,
)

RECTANGLE, R = WINDOWS["rectangle"], np.array([0.3, 1.0, 2.5])


def eastwards(x, y):
    return 1 + 0.3 * x


def northwards(x, y):
    return 0.5 + 0.2 * y


def on_gradient(points, rng):
    return points.where(lambda some: rng.uniform(0, 4, len(some)) < eastwards(*some.xy.T))


def direct_k(first, second, weights, r, azimuth=0, tolerance=90):
    dx, dy = (second.xy[None] - first.xy[:, None]).transpose(2, 0, 1)
    off = np.abs((np.degrees(np.arctan2(dx, dy)) - azimuth + 90) % 180 - 90)
    d, terms = np.hypot(dx, dy), weights / ((10 - np.abs(dx)) * (8 - np.abs(dy)))
    return np.array([terms[(d > 0) & (d <= one) & (off <= tolerance)].sum() for one in r])


@pytest.mark.parametrize("cross", [False, True])
@pytest.mark.parametrize("as_values", [False, True])
def test_a_given_intensity_matches_direct_sums(cross, as_values):
    rng = np.random.default_rng(0)
    both = [random_points(RECTANGLE, count, rng) for count in (600, 250)[: 1 + cross]]
    trends = [eastwards, northwards][: 1 + cross]
    values = [trend(*points.xy.T) for trend, points in zip(trends, both)]
    given = values if as_values else trends
    options = {"distances": R, "azimuths": [50], "azimuth_tolerance": 20}
    options["intensity"] = given if cross else given[0]
    k, g = k_function(*both, **options), pair_correlation(*both, bandwidth=0.1, **options)
    for row, sector in enumerate([(0, 90), (50, 20)]):
        at, outer, inner = (
            direct_k(both[0], both[-1], 1 / np.outer(values[0], values[-1]), r, *sector)
            for r in (R, R + 0.1, R - 0.1)
        )
        assert k[row].value == pytest.approx(at)
        assert g[row].value == pytest.approx((outer - inner) / (0.4 * np.pi * R * sector[1] / 90))


def test_area_weights_match_a_direct_sum():
    window = WINDOWS["holes"]
    points = random_points(window, 150, np.random.default_rng(0))
    weight = 1 / eastwards(*points.xy.T)
    d = np.hypot(*(points.xy[None] - points.xy[:, None]).T)
    seen = [Point(xy).buffer(2, 256).intersection(window.polygon).area for xy in points.xy]
    direct = (4 * np.pi * weight / seen) @ ((d > 0) & (d <= 2)) @ weight / window.area
    found = k_function(points, distances=[2], correction="area", intensity=eastwards)
    assert found[0].value == pytest.approx([direct], rel=1e-4)


def test_a_given_intensity_matches_spatstat():
    table, theirs = (
        np.genfromtxt(
            Path(__file__).parent / "spatstat" / name,
            None,
            delimiter=",",
            names=True,
            encoding="utf-8",
        )
        for name in ("points.csv", "curves.csv")
    )
    xy = np.column_stack([table["x"], table["y"]])
    a, b = (PointPattern.from_points(xy[table["marks"] == name], RECTANGLE) for name in "ab")
    r = theirs["r"]
    k = k_function(a, distances=r, intensity=eastwards)
    cross_k = k_function(a, b, distances=r, intensity=(eastwards, northwards))
    g = pair_correlation(a, distances=r, bandwidth=0.1, intensity=eastwards)
    assert k[0].value == pytest.approx(theirs["k"], rel=1e-8)
    assert cross_k[0].value == pytest.approx(theirs["cross_k"], rel=1e-8)
    assert g[0].value == pytest.approx(theirs["g"], rel=0.005)


def test_an_estimated_intensity_matches_a_kernel_sum():
    rng = np.random.default_rng(0)
    points = on_gradient(random_points(RECTANGLE, 800, rng), rng)
    grid = (np.indices((100, 80)).reshape(2, -1).T + 0.5) / 10
    others, seen = (
        np.exp(-((points.xy[:, None] - xy) ** 2).sum(axis=2) / (2 * 1.5**2)).sum(axis=1)
        for xy in (points.xy, grid)
    )
    weights = np.outer(*[seen / (others - 1)] * 2)
    weights *= 80**2 / (weights.sum() - weights.trace())
    found = k_function(points, distances=R, inhomogeneous=True, trend_scale=1.5)
    assert found[0].value == pytest.approx(direct_k(points, points, weights, R), rel=0.005)
    assert (found.trend_scale, found.null_model) == (1.5, NullModel.KEEP_TREND)


def test_a_level_trend_gives_the_plain_curve():
    points = random_points(WINDOWS["holes"], 200, np.random.default_rng(0))
    level = pair_correlation(points, distances=R, inhomogeneous=True, trend_scale=1e6)
    assert level[0].value == pytest.approx(pair_correlation(points, distances=R)[0].value)


@pytest.mark.parametrize("options", [{"inhomogeneous": True}, {"intensity": eastwards}])
def test_clusters_are_told_from_a_gradient(options):
    rng, rejected = np.random.default_rng(0), np.zeros(3)
    for seed in range(10):
        plain = on_gradient(random_points(RECTANGLE, 1000, rng), rng)
        clustered = on_gradient(thomas(RECTANGLE, 4, 3, 0.15, rng), rng)
        rejected += [
            k_function(points, distances=Steps(2, 10), simulations=19, seed=seed, **how).p_value
            <= 0.05
            for points, how in ((plain, {}), (plain, options), (clustered, options))
        ]
    assert rejected[1] <= 3
    assert min(rejected[0], rejected[2]) >= 9


def test_strays_in_empty_ground_are_warned_of():
    xy = np.vstack([np.random.default_rng(0).uniform(0, 10, (300, 2)), [[90, 5]]])
    points = PointPattern.from_points(xy, Window.rectangle(0, 0, 100, 10))
    found = k_function(points, distances=R, inhomogeneous=True, simulations=19)
    assert np.isfinite(found[0].value).all()
    assert "nearly empty ground" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"intensity": np.ones(7)}, "one number for each of the 50 points"),
        ({"intensity": lambda x, y: x - 5}, "above zero"),
        ({"intensity": np.full(50, np.nan)}, "above zero"),
        ({"intensity": np.ones(50), "simulations": 19}, "as a function"),
        ({"inhomogeneous": True, "trend_scale": 0}, "must be at least"),
        ({"null_model": NullModel.KEEP_ABUTMENT}, "give a line layer"),
    ],
)
def test_what_cannot_be_done_is_refused(options, message):
    with pytest.raises(FracPatternError, match=message):
        k_function(random_points(RECTANGLE, 50, np.random.default_rng(0)), **options)
