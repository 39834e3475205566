import field_data
import numpy as np
import pytest
from field_data import cdf_error, counted_per_metre
from scipy.special import gammaln

from fracpattern.core import CountLog, FracPatternError, core_spacing
from fracpattern.core.boreholes.count_models import (
    GammaRenewal,
    MixedPoisson,
    MixedRenewal,
    Poisson,
)
from fracpattern.core.boreholes.lognormal_renewal import LognormalRenewal
from fracpattern.core.boreholes.stavropoulou import fit_interval_model


def test_the_wells_spacings_are_recovered_from_its_counts():
    depths = np.sort(field_data.well_depths())
    result = core_spacing(counted_per_metre(depths))
    errors = {one.model.name: cdf_error(one.model, depths) for one in result.candidates}
    assert errors[result.best.name] < 0.09
    assert errors["Poisson"] == pytest.approx(0.29, abs=0.01)
    assert errors["Stavropoulou et al."] == pytest.approx(0.79, abs=0.02)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("shape", "name"), [(1, "Poisson"), (30, "renewal")])
def test_random_and_regular_spacings_are_recovered(shape, name, seed):
    positions = np.cumsum(np.random.default_rng(seed).gamma(shape, 0.3 / shape, 2000))[:-9]
    result = core_spacing(counted_per_metre(positions))
    assert result.best.name.endswith(name) and "mixed" not in result.best.name
    assert cdf_error(result.best, positions) < 0.08


@pytest.mark.parametrize(
    "model",
    [
        Poisson(2),
        MixedPoisson(2, 0.7),
        GammaRenewal(2, 4),
        LognormalRenewal(2, 1.2),
        MixedRenewal(2, 0.7, 3),
    ],
    ids=lambda model: model.name,
)
def test_each_models_count_law_matches_its_simulation(model):
    edges = np.arange(40_001) * 0.8
    log = CountLog.from_rows(edges[:-1], edges[1:], [2] * 40_000)
    counts, n = model.simulate(log, np.random.default_rng(0)), np.arange(1.0, 6)
    assert model.at_least(n, np.full(5, 0.8)) == pytest.approx(
        (counts[:, None] >= n).mean(axis=0), abs=0.012
    )
    assert model.cdf(model.quantile(np.array([0.1, 0.9]))) == pytest.approx([0.1, 0.9], abs=1e-3)


def test_the_papers_count_law_is_normalised_and_its_fit_recovers_it():
    f, base, c = np.arange(400), 0.8, 0.4
    m = base + c * f
    chance = (1 - c) * np.exp(-m + f * np.log(m) - gammaln(f + 1))
    assert chance.sum() == pytest.approx(1)
    counts = np.random.default_rng(0).choice(f, 20_000, p=chance / chance.sum())
    assert fit_interval_model(np.ones(20_000), counts) == pytest.approx((base, c), rel=0.04)


def test_bounds_are_used_and_codes_are_left_out():
    counts = np.random.default_rng(0).poisson(5, 600)
    values = [">5" if count > 5 else "<3" if count < 3 else str(count) for count in counts] + [
        "N.I.",
        None,
    ]
    log = CountLog.from_rows(np.arange(602), np.arange(1, 603), values)
    result = core_spacing(log)
    assert len(log) == 600 and "N.I. (1) and blank (1)" in log.warnings[0]
    assert (result.best.name, result.best.rate) == ("Poisson", pytest.approx(5, rel=0.04))


def test_composites_never_cross_holes_or_gaps():
    top = np.array([0, 1, 2, 5, 6, 7, 8, 9, 10, 11])
    log = CountLog.from_rows(top, top + 1, list(range(10)), holes=list("aaaaaabbbb"))
    assert log.composited(2)[1].tolist() == [1, 7, 13, 17]


def test_a_log_that_no_model_fits_gets_a_warning():
    result = core_spacing(CountLog.from_rows(np.arange(300), np.arange(1, 301), [1, 12] * 150))
    assert "No model fits" in result.warnings[-1]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"top": 3.5}, r"Row 5 \(3.5 to 5\) overlaps row 4"),
        ({"top": 6}, "Row 5 needs"),
        ({"value": -1}, "Row 5 has a negative"),
        ({"value": "3-5-"}, "row 5"),
        ({"value": "5-3"}, "Row 5 has a range of counts that runs backwards"),
        ({"value": "10-May"}, "Row 5 has a date"),
        ({"value": "2024-05-10"}, "Row 5 has a date"),
    ],
)
def test_a_bad_row_is_named(change, cause):
    top, values = np.arange(20.0), [2] * 20
    top[4], values[4] = change.get("top", 4), change.get("value", 2)
    with pytest.raises(FracPatternError, match=cause):
        CountLog.from_rows(top, np.arange(1, 21), values)
