"""Give traces random positions, keeping their shapes and azimuths.

In a wholly random network, a whole trace is equally likely anywhere that it fits, and a cut one
anywhere that its cut end meets the boundary. Drawing from just that law keeps the number of traces,
their total length and the intensity near the boundary, and makes a test against it exact.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, put_rows, rows, run_starts
from ..base.progress import Progress
from ..geometry.clip import clip, fits
from ..geometry.lines import Lines
from ..geometry.vectors import cross, norm, unit
from ..geometry.window import Window
from .set_surfaces import SetSurfaces

#: Positions tried for a trace in each round. One that fits nowhere else stays where it is.
_TRIES = (2, 16, 200)
#: A surface turns down most places on the boundary, so cut traces get this many times the tries.
_MORE_WHEN_CUT = 6
_MOST_STRETCH = 0.2


class Positions(NamedTuple):
    """For each line, where its anchor lies, and the factor on its size."""

    anchor: Floats
    scale: Floats


def shuffled_lines(
    lines: Lines,
    is_cut: Bools,
    window: Window,
    rng: np.random.Generator,
    progress: Progress,
    surfaces: SetSurfaces | None = None,
) -> Lines:
    """Move every line. With `surfaces`, positions are weighted by the intensity at its centre."""
    shuffler = Shuffler(lines, is_cut, window, surfaces)
    return shuffler.lines(*shuffler.places(1, rng, progress))


class Shuffler:
    """Places lines by an anchor, which is a cut end if they have one.

    A line that is cut at both ends is also scaled a little, to span the window again.
    """

    def __init__(
        self, lines: Lines, is_cut: Bools, window: Window, surfaces: SetSurfaces | None = None
    ) -> None:
        self._window, self._surfaces = window, surfaces
        by_last = is_cut[:, 1]
        self._is_cut, self._spans = is_cut.any(axis=1), is_cut.all(axis=1)
        anchor_vertex = np.where(by_last, lines.offsets[1:] - 1, lines.offsets[:-1])
        self._anchor = rows(lines.xy, anchor_vertex)
        self._chord = np.where(by_last[:, None], lines.first, lines.last) - self._anchor
        inward = rows(lines.xy, anchor_vertex + np.where(by_last, -1, 1)) - self._anchor
        self._inward = unit(inward)
        self._relative = relative = lines.shifted(-self._anchor)
        self._box = [end.reduceat(relative.xy, lines.offsets[:-1]) for end in (np.fmin, np.fmax)]

    @property
    def as_given(self) -> Positions:
        return Positions(self._anchor, np.ones(len(self._anchor)))

    def lines(self, places: Positions) -> Lines:
        return _placed(self._relative, places)

    def places(self, copies: int, rng: np.random.Generator, progress: Progress) -> list[Positions]:
        """Place several copies of the map at once, which on a small map costs little more."""
        count = len(self._anchor)
        anchor, scale = np.tile(self._anchor, (copies, 1)), np.ones(copies * count)
        waiting = np.tile(~self._spans | (norm(self._chord) > self._window.noise), copies)
        effort = np.where(self._is_cut & (self._surfaces is not None), _MORE_WHEN_CUT, 1)
        for done, tries in enumerate(_TRIES):
            progress(done / len(_TRIES))
            slot = np.flatnonzero(waiting)
            if not len(slot):
                break
            line, each = slot % count, tries * effort.take(slot % count)
            slot, line = np.repeat(slot, each), np.repeat(line, each)
            place, hopeful = self._proposals(line, rng)
            # The first position that fits is taken, so the later ones seldom need a test.
            first = run_starts(slot.take(hopeful))
            for some in (hopeful[first], hopeful[~first]):
                some = some[waiting.take(slot.take(some))]
                factor = self._fitting_scale(line.take(some), rows(place, some))
                fitting = np.flatnonzero(factor)
                fitting = fitting[run_starts(slot.take(some[fitting]))]
                found = slot.take(some[fitting])
                put_rows(anchor, found, rows(place, some[fitting]))
                scale[found], waiting[found] = factor[fitting], False
        return list(map(Positions, np.split(anchor, copies), np.split(scale, copies)))

    def _proposals(self, line: Ints, rng: np.random.Generator) -> tuple[Floats, Ints]:
        """Draw a place for each line, and say which of them are worth a test."""
        window, surfaces, is_cut = self._window, self._surfaces, self._is_cut.take(line)
        whole, cut = np.flatnonzero(~is_cut), np.flatnonzero(is_cut)
        place, is_hopeful = np.empty((len(line), 2)), ~is_cut
        if surfaces is None:
            put_rows(place, whole, window.sample(len(whole), rng))
        on_boundary, is_hopeful[cut] = _boundary_places(window, rows(self._inward, line[cut]), rng)
        put_rows(place, cut, on_boundary)
        if surfaces is not None:
            half = rows(self._chord, line) / 2
            put_rows(place, whole, surfaces.centres(line[whole], rng) - half[whole])
            is_hopeful[cut] &= surfaces.accept(line[cut], on_boundary + half[cut], rng)
        return place, np.flatnonzero(is_hopeful)

    def _fitting_scale(self, line: Ints, place: Floats) -> Floats:
        """Return the factor with which each line fits at its place; 0 if it does not fit."""
        window, locator = self._window, self._window.locator
        chord, across = rows(self._chord, line), np.flatnonzero(self._spans.take(line))
        # Most bad positions fail at the far end, which is far cheaper to test than the whole line.
        scale = locator.contains(place + chord).astype(float)
        if len(across):
            scale[across] = _scale_to_span(window, rows(place, across), rows(chord, across))
        low, high = (place + rows(corner, line) for corner in self._box)
        unsure = np.flatnonzero(locator.may_touch_boundary(low, high, window.noise) & (scale > 0))
        if len(unsure):
            some = Positions(rows(place, unsure), scale.take(unsure))
            scale[unsure] *= fits(_placed(self._relative.take(line.take(unsure)), some), window)
        return scale


def _placed(relative: Lines, places: Positions) -> Lines:
    xy = relative.xy * places.scale.take(relative.vertex_line)[:, None]
    xy += rows(places.anchor, relative.vertex_line)
    return Lines(xy, relative.offsets)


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
