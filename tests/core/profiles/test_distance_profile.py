import numpy as np
import pytest
from shapely.geometry import LineString, MultiLineString, Point, box

from benchmarks.calibration import known_zones as known
from fracpattern import core

BENT = LineString([(-20, -35), (5, -10), (-8, 2), (12, 22)])
HOLED = box(-30, -30, 30, 30).difference(Point(6, 4).buffer(7)).difference(box(-30, 10, -12, 30))


def even(seed=1, count=600):
    rng = np.random.default_rng(seed)
    return known.sticks(known.scattered(count, rng), rng, 2)


def zoned(shape, seed=1):
    return known.zoned(known.SHAPES[shape], 2000, np.random.default_rng(seed))


def bands_of(profile, name, side):
    return next(one for one in profile.bands if (one.set, one.side) == (name, side))


@pytest.mark.parametrize(
    "features",
    [
        [BENT],
        [BENT, LineString([(25, -20), (-25, -14)])],
        [BENT, LineString(BENT.coords[::-1])],
        [Point(0, 0), Point(-15, -10)],
        [box(-12, -20, 3, -2)],
        [LineString([(45, -500), (50, 500)])],
    ],
    ids=["bent", "crossing", "twice", "points", "polygon", "outside"],
)
def test_each_band_holds_what_shapely_finds_in_its_polygon(features):
    lines = even(count=250)
    profile = core.distance_profile(core.Network.from_lines(lines, HOLED, sets="none"), features, 6)
    traces = MultiLineString([xy.tolist() for xy in lines.to_arrays()])
    rows = {one.name: one.values for one in core.tables.band_columns(profile)}
    lengths = [traces.intersection(one).length for one in profile.polygons]
    assert rows["total_len"] == pytest.approx(lengths, rel=0.01, abs=0.25)
    assert rows["area"].sum() == pytest.approx(HOLED.area, rel=1e-4)
    assert sum(lengths) == pytest.approx(traces.intersection(HOLED).length, rel=1e-4)
    outlines = [one.boundary if one.area else one for one in features]
    for polygon, near, far in zip(profile.polygons, rows["near"], rows["far"]):
        inner = polygon.representative_point()
        assert near - 0.01 <= min(inner.distance(one) for one in outlines) <= far + 0.01


def test_a_ladder_by_hand():
    """Rungs a metre apart, 4 m long on the left and 2 m on the right, and the fault among them."""
    lines = [[(-4, y + 0.5), (2, y + 0.5)] for y in range(10)] + [[(0, 0), (0, 10)]]
    network = core.Network.from_lines(lines, box(-5, 0, 5, 10), sets="none")
    profile = core.distance_profile(network, [[(0, -3), (0, 12)]], 1)
    assert bands_of(profile, "all", "left").p21 == pytest.approx([1, 1, 1, 1, 0], abs=1e-5)
    assert bands_of(profile, "all", "right").p21 == pytest.approx([1, 1, 0, 0, 0], abs=1e-5)
    assert profile.bands[0].area == pytest.approx([20] * 5)
    assert profile.own_length == pytest.approx(10)
    kept = core.distance_profile(network, [[(0, -3), (0, 12)]], 1, slack=0)
    assert kept.bands[0].p21[0] == pytest.approx(1.5, abs=1e-5)


def test_the_sides_of_a_sharp_bend_are_its_inside_and_outside():
    corners = [(-30, -30), (0, 20), (10, -30)]
    profile = core.distance_profile(known.network(even()), [corners], 10)
    assert bands_of(profile, "all", "right").area.sum() == pytest.approx(40 * 50 / 2, rel=1e-3)


@pytest.mark.parametrize("shape", known.SHAPES)
def test_the_width_comes_back_whatever_the_bands(shape):
    network, truth = known.network(zoned(shape)), known.true_width(known.SHAPES[shape])
    profile = core.distance_profile(network, known.FAULT)
    assert profile.zone.width == pytest.approx(truth, rel=0.25)
    assert profile.zone.background == pytest.approx(2000 * np.exp(0.125) / 3600, rel=0.1)
    exponential, power_law = profile.zone.fits
    if shape == "exponential":
        assert exponential.rate == pytest.approx(2, rel=0.2)
        assert core.distance_profile(network, known.FAULT, 7).zone.width == profile.zone.width
    if shape == "power law":
        assert power_law.rate == pytest.approx(0.8, rel=0.2)


def test_a_zone_on_one_side_and_at_another_scale():
    rng = np.random.default_rng(2)
    extra = known.sticks(rng.uniform((0, -30), (4, 30), (500, 2)), rng)
    extra.xy[:, 0] = np.abs(extra.xy[:, 0])  # none reaches over the fault
    lines, shift = even().followed_by(extra), np.array([5e5, 7e6])
    window = box(*(shift - 0.3), *(shift + 0.3))
    network = core.Network.from_lines(core.Lines(lines.xy / 100 + shift, lines.offsets), window)
    profile = core.distance_profile(network, [np.array(known.FAULT[0]) / 100 + shift])
    zones = {one.side: one for one in profile.zones if one.set == "all"}
    assert zones["left"].verdict == "none"
    assert zones["right"].width == pytest.approx(0.042, rel=0.2)
    assert (
        "No zone shows on the left (west)." in core.reports.distance_profile_page(profile).findings
    )


@pytest.mark.parametrize("slack", [None, 0])
def test_a_fault_drawn_twice_makes_no_zone_of_its_own(slack):
    y = np.linspace(-30, 30, 41)
    wavy = core.Lines.from_arrays([np.column_stack([0.1 * np.sin(y), y])])
    profile = core.distance_profile(
        known.network(even().followed_by(wavy)), known.FAULT, slack=slack
    )
    assert {one.verdict for one in profile.zones} == {"none"}
    assert profile.own_length == pytest.approx(60 * (slack is None), rel=0.02)


def test_nor_does_a_fault_in_many_pieces_beside_the_line():
    xy = np.column_stack([np.full(61, 0.05), np.arange(-30.0, 31)])
    pieces = core.Lines.from_ends(xy[:-1], xy[1:] - [0, 0.05])
    profile = core.distance_profile(known.network(even().followed_by(pieces)), known.FAULT, 10)
    assert (profile.zone.verdict, profile.own_length) == ("none", pytest.approx(57, rel=0.05))


def test_a_gradient_across_the_whole_map_has_no_width():
    lines = known.zoned(lambda d: 6 - d / 6.5, 500, np.random.default_rng(1))
    zone = core.distance_profile(known.network(lines), known.FAULT).zone
    assert (zone.verdict, np.isnan(zone.width)) == ("no background", True)


def test_lines_drawn_against_each_other_are_noticed_and_can_be_turned():
    network, halves = known.network(even()), [[(0, -30), (0, 5)], [(0, 30), (0, 5)]]
    assert "opposite directions" in core.distance_profile(network, halves, 10).warnings[0]
    turned = core.distance_profile(network, halves, 10, align=True)
    assert all(one.bounds[2] < 1e-6 for one in turned.shapes["left"])


@pytest.mark.parametrize(
    ("features", "options", "words"),
    [
        ([], {}, "none was given"),
        ([BENT, Point(0, 0)], {}, "several kinds"),
        ([[(1, 1), (1, 1)]], {}, "no length"),
        ([Point(5e6, 0)], {}, "check the CRS"),
        ([BENT], {"step": 0}, "above zero"),
        ([BENT], {"step": 1e-3}, "limit is 1,000"),
        ([Point(100, 0)], {"max_distance": 5}, "beyond the greatest distance"),
    ],
)
def test_refusals(features, options, words):
    with pytest.raises(core.FracPatternError, match=words):
        core.distance_profile(known.network(even(count=50)), features, **options)
