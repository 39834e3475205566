"""No page quotes a fit that the data do not fix."""

import html
import re

import field_data
import numpy as np
import pytest

from fracpattern import core
from fracpattern.core import reports, tables

SQUARE = core.Window.rectangle(0, 0, 40, 40)
pytestmark = pytest.mark.usefixtures("without_figures")


def absurdities(page):
    """Return undefined numbers, huge ones, tiny estimates, and intervals over magnitudes."""
    text = re.sub(r"<(style|script).*?</\1>", " ", page.html(), flags=re.DOTALL)
    text = html.unescape(re.sub(r"<[^>]*>", " | ", text))
    number = r"\d[\d,]*\.?\d*"
    found = re.findall(r"\b(?:nan|inf|\d[\d.]*e[-+]\d+|\d+(?:,\d{3}){2,})\b|– to|to –", text)
    found += re.findall(r"(?:shape|sigma|scale|mean|median) (?:0\.000\d*|\d+,\d{3}|–)", text)
    for low, high in re.findall(rf"\(({number}) to ({number})[);]", text):
        if float(high.replace(",", "")) > 31 * float(low.replace(",", "")):
            found.append(f"{low} to {high}")
    return found


def traces_of(lengths):
    rng = np.random.default_rng(0)
    start = rng.uniform(0, 30, (len(lengths), 2))
    lines = core.Lines.from_ends(start, start + np.outer(lengths, [0.6, 0.8]))
    return core.Network.from_lines(lines, SQUARE).traces


def samples():
    rng = np.random.default_rng(1)
    return {
        "constant": np.full(200, 2.0),
        "nearly constant": rng.normal(2, 0.002, 200),
        "two values": np.resize([1.0, 3.0], 200),
        "tiny": rng.lognormal(0, 0.7, 9),
        "small": rng.lognormal(0, 0.7, 22),
        "lognormal": rng.lognormal(0, 0.5, 700),
        "power law": np.minimum(0.2 * (1 + rng.pareto(1.2, 500)), 12),
    }


@pytest.mark.parametrize("name", ["kb11", "hornelen", "kb10-unrepaired"])
def test_the_lengths_of_real_maps(name):
    traces = field_data.network(name).traces
    result = core.length_statistics(traces)
    assert not absurdities(reports.lengths_page([result]))
    assert result.whole_range.best.law.name == "lognormal"
    assert result.tail.of("gamma").flaw and not result.tail.of("power law").flaw
    fields = {column.name: column.values for column in tables.length_fit_columns([result])}
    assert fields["degenerate"].any() and np.isnan(fields["value"][fields["degenerate"]]).all()


@pytest.mark.parametrize("name", samples())
def test_awkward_lengths_and_spacings(name):
    values = samples()[name]
    lengths = [
        core.length_statistics(traces_of(values), shortest=s) for s in (0, np.median(values) * 0.99)
    ]
    assert not absurdities(reports.lengths_page(lengths))
    line = core.Scanline.from_positions(np.cumsum(values))
    assert not absurdities(reports.spacing_page([core.spacing_statistics(line, simulations=39)]))


def test_nearly_equal_lengths_get_no_law_and_are_simulated_as_one_length():
    traces = traces_of(samples()["nearly constant"])
    result = core.length_statistics(traces)
    assert result.whole_range.best is None
    assert "too nearly equal" in reports.lengths_page([result]).findings[0]
    assert core.TraceModel.of_network(traces.network).sets[0].length == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("counts", "median"),
    [
        (np.random.default_rng(0).poisson(3, 300).tolist(), np.log(2) / 3),
        ([3] * 100, 1 / 3),
        ([3, 3, 4] * 40, 0.3),
        ([1, 0, 4, 2, 0, 0, 1, 3, 0, 2], np.log(2) / 1.3),
        ([0] * 60 + [40] + [0] * 30, None),
    ],
)
def test_awkward_counts(counts, median):
    edges = np.arange(len(counts) + 1.0)
    result = core.core_spacing(
        core.CountLog.from_rows(edges[:-1], edges[1:], counts), simulations=39
    )
    assert not absurdities(reports.core_spacing_page({"all": result}))
    assert not result.candidates[0].flaw and result.candidates[-1].flaw
    assert median is None or result.candidates[0].median == pytest.approx(median, rel=0.1)


def test_an_even_spacing_gets_no_dimension():
    x = np.arange(200) + np.random.default_rng(0).normal(0, 0.1, 200)
    line = core.Scanline.from_positions(x)
    (result,) = core.scanline_k([line], fit_from=0.8, fit_to=3, simulations=0)
    assert result.dimension.dimension > 1.2 and np.isnan(result.dimension.quoted)
    assert "no correlation dimension" in reports.scanline_k_page([result]).html()
