import field_data
import numpy as np
import pytest

from benchmarks.calibration.known_poles import MARBLE, fisher_poles, known_poles
from benchmarks.calibration.pole_sets import INCLINED, VERTICAL, covers, is_found
from fracpattern import core
from fracpattern.core.poles.axes import angles_between
from fracpattern.core.poles.fisher import mean_cosines
from fracpattern.core.poles.net import circle_on_net, on_net
from fracpattern.core.scanlines.orientation import poles


@pytest.mark.parametrize(
    ("direction", "within", "dips", "expected"),
    [
        (270, 20, (35, 65), (368, 50.671744412, 269.260916327, 62.678387337, 0.932783397)),
        (230, 25, (65, 91), (256, 75.953607791, 231.901712666, 34.298878769, 1.523415714)),
        (180, 10, (70, 91), (21, 78.066381863, 179.082478337, 80.311702911, 3.568753467)),
    ],
)
def test_parts_of_the_well_agree_with_mplstereonet(direction, within, dips, expected):
    """The values are those of `find_fisher_stats` in mplstereonet 0.6.3."""
    path = field_data.shared("data/well/picks.csv")
    towards, dip = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(1, 2)).T
    some = (np.abs(towards - direction) < within) & (dip > dips[0]) & (dip < dips[1])
    mean = core.mean_pole(poles(dip[some], towards[some]))
    assert (mean.count, mean.dip, mean.dip_direction, mean.kappa, mean.cone) == pytest.approx(
        expected
    )


def test_the_mean_of_a_steep_set_does_not_depend_on_the_side_to_which_its_planes_dip():
    mean = core.mean_pole(poles([80, 80], [90, 270]))
    assert (mean.dip, mean.dip_direction % 180) == pytest.approx((90, 90))
    assert mean.kappa == pytest.approx(1 / (2 - 2 * np.cos(np.radians(10))))


def test_weights_undo_the_bias_of_a_hole():
    normals, _ = known_poles(np.random.default_rng(0), [(45, 70, 20, 1)], 4000, VERTICAL)
    mean = core.mean_pole(normals, core.terzaghi_weights(normals, VERTICAL))
    assert core.mean_pole(normals).dip < 43
    assert (mean.dip, mean.kappa) == pytest.approx((45, 20), abs=1)


def test_lines_meet_a_fisher_set_as_often_as_they_meet_its_simulated_poles():
    lines = core.hole_directions(0, [0, 30, 60, 90])
    normals = fisher_poles(np.random.default_rng(0), (0, 0, 20, 1), 200_000)
    rates = mean_cosines(np.array([20.0]), lines[None, :, 2])[0][0]
    assert rates == pytest.approx(np.abs(normals @ lines.T).mean(axis=0), abs=1e-3)


@pytest.mark.parametrize(
    "case",
    [
        "Uniform poles, in a hole",
        "Uniform poles, in a hole that is not declared",
        "The same, in a vertical hole",
        "Two steep sets 40° apart, kappa 30",
        "The same, in an inclined hole",
    ],
)
def test_known_sets_are_found(case):
    assert all(is_found(case, 1000, seed) for seed in range(2))


def test_the_cone_allows_for_the_blind_zone():
    widened, plain = np.mean([covers(80, 100, seed) for seed in range(40)], axis=0)
    assert widened > 0.85 and plain < 0.5


def test_the_sets_depend_neither_on_the_order_nor_on_the_sign_of_the_poles():
    rng = np.random.default_rng(1)
    normals, truth = known_poles(rng, MARBLE, 150)
    index, order = core.pole_sets(normals).index, rng.permutation(150)
    assert (core.pole_sets(-normals[order]).index == index[order]).all()
    assert sum(np.bincount(index[truth == k] + 1).max() for k in range(3)) >= 147


@pytest.mark.parametrize(("count", "sets"), [(1, 0), (2, 0), (40, 1)])
def test_equal_poles_are_no_trouble(count, sets):
    found = core.pole_sets(poles(np.full(count, 90.0), 10), directions=INCLINED)
    assert len(found.means) == sets
    assert "nan" not in " ".join(core.reports.stereonet_page(core.stereonet(found)).findings)


def test_weights_tell_the_direction_of_their_hole():
    normals, _ = known_poles(np.random.default_rng(0), MARBLE, 60, INCLINED)
    weights = core.terzaghi_weights(normals, INCLINED)
    assert core.direction_of_weights(normals, weights) == pytest.approx(INCLINED)
    assert core.direction_of_weights(normals, weights[::-1]) is None


def test_the_net_is_of_equal_area_and_of_the_lower_hemisphere():
    assert on_net(poles(60, 90))[0] == pytest.approx([-np.sqrt(0.5), 0])
    assert circle_on_net(poles(30, 90)[0], 90, 3)[1] == pytest.approx([np.sqrt(0.5), 0])
    net = core.stereonet(core.pole_sets(known_poles(np.random.default_rng(0), MARBLE[:1], 99)[0]))
    radius, peak = np.hypot(net.east, net.north), net.weighted.argmax()
    radius[:, -1] /= 2  # the rim's cells are half as wide
    assert np.average(net.weighted[1:], weights=radius[1:]) == pytest.approx(1, abs=0.01)
    assert (net.east.flat[peak], net.north.flat[peak]) == pytest.approx(
        on_net(poles(37, 58))[0], abs=0.06
    )
    assert angles_between(net.sets.means[0].pole, poles(37, 58)[0]) < 3
