"""How like the real maps their fitted models' realisations are, beside simpler models."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from shapely.affinity import scale

from fracpattern import core
from fracpattern.core.base.randomness import generator
from fracpattern.core.geometry.vectors import mean_azimuth
from fracpattern.core.simulation.map_measures import FLOW, K1_AZIMUTH, MapMeasures

from ..markdown import print_head, print_row
from ..sources import SMALL_MAPS, real_map

REALISATIONS, FEW = 20, 5
#: Each column shows the largest difference among the measures whose names start so.
COLUMNS = {
    "P21 of a set": "P21",
    "I, Y or X": "share of",
    "Largest cluster": "largest",
    "Backbone": "backbone",
    "Blocks": "area in",
    "Spacing": "spacing",
    "Cv": "Cv",
}


def mean_figures(measures: MapMeasures, networks: Iterable[core.Network]) -> dict[str, float]:
    found = [measures(one, flow=True) for one in networks]
    means = {name: float(np.mean([one[name] for one in found])) for name in found[0]}
    azimuths = np.array([one[K1_AZIMUTH] for one in found])
    return {**means, K1_AZIMUTH: mean_azimuth(azimuths, np.ones(len(found)))}


def cells(
    measures: MapMeasures, mapped: dict[str, float], other: dict[str, float]
) -> tuple[list[str], float]:
    """Return a row's cells, in bold where beyond the tolerance, and its misfit in tolerances."""
    sizes = {
        name: float(measures.measures[name].difference(mapped[name], other[name]))
        for name in mapped
    }
    shares = {name: abs(size) / measures.measures[name].tolerance for name, size in sizes.items()}
    worst = [
        max((name for name in sizes if name.startswith(start)), key=shares.__getitem__)
        for start in COLUMNS.values()
    ]
    texts = [_cell(sizes[name], shares[name] > 1) for name in (*worst, FLOW, K1_AZIMUTH)]
    return texts, sum(shares[name] ** 2 for name in (*worst, FLOW))


def _cell(size: float, is_large: bool) -> str:
    text = "–" if np.isnan(size) else f"{round(size):+d}".replace("-", "−").replace("+0", "0")
    return f"**{text}**" if is_large else text


def straight_models(network: core.Network) -> dict[str, core.TraceModel]:
    """Those that `goodnessoffit` offers without a fitted model."""
    sets, size = core.TraceModel.of_network(network), float(network.traces.length.mean()) / 2
    placements = {
        "random": None,
        "clustered": core.Clustered(10, size),
        "sequential": core.Sequential(),
    }
    return {
        f"{name}, abutment {chance}": replace(sets, placement=placement, abutment=chance)
        for name, placement in placements.items()
        for chance in (0.5, 0.9)
    }


def drawn(model: core.TraceModel, network: core.Network, count: int) -> list[core.Network]:
    found = model.realisations(network.window, count=count)
    return [
        core.Network.from_lines(one.lines, one.window, tolerance=network.tolerance) for one in found
    ]


def compare(name: str) -> None:
    network = real_map(name)
    measures = MapMeasures(network)
    mapped = measures(network, flow=True)

    def judged(networks: Sequence[core.Network]) -> tuple[list[str], float]:
        return cells(measures, mapped, mean_figures(measures, networks))

    print_row(name, "Shuffled", *judged([network.shuffled(generator(1, k)) for k in range(FEW)])[0])
    straight = {
        title: judged(drawn(one, network, FEW)) for title, one in straight_models(network).items()
    }
    best = min(straight, key=lambda title: straight[title][1])
    print_row("", f"Straight: {best}", *straight[best][0])
    model = core.fit_traces(network)
    own = mean_figures(measures, model.simulate(network.window, count=REALISATIONS))
    print_row("", "Fitted", *cells(measures, mapped, own)[0])
    larger = mean_figures(measures, model.simulate(scale(network.window.polygon, 2, 2), count=FEW))
    print_row("", "Four times the area, against that", *cells(measures, own, larger)[0])


def halves() -> None:
    """Fit to one half of kl2, and test on the other."""
    network = real_map("kl2")
    (west, south), (east, north) = network.window.low, network.window.high
    middle = np.median(network.window.sample(20_000, generator(1))[:, 1])
    parts = [
        network.within(core.Window.rectangle(west, low, east, high))
        for low, high in ((middle, north), (south, middle))
    ]
    measures = MapMeasures(parts[1])
    mapped = measures(parts[1], flow=True)
    print_row(
        "kl2, south",
        "The northern half itself",
        *cells(measures, mapped, measures(parts[0], flow=True))[0],
    )
    grown = core.fit_traces(parts[0]).simulate(parts[1].window, count=REALISATIONS)
    print_row(
        "",
        "Fitted to the northern half",
        *cells(measures, mapped, mean_figures(measures, grown))[0],
    )


def main() -> None:
    print_head("Map", "Model", *COLUMNS, "Permeability", "Its azimuth")
    for name in (*SMALL_MAPS, "Lilstock"):
        compare(name)
    halves()
