"""Fitted models, on real maps and on maps of known truth. `make calibrate` has the full figures."""

import json
import tracemalloc
from functools import cache
from pathlib import Path

import field_data
import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapely.affinity import scale
from shapely.geometry import MultiPolygon, box
from slow_cases import slow_except

from benchmarks.calibration.known_maps import NINE_KINDS, placed
from benchmarks.calibration.look_alike_portraits import verdicts
from fracpattern import core
from fracpattern.core.growth import calibration
from fracpattern.core.simulation import map_measures
from fracpattern.core.simulation.map_measures import MapMeasures

VERSION_1 = Path(__file__).with_name("model-version-1.json")


@cache
def kb11(trials=4):
    network = field_data.network("kb11")
    model = core.fit_traces(network, simulations=trials, unit="m")
    return network, model, model.simulate(network.window, count=12)


def mean_figures(measures, networks, **options):
    found = [measures(one, **options) for one in networks]
    return {name: np.mean([one[name] for one in found]) for name in found[0]}


@pytest.mark.slow
def test_realisations_of_kb11_are_within_every_tolerance():
    network, _, realisations = kb11(trials=48)
    measures = MapMeasures(network)
    mapped, grown = measures(network, flow=True), mean_figures(measures, realisations, flow=True)
    del mapped[map_measures.K1_AZIMUTH]  # an angle has no plain mean
    for name, value in mapped.items():
        measure = measures.measures[name]
        assert abs(measure.difference(value, grown[name])) < measure.tolerance, name


def test_the_fit_never_solves_for_flow(monkeypatch):
    monkeypatch.setattr(map_measures, "permeability", pytest.fail)
    grown = []
    monkeypatch.setattr(calibration, "_intact_width", lambda one: grown.append(one) or 1.0)
    core.fit_traces(placed(NINE_KINDS["Gilbert network"], 0).network, simulations=4)
    assert len(grown) == 5


def test_realisations_copy_neither_the_map_nor_each_other():
    network, model, realisations = kb11()
    tips = [one.traces.lines.ends for one in (network, *realisations[:2])]
    for a, b in ((0, 1), (1, 2)):
        assert np.mean(cKDTree(tips[a]).query(tips[b])[0] < 0.01) < 0.02
    # The map lies millions of metres from the origin, so no number can be a coordinate.
    text = core.model_text(model)
    numbers = []
    json.loads(
        text,
        parse_float=lambda one: numbers.append(float(one)),
        parse_int=lambda one: numbers.append(int(one)),
    )
    assert max(map(abs, numbers)) <= network.window.area * 1.001
    assert len(text) < 25_000


def test_four_times_the_area_has_the_same_figures_per_area():
    network, model, realisations = kb11()
    measures, larger = (
        MapMeasures(network),
        model.simulate(scale(network.window.polygon, 2, 2), count=4),
    )
    small, large = (mean_figures(measures, some) for some in (realisations, larger))
    for name, measure in measures.measures.items():
        if measure.kind in (map_measures.P21, map_measures.NODES):
            assert abs(measure.difference(small[name], large[name])) < measure.tolerance, name


def test_small_and_scattered_windows_get_the_same_rock():
    _, model, realisations = kb11()
    p21 = np.mean([one.traces.length.sum() / one.window.area for one in realisations])
    apart = core.Window(MultiPolygon([box(0, 0, 30, 30), box(5e4, 8e4, 5e4 + 30, 8e4 + 30)]))
    assert model.simulate(apart)[0].traces.length.sum() / apart.area == pytest.approx(p21, rel=0.06)
    tiny = model.realisations(core.Window.rectangle(0, 0, 0.3, 0.3), count=6)
    assert 0 in [len(one.lines) for one in tiny]


def test_traces_do_not_gather_along_the_boundary():
    _, model, _ = kb11()
    found = model.realisations(core.Window.rectangle(0, 0, 150, 40), count=2)
    xy, length, _ = core.Lines.concatenated([one.lines for one in found]).samples(0.2)
    assert length[np.abs(xy[:, 1] - 20) > 18].sum() / length.sum() == pytest.approx(0.1, rel=0.2)


def test_a_shadow_that_a_small_map_suggests_costs_no_length():
    content = json.loads(VERSION_1.read_text())
    content["families"][0]["shadow"] = 3 * content["families"][0]["spacing"]
    model = core.read_model(json.dumps(content).encode())
    (grown,) = model.realisations(core.Window.rectangle(0, 0, 30, 30))
    assert grown.lines.length.sum() / 900 == pytest.approx(model.p21, rel=0.1)


def test_a_thin_strip_gets_the_same_rock():
    _, model, _ = kb11()
    strip = core.Window.rectangle(0, 0, 600, 0.3)
    found = [one.lines.length.sum() for one in model.realisations(strip, count=3)]
    assert np.mean(found) / strip.area == pytest.approx(model.p21, rel=0.1)


def test_a_map_that_is_a_strip_itself_is_grown_as_one():
    lines = NINE_KINDS["random"].draw(0)
    network = core.Network.from_lines(lines, box(0, 20, 40, 20.3).union(box(0, 10, 40, 10.3)))
    model = core.fit_traces(network, simulations=0)
    assert model.site(network.window).window is network.window
    page = core.reports.model_page(model, core.portrait(network))
    assert "lengths are a guess" in " ".join(page.warnings)


def test_the_verdict_says_that_closed_rings_are_beyond_the_model():
    rings = [box(x, y, x + 1, y + 1).exterior for x in range(1, 28, 4) for y in range(1, 28, 4)]
    network = core.Network.from_lines(rings, box(0, 0, 30, 30))
    model = core.fit_traces(network, simulations=0)
    verdict = core.compare_with_model(network, model, simulations=2)
    assert verdict.curves["area in closed blocks"].value[0] == pytest.approx(49 / 900, rel=0.05)
    assert verdict.large


def test_hundreds_of_long_parallel_traces_take_little_memory():
    x = np.linspace(0.1, 29.9, 200)[:, None]
    lines = core.Lines.from_ends(np.hstack([x, 0 * x]), np.hstack([x, 0 * x + 30]))
    network = core.Network.from_lines(lines, box(0, 0, 30, 30))
    model = core.fit_traces(network, simulations=0)
    tracemalloc.start()
    (grown,) = model.realisations(network.window)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 400e6
    assert grown.lines.length.sum() == pytest.approx(6000, rel=0.05)
    with pytest.raises(core.FracPatternError, match="branches"):
        model.simulate(box(0, 0, 600, 600))


def test_a_saved_model_grows_the_same_maps_with_any_number_of_threads(monkeypatch):
    network, model, realisations = kb11()
    monkeypatch.setenv("FRACPATTERN_THREADS", "1")
    again = core.read_model(core.model_text(model).encode()).simulate(network.window, count=2)[1]
    assert np.array_equal(again.traces.lines.xy, realisations[1].traces.lines.xy)


def test_a_file_of_version_1_opens_whole():
    model = core.read_model(VERSION_1)
    assert (
        json.loads(core.model_text(model))["generations"]
        == json.loads(VERSION_1.read_text())["generations"]
    )
    grown = model.simulate(box(0, 0, 30, 30))[0]
    assert grown.traces.length.sum() / 900 == pytest.approx(model.p21, rel=0.1)
    assert grown.sets.names == ("N30", "N120")


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (("p21",), 0, "'p21' must be"),
        (("p21",), 1e4, "'p21' is far from"),
        (("families", 0, "spacing"), 1e-9, "'spacing' is far too small"),
        (("generations", "lengths", 0, 0), 1e12, "far longer"),
        (("generations", "lengths", 0, 0), -1, "'lengths' must hold"),
        (("generations", "family", 0), 9, "'family' must hold"),
        (("generations", "rates", "crossings", 1), [1], "damaged"),
        (("families", 0, "spacing"), None, "'spacing' must be"),
        (("sets",), "north", "damaged"),
    ],
)
def test_a_damaged_model_is_refused(path, value, message):
    content = inner = json.loads(VERSION_1.read_text())
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    with pytest.raises(core.FracPatternError, match=message):
        core.read_model(json.dumps(content).encode())


@pytest.mark.parametrize(
    "name", slow_except(["ladder", "corridors", "en echelon", "Gilbert network"], "ladder")
)
def test_realisations_get_the_portrait_of_their_map(name):
    """Turned, scaled and moved at random. Of three, one may be misread by chance."""
    network = placed(NINE_KINDS[name], 0).network
    mapped = verdicts(network)
    grown = core.fit_traces(network, simulations=0).simulate(network.window, count=3)
    found = [verdicts(one) for one in grown]
    assert found.count(mapped) >= 2, (mapped, found)


def test_a_model_says_in_words_what_it_found():
    model = core.fit_traces(placed(NINE_KINDS["ladder"], 1).network, simulations=0, unit="m")
    assert "They lie regularly" in str(model)
    assert "they stop 100\u00a0% of the time if it is of" in str(model)
    assert "The sets mostly grow in turn" in str(model)
    assert "The sets grow side by side" in str(kb11()[1])


def test_sets_given_as_labels_are_kept():
    lines, window = field_data.trace_map("kb11")
    labels = np.where(lines.length > 2, "long <b>", "short")
    model = core.fit_traces(core.Network.from_lines(lines, window, sets=labels), simulations=0)
    traces = model.simulate(window)[0].traces
    assert (
        np.median(traces.in_set("long <b>").length) > 2 > np.median(traces.in_set("short").length)
    )


def test_what_is_too_small_or_too_large_is_refused():
    network, model, _ = kb11()
    with pytest.raises(core.FracPatternError, match="at least 30"):
        core.fit_traces(core.Network.from_lines(network.traces.lines.take(np.arange(20))))
    with pytest.raises(core.FracPatternError, match="smaller area"):
        model.simulate(box(0, 0, 1e4, 1e4))
    with pytest.raises(core.FracPatternError, match="ask for at most"):
        model.simulate(box(0, 0, 1e3, 1e3), count=50)
