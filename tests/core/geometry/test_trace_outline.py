import re

import field_data
import numpy as np
import pytest
from qgis_tools import MEMORY, Log, column, run
from shapely.geometry import MultiLineString, MultiPolygon, Point, box

from fracpattern.core import FracPatternError, Lines, Network, Window, trace_outline
from fracpattern.core.geometry import trace_outline as module
from fracpattern.core.geometry.clip import clip

SQUARE = box(0, 0, 100, 100)
ELL = SQUARE.difference(box(40, 40, 100, 100))
RING = SQUARE.difference(Point(50, 50).buffer(30))


def random_traces(shape, count=3000, length=6, seed=0):
    rng, window = np.random.default_rng(seed), Window(shape)
    centre, angle = window.sample(count, rng), rng.uniform(0, np.pi, count)
    half = np.column_stack([np.cos(angle), np.sin(angle)]) * length / 2
    return clip(Lines.from_ends(centre - half, centre + half), window)[0]


def overlap(a, b):
    return a.intersection(b).area / a.union(b).area


def empty_share(lines):
    told = re.search(
        r"poor guess here: about (\d+) %.*outline", str(Network.from_lines(lines).warnings)
    )
    return told and int(told[1]) / 100


@pytest.mark.parametrize(
    ("shape", "holes", "truth"),
    [
        (ELL, False, ELL),
        (RING, True, RING),
        (RING, False, SQUARE),
        (both := MultiPolygon([SQUARE, box(90_000, 50_000, 90_100, 50_100)]), False, both),
    ],
    ids=["bay", "hole", "hole filled", "distant outcrops"],
)
def test_it_recovers_the_ground_that_was_mapped(shape, holes, truth):
    lines = random_traces(shape)
    polygon = trace_outline(lines, holes=holes).window.polygon
    assert overlap(polygon, truth) > 0.95
    assert polygon.contains(MultiLineString(lines.to_arrays()))


@pytest.mark.parametrize(("scale", "shift"), [(1e-4, 0), (1e3, 0), (1, 6e6)])
def test_the_default_suits_any_scale(scale, shift):
    lines = random_traces(ELL, 600)
    moved = trace_outline(Lines(lines.xy * scale + shift, lines.offsets)).window
    assert moved.area / scale**2 == pytest.approx(trace_outline(lines).window.area, rel=0.005)


@pytest.mark.parametrize("gap", [None, 0.5, 1e6])
def test_a_few_traces_and_a_stray_one_stay_whole(gap):
    lines = [[(0, 0), (9, 1)], [(1, 5), (4, 4), (8, 7)], [(5, -1), (5, 9)], [(9, 9), (90, 80)]]
    assert trace_outline(lines, gap=gap).window.polygon.contains(MultiLineString(lines))


@pytest.mark.parametrize(("name", "least_overlap"), [("kb11", 0.9), ("kl2", 0.8)])
def test_it_is_near_the_windows_that_geologists_drew(name, least_overlap, provider):
    lines, drawn = field_data.trace_map(name)
    assert overlap(trace_outline(lines).window.polygon, drawn.polygon) > least_overlap
    files, log = field_data.map_files(name), Log()
    made = run("outline", INPUT=files["INPUT"], OUTPUT=MEMORY)
    assert sum(column(made["OUTPUT"], "area")) == pytest.approx(drawn.area, rel=0.08)
    p21 = run("summary", log, INPUT=files["INPUT"], WINDOW=made["OUTPUT"])["P21"]
    assert p21 == pytest.approx(run("summary", **files)["P21"], rel=0.06)
    assert not [text for text in log.warnings if "hull" in text]


@pytest.mark.parametrize("shape", [ELL, RING])
def test_a_poor_hull_is_measured(shape):
    truth = 1 - shape.area / shape.convex_hull.area
    assert empty_share(random_traces(shape)) == pytest.approx(truth, abs=0.04)


@pytest.mark.parametrize("count", [5, 40, 200, 2000])
def test_a_hull_that_random_traces_fill_is_not_blamed(count):
    maps = [random_traces(SQUARE, count, length, seed) for seed in range(5) for length in (2, 20)]
    assert not any(map(empty_share, maps))


def test_the_hulls_of_real_maps():
    assert empty_share(field_data.trace_map("kl2")[0]) > 0.7
    assert not empty_share(field_data.trace_map("hornelen")[0])


def test_refusals(monkeypatch):
    lines = random_traces(SQUARE, 100)
    with pytest.raises(FracPatternError, match="above zero"):
        trace_outline(lines, gap=0)
    with pytest.raises(FracPatternError, match="too narrow"):
        trace_outline(lines, gap=1e-9)
    with pytest.raises(FracPatternError, match="one straight line"):
        trace_outline([[(0, 0), (1, 1), (2, 2)]])
    monkeypatch.setattr(module, "MOST_POINTS", 100)
    with pytest.raises(FracPatternError, match="200 vertices, and the limit"):
        trace_outline(lines)
