from dataclasses import replace

import field_data
import numpy as np
import pytest

from fracpattern.core import (
    Clustered,
    Density,
    Network,
    Sequential,
    TraceModel,
    Window,
    compare_maps,
    compare_with_model,
    pair_correlation,
    reconstruct_network,
    simulate_traces,
    size_law,
)

SQUARE = Window.rectangle(0, 0, 40, 40)
RIM = Window(SQUARE.polygon - SQUARE.polygon.buffer(-1))
SIMPLE = TraceModel.simple(SQUARE.area, p21=1.0, lengths=[size_law("lognormal", 2.0)])


def network_of(model, seed, window=SQUARE):
    traces = simulate_traces(window, model, seed=seed)
    return Network.from_lines(traces.lines, window, tolerance=1e-7, sets=traces.set)


@pytest.mark.parametrize(
    "model",
    [
        *(
            TraceModel.simple(SQUARE.area, p21=1.0, lengths=[size_law(law, 3.0, 1.5)])
            for law in ("exponential", "lognormal", "gamma")
        ),
        TraceModel.simple(
            SQUARE.area, p21=1.0, lengths=[size_law("power law", exponent=1.8, low=1, high=300)]
        ),
        replace(SIMPLE, placement=Clustered(8, 1.0)),
        replace(SIMPLE, abutment=1.0),
    ],
    ids=["exponential", "lognormal", "gamma", "power law", "clustered", "abutting"],
)
@pytest.mark.parametrize("window", [SQUARE, RIM], ids=["whole", "rim"])
def test_the_target_p21_is_met_even_at_the_boundary(model, window):
    p21 = [
        simulate_traces(window, model, seed=seed).lines.length.sum() / window.area
        for seed in range(25)
    ]
    assert np.mean(p21) == pytest.approx(1, abs=4 * np.std(p21) / 5)


def test_full_abutment_leaves_no_crossing():
    nodes = network_of(replace(SIMPLE, abutment=1.0), 0).nodes
    assert nodes.count("X") == 0 and nodes.count("Y") > 200


def test_clusters_give_the_g_of_a_thomas_process():
    model = replace(
        TraceModel.simple(1, azimuths=[0], p20=2, lengths=[0.05]), placement=Clustered(5, 0.3)
    )
    g = [
        pair_correlation(network_of(model, s).traces.centres(), distances=[0.3], bandwidth=0.03)[
            0
        ].value
        for s in range(6)
    ]
    assert np.mean(g) == pytest.approx(1 + np.exp(-0.25) / (4 * np.pi * 0.4 * 0.09), rel=0.08)


def test_sequential_placement_keeps_traces_out_of_each_others_shadow():
    model = TraceModel.simple(1, azimuths=[0], p20=0.3, lengths=[2.0])
    centres = network_of(replace(model, placement=Sequential(50, 20, 20)), 0).traces.centres()
    curves = pair_correlation(
        centres, distances=[0.5, 1.5], azimuths=[0], azimuth_tolerance=10, bandwidth=0.3
    )
    assert curves.isotropic.value[0] < 0.4 and curves.along(0).value[1] > 2


def test_a_density_shifts_the_traces_and_keeps_their_mean():
    density = Density.over(SQUARE.low, SQUARE.high, [[1], [3]])
    lines = simulate_traces(
        SQUARE, replace(TraceModel.simple(1, p20=5, lengths=[0.1]), density=density)
    ).lines
    assert len(lines) == pytest.approx(8000, rel=0.05)
    assert (lines.first[:, 0] > 20).mean() == pytest.approx(0.75, abs=0.02)


def test_a_model_is_recovered_from_its_map():
    truth = TraceModel.simple(
        1,
        azimuths=[20, 100],
        p21=1.5,
        lengths=[size_law("lognormal", 4.0), size_law("gamma", 1.0)],
        shares=[2, 1],
    )
    long, short = TraceModel.of_network(network_of(truth, 0)).sets
    assert (long.name, short.name) == ("N20", "N100")
    assert (long.p21, long.length.average, short.length.average) == pytest.approx(
        (1, 4, 1), rel=0.12
    )


def test_a_poisson_model_of_kb11_is_rejected_for_its_topology():
    network = field_data.network("kb11")
    result = compare_with_model(network, TraceModel.of_network(network), simulations=39)
    assert result.p_value <= 0.05
    assert "share of Y nodes" in result.differences and "P21" not in result.differences


def test_two_maps_differ_only_if_their_models_do():
    rng_seeds = [(2 * k, 2 * k + 1) for k in range(8)]
    alike = [
        compare_maps(network_of(SIMPLE, a), network_of(SIMPLE, b), simulations=99).p_value
        for a, b in rng_seeds
    ]
    assert sum(p <= 0.05 for p in alike) <= 2
    unlike = compare_maps(
        network_of(SIMPLE, 0), network_of(replace(SIMPLE, abutment=1.0), 1), simulations=399
    )
    assert "share of X nodes" in unlike.differences


def test_a_reconstruction_of_kb11_comes_closer_than_shuffled_traces():
    network = field_data.network("kb11")
    result = reconstruct_network(network, iterations=10_000)

    def distances(other):
        nodes = sum(abs(other.nodes.count(kind) - network.nodes.count(kind)) for kind in "IYX")
        options = {
            "distances": np.arange(0.25, 3, 0.5),
            "bandwidth": 0.25,
            "azimuths": [71, 155],
            "azimuth_tolerance": 15,
        }
        ours, theirs = (
            np.array([c.value for c in pair_correlation(one.traces.centres(), **options)])
            for one in (other, network)
        )
        return np.array([nodes, np.abs(ours - theirs).mean()])

    assert (distances(result.network) < 0.6 * distances(result.shuffled)).all()
    assert result.network.traces.length.sum() == pytest.approx(
        network.traces.length.sum(), rel=0.01
    )


def test_a_fitted_model_is_not_shortened_again_by_abutment():
    truth = replace(
        TraceModel.simple(1, p21=1.5, lengths=[size_law("lognormal", 4.0)]), abutment=1.0
    )
    mapped = network_of(truth, 0)
    fitted = replace(TraceModel.of_network(mapped), abutment=1.0)
    counts = [len(simulate_traces(SQUARE, fitted, seed=seed).lines) for seed in range(1, 6)]
    assert np.mean(counts) == pytest.approx(len(mapped.traces), rel=0.08)


def test_maps_that_differ_only_in_direction_differ():
    window = Window.rectangle(0, 0, 60, 60)
    models = [TraceModel.simple(window.area, azimuths=[one], p20=0.1) for one in (0, 90)]
    maps = [Network.from_lines(simulate_traces(window, one).lines, window) for one in models]
    assert "share of length running N–S" in compare_maps(*maps, simulations=199).differences


def test_windows_of_unlike_shape_do_not_make_maps_differ():
    windows = Window.rectangle(0, 0, 100, 100), Window.rectangle(0, 0, 100, 15)
    results = []
    for seed in range(6):
        maps = [
            Network.from_lines(
                simulate_traces(one, p20=0.1, length=5, seed=2 * seed + k).lines, one
            )
            for k, one in enumerate(windows)
        ]
        results.append(compare_maps(*maps, simulations=199))
    assert sum(bool(one.differences) for one in results) <= 2
    assert "trace lengths" in results[0].warnings[0] and "mean trace length" in results[0].curves
