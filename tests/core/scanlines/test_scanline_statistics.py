import numpy as np
import pytest
from scipy import stats

from fracpattern.core import (
    FracPatternError,
    Lines,
    Network,
    Scanline,
    Window,
    features,
    sample_scanlines,
    scanline_clusters,
    scanline_k,
    spacing_factor,
    spacing_statistics,
)

GAPS = [(20, 27), (25, 30), (61, 62)]


def random_line(count, seed, gaps=()):
    return Scanline.from_positions(
        np.random.default_rng(seed).uniform(-5, 95, count), -5, 95, gaps=gaps
    )


@pytest.mark.parametrize(
    ("gaps", "seen"),
    [((), [(-5, 95)]), (GAPS, [(-5, 20), (30, 61), (62, 95)])],
    ids=["whole", "gaps"],
)
def test_k_and_local_k_match_a_direct_sum(gaps, seen):
    line, h = random_line(150, 0, gaps), [0.1, 1, 6, 45]
    x, n, length = line.positions, len(line), sum(b - a for a, b in seen)

    def term(i, r):
        inside = sum(max(min(b, x[i] + r) - max(a, x[i] - r), 0) for a, b in seen)
        return (
            2 * r / inside * (np.count_nonzero(np.abs(x - x[i]) <= r) - 1) * length / (n * (n - 1))
        )

    terms = np.array([[term(i, r) for r in h] for i in range(n)])
    assert scanline_k([line], distances=h, simulations=0)[0].k.value == pytest.approx(
        terms.sum(0), rel=1e-9
    )
    assert scanline_clusters(line, distances=h).k == pytest.approx(n * terms, rel=1e-9)


def test_exact_local_p_values_agree_with_the_papers_monte_carlo():
    line, h, rng = random_line(60, 0, GAPS), np.array([1, 8]), np.random.default_rng(1)
    others = np.array([line.observed.sample(len(line) - 1, rng) for _ in range(4000)])
    exact = scanline_clusters(line, distances=h).p_value
    for i, x in enumerate(line.positions):
        seen = (np.abs(line.positions - x)[:, None] <= h).sum(axis=0) - 1
        drawn = (np.abs(others - x)[..., None] <= h).sum(axis=1)
        assert ((drawn < seen) + (drawn == seen) / 2).mean(axis=0) == pytest.approx(
            exact[i], abs=0.03
        )


def test_random_lines_give_one_and_the_band_covers_it():
    results = [
        scanline_k([random_line(300, seed, GAPS)], distances=[0.2, 1, 5, 20], simulations=0)[0]
        for seed in range(60)
    ]
    for values in (
        [one.k.normalised for one in results],
        [one.correlation_count.value for one in results],
    ):
        error = np.std(values, axis=0) / np.sqrt(59)
        assert (np.abs(np.mean(values, axis=0) - 1) < 4 * error).all()
    assert (
        np.mean([(one.band[0] <= one.k.random) & (one.k.random <= one.band[1]) for one in results])
        > 0.88
    )


@pytest.mark.parametrize("seed", range(3))
def test_regular_and_clustered_lines_are_classed_rightly(seed):
    rng = np.random.default_rng(seed)
    regular = Scanline.from_positions(np.arange(100) + rng.normal(0, 0.1, 100))
    thomas = Scanline.from_positions(
        np.repeat(rng.uniform(0, 100, 30), 8) + rng.normal(0, 0.2, 240)
    )
    for line, kind, side in ((regular, "repulsion", -1), (thomas, "clustering", 1)):
        assert features(scanline_k([line], seed=seed)[0].k)[0].kind == kind
        spacing = spacing_statistics(line, simulations=199)
        assert spacing.cv_p_value <= 0.01 and np.sign(spacing.cv - 1) == side


def test_a_cantor_set_gives_its_dimension():
    x = np.random.default_rng(0).choice([0, 2], (2000, 20)) @ 3.0 ** -np.arange(1, 21)
    fit = scanline_k([Scanline.from_positions(x, 0, 1)], simulations=0)[0].dimension
    assert fit.dimension == pytest.approx(np.log(2) / np.log(3), abs=0.03)


def test_planted_clusters_are_found_where_they_were_put():
    rng = np.random.default_rng(0)
    x = np.r_[rng.uniform(0, 100, 150), rng.uniform(20, 21, 30), rng.uniform(70, 72, 40)]
    local = scanline_clusters(Scanline.from_positions(x, 0, 100), distances=[0.5])
    found = [
        (one.start, one.end) for one in local.clusters if one.robust and one.kind == "clustered"
    ]
    assert np.array(found) == pytest.approx(np.array([(20, 21), (70, 72)]), abs=0.5)


def test_spacing_statistics_by_hand():
    line = Scanline.from_positions([3, 1, 1, 1.05, 9, 8, np.nan, 5], 0, 10, gaps=[(4, 6)])
    result = spacing_statistics(line, factor=0.5)
    spacings = [0, 0.05, 1.95, 1]
    assert line.warnings == (
        "Left out: 1 row with no position.",
        "Left out: 1 fracture inside the gaps.",
    )
    assert (result.p10, result.mean, result.median) == pytest.approx((6 / 8, 0.75, 0.525))
    assert result.cv == pytest.approx(np.std(spacings, ddof=1) / 0.75)
    assert result.rqd == pytest.approx(100 * 7.95 / 8)
    share = np.array([1, 1, 1.05, 3, 6, 7]) / 8
    sides = (
        stats.kstest(share, "uniform", alternative=side).statistic for side in ("less", "greater")
    )
    assert result.kuiper == pytest.approx(sum(sides))


@pytest.mark.parametrize(
    ("name", "peer"),
    [
        ("lognormal", stats.lognorm(1.2)),
        ("gamma", stats.gamma(3)),
        ("Weibull", stats.weibull_min(3)),
    ],
)
def test_fitted_laws_agree_with_scipy(name, peer):
    spacings = peer.rvs(3000, random_state=0)
    best = spacing_statistics(
        Scanline.from_positions(np.append(0, np.cumsum(spacings))), simulations=0
    ).fits[0]
    fitted = peer.dist(*peer.dist.fit(spacings, floc=0))
    x = np.array([0.3, 1, 2])
    assert best.law.name == name
    assert best.law.survival(x) == pytest.approx(fitted.sf(x), abs=1e-3)
    assert best.law.average == pytest.approx(fitted.mean(), rel=1e-3)


@pytest.mark.parametrize(
    ("dip", "direction", "plunge", "azimuth"),
    [(60, 10, 90, 0), (37, 58, 45, 200), (80, 300, 0, 120)],
)
def test_true_spacing_follows_the_formula(dip, direction, plunge, azimuth):
    d, p, turn = np.radians([dip, plunge, direction - azimuth])
    cosine = np.cos(d) * np.sin(p) - np.sin(d) * np.cos(p) * np.cos(turn)
    assert spacing_factor(dip, direction, plunge, azimuth) == pytest.approx(abs(cosine))


def test_a_position_outside_the_line_names_its_row():
    with pytest.raises(
        FracPatternError, match=r"Row 3 has the position 12, which is after the end \(10\)"
    ):
        Scanline.from_positions([1, 2, 12], 0, 10)


def test_rounded_depths_are_not_read_as_order():
    lines = [
        Scanline.from_positions(np.random.default_rng(seed).uniform(0, 30, 300).round(1), 0, 30)
        for seed in range(10)
    ]
    results = scanline_k(lines, simulations=39)
    assert sum(bool(features(one.k)) for one in results) <= 1
    assert np.mean([one.dimension.dimension for one in results]) == pytest.approx(1, abs=0.03)


def test_even_spacing_is_read_as_periodic():
    found = features(scanline_k([Scanline.from_positions(np.arange(100) + 0.5, 0, 100)])[0].k)
    assert (found[0].kind, found[0].end < 1) == ("repulsion", True)
    assert [one.r for one in found if one.kind == "long-range order"][:2] == pytest.approx(
        [1, 2], rel=0.05
    )


def test_conjugate_planes_keep_their_common_factor():
    assert spacing_factor([60, 60], [90, 270]) == pytest.approx(0.5)


@pytest.mark.parametrize("step", [1, -1])
def test_touches_count_whichever_way_the_scanline_runs(step):
    traces = [[(x, 0), (x, 5)] for x in (1, 3, 5, 7)] + [[(2, 5), (2, 9)]]
    network = Network.from_lines(traces, Window.rectangle(0, 0, 10, 10))
    rulers = Lines.from_arrays([[(0, 5), (3, 5), (10, 5)][::step], [(1, 2), (7, 2)][::step]])
    assert [len(line) for line in sample_scanlines(network, rulers).scanlines] == [5, 4]
