import numpy as np
import pytest
from scipy.stats import studentized_range
from shapely.geometry import MultiPolygon, Point, Polygon, box

from benchmarks.calibration import known_zones as known
from fracpattern import core
from fracpattern.core.areas.blocks import Blocks
from fracpattern.core.areas.differences import area_differences, range_tail

SIXTHS = [box(x, y, x + 20, y + 30) for x in (-30, -10, 10) for y in (-30, 0)]


def compared(lines, areas=SIXTHS, **options):
    return core.compare_areas(known.network(lines), areas, portraits=False, **options)


def even(seed, count=2000, median=1.0):
    rng = np.random.default_rng(seed)
    return known.sticks(known.scattered(count, rng), rng, median)


def east_changed(change):
    """Return an even map whose traces east of x = 10 are turned and stretched by `change`."""
    lines = even(1)
    centres, half = (lines.first + lines.last) / 2, (lines.last - lines.first) / 2 @ [1, 1j]
    half = np.where(centres[:, 0] > 10, half * change, half)
    half = np.column_stack([half.real, half.imag])
    return core.Lines.from_ends(centres - half, centres + half)


@pytest.mark.parametrize(("count", "freedom"), [(2, 14), (13, 90), (200, 1400)])
def test_p_values_are_those_of_scipy(count, freedom):
    scores = np.array([2.0, 3.5, 5.0])
    expected = studentized_range.sf(scores * np.sqrt(2), count, freedom)
    assert range_tail(scores, count, freedom) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize(("change", "kind"), [(2, "length"), (np.exp(0.2j), "strike")])
def test_a_changed_part_is_a_group_of_its_own(change, kind):
    found = compared(east_changed(change)).differences
    assert len(set(found.group[:4])) == len(set(found.group[4:])) == 1
    assert found.group[0] != found.group[4]
    measure = next(one for one in found.measures if one.kind == kind)
    assert measure.p_value.min() < 0.001
    east, west = measure.value[4:].mean(), measure.value[:4].mean()
    if kind == "length":
        assert east / west == pytest.approx(2, rel=0.1)
    else:
        assert east - west == pytest.approx(-np.degrees(0.2), abs=2)


def test_clusters_alone_seldom_make_areas_differ_and_intervals_cover():
    maps = (known.clustered(1500, np.random.default_rng(seed), 10, 1.0) for seed in range(20))
    areas = [Blocks(core.Window(one)) for one in SIXTHS]
    found = [area_differences(known.network(lines), areas) for lines in maps]
    assert sum(one.differs.any() for one in found) <= 3
    truth, p21 = 1500 * np.exp(0.125) / 3600, [one.measures[0] for one in found]
    assert np.mean([(one.lower < truth) & (truth < one.upper) for one in p21]) > 0.88


def test_the_measures_are_those_of_the_cells():
    result = compared(
        even(2), [Point(0, 0).buffer(12), box(10, 10, 50, 50), box(-30, -30, -5, -20)]
    )
    figures, (p21, length, connections) = result.cells.figures, result.differences.measures[:3]
    assert p21.value == pytest.approx(figures["p21"])
    assert length.value == pytest.approx(figures["p21"] / figures["p20_nodes"])
    assert connections.value == pytest.approx(figures["c_branch"])


def test_permeability_of_parallel_fractures_with_an_empty_area_and_one_outside():
    lines = [[(x + 0.25, 0), (x + 0.25, 10)] for x in np.arange(0, 10, 0.5)]
    network = core.Network.from_lines(lines, box(0, 0, 20, 10))
    areas = [box(0, 0, 5, 10), box(12, 0, 20, 10), box(20, 0, 30, 10), Polygon()]
    result = core.compare_areas(network, areas, ["a", "a", None, "b"], aperture=1e-3, unit=0.5)
    rows = {one.name: one.cells() for one in core.tables.area_columns(result)}
    assert rows["k1_per_t"] == [pytest.approx(2), 0, None, None]
    assert rows["k1_m2"][0] == pytest.approx(4 * 1e-9 / 12)
    assert rows["spans"] == [1, 0, 0, 0]
    assert rows["area_name"] == ["a (1)", "a (2)", "unnamed (3)", "b"]
    assert rows["area_group"][2:] == [None, None]
    assert "Outside the mapped area" in core.reports.area_comparison_page(result).html()


@pytest.mark.parametrize("kind", ["grid", "circles", "polygons"])
def test_a_rose_lies_in_its_cell_and_its_petals_go_as_the_length(kind):
    network = known.network(even(3, 400, 3))
    cells = {
        "grid": lambda: core.grid_map(network, 25, hexagonal=True),
        "circles": lambda: core.circle_map(network, 20, 15),
        "polygons": lambda: core.polygon_map(
            network, [box(-30, -30, 30, 30) - box(-15, -15, 30, 15)]
        ),
    }[kind]()
    roses, shapes = core.rose_map(cells), cells.shapes()
    petals = [MultiPolygon([Polygon(ring) for ring in pair]) for pair in roses.wedges()]
    assert all(one.is_valid and shapes[k].contains(one) for one, k in zip(petals, roses.cell))
    area = np.array([one.area for one in petals])
    assert area / np.bincount(roses.cell, area)[roses.cell] == pytest.approx(roses.share)
    assert np.bincount(roses.cell, roses.p21, len(shapes)) == pytest.approx(cells.figures["p21"])
    mean = np.average(roses.azimuth[roses.set == 1], weights=roses.p21[roses.set == 1])
    assert mean == pytest.approx(110, abs=3)


def test_the_plain_page_keeps_every_rose():
    network = known.network(even(1, 300))
    names = [f"outcrop {letter}" for letter in "abcdef"]
    parts = {name: network.within(core.Window(area)) for name, area in zip(names[:2], SIXTHS)}
    html = core.reports.areas_page(names, core.polygon_map(network, SIXTHS), parts).html()
    assert (html.count("<svg"), html.count("outcrop f</td>")) == (2, 3)
