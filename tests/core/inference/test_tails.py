import numpy as np
import pytest
from scipy import special

from fracpattern.core.inference.laws import Exponential, Gamma, Lognormal, Weibull


@pytest.mark.parametrize(
    ("law", "far"),
    [
        (Exponential(2), 5000),
        (Gamma(2, 0.4), 9000),
        (Gamma(2, 30), 200),
        (Lognormal(2, 0.1), 400),
        (Weibull(2, 3), 40),
    ],
)
def test_a_censored_value_far_out_has_the_integral_of_the_density(law, far):
    assert law.survival(np.array([far]))[0] == 0
    for x in (2.0, far):
        beyond = x * np.geomspace(1e-12, 100, 20_000)
        terms = law.log_density(x + beyond) + np.log(np.gradient(beyond))
        direct = special.logsumexp(terms), special.logsumexp(terms + np.log(beyond))
        ours = law.log_survival(np.array([x]))[0], law.log_excess(np.array([x]))[0]
        assert ours == pytest.approx(direct, abs=1e-4)
