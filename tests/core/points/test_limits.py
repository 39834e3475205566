import numpy as np
import pytest
from patterns import WINDOWS, benchmark, random_points
from scipy.spatial.distance import pdist

from fracpattern.core import (
    FracPatternError,
    PointPattern,
    Window,
    correlation_dimension,
    local_k,
    pair_correlation,
)
from fracpattern.core.points import pair_limit
from fracpattern.core.points.scales import resolve_distances


def test_the_limit_on_pairs_counts_the_runs_that_set_the_level(monkeypatch):
    network = benchmark(20, seed=1)
    first, second = (network.traces.in_set(name).centres() for name in network.sets.names[:2])
    options = {"simulations": 19, "distances": [2.0, 4.0], "bandwidth": 0.5}
    pairs = 20 * len(first) * len(second) * np.pi * 4.5**2 / 20**2
    monkeypatch.setattr(pair_limit, "_MOST_PAIRS", 1.5 * pairs)
    pair_correlation(first, second, null_model="random labelling", **options)
    with pytest.raises(FracPatternError, match="This would visit"):
        pair_correlation(first, second, null_model="shifted groups", **options)


@pytest.mark.parametrize(
    ("estimate", "ways"),
    [
        (lambda points: local_k(points, distances=[2.0]), 2),
        (lambda points: correlation_dimension(points, fit_to=2.0), 1),
    ],
)
def test_the_limit_on_pairs_holds_without_simulations(estimate, ways, monkeypatch):
    points = random_points(WINDOWS["rectangle"], 500, np.random.default_rng(0))
    visited = ways * np.count_nonzero(pdist(points.xy) <= 2)
    monkeypatch.setattr(pair_limit, "_MOST_PAIRS", 1.5 * visited)
    estimate(points)
    monkeypatch.setattr(pair_limit, "_MOST_PAIRS", 0.9 * visited)
    with pytest.raises(FracPatternError, match="This would visit"):
        estimate(points)


@pytest.mark.parametrize(("count", "neighbours"), [(20_000, 1000), (400_000, 250)])
def test_default_distances_bound_the_pairs_of_a_huge_pattern(count, neighbours):
    xy = np.random.default_rng(1).random((count, 2))
    points = PointPattern(xy, Window.rectangle(0, 0, 1, 1))
    reach = resolve_distances(None, points)[-1]
    assert np.pi * reach**2 * count == pytest.approx(neighbours, rel=0.1)
