"""Cut strands at their nodes, and decide which of the pieces count."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import (
    Bools,
    Floats,
    Ints,
    batches,
    expand,
    in_blocks,
    offsets_of,
    order_of,
    pairs_within,
    put_rows,
    rows,
    run_starts,
    sort,
    sums,
)
from ..base.progress import Progress
from ..geometry.lines import Lines
from .contacts import Contacts, positions
from .node_places import distinct_places, node_positions, nodes_of
from .strands import Strands

#: A tip may cross a line and then stay within the tolerance of it. For a stretch of up to 20
#: tolerances that is an overshoot, and beyond 100 a repeat. In between it is taken as drawn.
_LONGEST_OVERSHOOT, _SHORTEST_REPEAT = 20, 100


@dataclass(frozen=True, eq=False)
class Pieces:
    """The stretches of strands between consecutive nodes. Each lies on one trace."""

    lines: Lines
    #: The nodes at both ends of each piece.
    node: Ints
    trace: Ints
    #: Length along the trace, including its share of the stubs that vanished into nodes.
    length: Floats
    node_xy: Floats
    #: Per node: whether a strand ends there, and whether the window cut it.
    has_end: Bools
    has_cut: Bools
    #: The length that ran within the tolerance of another piece and was dropped.
    repeated: float


def cut_at_nodes(
    strands: Strands,
    contacts: Contacts,
    trace_length: Floats,
    tolerance: float,
    noise: float,
    progress: Progress,
) -> Pieces:
    lines = strands.lines
    ends = np.column_stack([lines.offsets[:-1], lines.offsets[1:] - 1]).ravel()
    on_vertices = np.concatenate([ends, strands.joints])
    vertex = np.concatenate([on_vertices, contacts.vertex.ravel()])
    fraction = np.concatenate([np.zeros(len(on_vertices)), contacts.fraction.ravel()])
    vertex, fraction, cut_of = distinct_places(vertex, fraction, progress)
    xy = positions(lines, vertex, fraction)
    progress(0.2)

    # A joint only marks a change of trace. Letting it merge with its neighbours would make the
    # nodes depend on where lines were split.
    links = cut_of[len(on_vertices) :].reshape(-1, 2)
    end_cut = cut_of[: len(ends)]
    active = np.zeros(len(xy), dtype=bool)
    active[end_cut] = active[links] = True
    node = nodes_of(xy, active, links, tolerance, noise)
    progress(0.6)
    node_xy, spread = node_positions(xy, node, end_cut[strands.is_tip.ravel()])
    count = len(node_xy)
    progress(0.7)

    strand = rows(lines.vertex_line, vertex)
    step = np.flatnonzero(strand[1:] == strand[:-1])
    parts = _substrings(lines, vertex, fraction, xy, step)
    strand = rows(strand, step)
    trace = rows(strands.segment_trace, rows(vertex, step) - strand)
    progress(0.8)

    # Stubs and repeats are judged between real nodes, across any joints.
    opens = active[step]
    spans, span = parts.joined(opens), np.cumsum(opens) - 1
    starts, stops = step[opens], step[active[1:][step]] + 1
    span_node = _at_both(node, starts, stops)
    is_stub = span_node[:, 0] == span_node[:, 1]
    is_stub[is_stub] = spans.length[is_stub] <= 2 * tolerance + 2 * spread[span_node[is_stub, 0]]
    is_tip = np.zeros(len(xy), dtype=np.int8)
    is_tip[end_cut] = strands.is_tip.ravel()
    tips = is_tip[starts] + is_tip[stops]
    # Of two twins, the one that ends gives way to the one that runs on, then the shorter trace.
    rank = rows(trace_length, trace[opens]) - tips * trace_length.max()
    progress(0.85)
    winner, loser = _twins(spans, span_node, ~is_stub, rank, tolerance + spread)
    reach = spans.length[loser]
    as_drawn = (tips[loser] == 1) & (tips[winner] == 0)
    as_drawn &= (reach > _LONGEST_OVERSHOOT * tolerance) & (reach < _SHORTEST_REPEAT * tolerance)
    is_repeat = np.zeros(len(spans), dtype=bool)
    is_repeat[loser[~as_drawn]] = True
    is_overshoot = is_repeat & (spans.length <= _LONGEST_OVERSHOOT * tolerance)

    progress(0.95)
    kept = np.flatnonzero(~(is_stub | is_repeat)[span])
    vanished = np.flatnonzero((is_stub | is_overshoot)[span])
    length = rows(parts.length, kept) + _inherited(parts.length, strand, kept, vanished)
    step = rows(step, kept)
    return Pieces(
        lines=parts.take(kept),
        node=_at_both(node, step, step + 1),
        trace=rows(trace, kept),
        length=length,
        node_xy=node_xy,
        has_end=np.bincount(node[end_cut], minlength=count) > 0,
        has_cut=np.bincount(node[end_cut[strands.is_cut.ravel()]], minlength=count) > 0,
        repeated=float(spans.length[is_repeat & ~is_overshoot].sum()),
    )


def _at_both(node: Ints, starts: Ints, stops: Ints) -> Ints:
    """Return the nodes at both ends of stretches between places."""

    def pair(some: slice) -> Ints:
        return np.column_stack([node.take(starts[some]), node.take(stops[some])])

    return in_blocks(len(starts), pair, 2, dtype=np.intp)


def _substrings(lines: Lines, vertex: Ints, fraction: Floats, xy: Floats, step: Ints) -> Lines:
    """Return the stretch from cut k to cut k + 1, for each k in `step`."""
    counts = vertex[step + 1] - vertex[step] + (fraction[step + 1] > 0) + 1
    offsets = offsets_of(counts)
    points, bent = np.empty((offsets[-1], 2)), np.flatnonzero(counts > 2)
    put_rows(points, offsets[:-1], rows(xy, step))
    put_rows(points, offsets[1:] - 1, rows(xy, step + 1))
    part, inner = expand(vertex[step[bent]] + 1, counts[bent] - 2)
    put_rows(points, inner + (offsets[bent] - vertex[step[bent]]).take(part), rows(lines.xy, inner))
    return Lines(points, offsets)


def _twins(
    spans: Lines, node: Ints, eligible: Bools, rank: Floats, slack: Floats
) -> tuple[Ints, Ints]:
    """Return pairs of spans, the higher rank first, that keep together between the same nodes.

    `slack` says for each node how far apart they may be.
    """

    def key_of(some: slice) -> Ints:
        return np.minimum(*node[some].T) * len(slack) + np.maximum(*node[some].T)

    key = in_blocks(len(node), key_of, dtype=np.intp)
    ordered = sort(key.copy())
    shared = np.append(ordered[~run_starts(ordered)], ordered[-1] + 1)
    is_shared = in_blocks(
        len(key), lambda some: shared.take(shared.searchsorted(key[some])) == key[some], dtype=bool
    )
    index = np.flatnonzero(eligible & is_shared)
    index = index[order_of(key[index])]
    first, second = (index[side] for side in pairs_within(key[index]))
    winner, loser = np.where(rank[first] >= rank[second], [first, second], [second, first])

    close, pairs = np.ones(len(winner), dtype=bool), np.arange(len(winner))
    spans, slack = spans.take(np.append(winner, loser)), slack[node[winner]].max(axis=1)
    for own, other in ((pairs, pairs + len(pairs)), (pairs + len(pairs), pairs)):
        pair, vertex = expand(spans.offsets[own], spans.counts[own])
        other = other[pair]
        # Each vertex meets each segment of its twin, so the work is done in batches.
        for batch in batches(spans.counts[other], 2**18):
            target = other[batch]
            probe, start = expand(spans.offsets[target] - target, spans.counts[target] - 1)
            with np.errstate(invalid="ignore"):
                distance = spans.segments[start].project(rows(spans.xy, vertex[batch][probe]))[1]
            is_near = distance <= slack[pair[batch]][probe]
            reached = np.bincount(probe[is_near], minlength=len(target))
            close[pair[batch][reached == 0]] = False
    return winner[close], loser[close]


def _inherited(length: Floats, strand: Ints, kept: Ints, vanished: Ints) -> Floats:
    """Share each vanished piece's length between its kept neighbours on the same strand."""
    if not len(kept):
        return np.zeros(0)
    after = np.searchsorted(kept, vanished)
    heirs = np.clip([after - 1, after], 0, len(kept) - 1)
    entitled = strand[kept[heirs]] == strand[vanished]
    share = entitled * length[vanished] / np.maximum(entitled.sum(axis=0), 1)
    return sums(heirs.ravel(), share.ravel(), len(kept))
