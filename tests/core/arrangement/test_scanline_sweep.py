from itertools import product

import numpy as np
import pytest
from shapely.geometry import LineString, Polygon, box

from fracpattern import core
from fracpattern.core.arrangement.domains import _minimum_cut
from fracpattern.core.arrangement.line_pairs import LinePairs
from fracpattern.core.arrangement.sweep import Sweep
from fracpattern.core.geometry.surface import Smoother

WINDOW = core.Window(Polygon([(0, 0), (30, 2), (28, 26), (15, 12), (2, 28)]) - box(6, 6, 11, 10))


def scanline(sweep, number):
    return LineString(sweep.xy(np.full(2, number), np.array([0, sweep.breadth])))


def one_set(seed):
    model = core.TraceModel.simple(WINDOW.area, azimuths=[40], p20=0.4, lengths=[3.0], spreads=[5])
    return core.simulate_traces(WINDOW, model, seed=seed).lines


def test_crossings_and_observed_lengths_are_those_of_shapely():
    sweep, lines = Sweep(WINDOW, 40, 12), one_set(0)
    crossings, traces = sweep.crossings(lines), list(map(LineString, lines.to_arrays()))
    for number in range(sweep.count):
        line = scanline(sweep, number)
        hits = sorted(line.project(line.intersection(one)) for one in traces if line.crosses(one))
        assert crossings.position[crossings.line == number] == pytest.approx(hits)
        assert sweep.length[number] == pytest.approx(line.intersection(WINDOW.polygon).length)


def test_the_measure_of_observed_pairs_is_a_direct_sum():
    sweep, lags = Sweep(WINDOW, 10, 5), np.array([0, 1, 4, 9, 20.0])
    step = sweep.breadth / 1500
    places = (np.arange(1500) + 0.5) * step
    for number, measure in enumerate(sweep.pair_measure(lags)):
        seen = places[WINDOW.contains(sweep.xy(np.full(1500, number), places))]
        apart = (seen[:, None] - seen).ravel()
        direct = np.histogram(apart[apart > 0], lags)[0] * step**2
        assert measure == pytest.approx(direct, rel=0.03, abs=0.1)


@pytest.mark.parametrize("rise", [1, 5])
def test_random_traces_and_their_moved_copies_give_one_also_on_a_trend(rise):
    sweep, totals = Sweep(WINDOW, 40, 60), np.zeros((2, 2))
    pairs = LinePairs(sweep, Smoother(WINDOW), 1.0, 4.0)
    for seed in range(40):
        lines, rng = one_set(seed), np.random.default_rng(seed)
        kept = rng.random(len(lines)) * rise < 1 + (rise - 1) * lines.first[:, 0] / 30
        crossings = sweep.crossings(lines.take(np.flatnonzero(kept)))
        moved = pairs.null_model(crossings).draw([rng])
        totals += [pairs(one).sum(axis=1) for one in (crossings, moved)]
    assert totals[:, 0] / totals[:, 1] == pytest.approx([1, 1], abs=0.04)
    assert totals[1, 0] == pytest.approx(totals[0, 0], rel=0.1)


def test_sweeps_that_are_drawn_together_each_count_their_own_pairs():
    sweep = Sweep(WINDOW, 40, 60)
    pairs = LinePairs(sweep, Smoother(WINDOW), 1.0, 4.0)
    null = pairs.null_model(sweep.crossings(one_set(0)))
    together = pairs.of_sweeps(null.draw([np.random.default_rng(k) for k in range(3)]), 3)
    for seed, (found, expected) in enumerate(together):
        alone = null.draw([np.random.default_rng(seed)])
        apart = (alone.position[:, None] - alone.position)[alone.line[:, None] == alone.line]
        assert np.array_equal(found, np.histogram(apart[apart > 0], pairs.lags)[0])
        assert expected == pytest.approx(pairs(alone)[1])


@pytest.mark.parametrize("seed", range(5))
def test_the_minimum_cut_is_the_best_of_all_choices(seed):
    rng = np.random.default_rng(seed)
    first, second = np.triu_indices(8, 1)
    gain, cost = rng.normal(0, 1, 8), rng.exponential(0.08, len(first))

    def worth(chosen):
        return gain[chosen].sum() - cost[chosen[first] != chosen[second]].sum()

    best = max(worth(np.array(choice)) for choice in product([False, True], repeat=8))
    assert worth(_minimum_cut(gain, first, second, cost)) == pytest.approx(best)
