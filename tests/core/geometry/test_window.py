import numpy as np
import pytest
from patterns import WINDOWS
from scipy.stats import ks_2samp
from shapely.affinity import rotate, translate
from shapely.geometry import LineString, Point, Polygon, box
from shapely.prepared import prep

from fracpattern.core import FracPatternError, Lines, Window
from fracpattern.core.geometry.clip import clip, fits
from fracpattern.core.geometry.disc_areas import DiscAreas

every_window = pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)


@every_window
def test_containment_agrees_with_shapely(window):
    xy = np.random.default_rng(0).uniform(window.low - 1, window.high + 1, (2000, 2))
    xy = np.vstack([xy, window.rings.xy])
    covers = prep(window.polygon).intersects
    assert window.contains(xy).tolist() == [covers(Point(p)) for p in xy]


@every_window
def test_samples_are_uniform(window):
    xy = window.sample(40_000, np.random.default_rng(0))
    error = 4 * xy.std(axis=0) / 200
    assert window.contains(xy).all()
    assert (np.abs(xy.mean(axis=0) - window.polygon.centroid.coords[0]) < error).all()


@pytest.mark.parametrize("window", [*WINDOWS.values(), Window(rotate(box(0, 0, 9, 4), 25))])
def test_overlap_agrees_with_shapely(window):
    shifts = np.random.default_rng(0).uniform(-5, 5, (60, 2))
    shape = window.polygon
    exact = [shape.intersection(translate(shape, *shift)).area / shape.area for shift in shifts]
    assert window.overlap(8)(*shifts.T.copy()) == pytest.approx(exact, abs=2e-3)


@every_window
@pytest.mark.parametrize(("azimuth", "tolerance"), [(None, 90), (30, 15), (175, 60)])
def test_disc_areas_agree_with_shapely(window, azimuth, tolerance):
    centres = np.vstack([window.sample(8, np.random.default_rng(0)), window.rings.xy[:3]])
    radii = np.array([0.3, 1.5, 4, 50])
    turns = np.radians((azimuth or 0) + np.linspace(-tolerance, tolerance, 1000))
    arc = np.c_[np.sin(turns), np.cos(turns)]

    def exact(centre, r):
        sectors = (Polygon([centre, *(centre + side * r * arc)]).buffer(0) for side in (1, -1))
        return sum(sector.intersection(window.polygon).area for sector in sectors)

    expected = np.array([[exact(centre, r) for r in radii] for centre in centres])
    found = DiscAreas(window, radii, [] if azimuth is None else [azimuth], tolerance)(centres)[
        :, -1
    ]
    assert found == pytest.approx(expected, rel=1e-5, abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_disc_areas_on_round_coordinates(seed):
    """Circles touch edges, and pass through corners that lie on the limits of the sectors."""
    rng = np.random.default_rng(seed)
    window = Window([box(x, y, x + 1, y + 1) for x, y in rng.integers(0, 6, (30, 2))])
    centres = np.mgrid[0:6.1:0.5, 0:6.1:0.5].reshape(2, -1).T
    centres, radii = rng.permutation(centres[window.contains(centres)])[:12], np.sqrt([1, 2, 4, 5])
    for (x, y), found in zip(centres, DiscAreas(window, radii, [45], 45)(centres)):
        discs = [Point(x, y).buffer(r, 512).intersection(window.polygon) for r in radii]
        quadrants = box(x, y, 9, 9).union(box(-9, -9, x, y))
        assert found[0] == pytest.approx([disc.area for disc in discs], abs=1e-4)
        assert found[1] == pytest.approx([(disc & quadrants).area for disc in discs], abs=1e-4)


@every_window
def test_clipping_agrees_with_shapely(window):
    rng = np.random.default_rng(0)
    starts = rng.uniform(window.low - 1, window.high + 1, (300, 1, 2))
    lines = Lines.from_arrays(starts + rng.normal(0, 1, (300, 2, 2)))
    pieces, source, _ = clip(lines, window)
    exact = np.array([LineString(a).intersection(window.polygon).length for a in lines.to_arrays()])
    assert np.bincount(source, pieces.length, 300) == pytest.approx(exact, abs=1e-9)
    assert fits(lines, window).tolist() == np.isclose(exact, lines.length, rtol=1e-10).tolist()


def test_overlapping_polygons_are_dissolved():
    assert Window([box(0, 0, 2, 1), box(1, 0, 3, 1)]).area == pytest.approx(3)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [(Polygon([(0, 0), (1, 1), (1, 0), (0, 1)]), "not a valid"), ([], "no area"), (5, "shapely")],
)
def test_bad_windows_are_named(shape, cause):
    with pytest.raises(FracPatternError, match=cause):
        Window(shape)


@pytest.mark.parametrize("window", WINDOWS.values(), ids=WINDOWS)
def test_a_shift_keeps_the_points_and_covers_the_window_evenly(window):
    rng = np.random.default_rng(0)
    points = window.sample(20_000, rng)
    moved = window.shifted_round(points, rng)
    assert len(moved) >= 0.999 * len(points) and window.contains(moved).all()
    for axis in (0, 1):
        assert ks_2samp(moved[:, axis], window.sample(20_000, rng)[:, axis]).statistic < 0.025
