"""Measure how a map's traces bend."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, expand, sums
from ..geometry.lines import Lines
from ..geometry.vectors import norm
from ..network.network import Network
from .parts import Shape
from .plane import as_points, inwards_from_ends, unit


def shape_of(lines: Lines, branches: Lines, kink: float, p21: float) -> Shape:
    """Measure some traces. What `kink` adds at their abutments later is left out."""
    typical = float(lines.length @ lines.length / lines.length.sum())
    step = max(typical / 8, min(1.2 / p21, typical / 3), 0.6 / p21)
    steps = np.maximum(np.rint(lines.length / step), 1).astype(np.intp)
    trace, number = expand(0 * steps, steps + 1)
    along = np.zeros(len(lines.xy))
    along[lines.segment_vertex + 1] = lines.segments.length
    along[lines.offsets[:-1]] = step  # keeps the traces apart
    along = np.cumsum(along)
    at = along[lines.offsets[:-1]][trace] + number * (lines.length / steps)[trace]
    places = np.interp(at, along, as_points(lines.xy - lines.xy[0]))
    side, trace = np.diff(places)[number[1:] > 0], trace[number > 0]
    chord = as_points(lines.last - lines.first)
    angle = np.angle(side * unit(chord).conj()[trace], deg=True)
    turns = np.diff(angle)[np.diff(trace) == 0]
    bent = angle[steps[trace] > 1]
    wander, turn = (float(np.sqrt(np.mean(one**2))) if len(one) else 0.0 for one in (bent, turns))
    own = np.sqrt(max(1 - (kink / max(turn, 1e-9)) ** 2 / 2, 0.25))
    within_steps = _detour(lines.length, sums(trace, np.abs(side), len(lines)))
    within_branches = _detour(branches.length, norm(branches.last - branches.first))
    roughness = min(within_steps, within_branches)
    wander, turn, roughness = np.round([own * wander, own * turn, roughness], 3).tolist()
    return Shape(step, wander, turn, float(lines.length.sum() / len(lines.segments)), roughness)


def _detour(length: Floats, direct: Floats) -> float:
    """Return the angle to the direct way, as a root mean square, that makes lines this long."""
    excess = (length @ (length / np.maximum(direct, length / 2) - 1)) / max(length.sum(), 1e-300)
    return float(np.degrees(np.sqrt(2 * max(excess, 0))))


def kink_of(network: Network) -> float:
    """Return the mean angle by which a trace bends towards one that abuts it, in degrees."""
    topology, lines = network.topology, network.branches.lines
    node, trace = topology.end_node.ravel(), topology.end_trace.ravel()
    ends = np.flatnonzero((network.nodes.kind == "Y")[node])
    ends = ends[np.lexsort((trace[ends], node[ends]))].reshape(-1, 3)
    away = inwards_from_ends(lines)[ends]
    is_host = trace[ends] == trace[ends[:, 1:2]]
    simple = is_host.sum(axis=1) == 2
    host, other = ((away * one).sum(axis=1)[simple] for one in (is_host, ~is_host))
    return (
        round(max(float(np.degrees(-(host * other.conj()).real.mean())), 0.0), 2)
        if len(host)
        else 0.0
    )
