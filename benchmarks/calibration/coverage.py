"""On simulated networks: how near estimates come to the truth, and how often intervals cover it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from fracpattern import core
from fracpattern.core.inference.laws import Lognormal

from ..markdown import print_head, print_row

#: A third of the visible traces are cut in this window.
SMALL, LAW = core.Window.rectangle(0, 0, 25, 20), Lognormal(2.6, 0.8)
LARGE = core.Window.rectangle(0, 0, 60, 60)


def network_of(
    window: core.Window, model: core.TraceModel, seed: int, sets: str = "none"
) -> core.Network:
    traces = core.simulate_traces(window, model, seed=seed)
    return core.Network.from_lines(traces.lines, window, tolerance=1e-7, sets=sets)


def censored_network(seed: int) -> core.Network:
    return network_of(
        SMALL, core.TraceModel([core.TraceSet("a", core.Angles(0, 90), LAW, 1.0)]), seed
    )


def length_figures(seed: int) -> Iterator[tuple[str, float]]:
    traces = censored_network(seed).traces
    result = core.length_statistics(traces, with_tail=False)
    fit = result.whole_range.of("lognormal")  # type: ignore[union-attr]
    yield "share of the traces that are cut", traces.censored.mean()
    yield "plain mean length over the true one", traces.length.mean() / LAW.average
    yield "fitted mean length over the true one", fit.law.average / LAW.average
    yield "no law said to fit", not result.whole_range.is_credible  # type: ignore[union-attr]
    for name, truth in (("mean", LAW.average), ("sigma", LAW.sigma)):
        yield f"interval covers the {name}", fit.intervals[name][0] < truth < fit.intervals[name][1]


def first_order_figures(seed: int) -> Iterator[tuple[str, float]]:
    model = core.TraceModel.simple(LARGE.area, p20=0.2, lengths=[5.0])
    network = network_of(LARGE, model, seed, "170-10, 80-100, 120-140")
    found = {one.figure: one for one in core.intervals(network, seed=seed) if one.set == "all"}
    for name, truth in (("p20", 0.2), ("p21", 1.0), ("p_i", 0.599)):
        yield f"interval covers {name}", found[name].lower < truth < found[name].upper
    evenness = core.stationarity(network)
    yield "trend found in random traces", evenness.sets[0].verdict == "trend"
    yield "drift found in any of their three sets", bool(evenness.drifting)


def clustered_figures(seed: int) -> Iterator[tuple[str, float]]:
    sets = core.TraceModel.simple(LARGE.area, p20=0.2, lengths=[1.0]).sets
    for size in (1.0, 2.5):
        result = core.stationarity(
            network_of(LARGE, core.TraceModel(sets, core.Clustered(10, size)), seed)
        )
        yield f"trend found in clusters of {size / 10:g} blocks", result.sets[0].verdict == "trend"


def reading_figures(seed: int) -> Iterator[tuple[str, float]]:
    """Clusters at random places have no order, and round ones no direction."""
    window = core.Window.rectangle(0, 0, 30, 30)
    sets = core.TraceModel.simple(window.area, azimuths=[20], p20=0.4, lengths=[0.2]).sets
    for count, size in ((4, 0.3), (10, 1.0)):
        model = core.TraceModel(sets, core.Clustered(count, size))
        centres = network_of(window, model, seed).traces.centres()
        points = core.PointPattern.from_points(centres.xy, window)
        curves = core.pair_correlation(points, azimuths=core.fan(20), simulations=39, seed=seed)
        yield f"alignment read into clusters of {count}", core.alignment(curves, 20) is not None
        yield f"order read into clusters of {count}", has_order(curves.isotropic)
    rng = np.random.default_rng(seed)
    x = rng.choice(rng.uniform(0, 30, 12), 600) + rng.normal(0, 0.2, 600)
    points = core.PointPattern.from_points(np.column_stack([x, rng.uniform(0, 30, 600)]), window)
    curves = core.pair_correlation(points, azimuths=[0, 90], simulations=39, seed=seed)
    yield "order read across 12 corridors", has_order(curves.along(90))
    positions = (np.repeat(rng.uniform(0, 100, 10), 15) + rng.normal(0, 0.5, 150)) % 100
    line = core.Scanline.from_positions(positions, 0, 100)
    yield "order read into clusters on a line", has_order(core.scanline_k([line], seed=seed)[0].k)


def has_order(curve: core.Curve) -> bool:
    return any("order" in feature.kind for feature in core.features(curve))


def main(networks: str | int = 200) -> None:
    print_head(f"Over {networks} networks", "Mean")
    for figures in (length_figures, first_order_figures, clustered_figures, reading_figures):
        runs = [dict(figures(seed)) for seed in range(int(networks))]
        for name in runs[0]:
            print_row(name, f"{np.mean([run[name] for run in runs]):.3f}")
