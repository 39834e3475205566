"""Traces as pieces to move, with what their ends did on the map, and what they crossed."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, offsets_of, pairs_within, rows, run_ends, run_starts
from ..geometry.chains import Chains
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import dot, norm, unit
from .topology import Topology

#: What an end does. The greater of a line's two comes first, and anchors it.
FREE, ABUTS, CUT = 0, 1, 2
#: Bends are dropped that lie within this share of a trace's length of the straightened trace.
_LEAST_BEND = 0.02


@dataclass(frozen=True, eq=False)
class Movables:
    """Traces that meet end to end are one line here, so that they stay joined."""

    lines: Lines
    #: For both ends of each line: `FREE`, `ABUTS` or `CUT`.
    ends: Ints
    #: The two lines at each crossing.
    crossings: Ints
    #: For each vertex of the traces, its place in `lines`; and where each trace starts.
    trace_vertex: Ints
    trace_offsets: Ints

    @classmethod
    def of(cls, topology: Topology, reach: float) -> Movables:
        """An end belongs to the nearest node within `reach`."""
        traces, nodes = _straightened(topology.traces), topology.nodes
        distance, node = cKDTree(nodes.xy).query(traces.ends)
        is_cut = topology.censored_end.ravel()
        meets = ~is_cut & (distance <= reach) & (nodes.degree[node] > 1)
        meets &= np.repeat(traces.length > 2 * reach, 2)
        chains = Chains.link(len(traces), *_straightest_pairs(topology.traces, node, meets))
        outer = chains.outer_ends
        ends = np.where(is_cut, CUT, np.where(meets & (nodes.degree[node] > 2), ABUTS, FREE))[outer]
        turned = ends[:, 1] > ends[:, 0]
        ends[turned] = ends[turned, ::-1]
        lines, vertex = _joined(traces, chains, turned)

        line_of = lines.vertex_line[vertex[traces.offsets[:-1]]]
        return cls(lines, ends, _crossings(topology, line_of), vertex, traces.offsets)

    def as_traces(self, xy: Floats) -> Lines:
        """Return the traces, given new places for the vertices of `lines`."""
        return Lines(rows(xy, self.trace_vertex), self.trace_offsets)


def _straightened(lines: Lines) -> Lines:
    """Drop slight bends, by the method of Douglas and Peucker."""
    keep = np.zeros(len(lines.xy), dtype=bool)
    keep[lines.offsets[:-1]] = keep[lines.offsets[1:] - 1] = True
    least = _LEAST_BEND * lines.length[lines.vertex_line]
    doubtful = np.flatnonzero(~keep)
    while len(doubtful):
        kept = np.flatnonzero(keep)
        span = kept.searchsorted(doubtful)
        chord = Segments(rows(lines.xy, kept[span - 1]), rows(lines.xy, kept[span]))
        points = rows(lines.xy, doubtful)
        with np.errstate(invalid="ignore"):  # the chord of a ring has no length
            off = np.fmin(chord.project(points)[1], norm(points - chord.start))
        order = np.lexsort((-off, span))
        farthest = order[run_starts(span[order])]
        farthest = farthest[off[farthest] > least[doubtful[farthest]]]
        keep[doubtful[farthest]] = True
        doubtful = doubtful[np.isin(span, span[farthest]) & ~keep[doubtful]]
    return Lines(rows(lines.xy, keep), offsets_of(keep)[lines.offsets])


def _straightest_pairs(traces: Lines, node: Ints, meets: Bools) -> tuple[Ints, Ints]:
    """Pair the ends that share a node, those that continue each other best first."""
    outward = unit(traces.ends - traces.beside_ends)
    left = np.flatnonzero(meets)
    left = left[np.argsort(node[left], kind="stable")]
    found = [np.empty((2, 0), dtype=np.intp)]
    while (pairs := left[np.array(pairs_within(node[left]))]).size:
        pairs = pairs[:, np.lexsort((dot(*outward[pairs]), node[pairs[0]]))]
        found.append(pairs[:, run_starts(node[pairs[0]])])
        left = left[~np.isin(left, found[-1])]
    first, second = np.hstack(found)
    return first, second


def _joined(traces: Lines, chains: Chains, turned: Bools) -> tuple[Lines, Ints]:
    """Return a line for each chain, and the place in them of each vertex of the traces."""
    chain, place = chains.chain, np.arange(len(traces))
    order = np.lexsort((np.where(turned[chain], -place, place), chain))
    numbered = Lines(np.repeat(np.arange(len(traces.xy))[:, None], 2, axis=1), traces.offsets)
    numbered = numbered.take(chains.piece[order], reverse=(chains.reverse ^ turned[chain])[order])
    source = numbered.xy[:, 0].astype(np.intp)
    keep = np.ones(len(source), dtype=bool)
    keep[numbered.offsets[1:][~run_ends(chains.opens_chain)] - 1] = False
    vertex = np.empty_like(source)
    vertex[source] = offsets_of(keep)[:-1]
    return Lines(rows(traces.xy, source), numbered.offsets).joined(chains.opens_chain), vertex


def _crossings(topology: Topology, line_of: Ints) -> Ints:
    """Return two lines for each node that several run on through."""
    keys = topology.end_node.ravel() * len(line_of) + line_of[topology.end_trace.ravel()]
    keys, branches = np.unique(keys, return_counts=True)
    node, line = np.divmod(keys[branches > 1], len(line_of))
    first = np.flatnonzero(run_starts(node) & ~run_ends(run_starts(node)))
    return np.column_stack([line[first], line[first + 1]])
