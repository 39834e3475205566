from itertools import product

import field_data
import numpy as np
import pytest
from scipy import linalg, stats
from zoned_cores import counts_of, log_of, zoned_positions

from fracpattern.core import CountLog, core_spacing, reports, tables
from fracpattern.core.boreholes.count_models import GammaRenewal, MixedPoisson, Poisson
from fracpattern.core.boreholes.hidden_chain import Chain
from fracpattern.core.boreholes.zone_likelihood import ZoneLikelihood
from fracpattern.core.boreholes.zone_model import Zoned

RATES = np.array([0.5, 4, 30])
CHAIN = Chain(np.array([6, 2, 1.0]), np.array([[0, 3, 1], [3, 0, 2], [1, 2, 0.0]]))
MODEL = Zoned(tuple(map(Poisson, RATES)), CHAIN)
GENERATOR = np.array([[-4, 3, 1], [3, -5, 2], [1, 2, -3]]) / np.array([[24], [10], [3]])
SHARES = np.array([24, 10, 3]) / 37


def test_the_likelihood_is_the_sum_over_every_path():
    top = np.array([0, 1, 1.5, 4, 0, 2, 2.2, 0, 1, 2, 3])
    base = np.array([1, 1.5, 3, 5, 2, 2.2, 3, 1, 2, 3, 4])
    values = [0, "5-10", 7, ">20", 1, 6, "<3", 2, 0, 31, 4]
    log = CountLog.from_rows(top, base, values, holes=list("aaaabbbcccc"))
    means = RATES[:, None] * (base - top)
    chances = stats.poisson.sf(log.least - 1, means) - stats.poisson.sf(log.most, means)
    total, states = 0.0, np.zeros((3, 11))
    for rows in (np.arange(4), np.arange(4, 7), np.arange(7, 11)):
        moves = [linalg.expm(GENERATOR * step) for step in np.diff((top + base)[rows] / 2)]
        for path in product(range(3), repeat=len(rows)):
            along = np.prod([move[a, b] for move, a, b in zip(moves, path, path[1:])])
            states[path, rows] += SHARES[path[0]] * along * chances[path, rows].prod()
        total += np.log(states[:, rows[0]].sum())
    hidden = ZoneLikelihood(log).hidden(MODEL)
    assert hidden.log_likelihood == pytest.approx(total)
    assert hidden.parts == pytest.approx(states / states.sum(axis=0), abs=1e-9)


def test_intervals_that_straddle_contacts_are_counted_as_in_a_simulated_core():
    rng, chain = np.random.default_rng(0), Chain(np.array([12, 5.0]), 1 - np.eye(2))
    model = Zoned((Poisson(2), Poisson(30)), chain, straddles=True)
    true = counts_of(zoned_positions(rng, 100_000, [2, 30], [12, 5])[0], 100_000)
    likelihood = []
    for n in range(70):
        # The first interval says nothing, so this is the chance of the second one's count.
        log = CountLog(np.ones(2), np.r_[0, n], np.r_[np.inf, n], np.array([True, False]), 0, ())
        likelihood.append(np.exp(ZoneLikelihood(log).hidden(model).log_likelihood))
    assert sum(likelihood) == pytest.approx(1)
    for counts in (true, model.simulate(log_of(true), rng)):
        shares = np.bincount(counts.astype(int), minlength=70) / len(counts)
        assert shares[9:18].sum() == pytest.approx(sum(likelihood[9:18]), rel=0.08)
        assert shares.cumsum() == pytest.approx(np.cumsum(likelihood), abs=0.015)


def test_the_spacings_are_those_of_a_markov_modulated_poisson_process():
    x, start = np.geomspace(1e-3, 20, 12), SHARES * RATES / (SHARES @ RATES)
    longer = [(start @ linalg.expm((GENERATOR - np.diag(RATES)) * one)).sum() for one in x]
    assert 1 - MODEL.cdf(x) == pytest.approx(longer, rel=1e-3)
    assert MODEL.quantile(MODEL.cdf(x)) == pytest.approx(x, rel=1e-3)


def test_regular_spacings_within_zones_match_a_simulated_core():
    positions, _ = zoned_positions(np.random.default_rng(0), 20_000, [1, 8], [10, 3], shape=4)
    chain = Chain(np.array([10, 3.0]), 1 - np.eye(2))
    model = Zoned((GammaRenewal(1, 4), GammaRenewal(8, 4)), chain)
    assert field_data.cdf_error(model, positions) < 0.02


def test_simulated_logs_have_the_models_counts_and_contacts():
    rng, log, n = np.random.default_rng(0), log_of([1] * 60_000), np.array([1, 3, 10, 40.0])
    model = Zoned((Poisson(0.5), GammaRenewal(4, 3), MixedPoisson(30, 2)), CHAIN)
    shares = (model.simulate(log, rng)[:, None] >= n).mean(axis=0)
    assert shares == pytest.approx(model.at_least(n, np.ones(4)), abs=0.012)
    state = CHAIN.draw(log.steps(0.5), rng)
    moves = np.bincount(3 * state[:-1] + state[1:]).reshape(3, 3) / len(state)
    assert moves == pytest.approx(SHARES[:, None] * linalg.expm(GENERATOR), abs=0.012)


@pytest.mark.parametrize("seed", range(3))
def test_rates_lengths_places_and_spacings_are_recovered(seed):
    positions, contacts = zoned_positions(np.random.default_rng(seed), 3000, [2, 12], [30, 10])
    result = core_spacing(log_of(counts_of(positions, 3000)), simulations=19)
    model, zones = result.best, result.zones
    assert model.rates == pytest.approx([2, 12], rel=0.06)
    assert model.estimates[2] == pytest.approx([30, 10], rel=0.3)
    assert field_data.cdf_error(model, positions) < 0.02
    truth = (contacts.searchsorted(np.arange(3000) + 0.5) - 1) % 2
    assert np.mean(np.repeat(zones.kind, zones.places.length.astype(int)) == truth) > 0.97


@pytest.mark.parametrize("size", [15, 60, 500])
@pytest.mark.parametrize("shape", [1, 5, 50])
def test_random_and_regular_logs_get_no_zones(shape, size):
    steps = np.random.default_rng(size).gamma(shape, 0.3 / shape, 5 * size + 50)
    result = core_spacing(log_of(counts_of(np.cumsum(steps) - 5, size)), simulations=19)
    zoned = next(one for one in result.candidates if one.model.name == "zones")
    assert result.zones is None and zoned.flaw and np.isnan(zoned.median)


def test_a_zone_logged_only_by_bounds_gets_the_least_rate_that_they_allow():
    counts = np.random.default_rng(0).poisson(2, 60).tolist()
    # In a hole of its own, the zone has no contact that could hint at its rate.
    top, holes = np.arange(64), ["a"] * 60 + ["b"] * 4
    result = core_spacing(CountLog.from_rows(top, top + 1, counts + [">20"] * 4, holes=holes))
    rate = result.best.parameters["crushed rate at least"]
    assert 4 * stats.poisson.logsf(20, rate) == pytest.approx(-1.92, abs=0.2)
    assert "crushed rate" not in result.best.parameters and "only by bounds" in result.warnings[0]


def test_zones_stop_at_gaps_and_holes_and_non_intact_core_is_listed():
    values = [1, 2, 1, 3, 50, "N.I.", 60, 2, 1, "N.R.", 2, 2]
    values += [55, 45, 2, 1, 3, 0, 2, 2, 1, 3, 2, 1]
    top = np.tile(np.arange(12), 2)
    result = core_spacing(CountLog.from_rows(top, top + 1, values, holes=["a"] * 12 + ["b"] * 12))
    columns = {one.name: one.cells() for one in tables.core_zone_columns({"all": result})}
    names = "hole", "start", "end", "kind", "fractures"
    assert list(zip(*map(columns.get, names))) == [
        ("a", 0, 4, "intact", 7),
        ("a", 4, 5, "crushed", 50),
        ("a", 5, 6, "non-intact", None),
        ("a", 6, 7, "crushed", 60),
        ("a", 7, 9, "intact", 3),
        ("a", 10, 12, "intact", 4),
        ("b", 0, 2, "crushed", 100),
        ("b", 2, 12, "intact", 17),
    ]
    page = reports.core_spacing_page({"all": result})
    assert "from 0 to 2 in b" in page.findings[3] and "Another 4\u00a0%" in page.findings[4]
    assert result.zones.median_with_non_intact < result.candidates[0].median
    assert page.html().count("<figure>") == 4


def test_intervals_cut_at_the_contacts_keep_the_true_rate_and_lengths():
    positions, contacts = zoned_positions(np.random.default_rng(0), 1000, [2, 30], [3, 0.5])
    edges = contacts[contacts < 1000]
    counts = np.histogram(positions, edges)[0].tolist()
    result = core_spacing(CountLog.from_rows(edges[:-1], edges[1:], counts), simulations=19)
    assert result.log.follows_the_fracturing
    assert result.best.rate == pytest.approx(len(positions) / 1000, rel=0.02)
    assert result.best.estimates[2] == pytest.approx([3, 0.5], rel=0.2)
    blind = np.sort(np.random.default_rng(1).uniform(0, 1000, 600))
    counts = np.histogram(positions, blind)[0].tolist()
    assert not CountLog.from_rows(blind[:-1], blind[1:], counts).follows_the_fracturing


def test_progress_moves_forward_in_small_steps():
    seen = []
    positions, _ = zoned_positions(np.random.default_rng(0), 200, [2, 20], [15, 4], shape=3)
    core_spacing(log_of(counts_of(positions, 200)), simulations=19, progress=seen.append)
    assert np.diff(seen).min() > -1e-9 and np.diff(seen).max() < 0.3 and 0.95 < seen[-1] <= 1
