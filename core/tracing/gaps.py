"""Close small gaps: between two tips in line, and from a tip to the trace that it points at."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, batches, expand, offsets_of, rows
from ..geometry.chains import best_pairs
from ..geometry.lines import Lines
from ..geometry.vectors import cross, dot, norm, unit
from .branches import Branches
from .marks import Rules
from .shapes import course, inward, with_only

_LARGEST_BEND = np.radians(35)
#: A ray meets a centre line if it passes this near one of its pixels.
_TOUCH = 0.95


@dataclass(frozen=True, eq=False)
class _Tips:
    end: Ints
    xy: Floats
    heading: Floats
    width: Floats
    length: Floats
    #: How many vertices lie beyond `xy`, and go if the tip is linked.
    hook: Ints

    @classmethod
    def of(cls, branches: Branches, rules: Rules, is_bold: bool) -> _Tips:
        """To be bold is to ignore how a line ends, and go by its general course."""
        end = np.flatnonzero(branches.degree.ravel() == 1)
        lines, width = branches.lines, np.maximum(branches.width[end // 2], 1)
        steps = lines.counts[end // 2] - 1
        far = np.minimum((6 + 6 * rules.slack + 2 * width) * (2.5 if is_bold else 1), steps)
        # The last pixels of a thinned line curl towards a corner, or stray into the texture.
        hook = np.minimum(width / 2 + is_bold * 2 * rules.stray, far // 3).astype(np.intp)
        heading, xy = -course(lines, end, hook, far)[1], rows(lines.xy, inward(lines, end, hook))
        return cls(end, xy, heading, width, lines.length[end // 2], hook)


def bridged(branches: Branches, rules: Rules, is_bold: bool = False) -> Branches:
    """Join the tips that continue each other, the nearest and straightest first."""
    tips = _Tips.of(branches, rules, is_bold)
    reach = rules.bridge + tips.width + 2 * tips.hook
    near = cKDTree(tips.xy).query_ball_point(tips.xy, reach) if len(reach) else []
    a = np.repeat(np.arange(len(near)), [len(one) for one in near])
    b = np.array([other for one in near for other in sorted(one)], dtype=np.intp)
    step = tips.xy[b] - tips.xy[a]
    gap, ahead, behind = norm(step), tips.heading[a], -tips.heading[b]
    # The longer piece knows its direction better.
    trust = np.minimum(tips.length, 20)[:, None]
    way = unit(ahead * trust[a] + behind * trust[b])
    bend, aside = np.arccos(dot(ahead, behind).clip(-1, 1)), np.abs(cross(way, step))
    width, shorter = (np.minimum(one[a], one[b]) for one in (tips.width, tips.length))
    fits = (a < b) & (tips.end[a] // 2 != tips.end[b] // 2) & (dot(way, step) > 0)
    fits &= gap <= np.minimum(reach[b], 1.5 * shorter + 2 * width + 2)
    fits &= bend <= _LARGEST_BEND * (1 + 3 / np.maximum(np.minimum(gap, shorter), 3))
    fits &= aside <= is_bold * rules.stray + rules.slack * (1.5 + gap / 8) + width / 4
    support = branches.support(rules.floor)[tips.end // 2]
    fits &= np.minimum(support[a], support[b]) >= rules.floor * gap / 2
    order = np.flatnonzero(fits)[np.argsort((gap + 4 * aside + 10 * bend)[fits], kind="stable")]
    a, b = best_pairs(a[order], b[order], len(reach))
    nodes = branches.end_node[np.column_stack([tips.end[a], tips.end[b]])]
    links = _links(tips.xy[a], tips.xy[b], nodes, branches.width[tips.end[a] // 2])
    shorn = _without(branches, tips.end[np.append(a, b)], tips.hook[np.append(a, b)])
    return Branches.together([shorn, links]).fused()


def abutted(branches: Branches, rules: Rules, is_bold: bool = False) -> Branches:
    """Carry each tip straight on to a trace that lies just ahead, and make a node there."""
    tips, lines = _Tips.of(branches, rules, is_bold), branches.lines
    if not len(tips.end):
        return branches
    gap = (
        np.minimum(rules.gap + is_bold * rules.stray, tips.length / 2)
        + tips.hook
        + (tips.width - 1) / 2
    )
    tree = cKDTree(lines.xy, balanced_tree=False, compact_nodes=False)
    steps = np.ceil(gap + branches.width.max() / 2 + 1).astype(np.intp)
    found = [np.empty((2, 0), dtype=np.intp)]
    for some in batches(steps, 2**18):
        tip, step = expand(np.ones_like(steps[some]), steps[some])
        tip += some.start
        probes = rows(tips.xy, tip) + step[:, None] * rows(tips.heading, tip)
        vertex = tree.query(probes, distance_upper_bound=_TOUCH)[1]
        tip, vertex = tip[vertex < tree.n], vertex[vertex < tree.n]
        host = lines.offsets.searchsorted(vertex, "right") - 1
        distance = norm(rows(lines.xy, vertex) - rows(tips.xy, tip))
        fits = (host != tips.end[tip] // 2) & (
            distance <= gap[tip] + branches.width[host] / 2 + 0.5
        )
        tip, first = np.unique(tip[fits], return_index=True)
        found.append(np.array([tip, vertex[fits][first]]))
    tip, vertex = np.hstack(found)
    # A hook that another tip ends on must stay.
    cut, node = branches.split(vertex)
    end_of = np.zeros(cut.node_count, dtype=np.intp)
    end_of[cut.end_node] = np.arange(2 * len(cut))
    end = end_of[branches.end_node[tips.end[tip]]]
    hook = np.minimum(tips.hook[tip], (cut.lines.counts[end // 2] - 2) // 2)
    start = rows(cut.lines.xy, inward(cut.lines, end, hook))
    cut = _without(cut, end, hook)
    nodes = np.column_stack([branches.end_node[tips.end[tip]], node])
    links = _links(start, lines.xy[vertex], nodes, branches.width[tips.end[tip] // 2])
    return Branches.together([cut, links]).fused()


def _links(start: Floats, end: Floats, nodes: Ints, width: Floats) -> Branches:
    """Return straight branches that have no evidence."""
    counts = np.ceil(norm(end - start)).astype(np.intp).clip(1) + 1
    link, step = expand(0 * counts, counts)
    xy = start[link] + (step / (counts[link] - 1))[:, None] * (end - start)[link]
    return Branches(Lines(xy, offsets_of(counts)), nodes, width, np.zeros(len(width)))


def _without(branches: Branches, ends: Ints, counts: Ints) -> Branches:
    """Drop so many vertices from some ends."""
    end, step = expand(0 * ends, counts)
    keep = np.ones(len(branches.lines.xy), dtype=bool)
    keep[inward(branches.lines, ends[end], step)] = False
    return replace(branches, lines=with_only(branches.lines, keep))
