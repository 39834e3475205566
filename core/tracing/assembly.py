"""From the centre lines of all tiles to whole traces, step by step."""

from __future__ import annotations

from functools import partial
from typing import Callable

import numpy as np

from ..base.arrays import Ints
from ..base.progress import Progress
from . import gaps, junctions
from .branches import Branches
from .marks import Rules
from .pruning import pruned, without_tails
from .running_on import whole_traces


def assembled(pieces: list[Branches], rules: Rules, progress: Progress) -> tuple[Branches, Ints]:
    """Return whole traces, and which of their ends are free. The list is emptied, for memory."""
    branches = Branches.together(pieces).in_order()
    pieces.clear()
    # Faint pieces may join up before they are judged. What is left is then bridged more boldly.
    steps: list[Callable[[Branches, Rules], Branches]] = [
        partial(pruned, least_branch=rules.piece / 2, least_cluster=rules.piece),
        gaps.bridged,
        partial(pruned, least_branch=0.8 * rules.branch, least_cluster=rules.branch),
        gaps.abutted,
        partial(pruned, least_branch=rules.branch, least_cluster=rules.cluster),
        junctions.with_corners,
        without_tails,
        partial(gaps.bridged, is_bold=True),
        partial(gaps.abutted, is_bold=True),
        partial(pruned, least_branch=rules.branch, least_cluster=rules.cluster),
        junctions.with_crossings,
        junctions.with_corners,
        junctions.straightened,
    ]
    for done, step in enumerate(steps):
        progress(done / len(steps))
        branches = step(branches, rules) if len(branches) else branches
    if not len(branches):
        return branches, np.empty(0, dtype=np.intp)
    traces = whole_traces(branches)
    return traces, np.flatnonzero(np.bincount(branches.end_node)[traces.end_node] == 1)
