"""No model may pass by ignoring the rows that contradict it."""

import field_data
import numpy as np
import pytest
from scipy import special, stats
from zoned_cores import in_classes, log_of

from fracpattern.core import core_spacing
from fracpattern.core.base.progress import silent
from fracpattern.core.boreholes.count_models import GammaRenewal, MixedPoisson, Poisson
from fracpattern.core.boreholes.lognormal_renewal import LognormalRenewal
from fracpattern.core.boreholes.validation import frequency_grid, validate


def named(result, name):
    return next(one for one in result.candidates if one.model.name == name)


def test_the_crushed_zone_of_the_case_counts():
    result = core_spacing(field_data.count_log("cases/core_crush_zone.csv"))
    poisson = named(result, "Poisson")
    assert poisson.model.rate == pytest.approx(6.0, rel=1e-3) and not poisson.fits
    assert result.best.name == "zones" and result.candidates[0].fits
    assert 0.008 < result.candidates[0].median < 0.02


@pytest.mark.parametrize(
    ("rate", "odd"),
    [
        (2, [25]),
        (2, [5000]),
        (2, [">40"]),
        (2, ["30-50"]),
        (2, [">3", 60]),
        (40, [0]),
        (40, ["<5"]),
    ],
)
def test_one_odd_row_in_hundreds_rejects_poisson(rate, odd):
    counts = np.random.default_rng(0).poisson(rate, 400).tolist()
    result = core_spacing(log_of(counts[:200] + odd + counts[200:]), simulations=19)
    assert not named(result, "Poisson").fits and result.best.name != "Poisson"


@pytest.mark.parametrize(
    ("model", "law"),
    [
        (Poisson(2), stats.poisson(2)),
        (Poisson(2000), stats.poisson(2000)),
        (GammaRenewal(2, 1), stats.poisson(2)),
        (GammaRenewal(2000, 1), stats.poisson(2000)),
        (MixedPoisson(2, 3), stats.nbinom(3, 0.6)),
        (MixedPoisson(2000, 2000), stats.nbinom(2000, 0.5)),
    ],
)
def test_chances_are_right_however_far_out(model, law):
    least = np.array([0, 0, 3, 5, 80, 80, 2000, 9000, 9000.0])
    most = np.array([0, 4, 3, 10, 80, np.inf, 2000, 9003, np.inf])
    direct = [
        special.logsumexp(law.logpmf(np.arange(low, min(high, 20_000) + 1)))
        for low, high in zip(least, most)
    ]
    assert model.log_chance(least, most, np.ones(9)) == pytest.approx(direct, rel=1e-6, abs=1e-6)


def test_regular_counts_far_out_match_a_thinned_poisson_process():
    # Keeping every fourth Poisson event gives gamma spacings of shape 4.
    counts, near = np.array([0, 7, 300, 2000.0]), np.arange(-3, 4)
    direct = [
        special.logsumexp(stats.poisson.logpmf(4 * n + near, 1200), b=1 - np.abs(near) / 4)
        for n in counts
    ]
    assert GammaRenewal(300, 4).log_chance(counts, counts, np.ones(4)) == pytest.approx(direct)


def test_a_count_beyond_the_lognormal_lattice_is_impossible_not_ignored():
    counts = np.array([2, 80.0])
    usual, wild = LognormalRenewal(2, 0.5).log_chance(counts, counts, np.ones(2))
    assert usual > -1 and wild == -np.inf


@pytest.mark.parametrize("write", [list, in_classes])
def test_a_true_model_is_rejected_one_time_in_twenty(write):
    rng, rejected = np.random.default_rng(0), 0
    for _ in range(400):
        log = log_of(write(rng.poisson(rng.gamma(2, 2, 40))))
        test = validate(MixedPoisson(4, 2), log, frequency_grid(log), 19, rng, silent)
        rejected += test.p_value <= 0.05
    low, high = stats.binom.interval(0.99, 400, 0.05)
    assert low <= rejected <= high
