"""The first-order table, after Tables 1 to 3 of Bonneau and Stoyan (2022)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats, distinct, sums
from .network import Network
from .objects import Objects
from .sets import ALL


@dataclass(frozen=True)
class SummaryRow:
    """The figures of one kind of object in one set; NaN where undefined."""

    objects: str
    set: str
    count: int
    p20: float
    p21: float
    mean_len: float
    median_len: float
    n_i: float
    n_y: float
    n_x: float
    n_e: float
    p_i: float
    p_y: float
    p_x: float
    c_trace: float
    c_branch: float
    p20_nodes: float
    total_len: float
    max_len: float
    azimuth: float
    area: float


@dataclass(frozen=True)
class _NodeCounts:
    """Node counts, with shared nodes divided between their sets, and counts of ends."""

    i: float
    y: float
    x: float
    e: float
    trace_ends: float
    trace_connections: float
    branch_ends: float
    connected_branch_ends: float


def summarise(network: Network) -> list[SummaryRow]:
    """Return a row for traces and for branches: all of them, each set, and those in no set."""
    names = network.sets.row_names
    counts = _node_counts(network, names)
    return [
        _row(kind, name, objects.in_set(name), counts[name])
        for kind, objects in (("traces", network.traces), ("branches", network.branches))
        for name in names
    ]


def _node_counts(network: Network, names: list[str]) -> dict[str, _NodeCounts]:
    nodes, sets = network.nodes, network.sets
    i, y, x, e = (nodes.count(kind) for kind in "IYXE")
    counts = {ALL: _NodeCounts(i, y, x, e, i + y, 2 * (y + x), i + 3 * y + 4 * x, 3 * y + 4 * x)}

    end_node = network.topology.end_node.ravel()
    end_set = sets.index[network.topology.end_trace.ravel()]
    kinds = len(sets.names) + 1
    sharing = np.bincount(distinct(end_node * kinds + end_set + 1) // kinds, minlength=len(nodes))
    is_kind = {kind: nodes.kind == kind for kind in "IYXE"}
    is_junction = is_kind["Y"] | is_kind["X"]
    for name in names[1:]:
        ends = sums(end_node, end_set == sets.number_of(name), len(nodes))
        share = (ends > 0) / np.maximum(sharing, 1)
        # Of a set's branch ends at a junction, each two are a trace that runs on; an odd one stops.
        counts[name] = _NodeCounts(
            **{kind.lower(): _total(share, is_kind[kind]) for kind in "IYXE"},
            trace_ends=_total(ends % 2, is_junction | is_kind["I"]),
            trace_connections=_total(np.ceil(ends / 2), is_junction),
            branch_ends=_total(ends, is_junction | is_kind["I"]),
            connected_branch_ends=_total(ends, is_junction),
        )
    return counts


def _total(values: Floats, chosen: Bools) -> float:
    return float(values[chosen].sum())


def _row(kind: str, name: str, objects: Objects, nodes: _NodeCounts) -> SummaryRow:
    area, total = objects.network.window.area, float(objects.length.sum())
    if kind == "traces":  # a stretch that two traces share counts once
        total = float(objects.network.topology.counted_length[objects.trace].sum())
    southern_ends = int(np.count_nonzero(objects.southern_end_inside))
    inner_nodes = nodes.i + nodes.y + nodes.x
    return SummaryRow(
        objects=kind,
        set=name,
        count=len(objects),
        p20=southern_ends / area,
        p21=total / area,
        mean_len=_ratio(total, southern_ends),
        median_len=float(np.median(objects.length)) if len(objects) else np.nan,
        n_i=nodes.i,
        n_y=nodes.y,
        n_x=nodes.x,
        n_e=nodes.e,
        p_i=_ratio(nodes.i, inner_nodes),
        p_y=_ratio(nodes.y, inner_nodes),
        p_x=_ratio(nodes.x, inner_nodes),
        c_trace=_ratio(nodes.trace_connections, nodes.trace_ends / 2),
        c_branch=_ratio(nodes.connected_branch_ends, nodes.branch_ends / 2),
        p20_nodes=(nodes.trace_ends if kind == "traces" else nodes.branch_ends) / 2 / area,
        total_len=total,
        max_len=float(objects.length.max()) if len(objects) else np.nan,
        azimuth=objects.mean_azimuth,
        area=area,
    )


def _ratio(numerator: float, denominator: float) -> float:
    return numerator / denominator if denominator else np.nan
