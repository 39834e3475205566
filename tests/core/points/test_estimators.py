import tracemalloc

import field_data
import numpy as np
import pytest
from patterns import WINDOWS, benchmark, random_points, thomas
from shapely.geometry import Point

from fracpattern.core import (
    FracPatternError,
    PointPattern,
    Steps,
    Window,
    k_function,
    mark_correlation,
    pair_correlation,
)

RECTANGLE = WINDOWS["rectangle"]
R = np.array([0.05, 0.3, 1.0, 2.5, 6.0])


class DirectSum:
    """The formulas as written, over all ordered pairs in the 10 by 8 rectangle."""

    def __init__(self, points, others=None, azimuth=None, tolerance=90):
        partners = points if others is None else others
        dx, dy = (partners.xy[None] - points.xy[:, None]).transpose(2, 0, 1)
        self.d = np.hypot(dx, dy)
        self.pair = ~np.eye(len(points), dtype=bool) if others is None else self.d >= 0
        self.scale, self.share = 80 / self.pair.sum(), tolerance / 90
        if azimuth is not None:
            self.pair &= (
                np.abs((np.degrees(np.arctan2(dx, dy)) - azimuth + 90) % 180 - 90) <= tolerance
            )
        self.w = 80 / ((10 - np.abs(dx)) * (8 - np.abs(dy)))

    def k(self, r):
        return self.scale * self.w[self.pair & (self.d <= r)].sum()

    def g(self, r, h):
        area = 4 * np.pi * r * h if r >= h else np.pi * (r + h) ** 2
        return self.scale * self.w[self.pair & (np.abs(self.d - r) <= h)].sum() / area / self.share

    def mean(self, values, r, h):
        ring = self.pair & (np.abs(self.d - r) <= h)
        return np.average(values[ring], weights=self.w[ring]) if ring.any() else np.nan


@pytest.mark.parametrize("cross", [False, True])
@pytest.mark.parametrize(
    ("azimuth", "tolerance"), [(None, 90), (0, 5), (88, 15), (130, 60), (20, 90)]
)
@pytest.mark.parametrize("top", [1, 5])
def test_k_and_g_match_a_direct_sum(cross, azimuth, tolerance, top):
    rng, r = np.random.default_rng(0), R[: top + 1]
    points = random_points(RECTANGLE, 700, rng)
    others = random_points(RECTANGLE, 300, rng) if cross else None
    direct = DirectSum(points, others, azimuth, tolerance)
    options = {"distances": r, "azimuth_tolerance": tolerance}
    options["azimuths"] = [] if azimuth is None else [azimuth + 7, azimuth]
    k = k_function(points, others, **options)[-1].value
    g = pair_correlation(points, others, bandwidth=(0.1, 0.4, 1.0), **options)[-1].value
    assert k == pytest.approx([direct.k(x) for x in r], rel=1e-9)
    assert g == pytest.approx([direct.g(x, 0.1 if x < 1 else 0.4) for x in r], rel=1e-9)


@pytest.mark.parametrize("statistic", ["correlation", "variogram", "parallelism"])
@pytest.mark.parametrize("simulations", [0, 3])
def test_mark_statistics_match_a_direct_sum(statistic, simulations):
    points = random_points(RECTANGLE, 120, np.random.default_rng(0))
    m, a = points.marks["length"], np.radians(points.marks["azimuth"])
    mark, values = {
        "correlation": ("length", np.outer(m, m) / m.mean() ** 2),
        "variogram": ("length", np.subtract.outer(m, m) ** 2 / 2),
        "parallelism": ("azimuth", np.cos(2 * np.subtract.outer(a, a))),
    }[statistic]
    curves = mark_correlation(
        points,
        mark,
        statistic=statistic,
        distances=R,
        azimuths=[60],
        bandwidth=0.02,
        simulations=simulations,
    )
    for curve, direct in zip(curves, (DirectSum(points), DirectSum(points, None, 60, 5))):
        expected = [direct.mean(values, r, 0.02) for r in R]
        assert curve.value == pytest.approx(expected, rel=1e-9, nan_ok=True)
    assert np.isnan(curves[1].value[0])


def test_the_area_correction_matches_a_direct_sum():
    window = WINDOWS["holes"]
    points = random_points(window, 60, np.random.default_rng(0))
    d = DirectSum(points).d
    expected = [
        sum(
            ((row <= r).sum() - 1) / Point(xy).buffer(r, 256).intersection(window.polygon).area
            for xy, row in zip(points.xy, d)
        )
        * (np.pi * r**2 * window.area / (60 * 59))
        for r in R
    ]
    assert k_function(points, distances=R, correction="area")[0].value == pytest.approx(
        expected, rel=1e-5
    )


@pytest.mark.parametrize(("name", "h", "k_error"), [("hornelen", 0.1, 1e-6), ("kb11", 0.25, 2e-3)])
def test_every_column_of_spatstat_is_matched(name, h, k_error):
    columns = field_data.beside_spatstat(name, h)
    for column, error in [
        ("k_translation", k_error),
        ("k_azimuth_60", k_error),
        ("k_none", 1e-6),
        ("pcf", 0.01),
        ("kmm", 0.01),
        ("variogram", 0.01),
    ]:
        ours, theirs = columns[column]
        assert ours == pytest.approx(theirs, rel=error), column


def assert_mean(samples, theory):
    """Four standard errors, since each test compares a few dozen means."""
    error = np.std(samples, axis=0, ddof=1) / np.sqrt(len(samples))
    assert (np.abs(np.mean(samples, axis=0) - theory) <= 4 * error).all()
    assert np.median(error / theory) < 0.03


@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
@pytest.mark.parametrize("correction", ["translation", "area"])
def test_random_points_give_a_normalised_k_of_one(window, correction):
    rng = np.random.default_rng(0)
    options = {"distances": [0.5, 1, 2], "azimuths": [0, 45, 90, 135], "correction": correction}
    runs = [k_function(random_points(window, 250, rng), **options) for _ in range(50)]
    assert_mean([[curve.normalised for curve in run] for run in runs], 1.0)


def test_a_thomas_process_gives_its_k_and_g():
    rng, window, kappa, sigma = np.random.default_rng(0), Window.rectangle(0, 0, 40, 40), 0.5, 0.3
    r = np.array([0.2, 0.5, 1.0, 2.0])
    patterns = [thomas(window, kappa, 5, sigma, rng) for _ in range(25)]
    decay = np.exp(-(r**2) / (4 * sigma**2))
    k = [k_function(points, distances=r)[0].value for points in patterns]
    g = [pair_correlation(points, distances=r, bandwidth=0.02)[0].value for points in patterns]
    assert_mean(k, np.pi * r**2 + (1 - decay) / kappa)
    assert_mean(g, 1 + decay / (4 * np.pi * kappa * sigma**2))


def test_benchmark_traces_are_random_and_their_branches_have_a_pole():
    networks = [benchmark(100, seed) for seed in range(12)]
    options = {"distances": [0.5, 1, 2, 4, 8], "azimuths": [0, 45, 90, 130], "bandwidth": 0.3}
    runs = [pair_correlation(network.traces.centres(), **options) for network in networks]
    # The median rule leaves a rim without centres, which makes the rest a few percent denser.
    means = np.mean([[curve.value for curve in run] for run in runs], axis=0)
    assert means == pytest.approx(np.full(means.shape, 1.04), abs=0.12)

    branches = networks[0].branches.centres()
    curves = pair_correlation(branches, distances=[0.1, 0.3, 1, 2, 8], azimuths=[0], bandwidth=0.08)
    assert (np.diff(curves.isotropic.value[:4]) < 0).all()
    assert curves.isotropic.value[0] > 3
    assert curves.along(0).value[1] > 2 * curves.isotropic.value[1]
    assert curves.isotropic.value[-1] == pytest.approx(1, abs=0.06)


def test_translation_is_undefined_where_the_window_holds_no_such_pair():
    points = random_points(WINDOWS["strip"], 200, np.random.default_rng(0))
    options = {"distances": [2, 3, 9, 40], "azimuths": [90]}
    curves = k_function(points, **options)
    assert np.isfinite(curves.isotropic.value).tolist() == [True, False, False, False]
    assert np.isfinite(curves.along(90).value).tolist() == [True, True, True, False]
    assert "undefined" in curves.warnings[0]
    assert k_function(points, correction="area", **options)[0].normalised[-1] == pytest.approx(1)


def test_coincident_points_are_shared_among_all_directions():
    points = PointPattern.from_points([(2, 2), (2, 2), (8, 7)], RECTANGLE)
    curves = k_function(points, distances=[1], azimuths=[0, 77])
    assert [curve.normalised[0] for curve in curves] == pytest.approx([80 / 3 / np.pi] * 3)


def test_null_marks_are_left_out_and_counted():
    points = random_points(RECTANGLE, 100, np.random.default_rng(0))
    marks = [None, np.nan, *points.marks["length"][2:]]
    gappy = PointPattern.from_points(points.xy, RECTANGLE, marks={"length": marks})
    whole = PointPattern.from_points(points.xy[2:], RECTANGLE, marks={"length": marks[2:]})
    curves = mark_correlation(gappy, distances=[1, 2])
    assert curves[0].value == pytest.approx(mark_correlation(whole, distances=[1, 2])[0].value)
    assert curves.warnings == ("Left out: 2 points with no 'length'.",)


def test_logarithmic_steps():
    points = random_points(RECTANGLE, 50, np.random.default_rng(0))
    assert k_function(points, distances=Steps(5, 3, log=True))[0].r == pytest.approx([0.05, 0.5, 5])


def test_memory_does_not_grow_with_the_pairs():
    points = random_points(RECTANGLE, 6000, np.random.default_rng(0))
    tracemalloc.start()
    k_function(points, distances=[7])  # 15 million pairs
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


@pytest.mark.parametrize(
    ("count", "options", "cause"),
    [
        (2, {}, "Too few points"),
        (50, {"distances": [-1, 2]}, "negative"),
        (50, {"distances": [100]}, "diameter"),
        (50, {"distances": Steps(count=10**6)}, "1 to 2,000"),
        (50, {"bandwidth": (1, 2)}, "bandwidth"),
        (50, {"azimuth_tolerance": 0}, "tolerance"),
        (50, {"null_model": "shuffled traces"}, "line layer"),
        (50, {"null_model": "random labelling"}, "two groups"),
        (50, {"simulations": 10**6}, "simulations"),
        (50, {"seed": -1}, "seed"),
    ],
)
def test_bad_requests_are_named(count, options, cause):
    with pytest.raises(FracPatternError, match=cause):
        pair_correlation(random_points(RECTANGLE, count, np.random.default_rng(0)), **options)
