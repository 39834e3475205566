"""How the cost of the topology grows with the size of a map, and with awkward maps."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from shapely.geometry import MultiLineString
from shapely.ops import unary_union

from fracpattern import core

from . import peers
from .timing import best_time, heading, in_turns, peak_memory, require_agreement, row, uncached

Map = tuple[core.Lines, core.Window]


def benchmark_map(count: int, model: core.TraceModel | None = None) -> Map:
    window = core.Window.rectangle(0, 0, *[np.sqrt(count / 0.2)] * 2)
    return core.simulate_traces(window, model, p20=0.2, length=5).lines, window


def build(lines: core.Lines, window: core.Window) -> core.Network:
    return core.Network.from_lines(uncached(lines), window, tolerance=1e-6)


def a_million_traces(small: Map) -> None:
    large = benchmark_map(1_000_000)
    with peak_memory() as memory:
        seconds, base = in_turns(partial(build, *large), partial(build, *small))
    row(f"Topology of 1,000,000 traces ({memory[0]}), beside 100,000", seconds, base, cost=True)
    if not peers.are_wanted():
        return
    branches = len(build(*large).branches)
    noding, noded = best_time(partial(unary_union, MultiLineString(large[0].to_arrays())))
    require_agreement("Branches", abs(len(noded.geoms) / branches - 1), 1e-3)
    row("The same, beside noding by shapely alone", seconds, noding, cost=True)


def awkward_maps(small: Map) -> None:
    def items(one: core.Network) -> int:
        return len(one.traces.lines.segments) + len(one.nodes)

    network = build(*small)
    power = core.size_law("power law", exponent=2.0, low=0.1, high=1000)
    swarms = replace(
        core.TraceModel.simple(1, p20=0.2, lengths=[0.5]), placement=core.Clustered(300, 1.0)
    )
    edges = network.branches.lines.segments
    awkward = {
        "Power-law lengths over four decades": benchmark_map(
            100_000, core.TraceModel.simple(1, p20=0.2, lengths=[power])
        ),
        "Dense swarms": benchmark_map(100_000, swarms),
        "Two-point edges": (core.Lines.from_ends(edges.start, edges.end), small[1]),
    }
    for name, given in awkward.items():
        seconds, base = in_turns(partial(build, *given), partial(build, *small))
        base *= items(build(*given)) / items(network)
        row(f"{name}, beside as many benchmark segments and nodes", seconds, base, cost=True)


def main() -> None:
    heading("Big topologies", "Beside")
    small = benchmark_map(100_000)
    awkward_maps(small)
    a_million_traces(small)
