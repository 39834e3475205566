"""Nodes and branches of traces that are already clipped to their window."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Bools, Floats, Ints, offsets_of, put_rows, rows, run_starts, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress, stage
from ..base.text import rounded
from ..geometry.chains import Chains
from ..geometry.clusters import clusters
from ..geometry.lines import Lines
from ..geometry.window import Window
from .contacts import find_contacts
from .pieces import Pieces, cut_at_nodes
from .strands import Strands


@dataclass(frozen=True, eq=False)
class Nodes:
    """The places where branches end, and where lines meet end to end."""

    xy: Floats
    #: `I`, `Y`, `X`, `E` (on the boundary) or `V` (end to end; the branch runs on).
    kind: NDArray[np.str_]
    #: The number of branch ends that meet.
    degree: Ints

    def __len__(self) -> int:
        return len(self.xy)

    def count(self, kind: str) -> int:
        return int(np.count_nonzero(self.kind == kind))


@dataclass(frozen=True, eq=False)
class Topology:
    nodes: Nodes
    #: The branches, with their ends moved onto the nodes.
    lines: Lines
    length: Floats
    #: For both ends of each branch: the node, and the trace that arrives there.
    end_node: Ints
    end_trace: Ints
    #: The trace that makes up most of each branch.
    trace: Ints
    #: The traces, the length of each that counts, and whether each end lies on the boundary.
    traces: Lines
    counted_length: Floats
    censored_end: Bools
    #: The total length that was drawn more than once.
    repeated: float


def build_topology(
    traces: Lines, is_cut: Bools, window: Window, tolerance: float, progress: Progress
) -> tuple[Topology, Ints]:
    """Also return which traces are left, once those that copy another from end to end are gone."""
    noise = window.noise
    strands = Strands.of(traces, is_cut, tolerance + 2 * noise, noise, stage(progress, 0, 0.4))
    contacts = find_contacts(strands, tolerance, noise, stage(progress, 0.4, 0.6))
    pieces = cut_at_nodes(
        strands, contacts, traces.length, tolerance + noise, noise, stage(progress, 0.6, 0.9)
    )
    if not len(pieces.lines):
        raise FracPatternError(f"The tolerance of {rounded(tolerance)} swallows every trace.")
    end_node = pieces.node.ravel()
    degree = np.bincount(end_node, minlength=len(pieces.node_xy))
    on_boundary = pieces.has_cut.copy()
    ends = np.flatnonzero(pieces.has_end & (degree != 2))
    on_boundary[ends] |= window.near_boundary(rows(pieces.node_xy, ends), tolerance)

    passing = np.flatnonzero(((degree == 2) & ~on_boundary)[end_node])
    passing = passing[np.argsort(end_node[passing], kind="stable")]
    first, second = passing[::2], passing[1::2]
    chains = Chains.link(len(pieces.lines), first, second)
    progress(0.95)

    outer = chains.outer_ends
    outer_node = rows(end_node, outer.ravel()).reshape(-1, 2)
    reported = np.zeros(len(degree), dtype=bool)
    reported[outer_node] = True
    reported[end_node[first[pieces.trace[first // 2] != pieces.trace[second // 2]]]] = True
    kind = np.where(on_boundary, "E", np.array(list("IIVYX"))[np.minimum(degree, 4)])
    nodes = Nodes(rows(pieces.node_xy, reported), kind[reported], degree[reported])

    progress(0.97)
    lines = chains.joined(pieces.lines)
    put_rows(lines.xy, lines.offsets[:-1], rows(pieces.node_xy, outer_node[:, 0]))
    put_rows(lines.xy, lines.offsets[1:] - 1, rows(pieces.node_xy, outer_node[:, 1]))
    counted_length = sums(pieces.trace, pieces.length, len(traces))
    is_original = ~_copies(traces, counted_length, tolerance + noise)
    kept, renumbered = np.flatnonzero(is_original), np.cumsum(is_original) - 1
    if len(kept) < len(traces):
        traces = traces.take(kept)
    topology = Topology(
        nodes=nodes,
        lines=lines,
        length=sums(chains.chain, pieces.length[chains.piece], len(lines)),
        end_node=rows(offsets_of(reported), outer_node.ravel()).reshape(-1, 2),
        end_trace=renumbered[pieces.trace[outer // 2]],
        trace=renumbered[_main_trace(pieces, chains)],
        traces=traces,
        counted_length=counted_length[kept],
        censored_end=is_cut[kept] | window.near_boundary(traces.ends, tolerance).reshape(-1, 2),
        repeated=float(strands.repeated.sum()) + pieces.repeated,
    )
    return topology, kept


def _copies(traces: Lines, counted_length: Floats, tolerance: float) -> Bools:
    """Mark the traces that add no length, and have the ends and the length of another."""
    copies = np.zeros(len(traces), dtype=bool)
    if not counted_length.all():
        low, high = np.sort(clusters(traces.ends, tolerance).reshape(-1, 2), axis=1).T
        order = np.lexsort((-counted_length, high, low))
        same_length = np.abs(np.diff(traces.length[order], prepend=0)) <= 2 * tolerance
        copies[order] = ~run_starts(low[order], high[order]) & same_length
    return copies & (counted_length == 0)


def _main_trace(pieces: Pieces, chains: Chains) -> Ints:
    trace, chain = pieces.trace[chains.piece], chains.chain
    main = trace[chains.opens_chain]
    is_mixed = np.zeros(len(main), dtype=bool)
    is_mixed[chain[trace != main[chain]]] = True
    mixed = np.flatnonzero(is_mixed[chain])
    trace, chain = trace[mixed], chain[mixed]
    opens_run = run_starts(chain, trace)
    length = sums(np.cumsum(opens_run) - 1, pieces.length[chains.piece[mixed]], 0)
    longest_last = np.lexsort((length, chain[opens_run]))
    main[chain[opens_run][longest_last]] = trace[opens_run][longest_last]
    return main
