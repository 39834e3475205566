"""Windows, point patterns and networks whose properties are known."""

from dataclasses import replace

import numpy as np
from shapely.geometry import Point, Polygon, box

from fracpattern.core import Network, PointPattern, TraceModel, Window, simulate_traces, size_law

WINDOWS = {
    "disc": Window(Point(0, 0).buffer(5)),
    "rectangle": Window.rectangle(0, 0, 10, 8),
    "strip": Window.rectangle(0, 0, 40, 2.5),
    "holes": Window(
        Polygon([(0, 0), (12, 1), (11, 9), (6, 6), (1, 10)])
        - Point(3, 4).buffer(1.2, 4)
        - box(7, 2, 9, 4)
    ),
    "two parts": Window([box(0, 0, 6, 6), Polygon([(7, 0), (14, 1), (9, 8)])]),
}


def random_points(window, count, rng):
    marks = {"length": rng.lognormal(0, 0.7, count), "azimuth": rng.uniform(0, 180, count)}
    return PointPattern.from_points(window.sample(count, rng), window, marks=marks)


def thomas(window, parents_per_area, children, sigma, rng):
    low, high = window.low - 5 * sigma, window.high + 5 * sigma
    parents = rng.uniform(low, high, (rng.poisson(parents_per_area * np.prod(high - low)), 2))
    xy = np.repeat(parents, rng.poisson(children, len(parents)), axis=0)
    return PointPattern.from_points(xy + rng.normal(0, sigma, xy.shape), window)


def diagonal_bands(rng):
    """Three bands along 45 degrees, 4 apart, in a square of 12 (Shakiba et al. 2023)."""
    xy = rng.uniform(0, 12, (3000, 2))
    across = (xy[:, 0] - xy[:, 1]) / np.sqrt(2)
    in_band = (np.abs((across + 2) % 4 - 2) < 0.5) & (np.abs(across) < 6)
    return PointPattern.from_points(xy[in_band][:400], Window.rectangle(0, 0, 12, 12))


def benchmark(side, seed):
    window = Window.rectangle(0, 0, side, side)
    traces = simulate_traces(window, p20=0.2, length=5, seed=seed)
    return Network.from_lines(traces.lines, window, tolerance=1e-7, sets=traces.set)


def abutting(window, seed, abutment=1.0, placement=None, density=None):
    """Three sets, whose traces stop at each older one with this probability."""
    lengths = [size_law("lognormal", 4, 0.6)]
    model = TraceModel.simple(
        window.area, p20=0.4, lengths=lengths, spreads=[5], azimuth_law="von Mises"
    )
    model = replace(model, abutment=abutment, placement=placement, density=density)
    traces = simulate_traces(window, model, seed=seed)
    return Network.from_lines(traces.lines, window, tolerance=1e-4, sets=traces.set)


def wiggly_lines(rng, count=60, side=12):
    """Random polylines, a third of which start on another one."""
    lines = []
    for number in range(count):
        heading = rng.uniform(0, 2 * np.pi) + rng.normal(0, 0.3, rng.integers(1, 6)).cumsum()
        steps = rng.uniform(0.3, 1.2, (len(heading), 1)) * np.c_[np.cos(heading), np.sin(heading)]
        start = rng.uniform(-1, side + 1, 2)
        if number % 3 == 2:
            host = lines[rng.integers(number)]
            start = host[0] + rng.uniform(0.1, 0.9) * (host[1] - host[0])
        lines.append(start + np.vstack([[0, 0], steps.cumsum(axis=0)]))
    return lines
