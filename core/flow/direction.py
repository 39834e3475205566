"""Whether the direction of easiest flow belongs to the rock, or to chance and the window."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from ..arrangement.evidence import Evidence
from ..base.arrays import Floats, sums
from ..base.progress import Progress, silent, stage
from ..geometry.window import Window
from ..intensity.grids import Grid, blocks_of
from ..network.network import Network
from ..network.samples import in_squares
from .cells import InCells
from .permeability import Permeability, permeability
from .tensors import deviator, mean_value

#: A smaller ratio of the principal values is not worth a word.
NOTABLE = 1.2
#: It is one test, and a cautious one, so this is enough for a weak finding.
_LEVEL = 0.01
_SQUARES, _FEWEST_SQUARES, _WHOLE = 36, 20, 0.9
#: The squares and the whole map must point the same way, within this many degrees.
_AGREEMENT = 22.5
#: A larger map is read in squares spread over it, with half as many branches.
_MOST_BRANCHES = 400_000


@dataclass(frozen=True, eq=False)
class EasiestFlow:
    #: With one aperture, so that only the ratios mean anything.
    result: Permeability
    evidence: Evidence
    is_sample: bool


def easiest_flow(network: Network, *, progress: Progress = silent) -> EasiestFlow:
    """Find and test the direction of easiest flow, if all the apertures are alike. Two solves."""
    is_sample = len(network.topology.length) > _MOST_BRANCHES
    if is_sample:
        share = _MOST_BRANCHES / 2 / len(network.topology.length)
        network = in_squares(network, share, stage(progress, 0, 0.3))
    result = permeability(network, draw_in=True, progress=stage(progress, 0.3, 0.6))
    return EasiestFlow(result, direction_evidence(result, stage(progress, 0.6, 1)), is_sample)


def direction_evidence(result: Permeability, progress: Progress) -> Evidence:
    """Test whether squares that are solved apart lean the way of the whole map.

    A square favours no direction, whatever the window's shape, and one lucky path does not run
    through them all. A long trace does, so its squares are also counted as one.
    """
    if not np.isfinite(result.k1_azimuth):
        return Evidence()
    grid = _squares(result.mapped.window)
    is_whole = grid.area >= _WHOLE * grid.full_area
    solved = InCells.of(result.mapped, grid, progress)
    towards = np.exp(-2j * np.radians(result.k1_azimuth))
    leans = deviator(solved.tensors[is_whole]) * towards
    if len(leans) < 4 or not leans.real.sum() > 0:
        return Evidence(1.0)
    conduits, count = solved.conduits, len(solved.conduits)
    of_conduits = solved.steady.dissipation(solved.steady.conduit + 1, count + 1)[1:]
    of_conduits *= is_whole[solved.cell, None, None]
    trace = result.network.topology.trace[conduits.branch]
    carried = (deviator(of_conduits) * towards).real, mean_value(of_conduits)
    by_trace = (sums(trace, one, 0) for one in carried)
    # The few squares that carry most would drown the others.
    means = mean_value(solved.tensors[is_whole])
    tamed = leans.real / (means + means.mean())
    p_value = max(_p_value(tamed, np.ones(len(leans))), _p_value(*by_trace))
    agrees = abs(np.angle(leans.sum(), deg=True)) <= 2 * _AGREEMENT
    size = np.log(min(result.anisotropy, 1e6)) * agrees
    evidence = Evidence.of(p_value, size, np.log(NOTABLE))
    return evidence.at_least_weak() if p_value <= _LEVEL and size >= np.log(NOTABLE) else evidence


def _squares(window: Window) -> Grid:
    """Return the coarsest grid that has enough whole squares."""
    for count in _SQUARES * 2 ** np.arange(6):
        grid = blocks_of(window, count)
        if np.count_nonzero(grid.area >= _WHOLE * grid.full_area) >= _FEWEST_SQUARES:
            break
    return grid


def _p_value(leans: Floats, weights: Floats) -> float:
    """Test a weighted mean by Hotelling's bar, since the direction came from the same map."""
    if not leans.sum() > 0:
        return 1.0
    leans, weights = leans / leans.sum(), weights / weights.sum()
    count = 1 / (weights @ weights)
    if count < 3:
        return 1.0
    variance = max(((leans - weights) ** 2).sum(), 1e-12) * count / (count - 1)
    return float(fdtrc(2, count - 2, (count - 2) / (2 * count - 2) / variance))
