import field_data
import numpy as np
import pytest
from patterns import diagonal_bands, thomas
from slow_cases import slow_except

from benchmarks.calibration.coverage import reading_figures
from fracpattern.core import (
    PointPattern,
    Scanline,
    Steps,
    Window,
    alignment,
    fan,
    features,
    k_function,
    pair_correlation,
    scanline_k,
)

SQUARE = Window.rectangle(0, 0, 20, 20)


def of_kind(curve, kind):
    return [feature for feature in features(curve) if feature.kind == kind]


@pytest.mark.parametrize("estimator", [k_function, pair_correlation])
@pytest.mark.parametrize("seed", range(3))
def test_diagonal_bands_are_clustered_along_and_periodic_across(estimator, seed):
    points = diagonal_bands(np.random.default_rng(seed))
    curves = estimator(points, azimuths=[45, 135], simulations=99)
    assert {feature.kind for feature in features(curves.along(45))} == {"clustering"}
    assert of_kind(curves.along(135), "long-range order")[0].r == pytest.approx(4, abs=0.25)


def test_a_jittered_lattice_has_repulsion_and_long_range_order():
    grid = np.mgrid[0.5:20, 0.5:20].reshape(2, -1).T + np.random.default_rng(0).normal(
        0, 0.06, (400, 2)
    )
    points = PointPattern.from_points(grid, SQUARE)
    curve = pair_correlation(points, distances=Steps(2.6), bandwidth=0.05, simulations=99)[0]
    assert of_kind(curve, "repulsion")[0].end == pytest.approx(0.8, abs=0.1)
    maxima = [feature.r for feature in of_kind(curve, "long-range order")]
    assert maxima[:2] == pytest.approx([1, np.sqrt(2)], abs=0.06)


@pytest.mark.parametrize("seed", range(3))
def test_clusters_are_read_as_clustering_alone(seed):
    points = thomas(SQUARE, 0.5, 4, 0.25, np.random.default_rng(seed))
    found = features(pair_correlation(points, distances=Steps(2), simulations=99)[0])
    assert found[0].kind == "clustering"
    assert 0.6 < found[0].end < 1.6
    assert not any("order" in feature.kind for feature in found)


@pytest.mark.slow
def test_clusters_that_lie_at_random_are_seldom_read_as_aligned_or_ordered():
    runs = [dict(reading_figures(seed)) for seed in range(8)]
    for name in runs[0]:
        assert sum(run[name] for run in runs) <= 2, name


def test_evenly_spaced_clusters_are_still_read_as_periodic():
    positions = np.repeat(np.arange(5, 100, 10), 15) + np.random.default_rng(0).normal(0, 0.5, 150)
    curve = scanline_k([Scanline.from_positions(positions, 0, 100)])[0].k
    assert of_kind(curve, "long-range order")[0].r == pytest.approx(10, abs=0.7)


def test_the_overdispersion_is_that_of_simulated_clusters():
    options = {"distances": np.arange(1, 41) / 10, "bandwidth": 0.1, "azimuths": [0]}
    rng = np.random.default_rng(0)
    patterns = [thomas(SQUARE, 0.2, 6, 0.2, rng) for _ in range(150)]
    values = np.array([pair_correlation(one, **options)[1].value for one in patterns])
    tested = [pair_correlation(one, simulations=39, **options)[1] for one in patterns[:6]]
    predicted = np.mean([one.envelope.spread**2 * one.overdispersion for one in tested], axis=0)
    assert np.mean(tested[0].overdispersion[20:]) > 4
    assert values.var(axis=0)[20:].mean() == pytest.approx(predicted[20:].mean(), rel=0.3)


def rows_of_points(azimuth, scatter, rng):
    """Rows of four points, half a unit apart."""
    turn = np.radians(rng.normal(azimuth, scatter, (120, 1, 1)))
    along = np.concatenate([np.sin(turn), np.cos(turn)], axis=2) * 0.5 * np.arange(4)[:, None]
    xy = rng.uniform(-1, 21, (120, 1, 2)) + along + rng.normal(0, 0.02, (120, 4, 2))
    return PointPattern.from_points(xy.reshape(-1, 2), SQUARE)


@pytest.mark.parametrize(
    ("azimuth", "kind"), [(65, "en echelon"), (50, "alignment"), (120, "alignment")]
)
@pytest.mark.parametrize("seed", range(2))
def test_only_rows_a_little_off_the_strike_are_en_echelon(azimuth, kind, seed):
    points = rows_of_points(azimuth, 4, np.random.default_rng(seed))
    curves = pair_correlation(points, azimuths=fan(50), distances=Steps(2, 30), simulations=99)
    found = alignment(curves, strike=50)
    assert (found.kind, found.azimuth) == (kind, azimuth)
    assert found.r == pytest.approx(0.5, abs=0.1)


def test_hornelen_has_its_en_echelon_set():
    traces = field_data.network("hornelen", "N50:35-75").traces.in_set("N50")
    options = {"distances": Steps(1, 50), "bandwidth": 0.05}
    curves = pair_correlation(traces.centres(), azimuths=fan(60), simulations=39, **options)
    near = (curves[0].r >= 0.14) & (curves[0].r <= 0.22)
    assert curves.along(70).value[near].mean() == pytest.approx(12, abs=1.5)
    assert curves.along(150).value[near].mean() == pytest.approx(1, abs=0.7)
    found = alignment(curves, traces.strike)
    assert found.kind == "en echelon"
    assert (found.azimuth, found.r) == (pytest.approx(70, abs=5), pytest.approx(0.18, abs=0.08))


@pytest.mark.parametrize("seed", slow_except(range(3), 0))
def test_hornelens_set_n131_lines_up_along_strike_as_in_the_paper(seed):
    traces = field_data.network("hornelen").traces.in_set("N131")
    options = {"azimuths": fan(traces.strike), "simulations": 99, "seed": seed}
    curves = pair_correlation(traces.centres(), **options)
    found = alignment(curves, traces.strike)
    assert (found.kind, found.azimuth) == ("alignment", pytest.approx(traces.strike, abs=5))
