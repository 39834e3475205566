"""Why repair leaves a digitising error as it is."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Bools, Floats
from ..network.network import Network
from .alongside import traces_side_by_side
from .digitising_errors import Faults
from .draft import Draft
from .kinks import SPIKE_TURN
from .near_misses import near_misses

_BY_KIND = {
    "duplicate": "It copies another line only in part, and cutting that out would split it.",
    "overlap": "Cutting the stretch out would split a line. It counts once as it is.",
    "self-crossing": "The loop is over six search distances long, or is the whole line.",
    "repeated crossing": "Only the outcrop can show whether these are two fractures.",
    "end-to-end join": "The lines turn too much where they meet to be surely one fracture.",
    "crowded junction": "Only the outcrop can show which of the traces really meet.",
    "spike": "Both sides are longer than the search distance, or it is the whole line.",
    "side by side": "The shorter line goes on elsewhere, so the two may be close joints.",
}
_BLUNT = "It turns by 135° or less, so it may be a real bend."
_NOT_JOINED = "Joining was switched off."
_NOT_REMOVED = "They may be close joints, so the shorter line is removed only on request."
_UNSETTLED = "Mending it kept disturbing the lines around it."


def reasons_for(
    left: Faults, of_tips: np.ndarray, is_twin: Bools, *, join: bool, remove_twins: bool
) -> np.ndarray:
    """Return a sentence for each error. The near misses come first, and `of_tips` has theirs.

    `is_twin` says for each side-by-side line whether all that is visible of it lies alongside.
    """
    reason = np.array([_BY_KIND.get(kind, "") for kind in left.kind], dtype=object)
    reason[: len(of_tips)] = of_tips
    reason[(left.kind == "spike") & (left.size <= SPIKE_TURN)] = _BLUNT
    if not join:
        reason[left.kind == "end-to-end join"] = _NOT_JOINED
    if not remove_twins:
        reason[np.flatnonzero(left.kind == "side by side")[is_twin]] = _NOT_REMOVED
    reason[reason == ""] = _UNSETTLED
    return reason


def lapsed_count(found: Faults, left: Faults, draft: Draft, after: Network, distance: float) -> int:
    """Count what was `found` at one distance, is still there, but is not `left` at another."""
    count = 0
    for kinds, search in (
        (("undershoot", "overshoot", "misses the boundary"), _tips_near),
        (("side by side",), _places_alongside),
    ):
        places = found.xy[np.isin(found.kind, kinds)]
        for listed in (left, draft.changes):
            places = places[~_among(places, listed.xy, distance)]
        if len(places):
            count += np.count_nonzero(_among(places, search(after, distance), distance))
    return int(count)


def _tips_near(network: Network, distance: float) -> Floats:
    return near_misses(network, distance).xy


def _places_alongside(network: Network, distance: float) -> Floats:
    return traces_side_by_side(network, distance).xy


def _among(places: Floats, others: Floats, distance: float) -> Bools:
    return cKDTree(others).query(places)[0] <= distance
