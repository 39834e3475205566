import field_data
import numpy as np
import pytest

from fracpattern.core import Network
from fracpattern.core.base import arrays


@pytest.fixture
def as_if_huge(monkeypatch):
    """Take the paths for millions of rows, on few."""
    monkeypatch.setattr(arrays, "_IN_CACHE", 64)
    monkeypatch.setattr(arrays, "_FOR_THREADS", 100)
    monkeypatch.setenv("FRACPATTERN_THREADS", "3")


@pytest.mark.parametrize("count", [0, 1, 50, 101, 5000])
@pytest.mark.parametrize("top", [3, 2**20, 2**62])
def test_sorting_agrees_with_numpy(as_if_huge, count, top):
    keys = np.random.default_rng(0).integers(top, size=count)
    assert arrays.order_of(keys).tolist() == np.argsort(keys, kind="stable").tolist()
    assert arrays.distinct(keys).tolist() == np.unique(keys).tolist()


def test_the_paths_for_huge_maps_give_the_same_topology(request):
    usual = field_data.network("kb11").topology
    request.getfixturevalue("as_if_huge")
    huge = Network.from_lines(*field_data.trace_map("kb11"), tolerance=0.001).topology
    for name in ("length", "end_node", "trace"):
        assert np.array_equal(getattr(usual, name), getattr(huge, name))
    assert np.array_equal(usual.lines.xy, huge.lines.xy)


@pytest.mark.parametrize("count", [0, 5, 5000])
def test_floats_sort_stably_whatever_their_spread(count):
    rng = np.random.default_rng(0)
    for values in (rng.normal(size=count), rng.pareto(0.1, count).round(), np.full(count, 3.0)):
        assert np.array_equal(arrays.ascending(values), np.argsort(values, kind="stable"))
