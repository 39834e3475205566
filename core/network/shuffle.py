"""Give traces random positions, keeping their shapes and azimuths.

In a wholly random network, a whole trace is equally likely anywhere that it fits, and a cut one
anywhere that its cut end meets the boundary. Drawing from just that law keeps the number of traces,
their total length and the intensity near the boundary, and makes a test against it exact.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Bools, Floats, rows, run_starts
from ..geometry.clip import fits
from ..geometry.lines import Lines
from ..geometry.vectors import cross, norm
from ..geometry.window import Window
from ..progress import Progress

#: Positions tried for a trace in each round. One that fits nowhere else stays where it is.
_TRIES = (2, 16, 200)


def shuffled_lines(
    lines: Lines, is_cut: Bools, window: Window, rng: np.random.Generator, progress: Progress
) -> Lines:
    """Move every line but those cut at both ends, which the boundary holds in place."""
    by_last = is_cut[:, 1]
    anchor_vertex = np.where(by_last, lines.offsets[1:] - 1, lines.offsets[:-1])
    anchor = rows(lines.xy, anchor_vertex)
    free_end = np.where(by_last[:, None], lines.first, lines.last)
    inward = rows(lines.xy, anchor_vertex + np.where(by_last, -1, 1)) - anchor
    inward /= norm(inward)[:, None]

    shift = np.zeros((len(lines), 2))
    waiting = ~(is_cut[:, 0] & by_last)
    for done, tries in enumerate(_TRIES):
        progress(done / len(_TRIES))
        line = np.repeat(np.flatnonzero(waiting), tries)
        cut = is_cut[line, 0] | by_last[line]
        place = np.empty((len(line), 2))
        place[~cut] = window.sample(np.count_nonzero(~cut), rng)
        place[cut], met = _boundary_places(window, inward[line[cut]], rng)
        proposed = ~cut
        proposed[cut] = met
        line, move = line[proposed], rows(place, proposed) - rows(anchor, line[proposed])
        # Most bad positions fail at an end, which is far cheaper to test than the whole line.
        hopeful = window.locator.contains(rows(free_end, line) + move)
        line, move = line[hopeful], rows(move, hopeful)
        found = np.flatnonzero(fits(lines.take(line).shifted(move), window))
        found = found[run_starts(line[found])]
        shift[line[found]] = move[found]
        waiting[line[found]] = False
    return lines.shifted(shift)


def _boundary_places(
    window: Window, inward: Floats, rng: np.random.Generator
) -> tuple[Floats, Bools]:
    """Draw places on the boundary, and accept each as often as such a line would cross there."""
    edges = window.rings.segments
    edge = edges[rng.choice(len(edges), size=len(inward), p=edges.length / edges.length.sum())]
    facing = cross(edge.vector, inward) / edge.length
    return edge.at(rng.random(len(inward))), rng.random(len(inward)) < facing
