import re

import numpy as np
import pytest
from patterns import WINDOWS
from scipy.integrate import quad
from shapely.geometry import LineString
from shapely.prepared import prep

from benchmarks.calibration.coverage import LAW, censored_network, length_figures, network_of
from fracpattern.core import (
    Angles,
    Network,
    TraceModel,
    TraceSet,
    Window,
    length_statistics,
    simulate_traces,
)
from fracpattern.core.inference.laws import Exponential, Gamma, Lognormal, PowerLaw, Weibull
from fracpattern.core.reports import Source
from fracpattern.core.reports.lengths import length_finding

LAWS = [
    Exponential(2.0),
    Gamma(2.0, 3.0),
    Lognormal(1.5, 0.7),
    Weibull(2.0, 3.0),
    PowerLaw(2.6, 0.7, 400.0),
]
every_law = pytest.mark.parametrize("law", LAWS, ids=lambda law: law.name)


@every_law
def test_each_laws_functions_agree_with_its_density(law):
    def density(x):
        return np.exp(law.log_density(np.array([x])))[0]

    x = np.array([1.3])
    assert law.survival(x) == pytest.approx(quad(density, 1.3, 400, points=[3, 9])[0])
    assert law.excess(x) == pytest.approx(
        quad(lambda t: (t - 1.3) * density(t), 1.3, 400, points=[3, 9])[0]
    )
    assert law.quantile(1 - law.survival(x)) == pytest.approx(x)


def test_the_fitting_area_is_the_erosion_and_not_the_overlap():
    window, chord = WINDOWS["holes"], np.array([[4.0, 0.0]])
    starts, inside = window.sample(4000, np.random.default_rng(0)), prep(window.polygon).contains
    share = np.mean([inside(LineString([xy, xy + chord[0]])) for xy in starts])
    assert window.fitting_area(chord) / window.area == pytest.approx(share, abs=0.025)
    assert window.overlap(4)(*chord.T.copy()) > share + 0.08


def test_corrected_lengths_recover_the_law_where_plain_ones_do_not():
    runs = [dict(length_figures(seed)) for seed in range(20)]
    means = {name: np.mean([run[name] for run in runs]) for name in runs[0]}
    assert means["share of the traces that are cut"] == pytest.approx(1 / 3, abs=0.05)
    assert means["plain mean length over the true one"] < 0.85
    assert means["fitted mean length over the true one"] == pytest.approx(1, abs=0.03)
    assert means["interval covers the mean"] >= 0.8


def test_the_corrected_histogram_gives_the_number_per_area():
    found = []
    for seed in range(20):
        result = length_statistics(censored_network(seed).traces, with_tail=False)
        long = (result.edges[:-1] > 4) & (result.edges[1:] < 13)
        truth = -np.diff(LAW.survival(result.edges))[long].sum()
        found.append((result.density[long].sum() / truth, result.counts[long].sum() / 500 / truth))
    corrected, plain = np.mean(found, axis=0)
    assert corrected == pytest.approx(1, abs=0.08) and plain < 0.7


@every_law
def test_the_true_law_ranks_with_the_best_in_any_window(law):
    window = Window(WINDOWS["holes"].polygon.buffer(0.1))
    traces = network_of(window, TraceModel([TraceSet("a", Angles(40, 20), law, 12.0)]), 0).traces
    ranking = length_statistics(traces, with_tail=False).whole_range
    fit = ranking.of(law.name)
    assert fit.aic - ranking.fits[0].aic < 4
    assert fit.law.parameters == pytest.approx(law.parameters, rel=0.12)


def test_a_power_law_tail_is_found_above_the_resolution():
    window, exponents = Window.rectangle(0, 0, 100, 100), []
    model = TraceModel([TraceSet("a", Angles(0), PowerLaw(2.7, 0.3, 500), 1.0)])
    for seed in range(6):
        lines = simulate_traces(window, model, seed=seed).lines
        mapped = np.flatnonzero(np.random.default_rng(seed).random(len(lines)) < lines.length**2)
        tail = length_statistics(Network.from_lines(lines.take(mapped), window).traces).tail
        assert tail.cut_off > 0.7
        exponents.append(tail.of("power law").law.exponent)
    assert np.mean(exponents) == pytest.approx(2.7, abs=0.1)


def test_kaplan_meier_by_hand():
    lines = [[(1, 1), (2, 1)], [(8, 2), (12, 2)], [(1, 3), (4, 3)], [(1, 4), (5, 4)]]
    result = length_statistics(Network.from_lines(lines, Window.rectangle(0, 0, 10, 10)).traces)
    assert result.survival[:, :2].tolist() == [[1, 0.75], [2, 0.75], [3, 0.375], [4, 0]]
    assert result.whole_range is None


@pytest.mark.parametrize("seed", range(2))
def test_two_populations_of_lengths_fit_no_law_and_get_a_mean_without_one(seed):
    window = Window.rectangle(0, 0, 100, 100)
    sets = [
        TraceSet(name, Angles(0, 90), Lognormal(mean, 0.3), p20)
        for name, mean, p20 in (("short", 2, 0.085), ("long", 20, 0.015))
    ]
    traces = Network.from_lines(
        simulate_traces(window, TraceModel(sets), seed=seed).lines, window
    ).traces
    finding = length_finding(length_statistics(traces, with_tail=False), Source())
    mean = float(re.search(r"No law fits well.* is about ([\d.]*\d)", finding)[1])
    assert mean == pytest.approx(sum(one.length.average * one.p20 for one in sets) / 0.1, rel=0.15)
    right_law = length_statistics(censored_network(seed).traces, with_tail=False)
    assert right_law.whole_range.is_credible
