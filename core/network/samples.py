"""Parts of a huge map that stand for all of it."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import box

from ..base.arrays import rows
from ..base.progress import Progress
from ..base.randomness import generator
from ..geometry.points import compact_blocks
from ..geometry.vectors import norm
from ..geometry.window import Window
from .network import Network

_SQUARES_ACROSS, _PROBES = 4, 4096
SQUARES = _SQUARES_ACROSS**2


def thinned(
    network: Network, share: float, rng: np.random.Generator, progress: Progress
) -> Network:
    """Keep a share of the traces, at random. That leaves g of their centres as it is."""
    count = len(network.traces)
    kept = np.sort(rng.choice(count, round(share * count), replace=False))
    return network.of_traces(kept, progress)


def in_squares(network: Network, share: float, progress: Progress) -> Network:
    """Keep equal squares, one in each part of the window, that hold a share of the branches."""
    probes = network.window.sample(_PROBES, generator(0))
    part = compact_blocks(probes, _SQUARES_ACROSS)
    # The probe nearest a part's middle lies in the window, whatever its shape.
    parts = (rows(probes, part == number) for number in range(SQUARES))
    centres = np.array([xy[np.argmin(norm(xy - xy.mean(axis=0)))] for xy in parts])
    xy = network.branches.lines.xy
    half = np.quantile(cKDTree(centres).query(xy[:: len(xy) // 2**16 + 1], p=np.inf)[0], share)
    squares = [box(*(centre - half), *(centre + half)) for centre in centres]
    return network.within(Window(squares), progress)
