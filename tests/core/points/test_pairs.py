import numpy as np
import pytest
from patterns import WINDOWS, random_points
from scipy.spatial.distance import cdist

from fracpattern.core import Steps, pair_correlation
from fracpattern.core.base.progress import silent
from fracpattern.core.points.pairs import PairSearch

SHAPES = {
    "even": lambda xy: xy,
    "upright line": lambda xy: xy * [0, 1],
    "level line": lambda xy: xy * [1, 0],
    "one place": lambda xy: 0 * xy,
    "lattice far away": lambda xy: np.round(8 * xy) / 8 + 1e7,
    "swarm and stragglers": lambda xy: xy**8,
    "in space": lambda xy: np.column_stack([xy, xy[::-1, 0]]),
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("reach", [0.01, 0.125, 3])
@pytest.mark.parametrize(("count", "others"), [(2, 0), (401, 0), (150, 333), (40, 1)])
def test_every_near_pair_is_found_once(shape, reach, count, others):
    rng = np.random.default_rng(count)
    points = SHAPES[shape](rng.random((count, 2)))
    partners = SHAPES[shape](rng.random((others, 2))) if others else points
    search = PairSearch(points, reach, partners if others else None)
    found = np.zeros((len(points), len(partners)), dtype=int)
    for pairs in (tile for job in search.jobs for tile in search.tiles(job, silent)):
        near = pairs.squared_distance <= reach**2
        first, second = pairs.first[near], pairs.second[near]
        assert (np.transpose(pairs.offset)[near] == partners[second] - points[first]).all()
        np.add.at(found, (first, second), 1)
    if not others:
        found += found.T + np.eye(count, dtype=int)
    assert (found == (cdist(points, partners, "sqeuclidean") <= reach**2)).all()


def test_the_number_of_threads_changes_no_digit(monkeypatch):
    points, values = random_points(WINDOWS["holes"], 3000, np.random.default_rng(0)), []
    for threads in "13":
        monkeypatch.setenv("FRACPATTERN_THREADS", threads)
        values.append(pair_correlation(points, distances=Steps(3), azimuths=[30])[1].value.tolist())
    assert values[0] == values[1]
