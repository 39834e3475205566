"""Traces and ground, cut into pieces along which the distance from the features changes evenly."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..base.arrays import Floats, Ints, expand
from ..base.progress import Progress, silent
from ..geometry.clip import clip
from ..geometry.cutting import Fragments
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import direction_of
from ..network.network import Network
from .features import Features

#: A piece is no longer than this share of its distance, down to the finest share of the map.
_BEND, _FINEST = 0.25, 1 / 2000
_HATCH_LINES, _BATCH = 120, 50_000


@dataclass(frozen=True, eq=False)
class Pieces:
    line: Ints
    #: The length, or the area, that each stands for.
    size: Floats
    near: Floats
    far: Floats
    side: Ints
    #: It rises along the features.
    place: Floats

    def __getitem__(self, some: np.ndarray) -> Pieces:
        return Pieces(*(getattr(self, field.name)[some] for field in fields(self)))

    def binned(self, edges: Floats) -> tuple[Ints, Ints, Floats]:
        """Share the pieces out between bins, and return each part's piece, bin and size."""
        first = np.maximum(np.searchsorted(edges, self.near, "right") - 1, 0)
        last = np.minimum(np.searchsorted(edges, self.far, "right") - 1, len(edges) - 2)
        piece, bin_ = expand(first, np.maximum(last - first + 1, 0))
        near, far = self.near[piece], self.far[piece]
        inside = np.minimum(far, edges[bin_ + 1]) - np.maximum(near, edges[bin_])
        share = np.divide(inside, far - near, out=np.ones(len(piece)), where=far > near)
        return piece, bin_, self.size[piece] * share


def cut(
    lines: Lines, weight: Floats, features: Features, longest: float, progress: Progress = silent
) -> Pieces:
    """Halve the segments until they are short enough. `weight` is each line's size per length."""
    finest, found = min(_FINEST * np.sqrt(features.window.area), longest), []
    whole = _parted(lines, features)
    for start in range(0, len(whole.line), _BATCH):
        some = np.arange(start, min(start + _BATCH, len(whole.line)))
        segments, line = whole.segments[some], whole.line[some]
        a, b = (features.locate(xy)[0] for xy in (segments.start, segments.end))
        while True:
            progress(start / len(whole.line))
            near, length = np.minimum(a, b), segments.length
            middle = (segments.start + segments.end) / 2
            done = length <= np.clip(_BEND * near, finest, longest)
            size, far = length * weight[line], np.maximum(a, b)
            kept = (values[done] for values in (line, size, near, far))
            found.append((*kept, *features.sides_and_places(middle[done])))
            if done.all():
                break
            rest, middle = segments[~done], middle[~done]
            between = features.locate(middle)[0]
            segments = Segments(rest.start, middle).followed_by(Segments(middle, rest.end))
            a, b = np.append(a[~done], between), np.append(between, b[~done])
            line = np.tile(line[~done], 2)
    return Pieces(*map(np.concatenate, zip(*found)))


def _parted(lines: Lines, features: Features) -> Fragments:
    """Cut the lines where they cross the features, so that no piece lies on both sides."""
    theirs, noise = features.lines.segments, features.window.noise
    if features.is_points:
        return Fragments(lines.segments, np.arange(len(lines.segments)), lines.segment_line)
    ours, other = near_pairs_between(lines.segments, theirs, noise)
    crossing, share, _ = lines.segments[ours].crossings(theirs[other], noise)
    return Fragments.of(lines, ours[crossing], share, noise)


def ground_pieces(features: Features, progress: Progress = silent) -> Pieces:
    """Stand in for the window by a hatching, which measures even the narrowest band."""
    window = features.window
    centre, radius = (window.low + window.high) / 2, np.hypot(*(window.high - window.low)) / 2
    spacing = max(np.sqrt(window.area) / _HATCH_LINES, radius / 100_000)
    offsets = np.arange(-radius + spacing / 2, radius, spacing)[:, None]
    first, second = direction_of(features.azimuth + np.array([47.0, 137.0]))
    middles = centre + np.vstack([offsets * second, offsets * first])
    half = radius * np.repeat([first, second], len(offsets), axis=0)
    hatching = clip(Lines.from_ends(middles - half, middles + half), window)[0]
    weight = np.full(len(hatching), window.area / hatching.length.sum())
    return cut(hatching, weight, features, np.sqrt(window.area) / 12, progress)


def trace_pieces(
    network: Network, features: Features, longest: float, progress: Progress
) -> Pieces:
    traces = network.traces
    # A stretch that was drawn twice counts once.
    weight = network.topology.counted_length / traces.length
    return cut(traces.lines, weight, features, longest, progress)
