"""Cells, heads, sets, sample sizes, shuffles, and the claim of a direction."""

import numpy as np
import pytest
from field_data import network

from benchmarks.calibration.flow_direction import MAPS
from benchmarks.calibration.flow_error import stated_and_true_error
from fracpattern import core
from fracpattern.core import Network, Window, permeability
from fracpattern.core.reports.flow_findings import easiest_flow_finding

T = 1e-4**3 / 12


def lattice(east, north, side=12):
    lines = [[(0, y), (side, y)] for y in east] + [[(x, 0), (x, side)] for x in north]
    labels = ["east"] * len(east) + ["north"] * len(north)
    return Network.from_lines(
        lines, Window.rectangle(0, 0, side, side), sets=labels, tolerance=1e-9
    )


def drawn(name, seed):
    draw, window, _ = MAPS[name]
    return Network.from_lines(draw(np.random.default_rng(seed)), window, sets="none")


@pytest.mark.parametrize(("matrix_k", "error"), [(0, 1e-6), (1e-15, 0.02)])
def test_a_cell_has_the_tensor_of_a_map_cut_to_it(matrix_k, error):
    whole = network("kb11")
    cells = core.flow_cells(permeability(whole, matrix_k=matrix_k, resolution=100), 12)
    for cell in np.flatnonzero(cells.cover > 0.3)[::3]:
        centre = cells.grid.centres[cell]
        part = whole.within(Window.rectangle(*centre - 6, *centre + 6))
        alone = permeability(part, matrix_k=matrix_k, resolution=35)
        assert np.abs(cells.tensors[cell] - alone.values).max() < error * alone.k1
    assert np.isnan(cells.porosity).tolist() == (cells.cover < 0.1).tolist()


def test_fractures_on_the_sides_of_cells_count_once():
    cells = core.flow_cells(permeability(lattice(range(1, 12), range(2, 12, 2))), 3)
    assert cells.tensors.mean(axis=0) / T == pytest.approx(np.diag([11, 5]) / 12)
    assert cells.porosity.mean() == pytest.approx(16e-4 / 12)


@pytest.mark.parametrize("boundary", ["all round", "opposite sides"])
@pytest.mark.parametrize("matrix_k", [0, 1e-15])
def test_heads_and_flows_in_a_lattice_of_feet(boundary, matrix_k):
    options = {"boundary": boundary, "matrix_k": matrix_k, "resolution": 20, "unit": 0.3048}
    result = permeability(lattice([3, 9], [6]), **options)
    field = core.flow_field(result, 270, fluid=core.Fluid(1000, 1e-3))
    assert sorted(field.flow / T) == pytest.approx([0] * 3 + [9.80665e6] * 4)
    assert field.heads == pytest.approx(0.3048 * field.lines.ends[:, 0].reshape(-1, 2), abs=1e-9)
    assert field.channel_share == pytest.approx(0.9 * 2 / 3)
    pixels, head = field.head_map()
    assert head.ravel() == pytest.approx(0.3048 * pixels.centres[:, 0], abs=1e-6)


def test_the_sets_of_a_lattice_share_the_flow_by_length():
    result = permeability(lattice(np.arange(0.5, 12), np.arange(1.1, 12, 3)))
    controls = core.flow_controls(result, simulations=5)
    east, north = controls.sets
    assert [east.flow_share, east.left_if_sealed, north.left_if_sealed] == pytest.approx(
        [0.75, 0.25, 0.75]
    )
    # Lines that cross the whole map carry the same wherever they lie, and in any sample.
    assert controls.over_shuffled == pytest.approx(1) and controls.p_value == 1
    assert controls.sizes.mean / result.mean == pytest.approx(1)
    assert (controls.sizes.excess, controls.sizes.error) == pytest.approx((0, 0.25), abs=0.06)


def test_abutments_help_and_random_traces_gain_nothing():
    real = core.flow_controls(permeability(network("kb11")), simulations=4)
    assert 1.6 < real.over_shuffled < 3.8 and real.differs
    again = core.flow_controls(real.result, simulations=4)
    assert np.array_equal(again.shuffled, real.shuffled)
    random = core.flow_controls(permeability(drawn("Random, dense", 1)), simulations=4)
    assert random.over_shuffled == pytest.approx(1, abs=0.05) and not random.differs


def test_a_small_map_is_too_small_and_points_to_a_large_one():
    large = drawn("Random, dense", 2)
    small = permeability(large.within(Window.rectangle(0, 0, 5, 5)))
    assert not core.flow_controls(small, simulations=0).sizes.is_large_enough
    sizes = core.flow_controls(permeability(large), simulations=0).sizes
    assert sizes.is_large_enough and sizes.unbounded < sizes.mean[0] < sizes.mean[1]


def test_the_error_of_barely_joined_maps_is_their_scatter():
    window = Window.rectangle(0, 0, 25, 25)
    maps = (drawn("Random, barely joined", seed).within(window) for seed in range(20))
    stated, true = stated_and_true_error([permeability(one) for one in maps])
    assert stated == pytest.approx(true, rel=0.35)


@pytest.mark.parametrize("name", MAPS)
def test_a_direction_is_claimed_only_where_the_rock_has_one(name):
    found, truth = core.easiest_flow(drawn(name, 0)), MAPS[name][2]
    text = easiest_flow_finding(found, core.reports.Source()).text
    assert ("easiest along" in text) == bool(found.evidence) == (truth is not None)
    assert truth is None or abs(found.result.k1_azimuth - truth) < 10


def test_the_findings_of_maps_with_and_without_a_way_through():
    found = easiest_flow_finding(core.easiest_flow(network("hornelen")), core.reports.Source())
    assert "easiest along 150°, with an anisotropy of 2.1" in found.text
    apart = Network.from_lines([[(1, 1), (2, 2)]], Window.rectangle(0, 0, 3, 3))
    assert "no trace reaches" in easiest_flow_finding(core.easiest_flow(apart), None)
