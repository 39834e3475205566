import numpy as np
import pytest
from scipy.stats import poisson, weibull_min

from fracpattern.core import CountLog
from fracpattern.core.boreholes.stavropoulou import fit_stavropoulou


def test_the_drawn_laws_are_those_of_the_counts():
    f = np.arange(200)
    chance = 0.7 * poisson.pmf(f, 0.5 + 0.3 * f)
    counts = np.random.default_rng(0).choice(f, 3000, p=chance / chance.sum())
    top = np.arange(3000.0)
    model = fit_stavropoulou(CountLog.from_rows(top, top + 1, counts))
    assert [x for x, _, _ in model.composites] == list(range(1, 11))
    assert model.composites[0][1:] == pytest.approx((0.5, 0.3), rel=0.15)
    assert model.frequency_cdf(f + 0.5, np.ones(9)) == pytest.approx(chance.cumsum(), abs=0.02)
    x, (a, b, _, _) = np.array([0.1, 1, 5]), model.parameters.values()
    assert model.first_spacing_cdf(x) == pytest.approx(weibull_min.cdf(x, b, scale=a))
