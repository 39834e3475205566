import pytest
from shapely.geometry import Polygon, box

from fracpattern.core import Lines, Network, sample_scanlines


def test_a_scanline_that_touches_the_corner_of_a_hole():
    window = box(0, 0, 10, 10) - Polygon([(4, 5), (5, 7), (3, 7)])
    network = Network.from_lines([[(x, 1), (x, 9)] for x in (1, 8)], window)
    sample = sample_scanlines(network, Lines.from_arrays([[(0, y), (10, y)] for y in (5, 2)]))
    for line in sample.scanlines:
        assert line.positions == pytest.approx([1, 8])
