"""The tensor, against closed forms and other solvers' values."""

import numpy as np
import pytest
from field_data import flow_benchmark, network, trace_map
from shapely.affinity import affine_transform
from shapely.geometry import Point, box

from fracpattern import core
from fracpattern.core import Network, Window, permeability
from fracpattern.core.geometry.inner_rectangle import largest_rectangle

T = 1e-4**3 / 12
SQUARE = Window.rectangle(0, 0, 10, 10)
ACROSS = "opposite sides"
BOTH = pytest.mark.parametrize("boundary", ["all round", ACROSS])


def level(*heights, left=0, right=10):
    return [[(left, y), (right, y)] for y in heights]


def solved(lines, window=SQUARE, *aperture, **options):
    return permeability(Network.from_lines(lines, window, tolerance=1e-6), *aperture, **options)


def close(expected, rel=1e-9):
    return pytest.approx(np.array(expected, float), rel=rel, abs=rel * np.abs(expected).max())


def imbalance(result):
    """The greatest net flow into a node off the boundary, over the greatest flow."""
    conduits, flow = result.medium.conduits, result.solution.flow
    net = np.zeros((len(conduits.xy), 2))
    np.add.at(net, conduits.ends[:, 0], -flow)
    np.add.at(net, conduits.ends[:, 1], flow)
    return np.abs(net[~conduits.on_boundary]).max() / np.abs(flow).max()


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("kb11", (0.34409, -0.04655, 0.30901)),
        ("kl2", (0.18730, -0.00475, 0.18326)),
        ("hornelen", (0.37955, -0.14570, 0.54720)),
    ],
)
def test_real_maps_agree_with_a_direct_solve_and_balance(name, expected):
    found = permeability(network(name), aperture=1e-4)
    assert [found.kxx / T, found.kxy / T, found.kyy / T] == pytest.approx(expected, abs=2e-5)
    assert imbalance(found) < 1e-12 and found.spans and not found.warnings
    assert found.solution.part.sum() == close(found.mean)


@pytest.mark.parametrize(
    ("name", "alone", "with_matrix", "error"),
    [
        ("regular", (1.320236, 1.320236), (2.4355, 2.4355), 0.001),
        ("sotra", (0, 0.00123356), (7.28, 20.8), 0.01),
    ],
)
def test_the_benchmarks(name, alone, with_matrix, error):
    fractures, aperture, fracture_k, matrix_k = flow_benchmark(name)
    options = {"aperture": aperture, "fracture_k": fracture_k, "boundary": ACROSS}
    found = permeability(fractures, **options)
    assert np.diag(found.values) / (aperture * fracture_k) == pytest.approx(alone, rel=1e-5)
    found = permeability(fractures, **options, matrix_k=matrix_k)
    assert np.diag(found.values) / matrix_k == pytest.approx(with_matrix, rel=error)


def test_the_oda_sum_of_sotra():
    fractures, aperture, fracture_k, _ = flow_benchmark("sotra")
    oda = permeability(fractures, aperture, fracture_k=fracture_k).oda
    assert np.diag(oda.values) / (aperture * fracture_k) == close([0.009307, 0.014484], 1e-4)


@pytest.mark.parametrize("matrix_k", [0, 1e-14])
@pytest.mark.parametrize(
    "window",
    [box(0, 0, 10, 10).difference(Point(4, 6).buffer(2)), [box(0, 0, 4, 10), box(5, 1, 10, 7)]],
    ids=["hole", "parts"],
)
def test_lines_that_cross_the_whole_window_give_the_oda_sum(window, matrix_k):
    rng = np.random.default_rng(0)
    middle, turn = rng.uniform(1, 9, (12, 2)), rng.uniform(0, np.pi, 12)
    along = np.column_stack([np.cos(turn), np.sin(turn)])
    lines = np.stack([middle - 20 * along, middle + 20 * along], axis=1)
    found = solved(lines, Window(window), matrix_k=matrix_k, resolution=30)
    seen = np.bincount(found.network.source, found.network.traces.length, 12)
    expected = T * (along.T * seen) @ along / Window(window).area
    assert found.values == close(expected + matrix_k * np.eye(2), 1e-7)
    assert found.oda.values == close(expected, 1e-7)


@BOTH
@pytest.mark.parametrize("matrix_k", [0, 1e-15])
def test_turning_scaling_and_moving_a_map_turns_its_tensor(boundary, matrix_k):
    lines, window = trace_map("kb11")
    angle, foot, shift = np.radians(37), 0.3048, np.array([-3e6, 2e5])
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    moved = Network.from_lines(
        core.Lines(lines.xy @ turn.T / foot + shift, lines.offsets),
        affine_transform(window.polygon, [*turn.ravel() / foot, *shift]),
        tolerance=0.001 / foot,
        sets="none",
    )
    options = {"boundary": boundary, "matrix_k": matrix_k, "resolution": 40}
    before = permeability(network("kb11"), **options)
    after = permeability(moved, **options, unit=foot)
    assert after.values == close(turn @ before.values @ turn.T, 1e-4)
    assert after.k1_azimuth == pytest.approx((before.k1_azimuth + 37) % 180, abs=0.05)


@BOTH
def test_dead_ends_and_floating_clusters_carry_nothing(boundary):
    ring = [(1, 7), (2, 7), (2, 8), (1, 7)]
    lines = [
        *level(5),
        [(3, 5), (3, 9)],
        [(6, 1), (8, 3)],
        [(6, 3), (8, 1)],
        ring,
        [(0, 2), (2, 2)],
    ]
    found = solved(lines, boundary=boundary)
    assert found.values == close([[T / 10, 0], [0, 0]])
    assert (found.k2, found.k1_azimuth, found.anisotropy) == (0, 90, np.inf)
    field = core.flow_field(found)
    source = found.network.source[found.network.branches.trace]
    assert (field.flow > 0).tolist() == (source == 0).tolist() == field.is_channel.tolist()
    assert np.isnan(field.heads[:, 0]).tolist() == np.isin(source, [2, 3, 4]).tolist()
    assert field.heads[source == 1] == close([[7, 7]])


@BOTH
def test_a_gap_gives_zero_and_a_matrix_bridges_it(boundary):
    lines = [*level(5, right=4.5), *level(5, left=5.5)]
    found = solved(lines, boundary=boundary)
    assert not found.values.any() and not found.spans and np.isnan(found.k1_azimuth)
    assert "zero" in core.reports.permeability_page(core.flow_field(found)).findings[0]
    bridged = solved(lines, boundary=boundary, matrix_k=1e-18, resolution=60)
    assert 1.2e-18 < bridged.kxx < 5e-18 and bridged.kyy == close(1e-18)


def sticks(count, length, seed=0):
    rng = np.random.default_rng(seed)
    middle, turn = rng.uniform(0, 40, (count, 2)), rng.uniform(0, np.pi, count)
    half = length / 2 * np.column_stack([np.cos(turn), np.sin(turn)])
    return core.Lines.from_ends(middle - half, middle + half)


@pytest.mark.parametrize("way", [[(0, 2), (2, 0)], [(3, 0), (4, 2), (6, 0)]])
def test_a_short_way_along_the_boundary_carries_nothing(way):
    lines = [way, *level(5, 7, left=3, right=6)]
    found = solved(lines)
    field = core.flow_field(found)
    assert not (found.spans or found.values.any() or field.flow.any())
    page = core.reports.permeability_page(field, core.flow_controls(found, simulations=3))
    for first in (page.warnings[0], page.findings[0]):
        assert first.startswith("The permeability is zero. The network does not span")
    # With a matrix, all must pass through it, however tight it is.
    tight, tighter = (solved(lines, matrix_k=k, resolution=30).mean / k for k in (1e-19, 1e-22))
    assert 1 < tight < 2 and tighter == pytest.approx(tight, rel=1e-3)


def test_sparse_maps_give_zero():
    window = Window.rectangle(5, 5, 35, 35)
    found = [permeability(Network.from_lines(sticks(500, 2.5, seed), window)) for seed in range(8)]
    assert any(one.reach.shares[0] for one in found) and not any(one.k1 for one in found)


def test_a_line_with_no_tip_gives_the_oda_sum_even_across_a_corner():
    found = solved([[(0, 2), (2, 0)]])
    assert found.spans and found.k1 == close(T * np.sqrt(8) / 100)


@pytest.mark.parametrize(
    "shape", [box(0, 0, 300, 3), box(0, 0, 30, 3).union(box(0, 0, 3, 30))], ids=["strip", "bent"]
)
def test_a_way_across_a_narrow_window_spans(shape):
    cos, sin = np.cos(np.radians(2.5)), np.sin(np.radians(2.5))
    lines = np.array([[(10, -1), (10, 4)], [(15, 1), (19, 1)]]) @ [[cos, sin], [-sin, cos]]
    found = solved(lines, Window(affine_transform(shape, [cos, -sin, sin, cos, 0, 0])))
    assert found.spans and found.k1 == close(3 * T / shape.area)


def test_one_crack_in_a_matrix_agrees_with_the_dilute_limit():
    # A perfect conductor of half-length c adds pi c² over the area along it.
    found = solved(level(5.03, left=4.5, right=5.5), matrix_k=1e-20)
    assert found.kxx / 1e-20 - 1 == pytest.approx(np.pi * 0.25 / 100, rel=0.03)


def test_a_square_lattice_has_no_azimuth():
    lines = level(*np.arange(0.5, 10))
    found = solved(lines + [[xy[::-1] for xy in line] for line in lines])
    assert found.values == close(T * np.eye(2)) and np.isnan(found.k1_azimuth)
    assert found.networkgt.values == close(0.81 * found.values)


@pytest.mark.parametrize("decades", [3, 8])
def test_any_contrast_of_apertures_is_resolved(decades):
    narrow = 0.1 / 10**decades
    lines = [*level(5, right=2), *level(5, left=2, right=8), *level(5, left=8)]
    lines += [[(x, 3), (x, 7)] for x in (2, 4, 6, 8)] + level(4, 6, left=3, right=7)
    found = solved(lines, SQUARE, [narrow, 0.1, narrow, *[0.1] * 6])
    assert found.kxx == close(narrow**3 / 12 / 4, 1e-4) and imbalance(found) < 1e-9


def test_tiny_branches_do_no_harm():
    steps = 10.0 ** -np.arange(6, 14)
    lines = [*level(5), *([(5 + step, 0), (5 + step, 10)] for step in steps)]
    found = permeability(Network.from_lines(lines, SQUARE, tolerance=0))
    assert found.kxx == close(T / 10, 1e-6) and imbalance(found) < 1e-11


def test_a_hull_is_drawn_in_and_a_loose_window_is_told():
    lines = sticks(2400, 3.4)
    found = permeability(Network.from_lines(lines))
    inner = permeability(Network.from_lines(lines, box(2, 2, 38, 38)))
    assert found.mean == close(inner.mean, 0.05) and "rim" in found.warnings[0]
    loose = permeability(Network.from_lines(lines, box(-2, -2, 42, 42)))
    assert loose.k1 == 0 and "inside their tips" in loose.warnings[0]
    assert permeability(loose.network, draw_in=True).mean == close(inner.mean, 0.05)


def test_a_hull_with_wide_gaps_gives_way_to_the_outline():
    found = permeability(Network.from_lines(trace_map("kl2")[0], tolerance=0.001, sets="none"))
    assert found.mean == close(T * 0.18528, 0.05) and "outline" in found.warnings[0]
    assert 1.6 < core.flow_controls(found, simulations=2).over_shuffled < 3.8


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        (Point(0, 0).buffer(1, 64), 2),
        (box(0, 0, 10, 4).union(box(0, 0, 3, 10)), 40),
        (box(0, 0, 10, 10).difference(box(7, 5, 7.001, 5.001)), 70),
        (Point(0, 0).buffer(1).union(box(5, 0, 105, 0.1)), 10),
    ],
)
def test_the_largest_rectangle_inside(shape, area):
    window = Window(affine_transform(shape, [0.8, 0.6, -0.6, 0.8, 5e5, 7e6]))
    found = largest_rectangle(window)
    assert 0.98 * area <= found.area <= area * (1 + 1e-6)
    assert found.polygon.difference(window.polygon).area < 1e-7


def test_opposite_sides_of_a_rectangle_inside_another_window():
    window = Window(box(0, 0, 10, 4).union(box(0, 0, 3, 10)))
    found = solved(level(1, 3, 8), window, boundary=ACROSS)
    assert found.kxx == close(2 * T / 4, 1e-6) and "covers 69" in found.warnings[0]
    empty = solved(level(8), window, boundary=ACROSS, matrix_k=1e-15, resolution=20)
    assert empty.values == close(1e-15 * np.eye(2))


@pytest.mark.parametrize(
    "options",
    [{"boundary": "x"}, {"fracture_k": 0}, {"matrix_k": -1}, {"unit": 0}, {"resolution": 10**5}],
)
def test_impossible_settings_are_refused(options):
    with pytest.raises(core.FracPatternError):
        solved(level(5), **options)
