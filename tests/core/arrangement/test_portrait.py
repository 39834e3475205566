import re

import numpy as np
import pytest
from shapely.geometry import box
from shapely.ops import unary_union
from slow_cases import slow_except

from benchmarks.calibration.known_maps import HARDER, NINE_KINDS, placed
from benchmarks.calibration.portraits import read
from fracpattern import core
from fracpattern.core.arrangement.ages import age_ranks, orders_of
from fracpattern.core.arrangement.along import _in_the_row
from fracpattern.core.geometry.vectors import direction_of

SQUARE = core.Window.rectangle(0, 0, 40, 40)


def network_of(name, seed=0, **options):
    return core.Network.from_lines((NINE_KINDS | HARDER)[name].draw(seed), SQUARE, **options)


def findings(portrait):
    return core.reports.portrait_page(portrait).findings


@pytest.mark.parametrize(
    "name",
    [
        *slow_except(NINE_KINDS),  # the next two tests read one map of each
        "random, 40 traces",
        "corridors at random, so no period",
        "round clusters, so no corridors",
        "a disc three times as dense",
    ],
)
def test_maps_of_known_truth_are_read_right(name):
    """`make calibrate` has the rates. Of three maps, one may be misread by chance."""
    wrong = [read((NINE_KINDS | HARDER)[name], seed) for seed in range(3)]
    assert sum(map(bool, wrong)) <= 1, wrong


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("gradient", r"more fractured towards the east"),
        ("Gilbert network", r"network is closed"),
        ("ladder", r"is a ladder.*N120 is younger than N30.*N30 is evenly spaced, 1\.5 apart"),
        (
            "corridors",
            r"N30 runs in corridors about [01]\.\d+ wide, at regular intervals of [56]\.",
        ),
        ("en echelon", r"en echelon arrays along 50°, 20° clockwise"),
        ("polygons", r"polygons about 2\.\d across"),
        ("covered patch", r"A patch of 2\d\d.* in the north-west has no traces"),
        ("two domains", r"N\d+ is dense in the west .* N\d+ is dense in the east"),
    ],
)
def test_the_page_says_what_the_map_is_with_one_figure_for_each_finding(name, words):
    page = core.reports.portrait_page(core.portrait(network_of(name)))
    front, appendix = page.html().split('<details id="appendix">')
    assert re.search(words, " ".join(page.findings))
    assert front.count("<figure") == len(page.findings) + 1 <= 8
    assert "Contents" in appendix


def test_a_random_map_gets_a_description_and_no_claim():
    (only,) = findings(core.portrait(network_of("random")))
    assert only.count("at random") == 2


def test_the_spacing_of_a_lattice_is_exact_and_its_cv_zero():
    lines = [[(x, -1), (x, 41)] for x in np.arange(0.4, 40, 0.8)]
    (joints,) = core.portrait(core.Network.from_lines(lines, SQUARE, sets="none"))
    assert (joints.spacing, joints.cv) == pytest.approx((0.8, 0), abs=0.02)
    assert (joints.across, joints.shadow) == ("regular", pytest.approx(0.8, rel=0.1))


def test_a_set_can_be_clustered_and_have_a_shadow():
    rng = np.random.default_rng(0)
    # In each of ten rows, four gaps in five are short, but none is under 0.15.
    gaps = 0.15 + rng.exponential(np.where(rng.random((10, 90)) < 0.8, 0.03, 5))
    lines = [[(x, 4 * k), (x, 4 * k + 3.9)] for k, row in enumerate(gaps.cumsum(1)) for x in row]
    (joints,) = core.portrait(core.Network.from_lines(lines, SQUARE, sets="none"))
    assert (joints.across, joints.shadow) == ("clustered", pytest.approx(0.15, rel=0.2))


def test_the_gaps_between_sparse_corridors_are_no_shadow():
    for seed in range(6):
        (joints,) = core.portrait(network_of("corridors, 150 traces", seed)).sets[1:]
        assert (joints.across, bool(joints.deficit)) == ("corridors", False)


@pytest.mark.slow
def test_the_intervals_cover_the_true_spacing_and_cv():
    model = core.TraceModel.simple(SQUARE.area, azimuths=[70], p20=0.25, lengths=[3.0])
    covered = np.zeros(2)
    for seed in range(60):
        lines = core.simulate_traces(SQUARE, model, seed=seed).lines
        (one,) = core.portrait(core.Network.from_lines(lines, SQUARE, sets="none"), simulations=0)
        estimates = zip((one.spacing_estimate, one.cv_estimate), (1 / 0.75, 1))
        covered += [estimate.lower <= true <= estimate.upper for estimate, true in estimates]
    assert covered.min() >= 50


def test_a_map_in_pieces_is_read_as_its_whole_traces():
    whole = network_of("random")
    first, last = whole.traces.lines.first, whole.traces.lines.last
    cuts = [first + (last - first) * k / 3 for k in range(4)]
    pieces = core.Lines.from_ends(np.vstack(cuts[:3]), np.vstack(cuts[1:]))
    found = core.portrait(core.Network.from_lines(pieces, SQUARE))
    assert found["all"].count == pytest.approx(len(whole.traces), abs=3)
    assert {(one.across, one.along) for one in found.sets[1:]} == {("random", "none")}
    assert any("joined into" in text for text in found.warnings)


def test_the_scale_of_the_trend_and_the_windows_of_sets_can_be_chosen():
    network = network_of("corridors")
    assert core.portrait(network, simulations=0).trend_scale == pytest.approx(8)
    west = core.Window.rectangle(0, 0, 20, 40)
    found = core.portrait(network, set_windows={"N30": west}, trend_scale=12, simulations=19)
    assert (found.trend_scale, found["N30"].ground.area) == (12, pytest.approx(800))
    assert all(west.polygon.buffer(1e-6).contains(zone.polygon) for zone in found.zones)
    with pytest.raises(core.FracPatternError, match="scale of the trend must be at least"):
        core.portrait(network, trend_scale=0)
    with pytest.raises(core.FracPatternError, match="no set 'N31'"):
        found["N31"]


def test_equal_seeds_give_equal_tables_for_any_number_of_threads(monkeypatch):
    network, tables = placed(NINE_KINDS["corridors"], 0).network, set()
    for threads in "14":
        monkeypatch.setenv("FRACPATTERN_THREADS", threads)
        found = core.portrait(network, simulations=19)
        tables.add(core.tables.as_csv(core.tables.portrait_curve_columns(found)))
    assert len(tables) == 1


RING = [(5, 5), (9, 5), (9, 9), (5, 5)]


@pytest.mark.parametrize(
    ("lines", "window", "sets"),
    [
        ([[(1, 1), (9, 9)]], SQUARE, "auto"),
        ([RING], SQUARE, ["ring"]),
        ([[(1, 1), (9, 9)], [(2, 1), (9, 8)], RING], SQUARE, "A:40-50, B:100-110"),
        ([[(k, 1), (k + 0.9, 1)] for k in range(39)], SQUARE, "auto"),
        ([[(1, k / 50), (2, k / 50)] for k in range(1, 99)], SQUARE, "auto"),
        ("random", box(0, 20, 40, 20.5), "auto"),
        ("random", box(0, 0, 9, 9).union(box(30, 30, 40, 40)), "auto"),
        ("random", box(-200, 0, 40, 40), "auto"),
        ("random", None, "none"),
        ("polygons", SQUARE, "0-90, 90-180"),
    ],
)
def test_odd_maps_give_a_page_without_undefined_numbers(lines, window, sets):
    lines = NINE_KINDS[lines].draw(0) if isinstance(lines, str) else lines
    found = core.portrait(core.Network.from_lines(lines, window, sets=sets), simulations=19)
    words = re.sub(
        r"<svg.*?</svg>|<[^>]*>", " ", core.reports.portrait_page(found).html(), flags=re.S
    )
    assert not {"nan", "inf", "None"} & set(re.findall(r"\w+", words))
    assert "–" not in " ".join(findings(found))


def test_the_names_of_sets_stay_text():
    lines = NINE_KINDS["corridors"].draw(0)
    network = core.Network.from_lines(lines, SQUARE, sets=["<b>$x^$"] * len(lines))
    html = core.reports.portrait_page(core.portrait(network, simulations=19)).html()
    assert "&lt;b&gt;$x^$ runs in corridors" in html and "<b>$x" not in html


def test_ages_follow_the_abutments_and_a_ring_of_them_gives_none():
    network = network_of("ladder", sets="A:20-40, B:110-130, C:60-70")

    def ranks(*pairs):
        relations = [core.Relation(a, b, 300, 168, 830, 0.1, 1e-9) for a, b in pairs]
        return age_ranks(orders_of(network, relations))

    assert ranks("BC", "AB") == {"A": 1, "B": 2, "C": 3}
    assert ranks("AC", "BC") == {"A": 1, "B": 1, "C": 2}
    assert ranks("AB", "BC", "CA") == {}


@pytest.mark.parametrize(
    ("cover", "window"),
    [
        (box(3, 3, 17, 17).union(box(23, 23, 37, 37)), SQUARE.polygon),
        (box(16, 0, 24, 40), SQUARE.polygon),
        (box(0, 0, 8, 40), SQUARE.polygon),
        (box(-40, -40, 80, 80).difference(SQUARE.polygon), box(-40, -40, 80, 80)),
    ],
    ids=["two patches", "a road", "a shore", "far too large a window"],
)
def test_unmapped_ground_of_any_shape_is_found_and_left_out_of_the_spacing(cover, window):
    mapped = core.Window(window.difference(cover))
    seen = core.Network.from_lines(NINE_KINDS["random"].draw(0), mapped)
    found = core.portrait(core.Network.from_lines(seen.traces.lines, window), simulations=0)
    empty = unary_union([zone.polygon for zone in found.zones if zone.kind == "empty"])
    assert empty.intersection(cover).area > 0.75 * empty.union(cover).area
    for one, true in zip(found.sets[1:], core.portrait(seen, simulations=0).sets[1:]):
        assert one.spacing == pytest.approx(true.spacing, rel=0.1)


def test_two_distant_outcrops_are_read_as_each_alone():
    lines = NINE_KINDS["ladder"].draw(0)
    window = [SQUARE.polygon, box(900, 900, 940, 940)]
    network = core.Network.from_lines([*lines, *(line + 900 for line in lines)], window)
    rails = core.portrait(network, simulations=19)["N30"]
    assert (rails.across, rails.spacing) == ("regular", pytest.approx(1.5, rel=0.03))
    assert rails.spacing_estimate.upper < 1.1 * rails.spacing


@pytest.mark.parametrize("strike", [0, 10, 170])
def test_rows_of_centres_are_seen_on_either_side_of_north(strike):
    """Rungs stand in rows, which must not pass for en echelon arrays."""
    rng = np.random.default_rng(0)
    frame = np.column_stack([1.5 * rng.integers(-20, 21, 3000), rng.uniform(-30, 30, 3000)])
    xy = 20 + frame @ direction_of(np.array([strike, strike + 90]))
    points = core.PointPattern.from_points(xy, SQUARE)
    step, half = 1.5 / np.cos(np.radians(30)), 0.1 / np.sqrt(points.intensity)
    for azimuth in ((strike - 30) % 180, (strike + 30) % 180):
        found = _in_the_row(points, strike, azimuth, step, 3.0)
        assert found == pytest.approx(1.5 / (2 * half), rel=0.1)
