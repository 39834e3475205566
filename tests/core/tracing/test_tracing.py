import numpy as np
import pytest
from field_data import network
from pictures import in_pixels, mask_of, photograph, score
from scipy import ndimage
from shapely.geometry import box

from fracpattern import core
from fracpattern.core.geometry.clip import clip

#: With this, the plane's coordinates are columns and rows.
AS_PIXELS = (0, 1, 0, 0, 0, 1)
NOTHING = core.Lines.from_arrays([])


def traced(values, window=None, **options):
    return core.trace_image(core.ArrayPicture(values, AS_PIXELS), window, **options)


def from_mask(lines, width=3, **options):
    return traced(mask_of(core.Lines.from_arrays(lines), (200, 200), width), kind="mask", **options)


def nodes(found):
    mapped = core.Network.from_lines(found.lines, found.window)
    assert core.find_faults(found.lines, mapped).counts() == {}
    return [mapped.nodes.count(kind) for kind in "IYXE"]


def through(azimuth, start=-80, stop=80):
    way = np.array([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))])
    return np.array([100.3, 99.8]) + np.outer([start, stop], way)


@pytest.fixture(scope="module")
def joints():
    window = core.Window.rectangle(0, 0, 450, 400)
    lines = core.simulate_traces(window, p20=1.2e-4, length=160, seed=3).lines
    return clip(lines, window)[0]


@pytest.mark.parametrize("width", [1.5, 3, 7])
@pytest.mark.parametrize(("azimuth", "angle"), [(0, 90), (45, 90), (10, 60), (70, 35), (33, 20)])
def test_a_crossing_is_one_x_and_an_abutment_one_y(width, azimuth, angle):
    found = from_mask([through(azimuth), through(azimuth + angle)], width)
    assert nodes(found) == [4, 0, 1, 0]
    assert found.lines.length == pytest.approx([160, 160], abs=2 + width / 2)
    assert found.lines.counts.max() <= 6
    assert found.width == pytest.approx([width] * 2, abs=1)
    found = from_mask([through(azimuth), through(azimuth + angle, 0)], width)
    assert nodes(found) == [3, 1, 0, 0]
    host, other = sorted(found.lines.to_arrays(), key=lambda xy: -np.hypot(*(xy[0] - xy[-1])))
    shared = set(map(tuple, host[1:-1])) & set(map(tuple, other[[0, -1]]))
    assert np.array(list(shared)) == pytest.approx(np.array([(100.3, 99.8)]), abs=2 + width)


def test_a_step_stays_two_abutments_and_a_star_is_no_crowd():
    step = [[(20, 100), (180, 100)], [(95, 20), (95, 100)], [(104, 100), (104, 180)]]
    assert nodes(from_mask(step)) == [4, 2, 0, 0]
    assert nodes(from_mask([through(5), through(65), through(125)]))[0] == 6


def test_small_gaps_close_and_large_ones_do_not():
    assert len(from_mask([through(20, -80, -4), through(20, 4)]).lines) == 1
    assert len(from_mask([through(20, -80, -12), through(20, 12)]).lines) == 2
    assert nodes(from_mask([through(20), through(110, 4)])) == [3, 1, 0, 0]
    assert nodes(from_mask([through(20), through(110, 12)])) == [4, 0, 0, 0]


def test_rough_edges_pinholes_and_specks_leave_no_mark():
    mask = mask_of(core.Lines.from_arrays([through(20), through(95)]), (200, 200), 7) > 0
    chance = np.random.default_rng(0).random(mask.shape)
    mask = (mask | (ndimage.binary_dilation(mask) & (chance < 0.3))) ^ (chance > 0.99)
    assert nodes(traced(mask, kind="mask")) == [4, 0, 1, 0]


def test_polarity_classes_and_probabilities_give_the_same_map(joints):
    mask = mask_of(joints, (400, 450))
    plain = traced(mask, kind="mask")
    classes = mask * (1 + 4 * (np.arange(450) > 200))
    for values in (255 - 255 * mask, classes):
        assert np.array_equal(traced(values, kind="mask").lines.xy, plain.lines.xy)
    chance = ndimage.gaussian_filter(mask * 1.0, 0.8)
    for values in (chance, 1 - chance):
        assert score(traced(values, kind="mask").lines, joints, 1.5) > 0.98
    assert not len(traced(chance / 5, kind="mask").lines)


@pytest.mark.parametrize("rock", [0, np.nan])
@pytest.mark.parametrize("burnt", ["classes", "ids", "probabilities", "bytes"])
def test_rock_may_be_zero_or_no_data_whatever_the_lines_hold(joints, burnt, rock):
    mask, column = mask_of(joints, (400, 450)), np.arange(450)
    chance = ndimage.gaussian_filter(mask * 1.0, 0.8)
    values = {
        "classes": mask * (1 + column // 200),
        "ids": mask * (1 + column // 10),
        "probabilities": chance * (chance > 0.05),
        "bytes": np.round(255 * chance),
    }[burnt]
    found = traced(np.where(values > 0, values, rock), kind="mask")
    assert found.window.area == mask.size
    assert score(found.lines, joints, 1.5) > 0.98
    assert np.median(found.width) == pytest.approx(3, abs=0.5)


def test_black_lines_on_no_data_are_traced_but_an_empty_outcrop_is_not(joints):
    lines = np.where(mask_of(joints, (400, 450)), 0, np.nan)
    assert score(traced(lines, kind="mask").lines, joints, 1.5) > 0.98
    outcrop = np.pad(np.zeros((50, 200)), 100, constant_values=np.nan)
    found = traced(outcrop, kind="mask")
    assert (len(found.lines), found.window.area) == (0, 50 * 200)


@pytest.mark.parametrize("azimuth", [10, 25, 40, 65])
def test_a_wide_line_with_square_ends_has_no_hooks(azimuth):
    offset = np.stack(np.meshgrid(*[np.arange(200) + 0.5] * 2), axis=-1) - through(0, 0, 0)[0]
    along, aside = (np.diff(through(one, 0, 1), axis=0)[0] for one in (azimuth, azimuth + 90))
    found = traced((np.abs(offset @ along) < 80) & (np.abs(offset @ aside) < 4.5), kind="mask")
    assert np.abs((found.lines.xy - through(0, 0, 0)[0]) @ aside).max() < 1


def test_a_blank_margin_is_reported_but_not_the_paper_of_a_drawing(joints):
    rock = np.random.default_rng(2).normal(130, 15, (100, 100))
    for shade in (0, 255):
        framed = np.pad(rock, [(0, 0), (100, 0)], constant_values=shade)
        assert "margin covers 50" in traced(framed).warnings[0]
    assert not traced(framed, box(100, 0, 200, 100)).warnings
    assert not traced(rock).warnings
    assert not traced(255 - 255 * mask_of(joints, (200, 200))).warnings


def test_kb11_comes_back_from_a_mask():
    true = network("kb11")
    drawn, shape, transform = in_pixels(true.traces.lines, true.window.low, true.window.high, 0.01)
    picture = core.ArrayPicture(mask_of(drawn, shape, 1.5), transform)
    found = core.Network.from_lines(
        core.trace_image(picture, true.window, kind="mask").lines, true.window
    )
    for kind in "IYX":
        assert found.nodes.count(kind) == pytest.approx(true.nodes.count(kind), rel=0.05)
    assert found.traces.length.sum() == pytest.approx(true.traces.length.sum(), rel=0.02)
    azimuths = [[int(name[1:]) for name in one.sets.names] for one in (found, true)]
    assert azimuths[0] == pytest.approx(azimuths[1], abs=2)


@pytest.mark.parametrize(
    "style", [{}, {"light": True}, {"widths": (3, 16), "blur": 1.5}], ids=["dark", "light", "open"]
)
def test_a_photograph_is_traced_and_tiles_leave_no_seam(joints, style):
    picture = photograph(joints, (400, 450), 1, **style)
    whole, tiled = traced(picture), traced(picture, tile=192)
    assert whole.is_dark != style.get("light", False)
    assert score(whole.lines, joints, 3) > 0.88
    assert np.array_equal(whole.lines.xy, tiled.lines.xy)
    assert np.array_equal(whole.confidence, tiled.confidence)


def test_unfractured_rock_gives_next_to_nothing_and_sensitivity_adds_to_it():
    rock = photograph(NOTHING, (500, 500), 2)
    # A fractured pavement has a hundredth of a pixel of trace in each pixel.
    usual, eager = traced(rock), traced(rock, sensitivity=1)
    assert usual.p21 < 4e-4 < eager.p21
    assert np.median(eager.confidence) < 0.4


def test_guides_find_their_fractures_and_snap():
    x = np.linspace(20, 280, 60)
    bow = np.column_stack([x, 80 + 30 * np.sin((x - 20) / 260 * np.pi)])
    true = core.Lines.from_arrays([bow, [bow[20], (90, 230)], [bow[40], (215, 230)]])
    others = core.Lines.from_arrays([[(20, 200), (280, 180)]])
    picture = photograph(true.followed_by(others), (250, 300), 3, widths=(1.5, 3))
    # The second guide overshoots its host, and the third stops short.
    guides = [[(21, 86), (279, 75)], [(112, 99), (85, 229)], [(191, 114), (208, 170), (210, 231)]]
    found = traced(picture, guides=guides)
    assert found.guide.tolist() == [0, 1, 2]
    assert score(found.lines, true, 2) > 0.96
    assert nodes(found) == [4, 2, 0, 0]
    blind = traced(picture, guides=[[(30, 20), (250, 25)], [(-50, 0), (-9, 0)]])
    assert blind.confidence < 0.4 < found.confidence.min()
    assert len(blind.warnings) == 2


def test_a_guide_on_a_hairline_keeps_off_the_joint_that_another_follows():
    true = core.Lines.from_arrays([[(0, 60), (300, 70)], [(70, 76), (230, 82)]])
    picture = photograph(true, (140, 300), 4, widths=(0.8, 8), blotches=False)
    found = traced(picture, guides=[[(70, 73), (230, 78)], [(3, 56), (297, 73)]])
    assert score(found.lines, true, 3) > 0.95
    assert nodes(found) == [2, 0, 0, 2]


@pytest.mark.parametrize("kind", ["photograph", "mask"])
def test_degenerate_pictures(kind):
    for values in (np.zeros((9, 9)), np.ones((1, 300)), np.full((70, 70), -5.0)):
        assert not len(traced(values, kind=kind).lines)
    with pytest.raises(core.FracPatternError, match="with data"):
        traced(np.full((50, 50), np.nan), kind=kind)
    with pytest.raises(core.FracPatternError, match="outside the picture"):
        traced(np.zeros((50, 50)), box(900, 900, 950, 950), kind=kind)


def test_a_huge_picture_is_refused_at_once_and_a_run_can_be_cancelled():
    huge = np.broadcast_to(np.uint8(0), (10**5, 10**5))
    with pytest.raises(core.FracPatternError, match="smaller window"):
        traced(huge)

    def cancel(fraction):
        if fraction > 0.1:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        traced(huge, box(0, 0, 9000, 9000), progress=cancel)
