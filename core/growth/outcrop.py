"""A simulated map while it grows: its segments, and which tip abuts which of them."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints
from .corridor_bands import random_bands
from .grain import Grain
from .grids import SegmentGrid
from .plane import Points, unit
from .rock import Batch, Rock
from .site import Site

#: In place of a host: a tip that may still grow on, one that must stay, and one that must abut.
FREE, HELD, OWED = -1, -2, -3


class Outcrop:
    def __init__(self, site: Site, rng: np.random.Generator) -> None:
        corridors = [
            random_bands(one.corridors, one.strike, site, rng) if one.corridors else None
            for one in site.families
        ]
        self.grains = [Grain(one, complex(*site.window.low), rng) for one in site.families]
        self.rock, self.grid = Rock(site, corridors), SegmentGrid(site.window, site.cell)
        #: The trace of each segment, in order along it, and its length if it lies in the window.
        self.segment_trace, self.segment_length = np.empty(0, np.intp), np.empty(0)
        self.generation = np.empty(0, np.intp)
        #: For the first tips, and below for the last: the segment abutted, and where on it.
        self.host, self.along_host = np.empty((2, 0), np.intp), np.empty((2, 0))

    def add(
        self,
        generation: int,
        family: int,
        batch: Batch,
        segments: tuple[Points, Points, Ints],
        host: Ints,
        along_host: Floats,
    ) -> None:
        start, vector, trace = segments
        if not len(trace):
            return
        inside = self.rock.site.contains(start + np.array([[0.1], [0.5], [0.9]]) * vector)
        self.segment_trace = np.append(self.segment_trace, trace + len(self.rock))
        self.segment_length = np.append(self.segment_length, np.abs(vector) * inside.any(axis=0))
        self.generation = np.append(self.generation, np.full(len(batch.first), generation))
        self.host = np.hstack([self.host, host])
        self.along_host = np.hstack([self.along_host, along_host])
        self.grid.add(start, vector)
        self.rock.add(family, batch, start, vector)

    def tip_segments(self, tips: Ints) -> tuple[Ints, Points]:
        """Return the segment at each tip, and the direction in which it would grow on."""
        is_last = tips >= len(self.rock)
        segment = self.segment_trace.searchsorted(tips + is_last * (1 - len(self.rock))) - is_last
        return segment, unit(self.grid.vector.take(segment)) * np.where(is_last, 1, -1)
