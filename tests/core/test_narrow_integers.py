"""Nothing overflows where numpy's default integer has 32 bits."""

import narrow_integers
import numpy as np
import pytest

from fracpattern.core import Network, PointPattern, Steps, Window, k_function, summarise
from fracpattern.core.base import arrays
from fracpattern.core.intensity.grids import Grid
from fracpattern.core.simulation.sequential import sequence_numbers

SIDE = 200_000_000


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    narrow_integers.emulate(monkeypatch)
    assert arrays.np.arange(3).dtype == np.zeros(3).astype(vars(arrays)["int"]).dtype == np.int32


def test_each_of_many_fractures_in_a_sequence_of_its_own():
    assert np.array_equal(sequence_numbers(100_000, 100_000), np.arange(100_000))


def test_many_keys_are_sorted():
    keys = np.random.default_rng(0).integers(2**30, size=200_000, dtype=np.int32)
    assert np.array_equal(arrays.order_of(keys), np.argsort(keys, kind="stable"))


def test_a_cell_size_given_as_a_whole_number():
    grid = Grid(Window.rectangle(0, 0, SIDE, SIDE), SIDE // 4)
    # An array's own methods cannot be narrowed, so look at what the area is the product of.
    assert grid._step.dtype == float and grid.full_area == SIDE**2 / 16


def test_a_distance_given_as_a_whole_number():
    window = Window.rectangle(0, 0, SIDE, SIDE)
    points = PointPattern.from_points(window.sample(50, np.random.default_rng(0)), window)
    curve = k_function(points, distances=Steps(maximum=SIDE // 4, count=50)).isotropic
    assert curve.r == pytest.approx(np.linspace(0, SIDE / 4, 51)[1:])


def test_a_map_whose_counts_squared_need_over_32_bits():
    count = 400
    at, ends = np.arange(count) + 1.0, (0.5, count + 0.5)
    lines = [[(x, y) for y in ends] for x in at] + [[(x, y) for x in ends] for y in at]
    network = Network.from_lines(lines, Window.rectangle(0, 0, count + 1, count + 1), sets="auto")
    row = summarise(network)[0]
    assert (row.n_x, row.n_i) == (count**2, 4 * count)
    assert len(network.branches) == 2 * count * (count + 1)
