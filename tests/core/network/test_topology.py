from collections import Counter

import numpy as np
import pytest
from patterns import WINDOWS, wiggly_lines
from scipy.spatial import cKDTree
from shapely.affinity import affine_transform
from shapely.geometry import LineString, MultiLineString, Point, box
from shapely.ops import unary_union

from fracpattern.core import FracPatternError, Network, Window

SQUARE = Window.rectangle(0, 0, 10, 10)
LEVEL = [(2, 5), (8, 5)]


def classes(network):
    return "".join(sorted(network.nodes.kind))


@pytest.mark.parametrize(
    ("lines", "nodes", "connections"),
    [
        pytest.param([LEVEL], "II", {"I - I": 1}, id="alone"),
        pytest.param([LEVEL, [(5, 2), (5, 8)]], "IIIIX", {"C - I": 4}, id="crossing"),
        pytest.param([LEVEL, [(5, 5), (5, 8)]], "IIIY", {"C - I": 3}, id="abutment"),
        pytest.param([LEVEL, [(5, 5.009), (5, 8)]], "IIIY", {"C - I": 3}, id="undershoot"),
        pytest.param([LEVEL, [(5, 4.991), (5, 8)]], "IIIY", {"C - I": 3}, id="overshoot"),
        pytest.param([LEVEL, [(5, 5.011), (5, 8)]], "IIII", {"I - I": 2}, id="too short"),
        pytest.param([LEVEL, [(5, 4.989), (5, 8)]], "IIIIX", {"C - I": 4}, id="too far"),
        pytest.param([LEVEL, [(8, 5), (9, 8)]], "IIV", {"I - I": 1}, id="end to end"),
        pytest.param([LEVEL, [(8.005, 5), (9, 8)]], "IIV", {"I - I": 1}, id="nearly end to end"),
        pytest.param([LEVEL, [(4, 8), (5, 5.005), (6, 8)]], "IIIIX", {"C - I": 4}, id="touch"),
        pytest.param([[(5, 5), (15, 5)]], "EI", {"I - E": 1}, id="leaves"),
        pytest.param([[(5, 5), (9.995, 5)]], "EI", {"I - E": 1}, id="ends at the boundary"),
        pytest.param([[(-1, -1), (11, 11)]], "EE", {"E - E": 1}, id="through the corners"),
        pytest.param([[(-1, 5), (11, 5)], [(5, 5), (5, 8)]], "EEIY", {"C - E": 2, "C - I": 1}),
        pytest.param(
            [[(1, 1), (5, 5), (5, 1), (1, 5)]], "IIX", {"C - I": 2, "C - C": 1}, id="loop"
        ),
        pytest.param([[(1, 1), (5, 5), (5, 1), (1, 1)]], "V", {"C - C": 1}, id="ring"),
    ],
)
def test_small_cases(lines, nodes, connections):
    network = Network.from_lines(lines, SQUARE, tolerance=0.01)
    assert classes(network) == nodes
    assert Counter(network.connections) == connections


def test_a_junction_keeps_its_degree():
    network = Network.from_lines([LEVEL, [(5, 2), (5, 8)], [(2, 2), (8, 8.004)]], SQUARE)
    assert network.nodes.degree[network.nodes.kind == "X"].tolist() == [6]


@pytest.mark.parametrize(
    ("second", "length", "traces"),
    [(LEVEL[::-1], 6, 1), ([(4, 5), (9, 5)], 7, 2), ([(2, 5.004), (8, 5.003)], 6, 1)],
)
def test_a_stretch_drawn_twice_counts_once(second, length, traces):
    network = Network.from_lines([LEVEL, second], SQUARE, tolerance=0.01)
    assert network.branches.length.sum() == pytest.approx(length, abs=1e-5)
    assert len(network.traces) == traces
    assert "more than once" in network.warnings[0]


def test_a_hole_cuts_a_trace_in_two():
    network = Network.from_lines([LEVEL], box(0, 0, 10, 10) - box(4, 4, 6, 6))
    assert classes(network) == "EEII"
    assert network.traces.length.tolist() == [2, 2]
    assert network.traces.censored.all()


def split(lines, rng):
    for line in lines:
        k = rng.integers(len(line) - 1)
        cut = line[k] + rng.uniform(0.05, 0.95) * (line[k + 1] - line[k])
        yield np.vstack([line[: k + 1], cut])
        yield from np.stack([np.vstack([cut, line[k + 1 : -1]]), line[k + 1 :]], axis=1)


REDRAWINGS = {
    "reordered": lambda lines, rng: [lines[k] for k in rng.permutation(len(lines))],
    "reversed": lambda lines, rng: [line[:: rng.choice([1, -1])] for line in lines],
    "split": lambda lines, rng: list(split(lines, rng)),
    "doubled": lambda lines, rng: lines + [line[::-1] for line in lines],
}
MOTIONS = {
    "rotated": (1.1, 1, 0),
    "enlarged": (0, 1e4, 0),
    "shrunk": (0, 1e-4, 0),
    "far": (0, 1, 1e7),
}


@pytest.mark.parametrize("change", [*REDRAWINGS, *MOTIONS])
@pytest.mark.parametrize("tolerance", [1e-4, 0.02])
@pytest.mark.parametrize("seed", range(5))
def test_the_topology_does_not_depend_on_how_the_map_is_drawn(change, tolerance, seed):
    rng, window = np.random.default_rng(seed), WINDOWS["holes"].polygon
    lines = wiggly_lines(rng)
    before = Network.from_lines(lines, window, tolerance=tolerance, sets="none")
    turn, scale, shift = MOTIONS.get(change, (0, 1, 0))
    matrix = scale * np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
    redrawn = REDRAWINGS.get(change, lambda same, _: same)(lines, rng)
    after = Network.from_lines(
        [line @ matrix.T + shift for line in redrawn],
        affine_transform(window, [*matrix.ravel(), shift, shift]),
        tolerance=tolerance * scale,
        sets="none",
    )
    old, new = before.nodes.kind != "V", after.nodes.kind != "V"
    assert old.sum() == new.sum() > 50
    moved_back = (after.nodes.xy[new] - shift) @ np.linalg.inv(matrix).T
    distance, match = cKDTree(before.nodes.xy[old]).query(moved_back)
    assert distance.max() < tolerance
    assert after.nodes.kind[new].tolist() == before.nodes.kind[old][match].tolist()
    assert after.nodes.degree[new].tolist() == before.nodes.degree[old][match].tolist()
    assert Counter(after.connections) == Counter(before.connections)
    lengths = np.sort(after.branches.length) / scale
    assert lengths == pytest.approx(np.sort(before.branches.length), abs=tolerance)


@pytest.mark.parametrize("seed", range(8))
def test_branches_add_up_to_the_clipped_traces(seed):
    lines, window = wiggly_lines(np.random.default_rng(seed)), WINDOWS["holes"].polygon
    network = Network.from_lines(lines, window, tolerance=1e-3)
    clipped = sum(LineString(line).intersection(window).length for line in lines)
    assert network.branches.length.sum() == pytest.approx(clipped, rel=1e-9)
    assert network.traces.length.sum() == pytest.approx(clipped, rel=1e-9)


@pytest.mark.parametrize("seed", range(150))
def test_lines_on_a_small_grid_agree_with_noding_by_shapely(seed):
    """On a grid, lines are often collinear, coincident, touching or along the boundary."""
    rng, square = np.random.default_rng(seed), box(0, 0, 4, 4)
    steps = np.array([(1, 0), (0, 1), (1, 1), (1, -1)])
    lines = [[(1, 1), (2, 2)]]
    for _ in range(rng.integers(1, 9)):
        moves = steps[rng.integers(4, size=rng.integers(1, 4))] * rng.choice([-2, -1, 1, 3])
        lines.append(rng.integers(-1, 6, 2) + np.vstack([[0, 0], moves.cumsum(axis=0)]))
    network = Network.from_lines(lines, square, tolerance=1e-6, sets="none")

    noded = unary_union(MultiLineString([LineString(line) for line in lines])).intersection(square)
    edges = [part for part in getattr(noded, "geoms", [noded]) if part.length]
    degree = Counter(end for edge in edges for end in (edge.coords[0], edge.coords[-1]))
    inner = {p: k for p, k in degree.items() if k != 2 and square.contains(Point(p))}
    nodes = network.nodes
    found = {tuple(p.round(9)): k for p, k in zip(nodes.xy, nodes.degree) if k != 2}
    assert {p: k for p, k in found.items() if square.contains(Point(p))} == inner
    assert network.branches.length.sum() == pytest.approx(noded.length)


def test_the_input_is_not_modified():
    lines = wiggly_lines(np.random.default_rng(0))
    copies = [line.copy() for line in lines]
    Network.from_lines(lines, SQUARE, tolerance=0.05)
    assert all((line == copy).all() for line, copy in zip(lines, copies))


def test_the_defaults_are_the_hull_and_a_thousandth_of_the_median():
    network = Network.from_lines([[(0, 0), (4, 0)], [(0, 1), (2, 1)], [(0, 3), (1, 3)]])
    assert (network.tolerance, network.window.area) == pytest.approx((0.002, 7.5))
    assert "convex hull" in network.warnings[0]


@pytest.mark.parametrize(
    ("lines", "options", "cause"),
    [
        ([], {}, "no traces"),
        ([[(1, 1), (1, 1)]], {}, "no line with any length"),
        ([[(20, 20), (21, 21)]], {}, "No trace lies inside the window"),
        ([[(1, 1), (np.nan, 2)]], {}, "not a number"),
        ([LEVEL], {"tolerance": -1}, "zero or more"),
        ([LEVEL], {"tolerance": 7}, "swallow"),
        ([LEVEL], {"sets": ["a", "b"]}, "one label for each line"),
        (["text"], {}, "Line 1"),
    ],
)
def test_bad_input_is_named(lines, options, cause):
    with pytest.raises(FracPatternError, match=cause):
        Network.from_lines(lines, SQUARE, **options)
