"""Counts that are known only within bounds."""

import field_data
import numpy as np
import pytest
from scipy import optimize, special, stats
from zoned_cores import in_classes, log_of

from fracpattern.core import CountLog, FracPatternError, core_spacing
from fracpattern.core.boreholes.count_models import MixedPoisson
from fracpattern.core.boreholes.stavropoulou import fit_interval_model
from fracpattern.core.boreholes.validation import drawn_within_bounds


@pytest.mark.parametrize(
    ("cells", "bounds"),
    [
        (["5-10", "5–10", "5 — 10", "5 to 10", "5 TO 10", "5..10", "5~10", "5,0-10,0"], (5, 10)),
        (["<5", "< 5", "<=4", "≤4", "up to 4", "less than 5", "4 or less", "0-4"], (0, 4)),
        (["20+", "20 +", ">19", ">=20", "≥ 20", "Over 19", "20 or more"], (20, np.inf)),
    ],
)
def test_every_way_of_writing_a_bound(cells, bounds):
    for cell in cells:
        log = log_of([cell] + [2] * 10)
        assert (log.least[0], log.most[0]) == bounds, cell


def test_a_range_of_frequencies_is_scaled_to_its_interval():
    edges = np.append([0, 2, 2.5, 2.55], np.arange(3, 12))
    log = CountLog.from_rows(edges[:-1], edges[1:], ["2.5-5", "5-10", "5-10"] + [0] * 9)
    assert (log.least[:3].tolist(), log.most[:3].tolist()) == ([5, 3, 0], [10, 5, 1])


def test_the_range_in_the_case_enters_the_likelihood():
    log = field_data.count_log("cases/count_range.csv")
    exact = np.delete(log.least, 4)

    def cost(rate):
        within = stats.poisson.pmf(np.arange(5, 11), rate).sum()
        return -stats.poisson.logpmf(exact, rate).sum() - np.log(within)

    best = core_spacing(log).best
    assert best.name == "Poisson"
    assert best.rate == pytest.approx(optimize.minimize_scalar(cost, (2, 3)).x, rel=1e-3)


def test_a_log_of_nothing_but_classes_gives_the_rate():
    counts = np.random.default_rng(0).poisson(7, 500)
    classes = np.array(["0-4", "5-9", "10-14", "15+"])[np.minimum(counts // 5, 3)]
    best = core_spacing(log_of(classes), simulations=39).candidates[0]
    assert best.fits and (best.model.name, best.model.rate) == ("Poisson", pytest.approx(7, 0.04))
    with pytest.raises(FracPatternError, match="only a bound"):
        log_of([">20"] * 12)


def test_the_papers_fit_uses_the_bounds():
    f = np.arange(400)
    chance = np.exp(-(2 + 0.5 * f) + f * np.log(2 + 0.5 * f) - special.gammaln(f + 1))
    log = log_of(in_classes(np.random.default_rng(0).choice(f, 20_000, p=chance / chance.sum())))
    assert fit_interval_model(log.length, log.least, log.most) == pytest.approx((2, 0.5), rel=0.04)


def test_counts_drawn_within_their_bounds_follow_the_model():
    rng, law = np.random.default_rng(0), stats.nbinom(1.5, 0.2)
    log = log_of(in_classes(law.rvs(20_000, random_state=rng)))
    counts, n = drawn_within_bounds(MixedPoisson(6, 1.5), log, rng), np.arange(40)
    assert ((log.least <= counts) & (counts <= log.most)).all()
    assert (counts[:, None] <= n).mean(axis=0) == pytest.approx(law.cdf(n), abs=0.01)
