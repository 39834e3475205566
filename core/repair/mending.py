"""Mend the digitising errors that can be mended without guessing, and list the rest."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..geometry.lines import Lines
from ..geometry.window import Window
from ..network.continuations import NEARLY_STRAIGHT
from ..network.network import Network
from .alongside import traces_side_by_side
from .digitising_errors import (
    NO_FAULTS,
    Faults,
    catalogue,
    checked_distance,
)
from .draft import Draft
from .joining import join_segments
from .kinks import flatten_loops, flatten_spikes
from .near_misses import near_misses, search_distance
from .reasons import lapsed_count, reasons_for
from .repeats import cut_overlaps, remove_twins
from .tips import TipPlan

#: A little over 45°, so that rounding does not decide on maps that were traced on pixels.
_LARGEST_CORNER = 45.01
_MOST_ROUNDS = 40


@dataclass(frozen=True, eq=False)
class Repair:
    #: Whole, not clipped to the window, and the input line that each came from.
    lines: Lines
    source: Ints
    #: What was changed, with the size of each change.
    changes: Faults
    #: The largest search distance that was used. A default one follows the map as it is mended.
    distance: float
    before: Network
    after: Network
    #: The length that each change added; negative if it took some away.
    length_change: Floats = field(default_factory=lambda: np.zeros(0))
    #: What checking finds before and after, and why each was left. `line` is the input line.
    found: Faults = NO_FAULTS
    left: Faults = NO_FAULTS
    reasons: tuple[str, ...] = ()
    #: How many are neither mended nor found again, since the default distance has shifted.
    lapsed: int = 0


def repair_traces(
    lines: Lines,
    network: Network,
    distance: float | None = None,
    *,
    join: bool = True,
    remove_side_by_side: bool = False,
    progress: Progress = silent,
) -> Repair:
    """Mend the lines that a network was made from, moving nothing much further than `distance`.

    No line is split. One change can call for another, so the work goes on until a round changes
    nothing. Each round chooses the defaults anew, as a second repair would: it finds nothing to do.
    """
    reach = first_reach = largest = checked_distance(distance, network)
    draft, after, numbers = Draft(lines), network, np.arange(len(lines))
    misses = near_misses(network, reach, stage(progress, 0, 0.1))
    beside = traces_side_by_side(network, reach, stage(progress, 0.1, 0.2))
    found = left = catalogue(lines, network, misses, beside)
    for done in range(_MOST_ROUNDS + 1):
        share = stage(progress, 0.9 - 0.7 * 0.5**done, 0.9 - 0.35 * 0.5**done)
        visible, count = numbers[after.source], len(draft.changes)
        plan = TipPlan.of(draft, visible, after, misses, reach)
        if done == _MOST_ROUNDS:
            break
        touch = after.tolerance + after.window.noise
        if remove_side_by_side:
            remove_twins(draft, visible, reach, touch, stage(share, 0, 0.1))
        cut_overlaps(draft, lines, numbers, after, stage(share, 0.1, 0.2))
        flatten_loops(draft, reach, touch)
        flatten_spikes(draft, reach, touch)
        plan.carry_out(draft, draft.changes.line[count:], after.window.noise)
        if join:
            _join(draft, after.tolerance, stage(share, 0.2, 0.3))
        if len(draft.changes) == count and len(draft.lines) == len(lines):
            break
        lines, numbers = draft.lines, draft.source
        after = _network_like(network, lines, stage(share, 0.3, 0.8))
        reach = search_distance(after) if distance is None else distance
        misses, largest = near_misses(after, reach, stage(share, 0.8, 1)), max(largest, reach)

    if after is not network:
        beside = traces_side_by_side(after, reach, stage(progress, 0.9, 1))
        left = catalogue(lines, after, misses, beside).renumbered(numbers)
    reasons = reasons_for(
        left, plan.reason, beside.is_whole, join=join, remove_twins=remove_side_by_side
    )
    return Repair(
        lines=draft.lines,
        source=draft.source,
        changes=draft.changes,
        distance=largest,
        before=network,
        after=after,
        length_change=draft.length_change,
        found=found,
        left=left,
        reasons=tuple(reasons),
        lapsed=0 if reach == first_reach else lapsed_count(found, left, draft, after, first_reach),
    )


def _network_like(network: Network, lines: Lines, progress: Progress) -> Network:
    """Return the network that the same settings give for other lines."""
    tolerance = None if network.has_default_tolerance else network.tolerance
    window = network.window
    if window.is_guess:
        # What is left may lie on one straight line, which has no hull.
        with suppress(FracPatternError):
            window = Window.given_or_hull(None, lines.xy)[0]
    return Network.from_lines(lines, window, tolerance=tolerance, sets="none", progress=progress)


def _join(draft: Draft, tolerance: float, progress: Progress) -> None:
    draft.join(
        join_segments(
            draft.lines,
            tolerance=tolerance,
            largest_bend=NEARLY_STRAIGHT,
            largest_corner=_LARGEST_CORNER,
            progress=progress,
        )
    )
