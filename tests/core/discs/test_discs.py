from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from literal_process import literal_network, zone_counts
from scipy.spatial import cKDTree
from scipy.stats import ks_2samp
from slow_cases import slow_except

from fracpattern.core import (
    Angles,
    Density,
    DiscModel,
    Discs,
    DiscSet,
    FracPatternError,
    Sequential,
    Window,
    borehole,
    disc_connectivity,
    ensemble,
    percolation_curve,
    section,
    simulate_discs,
)
from fracpattern.core.geometry.clip import clip
from fracpattern.core.inference.laws import PowerLaw

POISSON = Sequential(1)


def cube(side, values=None):
    return Density.over([0] * 3, [side] * 3, values)


@pytest.mark.parametrize("largest_first", slow_except([True, False], True))
def test_the_fast_sampler_cannot_be_told_from_the_literal_algorithm(largest_first):
    rule = Sequential(12, g=6, h=6, largest_first=largest_first)
    model = DiscModel(cube(12), [DiscSet(size=PowerLaw(2.0, 1, 6))], rule, p30=240 / 12**3)

    def figures(centre, radius, normal):
        half = len(radius) // 2
        loaded, shaded = zone_counts(
            centre[half:], centre[:half], radius[:half], normal[:half], rule
        )
        nearest = cKDTree(centre).query(centre, 2)[0][:, 1]
        return len(radius), loaded.mean(), shaded.mean(), nearest.mean(), np.abs(centre - 6).mean()

    def ours(model):
        return np.array(
            [
                figures(d.centre, d.size / 2, d.normal)
                for d in (simulate_discs(model, seed=k) for k in range(80))
            ]
        )

    literal = np.array(
        [figures(*literal_network(model, np.random.default_rng(k))) for k in range(80)]
    )
    assert min(ks_2samp(a, b).pvalue for a, b in zip(ours(model).T, literal.T)) > 0.01 / 5
    # The same figures do tell a wrong process apart.
    wrong = ours(DiscModel(model.box, model.sets, replace(rule, h=3), p30=model.p30))
    assert ks_2samp(wrong[:, 2], literal[:, 2]).pvalue < 1e-4


def test_one_sequence_has_a_dimension_of_three():
    mean, spread = ensemble(
        DiscModel(cube(90), rule=POISSON), realisations=4
    ).dimension_mean_and_spread
    assert mean == pytest.approx(3, abs=0.07) and spread < 0.07


@pytest.mark.parametrize(("rule", "least"), [(POISSON, 0.97), (Sequential(10), 0.9)])
def test_a_heterogeneous_prior_is_honoured(rule, least):
    prior = np.random.default_rng(0).uniform(0.2, 2, (3, 3, 3))
    prior[0, 0, 0] = 0
    model = DiscModel(cube(60, prior), [DiscSet(size=PowerLaw(2.5, 1, 8))], rule, 2000)
    result = ensemble(model, realisations=6, cells=27)
    assert result.correlation > least and result.mean_density[0, 0, 0] == 0


def test_large_fractures_come_first_and_sets_keep_their_angles():
    sets = [DiscSet("a", Angles(30, 5), Angles(60, 2), PowerLaw(2, 1, 9))]
    discs = simulate_discs(DiscModel(cube(30), sets, Sequential(5), 200))
    assert (np.diff(discs.size) <= 0).all() and np.bincount(discs.sequence).tolist() == [
        0,
        *[40] * 5,
    ]
    assert discs.dip == pytest.approx(np.full(200, 60), abs=2)
    assert discs.dip_direction == pytest.approx(np.full(200, 120), abs=5)
    again, odd = Discs.from_outlines(list(discs.outlines()))
    assert (
        not odd
        and again.size == pytest.approx(discs.size)
        and again.normal == pytest.approx(discs.normal)
    )


def test_intersections_agree_with_edges_that_pierce_the_other_disc():
    inner = simulate_discs(DiscModel(cube(8), [DiscSet(size=PowerLaw(2, 1, 8))], POISSON, 80))
    discs = Discs(
        inner.centre,
        inner.normal,
        inner.size,
        Density.over([-9] * 3, [19] * 3),
        inner.set,
        inner.sequence,
    )
    turn = np.linspace(0, 2 * np.pi, 4000)[:, None]

    def rim_pierces(i, j):
        u = np.cross(discs.normal[i], (1, 2, 3))
        u /= np.linalg.norm(u)
        rim = discs.centre[i] + discs.size[i] / 2 * (
            np.cos(turn) * u + np.sin(turn) * np.cross(discs.normal[i], u)
        )
        through = rim[:-1][np.diff((rim - discs.centre[j]) @ discs.normal[j] > 0)]
        return (np.linalg.norm(through - discs.centre[j], axis=1) < discs.size[j] / 2).any()

    expected = {
        (i, j) for i, j in combinations(range(80), 2) if rim_pierces(i, j) or rim_pierces(j, i)
    }
    assert {tuple(sorted(pair)) for pair in disc_connectivity(discs).pairs.tolist()} == expected
    assert len(expected) > 50


def test_percolation_needs_all_six_faces():
    def percolates(count):
        centre, size = np.full((count, 3), 5.0), np.full(count, 11.0)
        return disc_connectivity(
            Discs(centre, np.eye(3)[:count], size, cube(10), size, size)
        ).percolates

    assert not percolates(1) and percolates(2)


def test_equal_discs_percolate_near_their_known_threshold():
    """In an endless medium, isotropic discs do so at n r^3 = 0.231, which is n l^3 = 1.85."""
    model = DiscModel(cube(12), [DiscSet(size=1.0)], POISSON)
    assert percolation_curve(
        model, [1.4, 1.8, 2.2, 2.6], realisations=6
    ).threshold == pytest.approx(1.95, abs=0.25)


@pytest.mark.parametrize(("dip", "direction"), [(0, 0), (90, 30), (50, 200)])
def test_sections_and_boreholes_of_isotropic_discs_follow_stereology(dip, direction):
    discs = simulate_discs(DiscModel(cube(40), [DiscSet(size=2.0)], POISSON, 300_000))
    cut = section(discs, None, dip, direction)
    inner = Window(cut.window.polygon.buffer(-3))
    assert clip(cut.lines, inner)[0].length.sum() / inner.area == pytest.approx(
        np.pi / 4 * discs.p32, rel=0.03
    )
    hole = borehole(discs, (20, 20, 20), dip, direction, 18)
    assert len(hole.line) == pytest.approx(18 * discs.p32 / 2, abs=4 * np.sqrt(9 * discs.p32))


def test_too_many_fractures_are_refused_with_their_count():
    with pytest.raises(FracPatternError, match="7,290,000 fractures"):
        simulate_discs(DiscModel(cube(90), p30=10))
