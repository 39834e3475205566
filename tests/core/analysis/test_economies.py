"""What a whole analysis does to save time, and that its answers survive it."""

from functools import cache, partial

import numpy as np
import pytest
from scipy.spatial import Voronoi
from scipy.stats import binom, kstest
from shapely.geometry import Point, Polygon, box

from fracpattern import core
from fracpattern.core.analysis import curves
from fracpattern.core.base.progress import silent
from fracpattern.core.flow import direction
from fracpattern.core.network.samples import in_squares
from fracpattern.core.network.shuffled_maps import ShuffledMaps

WINDOW = core.Window(Polygon([(0, 0), (30, 2), (28, 26), (15, 20), (2, 28)]) - box(8, 8, 13, 12))


def random_map(seed, window=WINDOW, **options):
    traces = core.simulate_traces(window, seed=seed, **{"p20": 0.2, "length": 3, **options})
    return core.Network.from_lines(traces.lines, window, tolerance=1e-6, sets=traces.set)


def clustered_map():
    rng = np.random.default_rng(0)
    xy = np.repeat(WINDOW.sample(25, rng), 8, axis=0) + rng.normal(0, 0.4, (200, 2))
    half = rng.normal(0, 0.5, (200, 2))
    return core.Network.from_lines(zip(xy - half, xy + half), WINDOW, sets="none")


def thrifty_study(network, seed=1, simulations=99, **options):
    ask = partial(core.g_question, network.traces.centres(), azimuths=[0, 90], **options)
    subjects = [core.Subject("centres", "all", ask)]
    return core.study(subjects, simulations=simulations, seed=seed, thrifty=True)


def test_random_maps_mostly_stop_early_and_keep_a_valid_p_value():
    studies = [thrifty_study(random_map(k), k, distances=core.Steps(4, 12)) for k in range(40)]
    made = np.array([one.parts[0].curves.simulations for one in studies])
    p_values = np.array([one.p_value for one in studies])
    assert set(made) <= {19, 39, 99} and made.mean() < 60
    assert (p_values[made < 99] >= 11 / (made[made < 99] + 1)).all()
    assert kstest(p_values, "uniform", alternative="greater").pvalue > 0.01


def test_a_clear_case_stops_at_two_fifths_on_any_number_of_threads(monkeypatch):
    found = []
    for threads in "13":
        monkeypatch.setenv("FRACPATTERN_THREADS", threads)
        found.append(thrifty_study(clustered_map()).parts[0].curves)
    assert (found[0].simulations, found[0].p_value) == (39, 0.025)
    assert np.array_equal(found[0].isotropic.expected, found[1].isotropic.expected)
    assert thrifty_study(clustered_map(), simulations=249).p_value == 0.01
    assert thrifty_study(clustered_map(), simulations=59).parts[0].curves.simulations == 59


def bed(seed, lengths):
    """Random traces, many of which are longer than the bed is thick."""
    rng = np.random.default_rng(seed)
    xy, turn = rng.uniform((-10, -100), (110, 130), (900, 2)), np.radians(rng.normal(0, 5, 900))
    half = np.column_stack([np.sin(turn), np.cos(turn)]) * lengths(rng)[:, None] / 2
    window = core.Window.rectangle(0, 0, 100, 30)
    return core.Network.from_lines(zip(xy - half, xy + half), window, sets="none")


@pytest.mark.parametrize(
    "lengths",
    [lambda rng: np.where(np.arange(900) < 200, 100.0, 0), lambda rng: rng.exponential(15, 900)],
    ids=["spanning", "often cut"],
)
def test_the_boundary_of_a_bed_gives_no_findings(lengths):
    def p_value(seed):
        subjects = curves.subjects_of(bed(seed, lengths), [], {}, seed, silent)[0]
        of_traces = [one for one in subjects if one.points == curves.TRACE_CENTRES]
        return core.study(of_traces, simulations=19, seed=seed, thrifty=True).p_value

    assert sum(p_value(seed) <= 0.05 for seed in range(12)) <= binom.ppf(0.99, 12, 0.05)


def test_a_mixed_shuffle_gives_the_points_of_its_own_network():
    network, rng = random_map(1), np.random.default_rng(0)
    mixed = ShuffledMaps(network).mixer(rng, silent)
    maps = [mixed(rng, silent) for _ in range(40)]
    stayed = [(one.objects("traces").lines.first == network.traces.lines.first) for one in maps]
    assert np.mean(stayed) == pytest.approx(1 / 20, abs=0.02)
    quick, whole = maps[0].objects("traces").centres(), maps[0].network.traces.centres()
    assert np.array_equal(quick.xy, whole.xy)
    assert quick.marks["line_len"] == pytest.approx(whole.marks["line_len"])


@cache
def of_abutting_map():
    """Polygons, and a few loose traces that give the only free tips."""
    rng = np.random.default_rng(0)
    cells, loose = Voronoi(rng.uniform(-10, 50, (900, 2))), rng.uniform(1, 39, (25, 2))
    lines = [cells.vertices[edge] for edge in cells.ridge_vertices if min(edge) >= 0]
    lines += zip(loose, loose + rng.normal(0, 0.2, (25, 2)))
    network = core.Network.from_lines(lines, core.Window.rectangle(0, 0, 40, 40), sets="none")
    return core.analyse(network, simulations=39)


def test_foregone_curves_get_an_envelope_but_no_say():
    study = of_abutting_map().study
    foregone = [part.curves for part in study.parts if part.curves.is_foregone]
    others = [part.curves for part in study.parts if not part.curves.is_foregone]
    assert {(one.simulations, one.isotropic.envelope is None) for one in foregone} == {(19, False)}
    assert study.p_value == min(one.p_value for one in others)


def test_a_larger_map_s_foregone_curves_are_whole_and_untested(monkeypatch):
    small = of_abutting_map()
    monkeypatch.setattr(curves, "_MOST_FOREGONE_ITEMS", 100)
    large = core.analyse(small.network, simulations=19, skip_foregone=True)
    for tested, part in zip(small.study.parts, large.study.parts):
        assert part.curves.point_count == tested.curves.point_count
        assert (part.curves.isotropic.envelope is None) == part.curves.is_foregone
    assert "not shuffled" in core.reports.analysis_page(large).html()


def test_the_free_tips_of_shuffles_bound_their_curve():
    analysis = of_abutting_map()
    (tips,) = [part for part in analysis.study.parts if part.subject.points == "I nodes"]
    shuffled = analysis.network.shuffled(np.random.default_rng(0)).node_points("I")
    neighbours = shuffled.intensity * np.pi * tips.curves.isotropic.r[-1] ** 2
    assert len(shuffled) > 20 * tips.curves.point_count
    assert len(shuffled) * neighbours < 200_000


@pytest.mark.parametrize(
    "shape",
    [box(0, 0, 90, 90), Point(0, 0).buffer(60) - Point(0, 0).buffer(35), box(0, 0, 400, 20)],
    ids=["square", "ring", "strip"],
)
def test_sample_squares_stand_for_the_whole_window(shape):
    window = core.Window(shape)
    sample = in_squares(random_map(0, window), 0.2, silent).window
    assert sample.area / window.area == pytest.approx(0.2, abs=0.04)
    low, high = window.low, window.high
    for axis in (0, 1):
        ours, whole = (
            (one.sample(4000, np.random.default_rng(0))[:, axis] - low[axis]) / (high - low)[axis]
            for one in (sample, window)
        )
        assert ours.mean() == pytest.approx(whole.mean(), abs=0.04)
        assert ours.std() == pytest.approx(whole.std(), rel=0.25)


def test_a_huge_map_is_sampled_all_over_and_the_report_says_so(monkeypatch):
    monkeypatch.setattr(curves, "_MOST_TRACES", 900)
    monkeypatch.setattr(curves, "_MOST_ITEMS", 4000)
    monkeypatch.setattr(direction, "_MOST_BRANCHES", 4000)
    # Clusters lie at the two ends of the map alone, and its middle is random.
    window, rng = core.Window.rectangle(0, 0, 120, 40), np.random.default_rng(0)
    parents = window.sample(400, rng)
    xy = np.repeat(parents, 6, axis=0) + rng.normal(0, 0.15, (2400, 2))
    middle = np.abs(xy[:, 0] - 60) < 30
    xy[middle] = rng.uniform((30, 0), (90, 40), (middle.sum(), 2))
    half = rng.normal(0, 1, (2400, 2))
    network = core.Network.from_lines(zip(xy - half, xy + half), window, sets="none")
    analysis = core.analyse(network, simulations=19)
    centres = analysis.study.parts[0].curves
    whole = core.pair_correlation(network.traces.centres(), distances=centres.isotropic.r)
    assert centres.point_count < 901 and centres.p_value == 0.05
    assert centres.isotropic.value[:3] == pytest.approx(whole.isotropic.value[:3], rel=0.25)
    note, on_flow = [text for text in analysis.warnings if "whole map" in text]
    assert "900 traces drawn at random" in note and "16 squares" in note
    assert "flow" in on_flow and analysis.flow.result.spans


def test_squares_bound_the_crossings_of_lines_that_span_the_map():
    rng, window = np.random.default_rng(0), core.Window.rectangle(0, 0, 100, 100)
    xy, turn = window.sample(200, rng), rng.uniform(0, np.pi, 200)
    half = 200 * np.column_stack([np.sin(turn), np.cos(turn)])
    network = core.Network.from_lines(zip(xy - half, xy + half), window, sets="none")
    crossings = in_squares(network, 0.2, silent).nodes.count("X")
    assert crossings / network.nodes.count("X") == pytest.approx(0.2, abs=0.04)


def test_outcrops_far_apart_are_analysed_together():
    near = random_map(0, core.Window.rectangle(0, 0, 20, 20)).traces.lines
    window = core.Window([box(0, 0, 20, 20), box(5e4, 5e4, 5e4 + 20, 5e4 + 20)])
    network = core.Network.from_lines(near.followed_by(near.shifted(np.full(2, 5e4))), window)
    assert core.analyse(network, simulations=0).summary[0].count == 2 * len(near)
