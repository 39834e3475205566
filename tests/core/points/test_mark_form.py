from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad

from fracpattern import core

SQUARE = core.Window.rectangle(0, 0, 20, 20)


def curves_of(xy, marks, window=SQUARE, **options):
    points = core.PointPattern.from_points(xy, window, marks={"length": marks})
    return core.mark_correlation(points, **{"simulations": 0, **options})


@pytest.mark.parametrize("unit", [1e-6, 1, 1e5])
def test_equation_8_is_recovered_from_wide_rings(unit):
    """The paper's 0.2 + sqrt(r) reaches 1 at 0.64."""
    r, half = np.linspace(0.04, 2, 50), 0.15
    rings = [(max(one - half, 0), one + half) for one in r]
    value = [
        quad(lambda d: 2 * d * min(0.2 + d**0.5, 1), a, b, points=[0.64])[0] / (b * b - a * a)
        for a, b in rings
    ]
    rng = np.random.default_rng(0)
    blank = curves_of(rng.uniform(0, 20, (50, 2)), rng.random(50), distances=r, bandwidth=half)
    curve = replace(blank.isotropic, r=r * unit, value=np.array(value))
    form = core.mark_form(replace(blank, curves=(curve,), bandwidth=blank.bandwidth * unit))
    found = form.start, form.level, form.range / unit, form.exponent
    assert found == pytest.approx((0.2, 1, 0.64, 0.5), abs=1e-3)


def test_the_range_of_a_variogram_is_the_size_of_the_patches_that_share_a_mark():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 20, (3000, 2))
    marks = rng.uniform(1, 2, (20, 20))[tuple(xy.astype(int).T)]
    form = core.mark_form(curves_of(xy, marks, statistic="variogram", distances=core.Steps(4)))
    assert 0.8 < form.range < 2**0.5
    assert form.level == pytest.approx(marks.var(), rel=0.05) and form.start < 0.1 * form.level


def test_independent_equal_or_trending_marks_get_no_form():
    rng = np.random.default_rng(0)
    xy = rng.uniform(0, 20, (400, 2))
    forms = [
        core.mark_form(curves_of(xy, rng.lognormal(0, 0.5, 400), simulations=39)) for _ in range(10)
    ]
    assert sum(not form.flaw for form in forms) <= 1
    assert "independent" in core.mark_form(curves_of(xy, np.ones(400))).flaw
    trend = core.mark_form(curves_of(xy, xy[:, 0], statistic="variogram"))
    assert "not levelled off" in trend.flaw and np.isnan(trend.range)
