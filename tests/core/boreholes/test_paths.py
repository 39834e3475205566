import field_data
import numpy as np
import pytest

from fracpattern.core import FracPatternError, HolePath, core_normals, dips_of, place_fractures


def test_the_well_agrees_with_its_own_positions():
    """Its eastings and northings belong to azimuths 80° lower than those that it lists."""
    survey = np.loadtxt(field_data.shared("data/well/survey.csv"), delimiter=",", skiprows=1)
    depth, inclination, azimuth, tvd, _, east, north = survey.T
    path = HolePath.from_survey(depth, azimuth - 80, inclination)
    assert path.at(depth)[0] == pytest.approx(np.column_stack([east, north, -tvd]), abs=0.006)


def test_between_stations_a_hole_follows_a_circle():
    radius, turn = 200, np.radians([0, 10, 33, 60, 90])
    path = HolePath.from_survey([0, radius * np.pi / 2], [np.nan, 450], [0, 90], (5e5, 7e6, 30))
    xyz, direction = path.at(radius * turn)
    circle = radius * np.column_stack([1 - np.cos(turn), 0 * turn, -np.sin(turn)])
    assert xyz - (5e5, 7e6, 30) == pytest.approx(circle, abs=1e-8)
    assert direction == pytest.approx(np.column_stack([np.sin(turn), 0 * turn, -np.cos(turn)]))
    length = np.linalg.norm(np.diff(path.vertices(0, 400), axis=0), axis=1).sum()
    assert length == pytest.approx(400, rel=2e-5)


@pytest.mark.parametrize("depths", [[0], [30], [30, 60], [0, 30, 30]])
def test_beyond_its_stations_a_hole_runs_straight(depths):
    xyz = HolePath.from_survey(depths, 180, 30).at([0, 10, 100])[0]
    assert xyz == pytest.approx(np.outer([0, 10, 100], [0, -0.5, -np.sqrt(0.75)]))


@pytest.mark.parametrize(
    ("depth", "inclination", "words"),
    [
        ([0, 50, 50], [0, 10, 20], "two directions at one depth, in rows 2 and 3"),
        ([0, 50, 90], [0, 0, 180], "turns back on itself, in rows 2 and 3"),
        ([0, -5, 90], [0, 0, 0], "negative depth in row 2"),
        ([np.nan], [0], "no station"),
    ],
)
def test_an_impossible_survey_is_refused(depth, inclination, words):
    with pytest.raises(FracPatternError, match=f"hole 'A'.*{words}"):
        HolePath.from_survey(depth, 0, inclination, name="A")


@pytest.mark.parametrize(
    ("alpha", "beta", "plane"), [(90, np.nan, (30, 270)), (60, 0, (0, None)), (45, 180, (75, 270))]
)
def test_planes_in_a_hole_that_leans_east(alpha, beta, plane):
    """A level plane, which the hole meets at 60°, reaches furthest down it along its top."""
    dip, direction = dips_of(core_normals(alpha, beta, 90, 30, from_top=True))
    assert dip[0] == pytest.approx(plane[0], abs=1e-9)
    assert plane[1] is None or direction[0] == pytest.approx(plane[1])


@pytest.mark.parametrize(
    ("logged_as", "words"),
    [
        (lambda a, b: (a, b + 180), "from the top line"),
        (lambda a, b: (a, -b), "is measured anticlockwise"),
        (lambda a, b: (90 - a, b), "from the plane's normal"),
    ],
)
def test_another_convention_is_named(logged_as, words):
    rng = np.random.default_rng(0)
    alpha, beta = rng.uniform(15, 75, 40), rng.uniform(0, 360, 40)
    dip, direction = dips_of(core_normals(alpha, beta, 40, 35))
    alpha, beta = logged_as(alpha, beta)
    path = HolePath.from_survey(0, 40, 35, name="A")
    hole = place_fractures(
        path, range(40), alpha=alpha, beta=beta, dip=dip, dip_direction=direction
    )
    (warning,) = hole.warnings
    assert "hole 'A', rows " in warning and warning.endswith(f"{words}.")


def test_an_angle_without_a_plane_still_gives_a_weight():
    path = HolePath.from_survey(0, 0, 0)
    hole = place_fractures(path, [1, 2, 3], alpha=[30, np.nan, 2], dip=[np.nan, 60, np.nan])
    assert hole.weights == pytest.approx([2, 2, 1 / np.sin(np.radians(15))])
    assert np.isnan(hole.normals).all()
