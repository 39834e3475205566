"""The quick figures agree with the algorithms that report them, and with maps drawn by hand."""

import field_data
import numpy as np
import pytest
from shapely.geometry import box

from fracpattern import core
from fracpattern.core.network.closed_blocks import closed_share
from fracpattern.core.simulation.map_measures import MapMeasures

SQUARE = core.Window.rectangle(0, 0, 20, 20)


def ring(low, high):
    return [(low, low), (high, low), (high, high), (low, high), (low, low)]


@pytest.mark.parametrize("origin", [0, 6e6])
@pytest.mark.parametrize(
    ("hole", "area"), [(None, 256 + 1), ((9, 11), 256 - 16 + 1), ((3, 4), 100 + 1)]
)
def test_islands_count_once_and_a_block_with_unmapped_ground_not_at_all(hole, area, origin):
    rings = [np.add(ring(*one), origin) for one in ((2, 18), (5, 15), (8, 12), (18.5, 19.5))]
    window = box(origin, origin, origin + 20, origin + 20)
    if hole:
        window -= box(*np.repeat(hole, 2) + origin)
    network = core.Network.from_lines(rings, window)
    assert closed_share(network) * window.area == pytest.approx(area)


@pytest.mark.parametrize("abutment", [0, 1])
def test_closed_blocks_are_those_that_shapely_finds(abutment):
    window = core.Window(SQUARE.polygon - box(5, 5, 5.2, 5.2) - box(12, 9, 14, 10))
    sets = core.TraceModel.simple(400, p21=3, lengths=[size := core.size_law("lognormal", 2)]).sets
    lines = core.simulate_traces(window, core.TraceModel(sets, abutment=abutment)).lines
    found = core.connectivity(network := core.Network.from_lines(lines, window))
    assert found.block_area.sum() > size.average
    whole = found.block_area[~found.block_is_cut].sum()
    assert closed_share(network) == pytest.approx(whole / window.area)


def test_the_figures_of_kb11_are_those_of_the_other_algorithms():
    network = field_data.network("kb11")
    found, joined = MapMeasures(network)(network, flow=True), core.connectivity(network)
    assert found["largest cluster"] == pytest.approx(joined.largest_share)
    assert found["backbone"] == pytest.approx(joined.backbone_share)
    assert found["area in closed blocks"] * network.window.area == pytest.approx(
        joined.block_area.sum()
    )
    for one in core.portrait(network, simulations=0).sets[1:]:
        figures = [found[f"{name} of {one.set}"] for name in ("P21", "spacing", "Cv")]
        assert figures == pytest.approx([one.p21, one.spacing, one.cv], rel=1e-4)


def grid(size, labels=None):
    north = [[(x, 0), (x, size)] for x in np.arange(0.5, size, 1)]
    east = [[(0, y), (size, y)] for y in np.arange(2, size, 4)]
    sets = np.repeat(labels, [len(north), len(east)]) if labels else "N:170-10, E:80-100"
    return core.Network.from_lines(north + east, box(0, 0, size, size), sets=sets)


@pytest.mark.parametrize("labels", [None, ["N", "E"]])
def test_a_grid_has_its_exact_figures_in_another_window(labels):
    found = MapMeasures(grid(20, labels))(grid(40, labels), flow=True)
    exact = {
        "P21 of N": 1,
        "P21 of E": 0.25,
        "spacing of E": 4,
        "share of X nodes": 1,
        "backbone": 1,
        "area in closed blocks": 39 * 36 / 1600,
        "permeability": 0.5,
        "permeability k1": 1,
        "azimuth of easiest flow": 0,
    }
    assert {name: found[name] for name in exact} == pytest.approx(exact)
    assert found["Cv of N"] < 0.02


def test_sets_go_by_the_maps_ranges_or_else_by_name():
    swapped = grid(20, ["E", "N"])
    assert MapMeasures(grid(20))(swapped)["P21 of N"] == 1
    assert MapMeasures(grid(20, ["N", "E"]))(swapped)["P21 of N"] == 0.25


@pytest.mark.parametrize("lines", [[], [[(1, 1), (1, 2)]], [ring(3, 4)]])
def test_a_sparse_or_empty_realisation_has_every_figure(lines):
    measures = MapMeasures(grid(20))
    sparse = measures.network_of(core.Lines.from_arrays(lines), SQUARE, np.full(len(lines), "N"))
    found = measures(sparse, flow=True)
    assert list(found) == list(measures(grid(20), flow=True))
    assert found["backbone"] == found["permeability"] == 0
    assert np.isnan(found["spacing of N"])
