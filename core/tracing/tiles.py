"""Go through a picture in tiles that overlap by more than any filter reaches."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Callable, TypeVar

import numpy as np

from ..base.progress import Progress, stage
from ..base.threads import in_threads
from .picture import Picture, Pixels

Result = TypeVar("Result")
#: Tiles start at multiples of this, so that every tile sees the same blocks of pixels.
CELL = 64
TILE = 1280
#: Keeps the row and the column of a pixel apart in one number.
ROW = 2**31
#: Files are quickest read in whole rows. Longer ones than this are read in parts.
_LONGEST_STRIP = 24576


@dataclass(frozen=True, eq=False)
class Tile:
    #: With the margin, and the picture's row and column of the first of them.
    values: Pixels
    top: int
    left: int
    #: The part of `values` that this tile answers for.
    core: tuple[slice, slice]


@dataclass(frozen=True)
class Tiling:
    picture: Picture
    #: The part of the picture to go through.
    rows: range
    columns: range
    size: int = TILE

    def each(
        self, job: Callable[[Tile, Progress], Result], margin: int, progress: Progress
    ) -> Iterator[Result]:
        """Yield the job's result for each tile. Each row of the picture is read once, in order."""
        height, width = self.picture.shape
        stride = max(_LONGEST_STRIP // self.size, 1) * self.size
        firsts, tops = self.columns[::stride], self.rows[:: self.size]
        done, count = 0, len(firsts) * len(tops)
        for first in firsts:
            last = min(first + stride, self.columns.stop)
            across = slice(max(first - margin, 0), min(last + margin, width))
            strip = np.empty((0, across.stop - across.start), np.float32)
            stop = max(self.rows.start - margin, 0)
            for top in tops:
                share = stage(progress, done / count, (done + 1) / count)
                bottom, start = min(top + self.size, self.rows.stop), max(top - margin, 0)
                kept = strip[len(strip) - (stop - start) :].copy()
                strip = np.empty((min(bottom + margin, height) - start, kept.shape[1]), np.float32)
                strip[: len(kept)] = kept
                for row in range(stop, start + len(strip), 4 * CELL):
                    share(0)
                    stop = min(row + 4 * CELL, start + len(strip))
                    strip[row - start : stop - start] = self.picture.read(slice(row, stop), across)
                strip[np.isinf(strip)] = np.nan
                tiles = []
                for left in range(first, last, self.size):
                    right, edge = min(left + self.size, last), max(left - margin, 0)
                    core = slice(top - start, bottom - start), slice(left - edge, right - edge)
                    values = strip[:, edge - across.start : right + margin - across.start]
                    tiles.append(Tile(values, start, edge, core))
                yield from in_threads(job, tiles, share)
                del tiles, values
                done += 1
