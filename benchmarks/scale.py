"""How the cost grows with the size of a map, and with awkward maps and windows."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from fracpattern import core
from shapely.geometry import MultiLineString, Point, Polygon
from shapely.ops import unary_union

from .pairs import SQUARE, STEPS, random_points
from .timing import best_time, heading, peak_memory, require_agreement, row


def benchmark_map(
    count: int, model: core.TraceModel | None = None
) -> tuple[core.Lines, core.Window]:
    window = core.Window.rectangle(0, 0, *[np.sqrt(count / 0.2)] * 2)
    return core.simulate_traces(window, model, p20=0.2, length=5).lines, window


def build(lines: core.Lines, window: core.Window) -> core.Network:
    return core.Network.from_lines(core.Lines(lines.xy, lines.offsets), window, tolerance=1e-6)


def large_topologies() -> None:
    small, large = benchmark_map(100_000), benchmark_map(1_000_000)
    base, network = best_time(partial(build, *small))
    seconds, huge = best_time(partial(build, *large))
    branches, memory = len(huge.branches), peak_memory(partial(build, *large))
    del huge
    row(f"Topology of 1,000,000 traces ({memory}), beside 100,000", seconds, base, cost=True)
    shapes = MultiLineString(large[0].to_arrays())
    noding, noded = best_time(partial(unary_union, shapes))
    require_agreement("Branches", abs(len(noded.geoms) / branches - 1), 1e-3)
    row("The same, beside noding by shapely alone", seconds, noding, cost=True)
    del shapes, noded

    def items(one: core.Network) -> int:
        return len(one.traces.lines.segments) + len(one.nodes)

    plain = core.TraceModel.simple(1, p20=0.2, lengths=[5.0])
    power = core.size_law("power law", exponent=2.0, low=0.1, high=1000)
    edges = network.branches.lines
    awkward = {
        "Power-law lengths over four decades": benchmark_map(
            100_000, core.TraceModel.simple(1, p20=0.2, lengths=[power])
        ),
        "Dense swarms": benchmark_map(
            100_000,
            replace(
                plain,
                sets=[replace(one, length=0.5) for one in plain.sets],
                placement=core.Clustered(300, 1.0),
            ),
        ),
        "Two-point edges": (
            core.Lines.from_ends(edges.segments.start, edges.segments.end),
            small[1],
        ),
    }
    for name, given in awkward.items():
        seconds, made = best_time(partial(build, *given))
        row(
            f"{name}, beside as many benchmark segments and nodes",
            seconds,
            base * items(made) / items(network),
            cost=True,
        )


def large_curves() -> None:
    g = partial(core.pair_correlation, random_points(10_000), distances=STEPS)
    one, many = (
        best_time(partial(g, azimuths=azimuths))[0] for azimuths in ([0], range(0, 180, 10))
    )
    row("g in 18 directions, beside one", many, one, cost=True)

    turn = np.linspace(0, 2 * np.pi, 9000, endpoint=False)
    outline = (0.56 + 0.03 * np.sin(9 * turn) + 0.003 * np.sin(200 * turn))[:, None] * np.c_[
        np.cos(turn), np.sin(turn)
    ]
    holes = unary_union([Point(x, y).buffer(0.04, 62) for x in (-0.2, 0.2) for y in (-0.2, 0.2)])
    for correction in ("translation", "area"):
        times = []
        for window in (core.Window(Polygon(outline) - holes), SQUARE):
            points = random_points(2000, window)
            times.append(
                best_time(
                    partial(
                        core.k_function,
                        points,
                        distances=STEPS,
                        correction=correction,
                        simulations=99,
                    )
                )[0]
            )
        row(f"K envelope, {correction}: 10,000 vertices, beside a rectangle", *times, cost=True)


def large_analyses() -> None:
    small, large = (
        partial(core.analyse, build(*benchmark_map(count))) for count in (30_000, 300_000)
    )
    memory = peak_memory(partial(large, simulations=4))
    row(
        f"Analysis of 300,000 traces ({memory}), beside 30,000",
        best_time(large)[0],
        best_time(small)[0],
        cost=True,
    )


def main() -> None:
    heading("Scale", "Beside")
    large_topologies()
    large_curves()
    large_analyses()
