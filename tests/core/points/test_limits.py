import numpy as np
import pytest
from fracpattern.core import FracPatternError, pair_correlation
from fracpattern.core.points import monte_carlo
from patterns import benchmark


def test_the_limit_on_pairs_counts_the_runs_that_set_the_level(monkeypatch):
    network = benchmark(20, seed=1)
    first, second = (network.traces.in_set(name).centres() for name in network.sets.names[:2])
    options = {"simulations": 19, "distances": [2.0, 4.0], "bandwidth": 0.5}
    pairs = 20 * len(first) * len(second) * np.pi * 4.5**2 / 20**2 / 2
    monkeypatch.setattr(monte_carlo, "_MOST_PAIRS", 1.5 * pairs)
    pair_correlation(first, second, null_model="random labelling", **options)
    with pytest.raises(FracPatternError, match="This would visit"):
        pair_correlation(first, second, null_model="shifted groups", **options)
