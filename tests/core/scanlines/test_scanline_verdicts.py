import field_data
import numpy as np
import pytest

from benchmarks.calibration.scanline_verdicts import trial
from fracpattern import core
from fracpattern.core import reports


def labelled(name):
    return np.loadtxt(field_data.shared(f"data/labelled-scanlines/{name}_X.txt"))


def findings(line):
    pages = (
        reports.spacing_page([core.spacing_statistics(line, simulations=39)]),
        reports.scanline_k_page(core.scanline_k([line])),
        reports.clusters_page([core.scanline_clusters(line)]),
    )
    return [page.findings[0] for page in pages]


@pytest.mark.parametrize(
    ("name", "verdict", "words"),
    [
        ("Cluster", "clustered", "with sharp edges"),
        ("Pattern", "clustered", "in a repeating pattern"),
        ("Random", "random", "lie at random"),
        ("Trend", "trend", "their frequency falls"),
        ("Uniform", "regular", "are regularly spaced"),
    ],
)
def test_the_lines_of_bistacchi_et_al_get_their_labels_on_every_page(name, verdict, words):
    line = core.Scanline.from_positions(labelled(name))
    found = core.scanline_arrangement(line)
    assert found.verdict == verdict
    for finding in findings(line):
        assert words in finding
        assert ("clustered" in finding) == (verdict == "clustered")
    if verdict == "clustered":
        assert found.period == pytest.approx(239 / 5, rel=0.02)


def test_a_trend_has_its_size_and_direction_and_makes_no_clusters():
    # Its positions are near the squares of even steps, so a share u holds the root of u.
    x, ratio = labelled("Trend"), np.sqrt(0.05) / (1 - np.sqrt(0.95))
    for positions, rises in ((x, False), (1e4 - 3 * x, True)):
        line = core.Scanline.from_positions(positions)
        found = core.scanline_arrangement(line)
        assert (found.trend.rises, found.net) == (rises, "regular")
        assert found.trend.ratio == pytest.approx(ratio, rel=0.15)
        assert not any(one.robust for one in core.scanline_clusters(line).clusters)
        assert "clustered" not in core.scanline_k([line])[0].k.verdict


@pytest.mark.parametrize(
    "kind",
    [
        "Regular, Cv 0.1 to 0.5",
        "5 to 15 clusters at random places",
        "6 to 15 regularly spaced clusters",
        "Trend, otherwise random",
        "Trend with many small clusters",
        "Trend with regularly spaced clusters",
    ],
)
def test_simulated_lines_are_read_right(kind):
    assert np.mean([trial(kind, 400, seed)["right"] for seed in range(30)]) >= 0.8


def test_random_lines_seldom_get_a_claim():
    assert np.mean([trial("Random", 100, seed)["claim"] for seed in range(400)]) <= 0.05


@pytest.mark.parametrize(
    "x", [[5], [1, 2, 3], [4] * 12, np.random.default_rng(0).uniform(0, 9, 20)]
)
def test_few_fractures_are_undecided(x):
    line = core.Scanline.from_positions(x, 0, 9)
    assert core.scanline_arrangement(line).verdict == "undecided"
    assert "undecided" in reports.spacing_page([core.spacing_statistics(line)]).findings[0]


@pytest.mark.parametrize("count", [12, 25, 100, 241, 1000])
def test_an_exact_spacing_is_regular(count):
    line = core.Scanline.from_positions(0.3 * np.arange(count))
    assert core.scanline_arrangement(line).verdict == "regular"
