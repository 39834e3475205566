"""Give traces random positions, keeping their shapes and azimuths.

In a wholly random network, a whole trace is equally likely anywhere that it fits, and a cut one
anywhere that its cut end meets the boundary. Drawing from just that law keeps the number of traces,
their total length and the intensity near the boundary, and makes a test against it exact.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, rows, run_starts
from ..base.progress import Progress
from ..geometry.clip import clip, fits
from ..geometry.lines import Lines
from ..geometry.vectors import cross, norm
from ..geometry.window import Window
from .set_surfaces import SetSurfaces

#: Positions tried for a trace in each round. One that fits nowhere else stays where it is.
_TRIES = (2, 16, 200)
#: A surface turns down most places on the boundary, so cut traces get this many times the tries.
_MORE_WHEN_CUT = 6
_MOST_STRETCH = 0.2


def shuffled_lines(
    lines: Lines,
    is_cut: Bools,
    window: Window,
    rng: np.random.Generator,
    progress: Progress,
    surfaces: SetSurfaces | None = None,
) -> Lines:
    """Move every line. One cut at both ends is also scaled a little, to span the window again.

    With `surfaces`, each position is also weighted by the intensity at the line's centre.
    """
    by_last, spans = is_cut[:, 1], is_cut.all(axis=1)
    anchor_vertex = np.where(by_last, lines.offsets[1:] - 1, lines.offsets[:-1])
    anchor = rows(lines.xy, anchor_vertex)
    chord = np.where(by_last[:, None], lines.first, lines.last) - anchor
    inward = rows(lines.xy, anchor_vertex + np.where(by_last, -1, 1)) - anchor
    inward /= norm(inward)[:, None]
    relative = lines.shifted(-anchor)

    def placed(line: Ints, place: Floats, scale: Floats) -> Lines:
        some = relative.take(line)
        return Lines(some.xy * scale[some.vertex_line, None], some.offsets).shifted(place)

    new_anchor, new_scale = anchor.copy(), np.ones(len(lines))
    waiting = ~spans | (norm(chord) > window.noise)
    effort = np.where(is_cut.any(axis=1) & (surfaces is not None), _MORE_WHEN_CUT, 1)
    for done, tries in enumerate(_TRIES):
        progress(done / len(_TRIES))
        if not waiting.any():
            break
        line = np.repeat(np.flatnonzero(waiting), tries * effort[waiting])
        cut = is_cut[line, 0] | by_last[line]
        place, scale, hopeful = np.empty((len(line), 2)), np.ones(len(line)), ~cut
        if surfaces is None:
            place[~cut] = window.sample(np.count_nonzero(~cut), rng)
        place[cut], hopeful[cut] = _boundary_places(window, inward[line[cut]], rng)
        if surfaces is not None:
            half = rows(chord, line) / 2
            place[~cut] = surfaces.centres(line[~cut], rng) - half[~cut]
            hopeful[cut] &= surfaces.accept(line[cut], place[cut] + half[cut], rng)
        across = np.flatnonzero(hopeful & spans[line])
        scale[across] = _scale_to_span(window, place[across], rows(chord, line[across]))
        # Most bad positions fail at the far end, which is far cheaper to test than the whole line.
        fitting_end = window.locator.contains(place + rows(chord, line))
        found = np.flatnonzero(hopeful & np.where(spans[line], scale > 0, fitting_end))
        found = found[fits(placed(line[found], rows(place, found), scale[found]), window)]
        found = found[run_starts(line[found])]
        new_anchor[line[found]], new_scale[line[found]] = place[found], scale[found]
        waiting[line[found]] = False
    return placed(np.arange(len(lines)), new_anchor, new_scale)


def _scale_to_span(window: Window, place: Floats, chord: Floats) -> Floats:
    """Return the factor that takes each chord to the far boundary; 0 if too great."""
    scale, end = np.zeros(len(place)), place + (1 + _MOST_STRETCH) * chord
    # Most chords leave the window too soon, or end far from its boundary.
    least = place + (1 - _MOST_STRETCH) * (1 - 1e-9) * chord
    box = np.minimum(least, end), np.maximum(least, end)
    tried = np.flatnonzero(window.locator.contains(least) & window.locator.may_touch_boundary(*box))
    if len(tried):
        pieces, source, is_cut = clip(Lines.from_ends(place[tried], end[tried]), window)
        first = np.flatnonzero(run_starts(source) & ~is_cut[:, 0] & is_cut[:, 1])
        scale[tried[source[first]]] = pieces.length[first] / norm(chord)[tried[source[first]]]
    return np.where(scale >= 1 - _MOST_STRETCH, scale, 0)


def _boundary_places(
    window: Window, inward: Floats, rng: np.random.Generator
) -> tuple[Floats, Bools]:
    """Draw places on the boundary, and accept each as often as such a line would cross there."""
    edges = window.rings.segments
    edge = edges[rng.choice(len(edges), size=len(inward), p=edges.length / edges.length.sum())]
    facing = cross(edge.vector, inward) / edge.length
    return edge.at(rng.random(len(inward))), rng.random(len(inward)) < facing
