"""Undo what thinning does to junctions: it splits a crossing in two, and dents every host."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, Ints, batches, expand, rows, run_starts, sums
from ..geometry.chains import best_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import cross, dot, norm, unit
from .branches import Branches
from .marks import Rules
from .shapes import course, inward, tidied

#: In degrees. A line that turns more within a few widths is two fractures that meet.
_CORNER = 78.0
#: The most that a line may bend where it crosses another.
_LARGEST_BEND = np.radians(55)
#: In pixels. A narrower line has no corners at its tip.
_WIDE = 4.5


@dataclass(frozen=True, eq=False)
class _Arms:
    """For each end: the straight line that its branch follows, clear of the junction."""

    middle: Floats
    way: Floats
    #: From 0 for a branch that is all junction, to 1.
    trust: Floats
    #: How far the junction, or the tip, bends the branch.
    dent: Floats

    @classmethod
    def of(cls, branches: Branches, rules: Rules, share: float = 1.0) -> _Arms:
        ends, steps = np.arange(2 * len(branches)), branches.lines.counts.repeat(2) - 1
        width = branches.node_width[branches.end_node]
        curl = rules.curl * width * (width > _WIDE)
        dent = np.where(branches.degree.ravel() > 1, 0.8 * width + 2 * rules.slack, curl)
        near = np.minimum(dent, steps // 3)
        span = share * (7 + 4 * rules.slack + 2 * width)
        far = np.minimum(near + span, steps - near[ends ^ 1])
        trust = ((np.minimum(steps - dent - dent[ends ^ 1], span)) / span).clip(0.03, 1)
        return cls(*course(branches.lines, ends, near, far), trust, dent)


def with_crossings(branches: Branches, rules: Rules) -> Branches:
    """Make one node of two that are too close to tell apart, or that two straight lines explain."""
    branches = _merged(branches)
    arms, close = _Arms.of(branches, rules), _Arms.of(branches, rules, 0.5)
    triples = branches.ends_at(3)
    others = np.zeros((2 * len(branches), 2), dtype=np.intp)
    for k in range(3):
        others[triples[:, k]] = np.delete(triples, k, axis=1)
    length, width = branches.lines.length, branches.node_width[branches.nodes].max(axis=1)
    bar = np.flatnonzero((branches.degree == 3).all(axis=1) & (length < 12 * width + 20))
    bar = bar[branches.nodes[bar, 0] != branches.nodes[bar, 1]]
    start, end = branches.lines.first[bar], branches.lines.last[bar]
    centre, width = (start + end) / 2, width[bar]

    def misfit(a: Ints, b: Ints) -> Floats:
        """Return how far two arms are from one line, as a share of what is allowed."""
        found = []  # A curved arm is better judged by its nearer half.
        for fit in (arms, close):
            trust = np.minimum(fit.trust[a], fit.trust[b])
            way = unit(fit.way[a] * fit.trust[a, None] - fit.way[b] * fit.trust[b, None])
            jog = np.abs(sum(cross(fit.way[k], centre - fit.middle[k]) for k in (a, b)))
            step = np.abs(cross(way, fit.middle[a] - fit.middle[b]))
            jog = np.where(trust > 0.5, jog, np.minimum(jog, step))
            bend = np.arccos(-dot(fit.way[a], fit.way[b]).clip(-1, 1))
            allowed = 1.7 + rules.slack + width / 4
            found.append(np.maximum(jog / allowed, bend / _LARGEST_BEND / (2 - trust)))
        return np.minimum(*found)

    (a, b), (c, d) = others[2 * bar].T, others[2 * bar + 1].T
    # Lines that cross change sides.
    turned = cross(arms.way[a], arms.way[b]) * cross(arms.way[c], arms.way[d]) < 0
    c, d = np.where(turned, d, c), np.where(turned, c, d)
    worst = np.maximum(misfit(a, c), misfit(b, d))
    opening = np.maximum(norm(arms.way[a] - arms.way[b] - arms.way[c] + arms.way[d]) / 4, 0.02)
    # Two bands that cross at a small angle run as one for a long way.
    overlap = width * np.sqrt(1 - np.minimum(opening, 0.9) ** 2) / opening
    fits = (worst <= 1) & (length[bar] <= 1.3 * (width + 2 * rules.slack) / opening + 2)
    fits |= (worst <= 2) & (length[bar] <= 0.9 * overlap + 1)
    order = np.flatnonzero(fits)[np.argsort(worst[fits], kind="stable")]
    first, second = best_pairs(
        branches.nodes[bar[order], 0], branches.nodes[bar[order], 1], branches.node_count
    )
    partner = np.full(branches.node_count, -1)
    partner[first] = second
    goes = np.zeros(len(branches), dtype=bool)
    goes[bar[order]] = partner[branches.nodes[bar[order], 0]] == branches.nodes[bar[order], 1]
    return branches.contracted(goes).fused()


def _merged(branches: Branches) -> Branches:
    width = branches.node_width[branches.nodes].min(axis=1)
    is_tiny = branches.lines.length < np.maximum(0.5 * width, 1.6)
    return branches.contracted(is_tiny & (branches.degree > 2).all(axis=1)).fused()


def with_corners(branches: Branches, rules: Rules) -> Branches:
    """Put a node at each sharp corner."""
    lines, found = branches.lines, [np.empty(0, dtype=np.intp)]
    arm = np.round(4 + 4 * rules.slack + 1.5 * branches.width).astype(np.intp)
    counts = np.maximum(lines.counts - 2 * arm, 0)
    for some in batches(counts, 2**18):
        line, vertex = expand((lines.offsets[:-1] + arm)[some], counts[some])
        reach = arm[some][line]
        before, after = (
            unit(rows(lines.xy, vertex + k * reach) - rows(lines.xy, vertex + k * (reach // 5)))
            for k in (-1, 1)
        )
        sharp = np.flatnonzero(-dot(before, after) < np.cos(np.radians(_CORNER)))
        vertex, reach = vertex[sharp], reach[sharp]
        run = np.cumsum(np.diff(vertex, prepend=-(2**30)) > reach) - 1
        found.append(np.round(sums(run, vertex, 0) / np.bincount(run)).astype(np.intp))
    return branches.split(np.concatenate(found))[0]


def straightened(branches: Branches, rules: Rules) -> Branches:
    """Move each node to where its arms point, and redraw the branches with few vertices."""
    arms, lines, node = _Arms.of(branches, rules), branches.lines, branches.end_node
    place = _places(branches, arms)[node]
    ends, steps = np.arange(len(node)), lines.counts.repeat(2) - 1
    passed = np.maximum(dot(place - lines.ends, arms.way), 0) * (arms.dent > 0)
    cut = np.minimum(np.round(arms.dent + passed), steps - 1).astype(np.intp)
    end, step = expand(np.ones_like(cut), cut)
    # The vertices of the dent are spread along a straight line, so that smoothing stays even.
    xy = lines.xy.copy()
    meet = (cut + cut[ends ^ 1] >= steps - 1)[:, None]
    beyond = np.where(meet, place[ends ^ 1], rows(lines.xy, inward(lines, ends, cut + 1)))
    share = step / np.where(meet[:, 0], steps, cut + 1)[end]
    xy[inward(lines, end, step)] = place[end] + share[:, None] * (beyond - place)[end]
    xy[inward(lines, ends, 0)] = place
    tolerance = 0.3 + 0.35 * rules.slack + 0.08 * branches.width
    lines = tidied(Lines(xy, lines.offsets), tolerance, 2.7 * rules.slack)
    # The two sides of a thin lens can both become its chord.
    low, high = np.sort(branches.nodes, axis=1).T
    order = np.lexsort((lines.counts, high, low))
    is_copy = np.zeros(len(lines), dtype=bool)
    is_copy[order] = ~run_starts(low[order], high[order]) & (lines.counts[order] == 2)
    branches = replace(branches, lines=lines)
    return branches[~is_copy].fused() if is_copy.any() else branches


def _places(branches: Branches, arms: _Arms) -> Floats:
    """Return the point nearest to the lines of each node's arms, not far from where it was."""
    node, count = branches.end_node, branches.node_count
    degree = np.maximum(np.bincount(node, minlength=count), 1)
    old = np.column_stack([sums(node, axis, count) / degree for axis in branches.lines.ends.T])
    normal = arms.way[:, ::-1] * (1, -1)
    weight, offset = arms.trust**2, dot(normal, arms.middle - old[node])
    x, y = normal.T
    xx, xy, yy, u, v = (
        sums(node, weight * one, count) for one in (x * x, x * y, y * y, x * offset, y * offset)
    )
    xx, yy = xx + 0.02, yy + 0.02
    move = np.column_stack([yy * u - xy * v, xx * v - xy * u]) / (xx * yy - xy**2)[:, None]
    # No node may pass the middle of one of its branches.
    allowed = np.minimum((2 * branches.node_width + 3) / np.maximum(norm(move), 1e-9), 1)
    room = 0.4 * branches.lines.length.repeat(2) + dot(branches.lines.ends - old[node], arms.way)
    onwards = np.maximum(dot(move[node], arms.way), 1e-9)
    np.minimum.at(allowed, node, np.maximum(room, 0) / onwards)
    return old + move * (allowed * (sums(node, arms.dent, count) > 0))[:, None]
