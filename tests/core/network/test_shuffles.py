import field_data
import numpy as np
import pytest
from patterns import WINDOWS, abutting, benchmark, wiggly_lines
from scipy.spatial import Voronoi
from shapely.geometry import MultiLineString

from fracpattern.core import Clustered, Network, NullModel, Steps, Window, k_function
from fracpattern.core.geometry.surface import Smoother
from fracpattern.core.geometry.vectors import azimuth_difference

SQUARE = Window.rectangle(0, 0, 30, 30)


def counts(network):
    return np.array([network.nodes.count(kind) for kind in "IYX"])


def is_inside(network):
    room = network.window.polygon.buffer(1e-6)
    return room.contains(MultiLineString(network.traces.lines.to_arrays()))


def polygons():
    cells = Voronoi(np.random.default_rng(0).uniform(-10, 40, (500, 2)))
    edges = [cells.vertices[ends] for ends in cells.ridge_vertices if min(ends) >= 0]
    return Network.from_lines(edges, SQUARE)


@pytest.mark.parametrize(
    "make",
    [
        lambda: field_data.network("kb11"),
        lambda: field_data.network("hornelen"),
        lambda: abutting(SQUARE, 0, 0.6),
        lambda: benchmark(30, 0),
        polygons,
    ],
)
def test_nodes_lengths_and_azimuths_are_kept_while_the_traces_move(make):
    network = make()
    copy = network.shuffled_with_abutment(np.random.default_rng(0))
    before, after = network.traces, copy.traces
    assert counts(copy) == pytest.approx(counts(network), abs=0.08 * counts(network).sum())
    assert after.length.sum() == pytest.approx(before.length.sum(), rel=0.05)
    assert np.median(np.abs(after.length / before.length - 1)) < 0.05
    assert np.nanquantile(np.abs(azimuth_difference(after.azimuth, before.azimuth)), 0.9) < 3
    moved = np.hypot(*(after.lines.first - before.lines.first).T)
    assert np.median(moved) > 0.3 * np.sqrt(network.window.area)
    assert is_inside(copy)


@pytest.mark.parametrize("window", WINDOWS)
@pytest.mark.parametrize("count", [1, 4, 60])
def test_odd_traces_stay_in_any_window(window, count):
    rng = np.random.default_rng(count)
    ring, across = [(1, 1), (2, 1), (2, 2), (1, 1)], [(-50, 0.7), (50, 0.9)]
    lines = [across, ring, [(2, 2), (2.5, 2.2)], *wiggly_lines(rng)][:count]
    network = Network.from_lines(lines, WINDOWS[window])
    for _ in range(3):
        assert is_inside(network.shuffled_with_abutment(rng))
        assert is_inside(network.shuffled_with_trend(Smoother(network.window), rng))


def test_each_set_keeps_its_own_gradient_up_to_the_boundary():
    rng = np.random.default_rng(0)
    xy = rng.uniform(-3, 33, (2, 8000, 2))
    east, north = (xy[k][rng.uniform(0, 4, 8000) < 1 + xy[k, :, k] / 10] for k in (0, 1))
    lines = [*zip(east - 0.5, east + 0.5), *zip(north - 0.4, north + 0.4)]
    network = Network.from_lines(lines, SQUARE, sets=[0] * len(east) + [1] * len(north))
    copies = [network.shuffled_with_trend(Smoother(SQUARE), rng) for _ in range(5)]

    def profile(network, axis):
        traces = network.traces.in_set(str(axis))
        along = traces.lines.segments.at(rng.random(len(traces)))[:, axis]
        return np.histogram(along, [0, 3, 10, 20, 27, 30], weights=traces.length)[0]

    for axis in (0, 1):
        mean = np.mean([profile(one, axis) for one in copies], axis=0)
        assert mean == pytest.approx(profile(network, axis), rel=0.15)
    assert copies[0].traces.length.sum() == pytest.approx(network.traces.length.sum(), rel=1e-3)


@pytest.mark.slow
def test_clustered_nodes_are_told_from_mere_abutment():
    def rejections(placement):
        return sum(
            k_function(
                abutting(SQUARE, seed, 0.6, placement).node_points("Y"),
                distances=Steps(5, 10),
                null_model=NullModel.KEEP_ABUTMENT,
                simulations=19,
            ).p_value
            <= 0.05
            for seed in range(4)
        )

    assert rejections(None) <= 1
    assert rejections(Clustered(10, 1.5)) == 4


def test_unmatched_nodes_are_warned_of():
    """Each rung needs two rails at just its own distance, and there are but two."""
    rails = [[(0, y), (30, y)] for y in (14, 15)]
    rungs = [[(x, 14), (x, 15)] for x in np.arange(0.5, 30)]
    points = Network.from_lines(rails + rungs, SQUARE).node_points("Y")
    found = k_function(points, null_model=NullModel.KEEP_ABUTMENT, simulations=5)
    assert any("where the map has 0 I, 60 Y and 0 X" in text for text in found.warnings)
