from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.calibration.round_trips import CASES, HOLES, SETS, Case, observed
from fracpattern import core
from fracpattern.core.inference.laws import Lognormal, PowerLaw
from fracpattern.core.poles.axes import angles_between

VERSION_1 = Path(__file__).with_name("model-version-1.json")
UPRIGHT = core.FittedSet("v", core.Fisher(90, 40, 2000), 0.6, Lognormal(3, 0.4))
FLAT = replace(UPRIGHT, name="f", orientation=core.Fisher(0, 0, 2000))


def nearest(fit, true):
    sets = [one for one in fit.model.sets if one.orientation]
    misses = [angles_between(one.orientation.pole, true.orientation.pole) for one in sets]
    return sets[np.argmin(misses)], min(misses)


def findings(fit, simulations=0):
    check = core.check_discs(fit, simulations=simulations)
    return " ".join(core.reports.disc_fit_page(fit, check).findings)


@pytest.fixture(scope="module")
def data():
    return observed(replace(CASES[0], side=70, depth=200), 0)


def test_three_holes_and_a_section_give_three_sets_back(data):
    fit = core.fit_discs(*data)
    assert len(fit.model.sets) == 3
    for true in SETS:
        one, miss = nearest(fit, true)
        assert miss < 3
        assert one.p32 == pytest.approx(true.p32, rel=0.1)
        assert one.mean_size == pytest.approx(true.mean_size, rel=0.2)
        assert one.orientation.kappa == pytest.approx(true.orientation.kappa, rel=0.2)
        assert not one.assumed
    assert "the model looks like the data" in findings(fit, 19)


def test_a_hole_along_a_set_gives_what_capped_weights_lose():
    true = replace(SETS[0], orientation=core.Fisher(88, 90, 20))
    (hole,), _ = observed(Case("", [true], 0, 5000, True, HOLES[:1]), 0)
    one, miss = nearest(core.fit_discs([hole]), true)
    weights = core.terzaghi_weights(hole.normals, hole.directions)
    assert weights.sum() / hole.length < 0.75 * true.p32
    assert (one.p32, one.orientation.kappa) == pytest.approx((true.p32, 20), rel=0.1)
    assert miss < 3
    assert one.size is None


def test_intervals_cover_and_widen_for_clusters():
    path, rng = core.HolePath.from_survey(0, 0, 0), np.random.default_rng(0)
    covered = {1: [], 8: []}
    for together in [1, 8] * 25:
        depth = rng.uniform(0, 100, rng.poisson(400 / together)).repeat(together)
        normals = core.Fisher(0, 0, 20).sample(len(depth), rng)
        keep = rng.random(len(depth)) < normals[:, 2]
        hole = core.HoleLog.along(path, depth[keep], normals[keep], 0, 100, ["a"] * keep.sum())
        low, high = core.fit_discs([hole]).model.sets[0].interval("p32")
        covered[together].append((low < 4 < high, high / low))
    (alone, narrow), (clustered, wide) = (np.mean(one, axis=0) for one in covered.values())
    assert min(alone, clustered) >= 0.84
    assert narrow < 1.3 < 1.6 < wide
    assert "clustered along the holes" in findings(core.fit_discs([hole]), 19)


def test_a_map_alone_says_what_it_assumed_and_takes_a_dip():
    true = replace(SETS[0], orientation=core.Fisher(45, 110, 80))
    _, maps = observed(Case("", [true], 50, 0), 0)
    upright, dipping = (core.fit_discs([], maps, angle=angle) for angle in (90, 45))
    assert upright.model.p32 == pytest.approx(true.p32 * np.sqrt(0.5), rel=0.1)
    assert dipping.model.p32 == pytest.approx(true.p32, rel=0.1)
    assert nearest(dipping, true)[1] < 3
    assert "One map gives no dips" in findings(upright)
    row = {one.name: one.cells()[0] for one in core.tables.fitted_set_columns(upright)}
    assert (row["dip"], row["assumed"], row["strike"]) == (None, "dip", pytest.approx(20, abs=2))


def test_the_map_adds_the_set_that_the_hole_misses_and_the_hole_the_other():
    fit = core.fit_discs(*observed(Case("", [UPRIGHT, FLAT], 20, 200, holes=HOLES[:1]), 0))
    (upright, first), (flat, second) = (nearest(fit, one) for one in (UPRIGHT, FLAT))
    assert max(first, second) < 3
    assert (upright.p32, flat.p32) == pytest.approx((0.6, 0.6), rel=0.25)
    assert (upright.assumed, flat.assumed) == (("dip",), ("size",))


def test_sets_with_one_strike_share_their_sizes():
    pair = [
        replace(one, orientation=core.Fisher(60, 90 + 180 * k, 40))
        for k, one in enumerate(SETS[:2])
    ]
    fit = core.fit_discs(*observed(Case("", pair, 25), 0))
    assert [one.assumed for one in fit.model.sets] == [("shared size",)] * 2
    assert "share one law of size" in findings(fit)


def test_a_small_window_does_not_shrink_a_power_law():
    true = replace(UPRIGHT, p32=15.0, size=PowerLaw(2.0, 1, 12))
    _, maps = observed(Case("", [true], 10, 0, True), 0)
    assert maps[0].network.traces.censored.mean() > 0.5
    (one,) = core.fit_discs([], maps).model.sets
    assert one.size.name == "power law"
    assert one.mean_size == pytest.approx(true.mean_size, rel=0.2)


def test_short_traces_that_were_passed_over_are_allowed_for():
    true = replace(UPRIGHT, p32=2.0)
    _, (whole,) = observed(Case("", [true], 50, 0), 0)
    lines = whole.network.traces.lines
    long = core.Network.from_lines(
        lines.take(np.flatnonzero(lines.length > 2.5)), whole.network.window
    )
    assert long.traces.length.sum() < 0.85 * lines.length.sum()
    fit = core.fit_discs([], [core.Outcrop(long, shortest=2.5)], size_law="lognormal")
    assert fit.model.p32 == pytest.approx(2, rel=0.1)
    assert fit.model.sets[0].mean_size == pytest.approx(true.mean_size, rel=0.2)


def test_traces_that_all_cross_the_window_give_no_sizes():
    lines = [[(x, -1), (x + 0.1 * np.sin(9 * x), 11)] for x in np.linspace(0.5, 9.5, 40)]
    network = core.Network.from_lines(lines, core.Window.rectangle(0, 0, 10, 10))
    fit = core.fit_discs([], [core.Outcrop(network)])
    assert fit.model.p32 == pytest.approx(4, rel=0.01)
    assert "The traces give no sizes" in findings(fit, 19)
    with pytest.raises(core.FracPatternError, match="no sizes"):
        fit.model.disc_model(core.Density.over((0, 0, 0), (1, 1, 1)))


def test_a_given_set_may_be_isotropic():
    true = core.FittedSet("<b>", None, 1.0, Lognormal(3, 0.4))
    fit = core.fit_discs(*observed(Case("", [true], 30, 100, True), 0))
    assert [(one.name, one.orientation) for one in fit.model.sets] == [("<b>", None)]
    assert (
        "of &lt;b&gt; are"
        in core.reports.disc_fit_page(fit, core.check_discs(fit, simulations=2)).html()
    )


@pytest.mark.parametrize("name", ["all", "unassigned"])
def test_a_model_with_scattered_fractures_can_be_simulated_and_fitted_again(name):
    sets = [SETS[0], core.FittedSet(name, None, 1.0, Lognormal(3, 0.4))]
    fit = core.fit_discs(*observed(Case("", sets, 20, 60, True), 0), size_law="lognormal")
    assert {one.name: one.orientation is None for one in fit.model.sets} == {"A": False, name: True}


def test_units_and_the_origin_do_not_matter():
    holes, (outcrop,) = observed(CASES[5], 0)
    lines, sets = outcrop.network.traces.lines, outcrop.network.sets.labels
    window = core.Window.rectangle(7e6, 7e6, 7e6 + 12e3, 7e6 + 12e3)
    far = core.Network.from_lines(
        core.Lines(lines.xy * 1e3 + 7e6, lines.offsets), window, tolerance=1e-6, sets=sets
    )
    plain = core.fit_discs(holes, [outcrop]).model
    large = core.fit_discs(
        [one.scaled(1e3) for one in holes], [replace(outcrop, network=far)]
    ).model
    for a, b in zip(plain.sets, large.sets):
        assert (a.p32, a.mean_size) == pytest.approx((b.p32 * 1e3, b.mean_size / 1e3), rel=0.01)


def test_a_plan_of_a_dipping_bench_is_stretched_onto_it():
    lines = [[(2, 1), (2, 4)], [(3, 5), (6, 5)]]
    network = core.Network.from_lines(lines, core.Window.rectangle(0, 0, 10, 10))
    bench = core.Outcrop(network, 60, 90).seen_from_above()
    assert bench.network.window.area == pytest.approx(200)
    assert (*bench.length, *bench.azimuth) == pytest.approx((3, 6, 90, 0))


def test_picks_without_planes_count_and_open_logs_are_lengthened():
    path, normals = core.HolePath.from_survey(0, 0, 0), np.tile([0.0, 0, 1], (20, 1))
    normals[::4] = np.nan
    fit = core.fit_discs([core.HoleLog.along(path, 100 + np.arange(20) / 2, normals)])
    assert fit.model.p32 == pytest.approx(20 / 10.5, rel=0.01)
    assert len(fit.warnings) == 2
    with pytest.raises(core.TooFewPointsError, match="there are 3"):
        core.fit_discs([core.HoleLog.along(path, [1, 2, 3], normals[1:4])])


def test_a_file_of_version_1_opens_and_simulates():
    model = core.FittedDiscs.read(VERSION_1)
    assert [one.size and one.size.name for one in model.sets] == [
        "lognormal",
        "power law",
        "gamma",
        "exponential",
        None,
    ]
    assert (model.unit, model.sets[0].orientation) == ("m", core.Fisher(80, 90, 30))
    assert model.sets[0].interval("p32") == (1.1, 1.3)
    assert core.FittedDiscs.read(model.text().encode()).text() == model.text()
    in_feet = model.disc_model(
        core.Density.over((0, 0, 0), (120,) * 3), [6.0] * 5, scale=1 / 0.3048
    )
    discs = core.simulate_discs(in_feet)
    assert discs.p32 == pytest.approx(0.3048 * model.p32, rel=0.05)
    assert discs.size[discs.set == "A"].mean() == pytest.approx(3.25 / 0.3048, rel=0.03)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('"dip": 80', '"dip": 100'),
        ('"p32": 1.2', '"p32": "x"'),
        ("lognormal", "other"),
        ('"sets"', '"s"'),
    ],
)
def test_a_damaged_file_is_refused(old, new):
    with pytest.raises(core.FracPatternError, match="damaged"):
        core.FittedDiscs.read(VERSION_1.read_text().replace(old, new).encode())
