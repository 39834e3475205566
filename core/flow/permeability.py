"""The permeability of a trace map."""

from __future__ import annotations

import numpy as np

from ..base.arrays import rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..geometry.graphs import components
from ..geometry.vectors import norm
from ..network.network import Network
from .solver import differences, settle
from .tensors import Tensor


def permeability(
    network: Network, aperture: float = 1e-4, *, unit: float = 1.0, progress: Progress = silent
) -> Tensor:
    """Solve for the flow in the branches, with a uniform gradient held all round the window.

    The aperture is in metres, and `unit` is the length of the map's unit in metres.
    """
    if not 0 < aperture < np.inf:
        raise FracPatternError("The aperture must be more than zero.")
    ends, xy, is_fixed = network.topology.end_node, network.nodes.xy, network.nodes.kind == "E"
    cluster = components(len(xy), *ends.T)
    is_live = (np.bincount(cluster[is_fixed], minlength=len(xy)) > 1)[cluster]
    live = is_live[ends[:, 0]] & (ends[:, 0] != ends[:, 1])
    chord = rows(xy, ends[live, 1]) - rows(xy, ends[live, 0])
    length = np.maximum(network.topology.length[live], norm(chord) + network.window.noise)
    links = differences(ends[live], len(xy))
    _, drop, flow = settle(links, aperture**3 / 12 / length, chord, is_live & ~is_fixed, progress)
    return Tensor(flow.T @ drop / (network.window.area * unit))
