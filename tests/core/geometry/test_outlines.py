"""A seed gives the same places with any shapely, however the window was drawn."""

import numpy as np
import pytest
from patterns import wiggly_lines
from shapely.geometry import MultiPoint, Point, Polygon

from fracpattern.core import Network, Window
from fracpattern.core.base.randomness import generator
from fracpattern.core.geometry.outlines import smallest_rectangle

SQUARE = [(0, 0), (12, 0), (12, 12), (0, 12)]
#: The parts of each window, and the rings of each part.
SHAPES = {
    "rectangle": [[[(0, 0), (12, 0), (12, 7), (0, 7)]]],
    "turned": [[[(3, 0), (11, 6), (8, 10), (0, 4)]]],
    "tied triangle": [[[(0, 0), (12, 0), (0, 12)]]],
    "tied octagon": [[[(5, 0), (9, 1), (12, 5), (11, 9), (7, 12), (3, 11), (0, 7), (1, 3)]]],
    "holes": [[SQUARE, [(1, 1), (4, 1), (3, 5)], [(7, 6), (10, 7), (10, 9), (6, 10)]]],
    "parts": [[[(0, 0), (5, 0), (5, 12), (0, 12)]], [[(7, 0), (12, 1), (9, 11)]]],
    "nested parts": [[SQUARE, [(2, 2), (10, 2), (10, 10), (2, 10)]], [[(4, 4), (8, 5), (6, 8)]]],
}
#: The first point drawn, the first point shifted, and the mean vertex of a shuffled map.
#: The rectangle's are those of the first release, with shapely 1.8.
PINNED = {
    "rectangle": [0.97094, 4.71422, 6.83501, 4.31561, 5.76492, 3.33015],
    "turned": [1.62691, 3.17931, 5.70712, 5.88357, 5.24893, 4.62651],
    "tied triangle": [0.98769, 7.16385, 0.00268, 0.24168, 4.09862, 3.62006],
    "tied octagon": [9.7077, 4.90474, 10.00211, 7.01244, 6.08406, 5.9513],
    "holes": [2.09415, 0.75262, 7.95822, 0.06929, 5.37935, 6.13846],
    "parts": [7.48514, 1.54408, 1.34921, 0.86075, 5.11825, 5.95758],
    "nested parts": [7.48514, 1.54408, 1.34921, 0.86075, 7.80553, 6.08287],
}


def drawn(window):
    points = window.sample(50, generator(1))
    network = Network.from_lines(wiggly_lines(generator(2)), window)
    shuffled = network.shuffled(generator(3)).traces.lines.xy
    return points, window.shifted_round(points, generator(4)), shuffled


def redrawn(parts, rng):
    """Start each ring anywhere, even along an edge; turn it either way; and mix the order."""

    def ring(corners):
        xy = np.roll(np.array(corners, float), rng.integers(len(corners)), axis=0)
        return np.vstack([xy[:2].mean(axis=0), xy[1:], xy[:1], xy[:1]])[:: rng.choice([1, -1])]

    def mixed(items):
        return [items[k] for k in rng.permutation(len(items))]

    return [Polygon(ring(outer), mixed([*map(ring, holes)])) for outer, *holes in mixed(parts)]


@pytest.mark.parametrize("name", SHAPES)
def test_places_do_not_depend_on_how_the_window_was_drawn(name):
    expected = drawn(Window([Polygon(outer, holes) for outer, *holes in SHAPES[name]]))
    points, shifted, shuffled = expected
    assert [*points[0], *shifted[0], *shuffled.mean(axis=0)] == pytest.approx(
        PINNED[name], abs=1e-5
    )
    rng = np.random.default_rng(0)
    for _ in range(6):
        for found, wanted in zip(drawn(Window(redrawn(SHAPES[name], rng))), expected):
            assert np.array_equal(found, wanted)


def test_the_rectangle_is_the_smallest_that_holds_the_shape():
    rng = np.random.default_rng(0)
    clouds = [rng.normal(size=(count, 2)) @ rng.normal(size=(2, 2)) for count in range(3, 60)]
    for shape in [Point(0, 0).buffer(1), *(MultiPoint(xy).convex_hull for xy in clouds)]:
        xy = np.array(shape.exterior.coords) @ [1, 1j]
        turned = xy[:, None] / (np.diff(xy) / np.abs(np.diff(xy)))
        least = (np.ptp(turned.real, axis=0) * np.ptp(turned.imag, axis=0)).min()
        corner, a, b = smallest_rectangle(shape)
        frame = Polygon([corner, corner + a, corner + a + b, corner + b])
        assert frame.area == pytest.approx(least, rel=1e-6)
        assert frame.buffer(1e-9).contains(shape)
