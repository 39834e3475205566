from functools import cache
from pathlib import Path

import field_data
import numpy as np
import pytest
from shapely.geometry import MultiLineString, Point, box

from benchmarks.calibration.known_maps import NINE_KINDS
from fracpattern import core


def with_hole(network, hole):
    window = network.window.polygon.difference(hole)
    return core.Network.from_lines(
        network.traces.lines, window, tolerance=network.tolerance, sets=network.sets.rule
    )


@cache
def filled_kb11():
    whole = field_data.network("kb11")
    hole = whole.window.polygon.centroid.buffer(7)
    mapped = with_hole(whole, hole)
    model = core.fit_traces(mapped, simulations=0)
    return whole, hole, mapped, core.fill_gaps(mapped, model=model, count=8)


def test_mapped_traces_stay_and_simulated_ones_keep_to_the_gap():
    whole, hole, mapped, filled = filled_kb11()
    for one in filled:
        assert np.array_equal(one.lines.xy[: len(mapped.traces.lines.xy)], mapped.traces.lines.xy)
        assert (
            MultiLineString(one.simulated.lines.to_arrays()).difference(hole.buffer(1e-6)).is_empty
        )
        assert one.window.area == pytest.approx(whole.window.area)
        assert one.network.nodes.count("E") == whole.nodes.count("E")


def test_the_traces_that_the_gap_cuts_run_on():
    whole, hole, mapped, filled = filled_kb11()
    cut = mapped.nodes.count("E") - whole.nodes.count("E")
    for one in filled:
        nodes = one.network.nodes
        on_edge = core.Window(hole).near_boundary(nodes.xy, 0.002)
        assert np.count_nonzero(on_edge & (nodes.kind == "V")) >= 0.95 * cut
        for line in np.flatnonzero(one.continues >= 0)[:5]:
            ends = mapped.traces.lines.take(one.continues[[line]]).ends
            assert np.hypot(*(ends - one.simulated.lines.first[line]).T).min() < 1e-6


@pytest.mark.parametrize("short", [0.03, 0.2])
def test_traces_drawn_just_short_of_the_gap_run_on_from_their_tips(short):
    whole, hole, mapped, exact = filled_kb11()
    lines = with_hole(whole, hole.buffer(short)).traces.lines
    drawn = core.Network.from_lines(lines, mapped.window, tolerance=mapped.tolerance)
    filled = core.fill_gaps(drawn, model=core.fit_traces(drawn, simulations=0), count=4)
    cut = mapped.nodes.count("E") - whole.nodes.count("E")
    assert not len(exact[0].shortfall)
    assert 0.8 * cut <= len(filled[0].shortfall) <= 1.15 * cut
    found, usual = (
        np.mean([one.simulated.lines.length.sum() for one in some]) for some in (filled, exact)
    )
    assert found == pytest.approx(usual, rel=0.25)
    for one in filled:
        assert np.array_equal(one.lines.xy[: len(lines.xy)], drawn.traces.lines.xy)
        for line in np.flatnonzero(one.continues >= 0):
            tips = drawn.traces.lines.take(one.continues[[line]]).ends
            assert np.hypot(*(tips - one.lines.first[len(lines) + line]).T).min() < 1e-6
    assert "short of a gap" in " ".join(core.reports.filled_page(filled).findings)


def test_a_gap_that_no_trace_comes_near_is_warned_of():
    whole, hole, mapped, exact = filled_kb11()
    drawn = core.Network.from_lines(with_hole(whole, hole.buffer(2)).traces.lines, mapped.window)
    filled = core.fill_gaps(drawn, model=core.fit_traces(drawn, simulations=0), count=2)
    assert "far less fractured" in " ".join(core.reports.filled_page(filled).warnings)
    assert "far less fractured" not in " ".join(core.reports.filled_page(exact).warnings)


@pytest.mark.parametrize("sets", ["A:0-90, B:90-180", "none", ["a", "b"] * 350])
def test_a_model_of_another_map_brings_no_sets_of_its_own(sets):
    window = box(0, 0, 40, 40).difference(box(12, 14, 28, 26))
    mapped = core.Network.from_lines(NINE_KINDS["random"].draw(0)[:700], window, sets=sets)
    model = core.read_model(Path(__file__).with_name("model-version-1.json"))
    (filled,) = core.fill_gaps(mapped, model=model)
    assert set(filled.set) - {None} == set(mapped.sets.names)


def test_a_map_of_short_and_scattered_cracks_is_filled():
    centres = np.random.default_rng(0).uniform(0, 30, (600, 2))
    window = box(0, 0, 30, 30).difference(box(10, 10, 20, 20))
    mapped = core.Network.from_lines(core.Lines.from_ends(centres, centres + 0.02), window)
    filled = core.fill_gaps(mapped, model=core.fit_traces(mapped, simulations=0), count=4)
    assert np.mean([len(one.continues) for one in filled]) == pytest.approx(600 / 9, rel=0.25)


@pytest.mark.slow
def test_the_density_of_tips_shows_no_seam():
    """On random maps it is the same everywhere, so rings of the gap must have their share."""
    window, found = box(0, 0, 40, 40), np.zeros(3)
    radii = np.array([0, 8, 9.5, 10])
    for seed in range(4):
        whole = core.Network.from_lines(NINE_KINDS["random"].draw(seed), window)
        mapped = with_hole(whole, Point(20, 20).buffer(10))
        model = core.fit_traces(mapped, simulations=0)
        for one in core.fill_gaps(mapped, model=model, count=2, seed=seed):
            tips = one.network.nodes.xy[one.network.nodes.kind == "I"]
            found += np.histogram(np.hypot(*(tips - 20).T), radii)[0] / 8
    expected = 2 * 700 / 1600 * np.pi * np.diff(radii**2)
    assert found / expected == pytest.approx(1, abs=0.2)


def test_the_rails_of_a_ladder_are_joined_across_the_gap():
    whole = core.Network.from_lines(NINE_KINDS["ladder"].draw(0), box(0, 0, 40, 40))
    mapped = with_hole(whole, box(12, 14, 28, 26))
    (filled,) = core.fill_gaps(mapped, model=core.fit_traces(mapped, simulations=0))
    rails, true = (one.traces.in_set("N30") for one in (filled.network, whole))
    assert rails.length.sum() == pytest.approx(true.length.sum(), rel=0.01)
    assert filled.network.nodes.count("I") <= 3


def test_a_target_extends_the_map_and_needs_a_gap():
    whole = core.Network.from_lines(NINE_KINDS["random"].draw(0), box(0, 0, 40, 40))
    model = core.fit_traces(whole, simulations=0)
    (filled,) = core.fill_gaps(whole, box(0, 0, 70, 40), model=model)
    assert filled.simulated.lines.length.sum() / 1200 == pytest.approx(model.p21, rel=0.12)
    with pytest.raises(core.FracPatternError, match=r"no gap to fill.*no holes"):
        core.fill_gaps(whole)
    with pytest.raises(core.FracPatternError, match="covers all the ground"):
        core.fill_gaps(whole, box(-1e-4, 5, 20, 20))
    with pytest.raises(core.FracPatternError, match="snapping tolerance"):
        core.fill_gaps(whole, box(-5 * whole.tolerance, 5, 20, 20))
