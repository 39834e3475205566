"""Intervals for the first-order statistics, by resampling blocks of the map."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from ..base.randomness import generator
from ..network.network import Network
from ..network.sets import ALL
from .grids import blocks_of
from .tally import by_set

_BLOCKS, _RESAMPLINGS = 16, 999


@dataclass(frozen=True)
class Interval:
    set: str
    figure: str
    value: float
    lower: float
    upper: float


def intervals(network: Network, *, seed: int = 1) -> list[Interval]:
    """Return 95 % intervals for P20 and P21 of each set, and for the whole map's topology."""
    grid, traces = blocks_of(network.window, _BLOCKS), network.traces
    # A trace's whole length goes to one block, or long ones would tie the blocks together.
    home = grid.cell_near((traces.lines.first + traces.lines.last) / 2)
    length = by_set(network, home, traces.sets.index, network.topology.counted_length, len(grid))
    tally = replace(grid.tally(network), length=length)
    blocks = len(grid)
    draws = generator(seed).multinomial(blocks, np.full(blocks, 1 / blocks), _RESAMPLINGS)
    resampled = tally.combined(np.vstack([np.ones(blocks), draws]))
    figures = resampled.figures()
    columns = {
        (ALL, name): figures[name]
        for name in ("p20", "p21", "p_i", "p_y", "p_x", "c_trace", "c_branch")
    }
    for number, name in enumerate(network.sets.names):
        columns[name, "p20"] = resampled.southern_ends[:, number] / resampled.area
        columns[name, "p21"] = resampled.length[:, number] / resampled.area
    # So few blocks make the spread itself uncertain, and a little too small.
    count = max(grid.area.sum() ** 2 / (grid.area @ grid.area), 2.0)
    factor = stdtrit(count - 1, 0.975) * np.sqrt(count / (count - 1))
    found = []
    for (name, figure), values in columns.items():
        known = values[1:][np.isfinite(values[1:])]
        margin = factor * known.std() if len(known) > _RESAMPLINGS / 2 and known.std() else np.nan
        limits = np.clip(
            values[0] + np.array([-margin, margin]), 0, 1 if figure[:2] == "p_" else np.inf
        )
        found.append(Interval(name, figure, float(values[0]), *limits.tolist()))
    return found
