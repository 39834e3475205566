"""Decide how each near miss is closed, or why it is not."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats, Ints, put_rows, rows, run_starts, sums
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import cross, dot, norm, unit
from ..network.network import Network
from .alongside import WIDEST_WEDGE
from .digitising_errors import Faults
from .draft import Draft
from .near_misses import NearMisses, obstacles

#: In search distances, how far a tip may be carried straight on.
_LONGEST_EXTENSION = 3
_LEAST_SLANT = np.sin(np.radians(WIDEST_WEDGE))

_WHOLE_LINE = "Cutting it back would remove the whole line."
_NO_END = "The line doubles back here, so it has no end to move."
_OWN_LINE = "What it nearly meets is its own line."
_PARALLEL = "It runs beside what it misses, not towards it, so a link would invent a node."
_AWAY = "It points away from what it misses, so a link would invent a node."
_TOUCHES = "It lies within the tolerance already."


@dataclass(frozen=True, eq=False)
class TipPlan:
    """A row for each near miss. The rest of a line stays put, since others may abut it."""

    misses: NearMisses
    #: The input line and which end of it, 0 or 1; the input line that it misses, or -1.
    source: Ints
    side: Ints
    missed: Ints
    #: For a tip that stops short: where the line leaves its old course, and where it then ends.
    knee: Floats
    new_tip: Floats
    #: Why it is left; empty if it is not.
    reason: np.ndarray
    #: Whether to see first what becomes of a neighbour.
    waits: Bools

    @classmethod
    def of(
        cls, draft: Draft, source: Ints, network: Network, misses: NearMisses, distance: float
    ) -> TipPlan:
        """`source` has the input line of each of the network's traces."""
        lines, line = draft.lines, draft.position(source[misses.trace])
        side = 1 * (norm(lines.last[line] - misses.xy) < norm(lines.first[line] - misses.xy))
        tip, reach = rows(lines.ends, 2 * line + side), network.tolerance + network.window.noise
        stroke = tip - rows(lines.beside_ends, 2 * line + side)
        heading, over = unit(stroke), misses.overshoot > 0
        ahead, hit = _first_hit(misses, network, tip, heading, distance)
        goes_on = ahead > 0
        new_tip = np.where(goes_on[:, None], tip + ahead[:, None] * heading, misses.foot)
        branch = np.where(goes_on, hit, misses.target_branch)
        missed = np.where(branch < 0, -1, source[network.topology.trace[branch]])

        step = new_tip - tip
        length, onwards = norm(step), dot(step, heading)
        # A tip that has just passed the nearest place turns off there, or it would make a spike.
        back = np.where(onwards < -0.15 * length, -onwards, 0.0)
        room = np.minimum(norm(stroke), network.topology.length[misses.branch]) - reach
        course = misses.target.vector / misses.target.length[:, None]
        is_parallel = np.abs(cross(heading, course)) < 0.17
        # Beside the other line, it need only draw nearer. Beyond its end, it must point at it.
        is_abreast = np.abs(dot(step, course)) <= 0.1 * length
        least = np.where(is_abreast, _LEAST_SLANT, 0.7)
        reason = np.select(
            [
                norm(tip - misses.xy) > 4 * reach,
                over & (sums(line, misses.overshoot, 0)[line] >= 0.99 * lines.length[line]),
                over & (misses.overshoot <= reach / 2),
                over,
                length <= reach / 2,
                missed == source[misses.trace],
                is_parallel & (onwards <= least * length),
                (onwards <= -0.5 * length) | ((back > 0) & (back >= room)),
            ],
            [_NO_END, _WHOLE_LINE, _TOUCHES, "", _TOUCHES, _OWN_LINE, _PARALLEL, _AWAY],
            "",
        ).astype(object)
        cost = length + _LONGEST_EXTENSION * distance * ~goes_on
        waits = _waiting(misses, branch, reason == "", cost, distance)
        knee = tip - back[:, None] * heading
        return cls(misses, source[misses.trace], side, missed, knee, new_tip, reason, waits)

    def carry_out(self, draft: Draft, changed: Ints, noise: float) -> None:
        """Move the tips, except on or towards input lines that have `changed` since the plan."""
        misses = self.misses
        ready = (self.reason == "") & ~self.waits
        ready &= ~np.isin(self.source, changed) & ~np.isin(self.missed, changed)
        end, over = 2 * draft.position(self.source) + self.side, misses.overshoot > 0
        draft.cut_back("overshoot", end[ready & over], misses.overshoot[ready & over], noise)

        short = ready & ~over
        end, new_tip, tip = end[short], self.new_tip[short], misses.xy[short]
        moved, line = np.unique(end // 2, return_inverse=True)
        lines, own_end = draft.lines.take(moved), 2 * line + end % 2
        places = np.column_stack([lines.offsets[:-1], lines.offsets[1:]]).ravel()
        put_rows(lines.xy, places[own_end] - end % 2, self.knee[short])
        ends = lines.ends
        ends[own_end] = new_tip
        draft.reshape(
            Faults(misses.kind[short], tip, end // 2, norm(new_tip - tip)),
            Lines(
                np.insert(lines.xy, places, ends, axis=0),
                lines.offsets + 2 * np.arange(len(lines) + 1),
            ),
        )


def _first_hit(
    misses: NearMisses, network: Network, tip: Floats, heading: Floats, distance: float
) -> tuple[Floats, Ints]:
    """Return how far ahead each tip first runs into what it nearly meets, or 0; and the branch."""
    segments, branch = obstacles(network)
    reach = network.tolerance / 2 + network.window.noise
    ray = Segments(tip, tip + _LONGEST_EXTENSION * distance * heading)
    row, near = near_pairs_between(ray, segments, reach)
    sine = cross(rows(heading, row), segments[near].vector) / segments[near].length
    some = (np.abs(sine) > _LEAST_SLANT) & (branch[near] != misses.branch[row])
    row, sine, segments, branch = row[some], sine[some], segments[near[some]], branch[near[some]]
    towards, length = segments.start - rows(tip, row), segments.length
    ahead = cross(towards, segments.vector) / length / sine
    along = cross(towards, rows(heading, row)) / sine
    is_hit = (ahead > 0) & (ahead <= _LONGEST_EXTENSION * distance)
    is_hit &= (along >= -reach) & (along <= length + reach)
    first = np.full(len(tip), np.inf)
    np.minimum.at(first, row[is_hit], ahead[is_hit])
    trace = np.append(network.topology.trace, -1)
    is_missed = trace[branch] == trace[misses.target_branch[row]]
    is_missed |= segments.project(rows(tip, row))[1] <= distance
    hits = np.flatnonzero(is_hit & is_missed & (ahead <= first[row] + reach))
    hits = hits[np.lexsort((ahead[hits], row[hits]))]
    hits = hits[run_starts(row[hits])]
    found, struck = np.zeros(len(tip)), np.zeros(len(tip), dtype=np.intp)
    found[row[hits]], struck[row[hits]] = ahead[hits], branch[hits]
    return found, struck


def _waiting(
    misses: NearMisses, target: Ints, moves: Bools, cost: Floats, distance: float
) -> Bools:
    """Mark the tips whose gap another tip's move may close, or whose target may be cut away."""
    own, over = misses.branch, misses.overshoot > 0
    waits = ~over & np.isin(target, own[over & moves])
    short = np.flatnonzero(moves & ~over & ~waits)
    pairs = cKDTree(misses.xy[short]).query_pairs(
        2 * _LONGEST_EXTENSION * distance, output_type="ndarray"
    )
    a, b = short[pairs.T]
    miss_each_other = (target[a] == own[b]) & (target[b] == own[a])
    are_one_short_line = (own[a] == own[b]) & (target[a] == target[b])
    waits[np.where(cost[a] > cost[b], a, b)[miss_each_other | are_one_short_line]] = True
    return waits
