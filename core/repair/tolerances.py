"""How the counts of nodes change with the snapping tolerance, and which one to take."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.progress import Progress, silent, stage
from ..network.network import Network
from ..network.topology import build_topology


@dataclass(frozen=True, eq=False)
class ToleranceCurve:
    tolerance: Floats
    #: A row of I, Y, X and E counts for each tolerance.
    counts: Ints
    suggested: float


def tolerance_curve(network: Network, progress: Progress = silent) -> ToleranceCurve:
    """Count nodes from a 50,000th to a 15th of the median length, and suggest a tolerance.

    Digitising errors make a step in the counts, while chance makes a steady rise. The suggestion is
    the first tolerance after the step, and at least a thousandth of the median.
    """
    traces, median = network.traces, float(np.median(network.traces.length))
    tolerances, counts = median / 1000 * 2.0 ** np.arange(-6, 7), []
    for done, tolerance in enumerate(tolerances.tolist()):
        share = stage(progress, done / len(tolerances), (done + 1) / len(tolerances))
        topology, _ = build_topology(
            traces.lines, traces.censored_end, network.window, tolerance, share
        )
        counts.append([topology.nodes.count(kind) for kind in "IYXE"])
    tips = np.array(counts)[:, 0]
    by_chance = tips[:-1] * 2 * np.diff(tolerances) * traces.length.sum() / network.window.area
    lost = -np.diff(tips)
    is_step = (lost > 2 * by_chance + 2) & (lost > 0.005 * tips[0])
    after = np.flatnonzero(is_step).max(initial=-1) + 1
    suggested = max(float(tolerances[after]) if is_step.any() else 0.0, median / 1000)
    return ToleranceCurve(tolerances, np.array(counts), float(f"{suggested:.2g}"))
