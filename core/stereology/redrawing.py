"""What a hole or a map would show of a model. Only the discs that can reach it are drawn."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from ..discs.fitted import FittedDiscs, FittedSet
from ..discs.margins import within_reach
from ..discs.model import MOST_DISCS, DiscSet
from ..discs.sections import chords
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..poles.axes import cosines
from .observations import HoleLog, Outcrop


class Picks(NamedTuple):
    depth: Floats
    normals: Floats


class Traces(NamedTuple):
    lines: Lines
    cut_ends: Ints


def drilled(model: FittedDiscs, hole: HoleLog, rng: np.random.Generator) -> Picks:
    """A hole meets a disc in proportion to the area that it turns to it, whatever its size."""
    length = hole.length * hole.oriented_share
    counts = [int(rng.poisson(min(one.p32 * length, MOST_DISCS))) for one in model.sets]
    normals = np.vstack([_normals(one, count, rng) for one, count in zip(model.sets, counts)])
    place = rng.random(len(normals))
    direction = hole.stretches[(place * len(hole.stretches)).astype(np.intp)]
    is_met = rng.random(len(normals)) < cosines(normals, direction)
    return Picks(hole.start + hole.length * place[is_met], normals[is_met])


def cut(model: FittedDiscs, outcrop: Outcrop, rng: np.random.Generator) -> Traces:
    """Cut the discs within reach of the window's bounding box, and clip their traces."""
    window, ends = outcrop.network.window, []
    sides = np.append(window.high - window.low, 0)
    for one in model.sets:
        size, centre = within_reach(one.size or 0.0, one.p30, sides, rng)
        normal = _normals(one, len(size), rng) @ outcrop.axes.T
        middle, along, half = chords(centre, normal, size / 2, np.zeros(3), np.eye(3)[2])
        reach = (half[:, None] * along)[half > 0, :2]
        ends.append(middle[half > 0, None, :2] + np.stack([-reach, reach], axis=1) + window.low)
    lines = Lines.from_ends(*np.vstack(ends).transpose(1, 0, 2)).without_repeats()[0]
    if not len(lines):
        return Traces(lines, np.empty(0, np.intp))
    visible, _, is_cut = clip(lines, window)
    return Traces(visible, is_cut.sum(axis=1))


def _normals(one: FittedSet, count: int, rng: np.random.Generator) -> Floats:
    return DiscSet(fisher=one.orientation).normals(count, rng)
