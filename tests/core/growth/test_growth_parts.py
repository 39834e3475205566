"""The pieces of the growth model, each against a direct calculation."""

import numpy as np
import pytest
from shapely.geometry import LineString, MultiPolygon, box

from fracpattern.core import Window
from fracpattern.core.growth.choice import Tilt
from fracpattern.core.growth.grids import Scanlines, SegmentGrid

FAR_APART = MultiPolygon([box(0, 0, 10, 10), box(9e4, 7e4, 9e4 + 10, 7e4 + 10)])


def random_segments(rng, count, length):
    start = rng.uniform(0, 10, count) + 1j * rng.uniform(0, 10, count)
    return start, length * rng.random(count) * np.exp(2j * np.pi * rng.random(count))


@pytest.mark.parametrize("polygon", [box(-4, -4, 14, 14), FAR_APART.buffer(4)])
def test_rays_meet_the_segments_that_shapely_says_they_do(polygon):
    rng = np.random.default_rng(1)
    older, rays = random_segments(rng, 150, 3), random_segments(rng, 80, 4)
    grid = SegmentGrid(Window(polygon), 0.7)
    for some in (slice(60), slice(60, None)):
        grid.add(older[0][some], older[1][some])
    hits = grid.hits(*rays)

    def lines(start, vector):
        return [LineString([(z.real, z.imag) for z in (a, a + v)]) for a, v in zip(start, vector)]

    segments = lines(*older)
    expected = [
        (i, j) for i, a in enumerate(lines(*rays)) for j, b in enumerate(segments) if a.crosses(b)
    ]
    assert sorted(zip(hits.ray, hits.segment)) == expected
    on_ray = rays[0][hits.ray] + hits.along_ray * rays[1][hits.ray]
    on_segment = older[0][hits.segment] + hits.along_segment * older[1][hits.segment]
    assert np.abs(on_ray - on_segment).max() < 1e-10
    assert (np.diff(hits.ray + hits.along_ray) > 0).all()


def test_gaps_are_measured_to_each_side_across_the_strike():
    scanlines = Scanlines(Window.rectangle(0, 0, 10, 10), 1 + 0j, 0.1)
    scanlines.add(np.array([2j, 7j, 6 + 4j]), np.array([10, 10, 4], complex))
    assert scanlines.gaps(np.array([1 + 3j, 8 + 3j])) == pytest.approx(np.array([[4, 1], [1, 1]]))


def test_chosen_traces_add_up_to_the_rates_however_unlike_the_proposals_are():
    rng = np.random.default_rng(2)
    length, nothing = rng.lognormal(0, 0.3, 20_000), np.zeros((1, 20_000))
    traits = {"length": length[None], "crossings": rng.poisson(length)[None] * 1.0}
    traits |= {"gaps": nothing, "room": nothing}
    rates = {"length": [12.0], "crossings": [3.0], "gaps": [0.0], "room": [0.0]}
    tilt = Tilt(traits, np.full(20_000, 0.05), {k: np.array(v) for k, v in rates.items()}, 100.0)
    chosen = tilt.drawn(np.arange(20_000), rng)
    assert length[chosen].sum() == pytest.approx(1200, rel=0.02)
    assert traits["crossings"][0, chosen].sum() == pytest.approx(300, rel=0.06)
