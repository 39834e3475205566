"""A comparison sizes each difference, and its headline is honest both ways."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pytest
from shapely.geometry import box

from fracpattern import core
from fracpattern.core.base.errors import FracPatternError
from fracpattern.core.figures.look_alikes import close_up_side
from fracpattern.core.simulation.map_measures import K1_AZIMUTH, P21

SQUARE = core.Window.rectangle(0, 0, 30, 30)
SIMPLE = core.TraceModel.simple(900, azimuths=[0, 90], p21=1.5, lengths=[4.0], shares=[2, 1])


def network_of(model, seed, window=SQUARE, sets="N:160-20, E:70-110"):
    traces = core.simulate_traces(window, model, seed=seed)
    return core.Network.from_lines(traces.lines, window, sets=sets or traces.set)


def findings(result):
    page = core.reports.comparison_page(result)
    return [text.replace("\u00a0", " ") for text in page.findings]


@dataclass
class Shortened:
    """The map itself, with each trace shortened by about a share."""

    network: core.Network
    share: float
    fitted_measures = frozenset({P21})

    def draw(self, window, rng, progress):
        traces = self.network.traces
        cut = traces.chord * self.share * rng.random((len(traces), 1))
        cuts = (cut * ~traces.censored_end[:, [end]] for end in (0, 1))
        lines = core.Lines.from_ends(
            traces.lines.first + next(cuts), traces.lines.last - next(cuts)
        )
        return core.SimulatedTraces(lines, window, traces.azimuth, traces.sets.labels, None)


@pytest.fixture(scope="module")
def mapped():
    return network_of(SIMPLE, 0)


def test_a_sure_but_slight_difference_is_no_failure(mapped):
    result = core.compare_with_model(mapped, Shortened(mapped, 0.01), simulations=19)
    assert result.p_value == 0.05 and result.sizes["P21"].size == pytest.approx(-1, abs=0.2)
    assert "can be told apart from the map, but every difference is small" in findings(result)[0]


def test_a_loss_of_flow_comes_first(mapped):
    result = core.compare_with_model(mapped, Shortened(mapped, 0.3), simulations=19)
    assert re.match(
        r"The model does not pass for the map: permeability is \d+ % lower", findings(result)[0]
    )
    marks = [result.sizes[name].is_fitted for name in ("P21 of N", "spacing of N", "Cv of N")]
    assert marks == [True, True, False] and result.sizes["permeability"].is_fitted is False
    assert list(result.maps) == ["The map", "Realisation 1", "Realisation 2", "Realisation 3"]


def test_sizes_are_those_of_the_other_algorithms(mapped):
    other = network_of(replace(SIMPLE, abutment=1.0), 1)
    result = core.compare_with_model(mapped, [other])
    ours, theirs = (core.connectivity(one).backbone_share for one in (mapped, other))
    assert result.sizes["backbone"].size == pytest.approx(100 * (theirs - ours))
    ours, theirs = (core.permeability(one).with_short_ways.k1 for one in (mapped, other))
    assert result.sizes["permeability k1"].size == pytest.approx(100 * (theirs / ours - 1))
    assert result.sizes["backbone"].is_fitted is None
    assert "from 1 run, too few for a test" in findings(result)[0]


def test_a_true_model_is_seldom_rejected_and_then_only_may_it_fail():
    window = core.Window.rectangle(0, 0, 15, 15)
    pool = [network_of(SIMPLE, seed, window) for seed in range(20)]
    results = [core.compare_with_model(pool[k], pool[:k] + pool[k + 1 :]) for k in range(4)]
    # Of twenty exchangeable maps, one is the most extreme.
    assert sum(one.p_value <= 0.05 for one in results) <= 1
    assert all("does not pass" not in findings(one)[0] for one in results if one.p_value > 0.05)


def test_azimuths_either_side_of_north_are_close():
    def turned(azimuth):
        model = core.TraceModel.simple(
            1, azimuths=[azimuth, azimuth + 90], p21=1, lengths=[40.0], shares=[4, 1]
        )
        return network_of(model, 2)

    result = core.compare_with_model(turned(177), [turned(175), turned(7)])
    assert result.sizes[K1_AZIMUTH].size == pytest.approx(4, abs=3)


def test_realisations_without_the_maps_set_names_are_sorted_by_azimuth(mapped):
    labelled = replace(mapped, sets=replace(mapped.sets, names=("old", "young"), ranges=()))
    result = core.compare_with_model(labelled, [network_of(SIMPLE, 0, sets="none")])
    assert "by azimuth" in result.warnings[0] and not result.large
    assert result.sizes["P21 of N0"].size == 0


def test_realisations_in_a_larger_window_are_measured_per_area(mapped):
    larger = network_of(SIMPLE, 1, core.Window.rectangle(100, 0, 160, 60))
    result = core.compare_with_model(mapped, [larger])
    assert result.curves["P21"].expected == pytest.approx(core.summarise(larger)[0].p21)
    assert "backbone" not in result.curves and len(result.warnings) == 2


def test_a_second_map_has_sizes_where_it_has_no_test(mapped):
    result = core.compare_maps(mapped, network_of(SIMPLE, 1), simulations=99)
    assert np.isfinite([result.sizes["P21 of N"].p_value, result.sizes["backbone"].size]).all()
    assert np.isnan(result.sizes["backbone"].p_value)


def test_empty_realisations_and_maps_without_flow_still_get_a_page(mapped):
    sparse = network_of(core.TraceModel.simple(900, p20=0.03, lengths=[1.0]), 0)
    empty = core.compare_with_model(mapped, Shortened(mapped, 0.0), simulations=1, fitted=())
    assert findings(empty)[0] == "The model is like the map: every difference is small."

    class Nothing(Shortened):
        def draw(self, window, rng, progress):
            return core.SimulatedTraces(core.Lines.from_arrays([]), window, [], [], [])

    for result, words in (
        (core.compare_with_model(mapped, Nothing(mapped, 0), simulations=19), "is 100 % lower"),
        (core.compare_with_model(sparse, [mapped]), "is above zero, unlike the map's"),
    ):
        assert f"permeability {words}" in findings(result)[0]
        text = re.sub(r"<[^>]*>", " ", core.reports.comparison_page(result).html())
        assert not {"nan", "inf"} & set(re.findall(r"\w+", text))


def test_permeability_cannot_be_called_fitted(mapped):
    with pytest.raises(FracPatternError, match="no kind of measure that can be fitted"):
        core.compare_with_model(mapped, [mapped], fitted=["permeability"])


def test_only_a_map_too_fine_to_read_gets_a_close_up(mapped):
    strip = network_of(SIMPLE, 0, core.Window(box(0, 0, 500, 12)))
    assert close_up_side(dict.fromkeys("abcd", mapped)) is None
    assert 12 < close_up_side(dict.fromkeys("abcd", strip)) < 40


def test_further_reconstructions_leave_the_first_as_it_is(mapped):
    one, three = (core.reconstruct_network(mapped, iterations=50, realisations=n) for n in (1, 3))
    assert np.array_equal(one.network.traces.lines.xy, three.network.traces.lines.xy)
    assert len({net.traces.lines.xy.tobytes() for net in three.comparison.maps.values()}) == 4
    sizes = three.comparison.sizes
    assert sizes["share of Y nodes"].is_fitted and not sizes["backbone"].is_fitted
