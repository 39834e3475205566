"""What check finds, repair mends or lists; it splits nothing, and a second run finds no work."""

from functools import cache

import field_data
import numpy as np
import pytest
from damage import damaged
from shapely.geometry import LineString, MultiLineString, MultiPoint
from slow_cases import slow_except

from fracpattern.core import Lines, Network, Window, find_faults, join_segments, repair_traces
from fracpattern.core.reports import repair_page

SQUARE = Window.rectangle(0, 0, 10, 10)
MAPS = ["kb10-unrepaired", "kb11", "kl2", "hornelen", "kl5-photograph", "lilstock"]
LEVEL = [(1, 5), (9, 5)]


@cache
def real_map(name):
    if name == "lilstock":
        edges = np.loadtxt(field_data.shared("data/lilstock/edges.txt.gz"))
        central = np.argsort(np.abs(edges - np.median(edges, axis=0)).max(axis=1))[:1500]
        return Lines.from_ends(edges[central, :2], edges[central, 2:]), None
    if name == "kl5-photograph":
        return Lines.from_arrays(field_data.shapes(field_data.shared(f"data/{name}/tr*"))), None
    return field_data.trace_map(name)


def repaired(lines, window=SQUARE, distance=0.1, tolerance=0.001, **options):
    lines = lines if isinstance(lines, Lines) else Lines.from_arrays(lines)
    network = Network.from_lines(lines, window, tolerance=tolerance, sets="none")
    return repair_traces(lines, network, distance, **options)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", slow_except(MAPS, "kb10-unrepaired", "lilstock"))
def test_check_and_repair_agree(name, seed):
    lines, window = real_map(name)
    lines = lines.take(np.argsort(lines.first[:, 0])[:1500]) if name == "kl2" and seed else lines
    median = np.median(lines.length)
    lines = damaged(lines, median / 50, seed, share=[0, 0.3, 0.3, 0, 1, 0.1][seed])
    window = window if seed % 2 == 0 else None
    distance = [None, None, median / 15, median / 5, median / 50, median / 200][seed]
    tolerance = median / 500 if seed in (2, 5) else None
    options = {"join": seed % 3 < 2, "remove_side_by_side": seed == 4}
    repair = repaired(lines, window, distance, tolerance, **options)

    network = Network.from_lines(repair.lines, window, tolerance=tolerance)
    still = find_faults(repair.lines, network, distance)
    assert still.kind.tolist() == repair.left.kind.tolist()
    assert np.array_equal(still.xy, repair.left.xy)
    assert np.array_equal(repair.source[still.line], repair.left.line)
    assert len(repair.reasons) == len(still)
    assert not [one for one in repair.reasons if not one or "kept disturbing" in one]
    assert repair.found.counts() == find_faults(lines, repair.before, distance).counts()

    assert len(set(repair.source)) == len(repair.lines)
    gained = repair.lines.length.sum() - lines.length.sum()
    assert gained == pytest.approx(repair.length_change.sum(), abs=1e-7)
    if not options["join"]:
        length = np.bincount(repair.source, repair.lines.length, len(lines))
        reported = np.bincount(repair.changes.line, repair.length_change, len(lines))
        assert length == pytest.approx(lines.length + reported, abs=1e-7)

    again = repair_traces(repair.lines, network, distance, **options)
    assert len(again.changes) == 0
    assert np.array_equal(again.lines.xy, repair.lines.xy)


@pytest.mark.parametrize("seed", range(3))
def test_repair_neither_uncovers_nor_covers_ground_far_from_the_lines(seed):
    lines, window = real_map("kb10-unrepaired")
    lines = damaged(lines, 0.04, seed, share=1).without_repeats()[0]
    mended = repaired(lines, window, 0.04).lines
    for own, other in ((lines, mended), (mended, lines)):
        drawn = MultiLineString(other.to_arrays())
        places = MultiPoint((own.segments.start + own.segments.end) / 2)
        assert max(drawn.distance(place) for place in places.geoms) < 3 * 0.04


@pytest.mark.parametrize(
    ("other", "kind", "words"),
    [
        ([(3, 7), (4, 5), (5, 5), (6, 3)], "overlap", "would split"),
        ([(4, 8), (5.7, 5.05), (6, 5.05)], "undershoot", "runs beside"),
        ([(5, 4.95), (5, 5.05)], "overshoot", "whole line"),
        ([(9, 5), (9, 8)], "end-to-end join", "turn too much"),
        ([(1, 1), (3, 1), (2, 1.2)], "spike", "Both sides"),
        ([(1, 1), (3, 1), (2.5, 2)], "spike", "real bend"),
        ([(1, 1), (3, 1), (3, 2), (2, 2), (2, 0.5)], "self-crossing", "loop"),
        ([(3, 5.05), (6, 5.05)], "side by side", "on request"),
        ([(2, 8), (3, 5.05), (6, 5.05), (7, 8)], "side by side", "goes on elsewhere"),
    ],
)
def test_what_is_left_is_said_with_its_reason(other, kind, words):
    repair = repaired([LEVEL, other])
    assert np.array_equal(repair.lines.xy, [*LEVEL, *other])
    findings = repair_page(repair).findings
    assert findings[0] == "No line was changed."
    assert [one for one in findings if one.startswith(f"Left: {kind}") and words in one]


def test_two_tips_that_miss_each_other_take_one_change():
    repair = repaired([LEVEL, [(9.05, 5), (9.5, 5)]], join=False)
    assert (len(repair.found), len(repair.changes)) == (2, 1)
    assert "That also resolved 1 error nearby." in repair_page(repair).findings


def test_only_a_clean_map_needed_no_mending():
    assert repair_page(repaired([LEVEL])).findings[0] == "Nothing needed mending."


@pytest.mark.parametrize("stray", [0, 0.0004])
@pytest.mark.parametrize(
    ("lines", "lengths"),
    [
        pytest.param([LEVEL, [(4, 7), (4, 5), (6, 5)]], [8, 2], id="the shorter ends in it"),
        pytest.param(
            [[(1, 5), (7, 5)], [(6, 6), (6, 5), (7, 5), (7, 4)]], [5, 3], id="the longer ends in it"
        ),
        pytest.param([LEVEL, [(3, 5), (4, 5)]], [8], id="it is all of the shorter"),
        pytest.param([LEVEL, [(2, 1), (6, 1), (4, 1)]], [8, 4], id="a line turns back"),
        pytest.param([LEVEL, [(2, 1), (6, 1), (4, 1), (8, 1)]], [8, 6], id="back and on again"),
    ],
)
def test_a_stretch_drawn_twice_goes_where_that_splits_nothing(lines, lengths, stray):
    repair = repaired([lines[0], np.add(lines[1], (0, stray))], join=False)
    assert repair.lines.length == pytest.approx(lengths, abs=0.001)
    assert "overlap" not in repair.left.counts()


def test_a_tip_that_converges_at_a_low_angle_is_closed():
    repair = repaired([LEVEL, [(4, 5.3), (6, 5.08)]])
    assert (repair.after.nodes.count("Y"), len(repair.left)) == (1, 0)


def test_a_link_makes_no_spike():
    repair = repaired([LEVEL, [(7, 5.02), (7.05, 5.04)], [(4, 7), (4, 5.02), (4.1, 5.06)]])
    assert repair.changes.counts() == {"undershoot": 2}
    assert repair.left.size[repair.left.kind == "spike"] == pytest.approx([111.8], abs=0.1)


def test_a_ring_is_not_joined_again_and_again():
    ring = [(2 + np.cos(a), 2 + np.sin(a)) for a in np.linspace(0, 2 * np.pi, 30)]
    assert len(repaired([LEVEL, ring]).changes) == 0
    assert len(join_segments(Lines.from_arrays([ring[:16], ring[15:]])).joints) == 1


def test_an_error_that_a_shifted_default_hides_is_still_mentioned():
    # With the copies of the long line gone, the median falls from 8 to 2.
    lines = [LEVEL, [(1, 5), (8.9, 5)], [(1.1, 5), (9, 5)], [(4, 7), (4, 5.1), (4.1, 5.1)]]
    repair = repaired([*lines, [(1, 1), (2, 1)]], distance=None)
    assert (len(repair.left), repair.lapsed) == (0, 1)
    assert "Also left: 1 place" in repair_page(repair).findings[-1]


def side_by_side(lines, window=SQUARE, distance=0.1):
    lines = lines if isinstance(lines, Lines) else Lines.from_arrays(lines)
    faults = find_faults(lines, Network.from_lines(lines, window, tolerance=0.001), distance)
    return faults[faults.kind == "side by side"]


@pytest.mark.parametrize(
    "other",
    [
        pytest.param([(2, 5.12), (8, 5.12)], id="a close joint"),
        pytest.param([(3, 5), (8, 5.35)], id="a splay at 4 degrees"),
        pytest.param([(3, 5), (4, 5.09)], id="a short splay"),
        pytest.param([(2, 4.8), (8, 5.2)], id="a crossing at 4 degrees"),
        pytest.param([(8.6, 5.08), (9.9, 5.08)], id="en echelon"),
        pytest.param([(3, 5), (6, 5)], id="an overlap"),
    ],
)
def test_real_neighbours_are_not_side_by_side(other):
    assert len(side_by_side([LEVEL, other])) == 0


def test_the_stretch_side_by_side_is_as_long_as_shapely_has_it():
    x = np.linspace(2, 7, 60)
    wavy = np.column_stack([x, 5.02 + 0.05 * np.sin(5 * x) + (x - 6).clip(0) / 2])
    found = side_by_side([LEVEL, wavy])
    near = LineString(wavy).intersection(LineString(LEVEL).buffer(0.1))
    assert found.line.tolist() == [1]
    assert found.size == pytest.approx([near.length], rel=0.01)
    assert near.distance(MultiPoint(found.xy)) < 1e-9


@pytest.mark.parametrize("name", ["kb10-unrepaired", "kb11"])
def test_traces_drawn_again_on_a_real_map_are_found_and_removed(name):
    lines, window = real_map(name)
    assert len(side_by_side(lines, window, 0.03)) == 0
    rng, seen = np.random.default_rng(0), Network.from_lines(lines, window)
    whole = seen.source[(seen.traces.length > 0.5) & ~seen.topology.censored_end.any(axis=1)]
    chosen = rng.choice(whole, 40, replace=False)
    twins = lines.take(chosen).shifted(rng.normal(0, 0.007, (40, 2)))
    twins = Lines(twins.xy + rng.normal(0, 0.002, twins.xy.shape), twins.offsets)
    both = Lines.from_arrays(lines.to_arrays() + twins.to_arrays())
    repair = repaired(both, window, 0.03, join=False, remove_side_by_side=True)
    # A twin that lands within the tolerance is an overlap.
    found = repair.found.line[np.isin(repair.found.kind, ["side by side", "overlap"])]
    assert set(np.append(np.arange(len(lines)), chosen)[found]) == set(chosen)
    assert len(repair.lines) == len(lines)


def test_a_short_stretch_is_side_by_side_if_it_is_tight():
    assert side_by_side([LEVEL, [(8, 8), (5.5, 4.985), (5, 5)]]).size == pytest.approx([0.5], 0.01)
    assert len(side_by_side([LEVEL, [(5, 5.05), (5.5, 5.05)]])) == 0
    lines = [LEVEL, [(1, 2), (9, 2)], [(4, 5.005), (4.5, 5.005)]]
    assert repaired(lines, remove_side_by_side=True).source.tolist() == [0, 1]
    # A quarter of this one goes its own way.
    lines[2] = [(4, 5.003), (4.27, 5.003), (4.27, 5.093)]
    assert repaired(lines, remove_side_by_side=True).source.tolist() == [0, 1, 2]


def test_a_closed_line_is_no_end_to_end_join():
    turn = np.radians(np.arange(13) % 12 * 30)
    ring = 5 + 2 * np.column_stack([np.cos(turn), np.sin(turn)])
    repair = repaired([ring[:7], ring[6:]])
    assert repair.found.counts() == {"end-to-end join": 2}
    assert (len(repair.lines), len(repair.left)) == (1, 0)
