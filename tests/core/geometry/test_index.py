import tracemalloc

import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapely.geometry import LineString

from fracpattern.core.geometry.clusters import close_pairs
from fracpattern.core.geometry.index import near_pairs
from fracpattern.core.geometry.segments import Segments


def test_no_near_pair_is_missed_among_swarms_and_long_segments():
    rng = np.random.default_rng(0)
    start = np.vstack([rng.uniform(0, 50, (100, 2)), rng.normal(20, 0.1, (150, 2))])
    size = np.r_[10 ** rng.uniform(-1, 2, 100), np.full(150, 0.05)]
    end = start + rng.normal(0, 1, (250, 2)) * size[:, None]
    shapes = [LineString(pair) for pair in zip(start, end)]
    near = {(i, j) for j in range(250) for i in range(j) if shapes[i].distance(shapes[j]) <= 0.01}
    assert len(near) > 200
    assert near <= set(zip(*near_pairs(Segments(start, end), 0.01)))


def test_one_very_long_segment_does_not_blow_up_the_index():
    rng = np.random.default_rng(0)
    start = rng.uniform(0, 100, (5000, 2))
    end = start + rng.normal(0, 0.3, start.shape)
    start[0], end[0] = (-1e7, -1e7), (1e7, 1e7)
    tracemalloc.start()
    first, _ = near_pairs(Segments(start, end), 0.001)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(first) < 10_000
    assert peak < 30e6


@pytest.mark.parametrize("distance", [0, 0.01, 0.3])
def test_close_pairs_agree_with_a_kd_tree(distance):
    rng = np.random.default_rng(0)
    points = np.vstack([rng.uniform(0, 10, (2000, 2)), rng.integers(0, 10, (200, 2))]) + 1e6
    found = {tuple(sorted(pair)) for pair in zip(*close_pairs(points, distance))}
    assert found == cKDTree(points).query_pairs(distance)
