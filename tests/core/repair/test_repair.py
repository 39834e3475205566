import field_data
import numpy as np
import pytest
from scipy.spatial import Voronoi, cKDTree
from shapely.geometry import LineString, Point

from fracpattern.core import (
    Lines,
    Network,
    Window,
    find_faults,
    join_segments,
    repair_traces,
    tolerance_curve,
)
from fracpattern.core.repair.near_misses import sensitivity_warning

SQUARE = Window.rectangle(0, 0, 10, 10)
LEVEL = [(2, 5), (8, 5)]


def counts(network):
    return np.array([network.nodes.count(kind) for kind in "IYXE"])


@pytest.mark.parametrize(
    ("others", "kind", "size", "mended"),
    [
        ([[(5, 5.05), (5, 8)]], "undershoot", 0.05, [3, 1, 0, 0]),
        ([[(5, 4.95), (5, 8)]], "overshoot", 0.05, [3, 1, 0, 0]),
        ([[(8.05, 5), (9, 5)]], "undershoot", 0.05, [2, 0, 0, 0]),
        ([[(5, 7), (5, 9.95)]], "misses the boundary", 0.05, [3, 0, 0, 1]),
        ([LEVEL[::-1]], "duplicate", 6, [2, 0, 0, 0]),
        ([[(7, 5), (9, 5)]], "overlap", 1, [2, 0, 0, 0]),
        ([[(8, 5), (9, 5.2)]], "end-to-end join", 2, [2, 0, 0, 0]),
        ([[(1, 1), (3.05, 1), (3, 1.05), (3, 0.95), (5, 0.95)]], "self-crossing", 4, [4, 0, 0, 0]),
        ([[(1, 1), (3, 1), (2.95, 1.01), (5, 1.2)]], "spike", 168.7, [4, 0, 0, 0]),
        ([[(1, 1), (1, 1)]], "no length", np.nan, [2, 0, 0, 0]),
        ([[(5, 2), (5, 8)], [(3, 3), (7, 7)]], "crowded junction", 6, None),
        ([[(3, 4), (4, 6), (6, 4), (7, 6)]], "repeated crossing", 3, None),
    ],
)
def test_each_fault_is_found_and_mended(others, kind, size, mended):
    lines = Lines.from_arrays([LEVEL, *others])
    network = Network.from_lines(lines, SQUARE, tolerance=0.001)
    faults, repair = find_faults(lines, network, 0.1), repair_traces(lines, network, 0.1)
    assert faults.size[faults.kind == kind][0] == pytest.approx(size, rel=1e-3, nan_ok=True)
    if mended is None:
        assert len(repair.changes) == 0
    else:
        assert kind in repair.changes.counts()
        assert counts(repair.after).tolist() == mended
        assert len(find_faults(repair.lines, repair.after, 0.1)) == 0


@pytest.mark.parametrize("seed", range(3))
def test_jittered_abutments_of_kb11_are_found_and_restored(seed):
    (lines, window), clean = field_data.trace_map("kb11"), field_data.network("kb11")
    ends = np.column_stack([lines.offsets[:-1], lines.offsets[1:] - 1]).ravel()
    abuts = cKDTree(clean.nodes.xy[clean.nodes.kind == "Y"]).query(lines.ends)[0] < 0.0011
    heading, xy = lines.ends - lines.beside_ends, lines.xy.copy()
    jitter = (
        heading
        / np.hypot(*heading.T)[:, None]
        * np.random.default_rng(seed).uniform(-0.02, 0.02, (len(ends), 1))
    )
    xy[ends[abuts]] += jitter[abuts]
    jittered = Lines(xy, lines.offsets)
    network = Network.from_lines(jittered, window, tolerance=0.001)
    assert len(find_faults(jittered, network, 0.02)) >= 826 - network.nodes.count("Y")
    assert sensitivity_warning(network) and not sensitivity_warning(clean)
    assert 0.01 < tolerance_curve(network).suggested < 0.04
    restored = counts(repair_traces(jittered, network, 0.02).after)
    assert restored[1:] == pytest.approx(counts(clean)[1:], rel=0.01)
    # Six of kb11's own free tips lie within 2 cm of a trace, and no repair can tell those apart.
    assert len(find_faults(lines, clean, 0.02)) == 6
    assert restored[0] == pytest.approx(476 - 6, rel=0.01)


def test_checking_finds_what_fractopo_finds_in_kb10():
    """fractopo 0.9.2 finds nothing at 0.001, and at 0.01 a multi junction of lines 134 and 135."""
    lines, window = field_data.trace_map("kb10-unrepaired")
    faults = find_faults(lines, Network.from_lines(lines, window))
    (place,) = faults.xy[(faults.line == 134) & (faults.kind == "overshoot")]
    assert LineString(lines.to_arrays()[135]).distance(Point(place)) < 0.01


@pytest.mark.parametrize("name", ["kb11", "kl2"])
def test_traces_split_at_every_vertex_come_back(name):
    lines, window = field_data.trace_map(name)
    order = np.random.default_rng(0).permutation(len(lines.segments))
    pieces = Lines.from_ends(lines.segments.start, lines.segments.end).take(
        order, reverse=order % 2 == 0
    )
    assert "join the segments" in Network.from_lines(pieces, window, tolerance=0.001).warnings[-1]
    joined = join_segments(pieces)
    assert (
        cKDTree(joined.lines.length[:, None]).query(lines.length[:, None])[0] < 1e-9
    ).mean() >= 0.95
    assert joined.pieces.sum() == len(pieces)


def is_told_to_join(network):
    return any("join the segments" in warning for warning in network.warnings)


def cell_edges(seeds):
    cells = Voronoi(seeds)
    return Lines.from_arrays(cells.vertices[e] for e in cells.ridge_vertices if min(e) >= 0)


@pytest.mark.parametrize("seed", range(5))
def test_mud_cracks_have_nothing_to_join(seed):
    rng = np.random.default_rng(seed)
    lattice = np.array([(x + y % 2 / 2, 0.87 * y) for x in range(-3, 14) for y in range(-3, 15)])
    lines = cell_edges(lattice + rng.uniform(-0.15, 0.15, lattice.shape))
    network = Network.from_lines(lines, SQUARE)
    assert not is_told_to_join(network)
    assert not {"end-to-end join", "crowded junction"} & set(find_faults(lines, network).kind)
    # Far outside the window, the lattice's outermost cells are slivers with edges in line.
    changes = repair_traces(lines, network).changes
    assert (np.abs(changes.xy[changes.kind == "end-to-end join"] - 5).max(axis=1) > 6).all()
    uneven = cell_edges(rng.uniform(-3, 13, (600, 2)))
    assert not is_told_to_join(Network.from_lines(uneven, SQUARE))


def test_a_map_split_at_its_nodes_is_told_to_join():
    whole = field_data.network("kb11")
    assert not is_told_to_join(whole)
    assert is_told_to_join(Network.from_lines(whole.branches.lines, whole.window))


@pytest.mark.parametrize(
    ("lines", "length"),
    [
        pytest.param(
            [[(5, 5), (11, 5)], [(5, 5), (50, 5)]], 45, id="a copy only inside the window"
        ),
        pytest.param([[(1, 5), (9, 5)], [(2, 5.1), (8, 5.1)]], 14, id="parallel neighbours"),
        pytest.param([LEVEL, [(5, 5.02), (5, 5.1)]], 6.1, id="a short trace beside another"),
        pytest.param([LEVEL, [(5, 4.95), (5, 5.05)]], 6.1, id="a short trace across another"),
    ],
)
def test_repair_neither_loses_nor_invents_length(lines, length):
    lines = Lines.from_arrays(lines)
    repair = repair_traces(lines, Network.from_lines(lines, SQUARE, tolerance=0.001), 0.15)
    assert repair.lines.length.sum() == pytest.approx(length)
