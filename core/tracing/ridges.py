"""Evidence for thin straight valleys in a picture, at one scale.

A short stretch counts by how much darker it is than the darker of its two sides, so the edge of a
shadow counts for nothing. That is measured against the rock's own texture in the same place and
direction, capped, and averaged along the line, so one dark grain counts for little.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from .filters import around, blurred, grown
from .picture import Pixels

#: Pixels in a stretch, and from its middle to its sides.
_STRETCH, _SIDE = 5, 2.2
#: In units of the texture: the most that a stretch counts for and against a line.
_FOR, _AGAINST = 3.5, -0.7
#: What plain rock counts on average, and so does ground that has no data.
_PLAIN = -0.3
#: The share of the depth across a stretch that is taken off, since a blotch is deep every way.
_BLOTCH = 0.4
#: A line gains by this share of the evidence, up to one unit, that lies so many pixels further on.
_CONTEXT, _FURTHER = 0.6, 22
_PAD = 24


@dataclass(frozen=True)
class Scale:
    #: The picture is halved so many times.
    level: int
    directions: int
    #: How many stretches make a line, and whether it gains by what lies further on.
    stretches: int
    looks_further: bool
    #: The least and the most that the texture is taken to be, as a share of the brightness.
    texture: tuple[float, float]


#: The side, in the picture's own pixels, of the blocks in which the texture is measured.
BLOCK = 32


def valleys(light: Pixels, scale: Scale, progress: Progress) -> tuple[Pixels, Pixels]:
    """Return the evidence, from 0 to 1, and the depth of the valley, each in its best direction.

    The picture, which is already halved, must be made of whole blocks.
    """
    search = _Search(light, scale)
    first, second = np.zeros((2, search.size), np.float32)
    for number in range(scale.directions // 2):
        progress(2 * number / scale.directions)
        angle = np.pi * number / scale.directions
        ahead = np.array([np.cos(angle), np.sin(angle)])
        search.measure(ahead, first)
        search.measure(_left_of(ahead), second)
        search.gather(ahead, first, second)
        search.gather(_left_of(ahead), second, first)
    evidence = search.inner(search.best) / np.float32(_FOR * scale.stretches)
    return np.minimum(evidence, 1), search.inner(search.deepest).copy()


def _left_of(way: Floats) -> Floats:
    return np.array([-way[1], way[0]])


class _Search:
    """Works on flat arrays, in which a shift is a slice. What wraps round lands in the padding."""

    def __init__(self, light: Pixels, scale: Scale) -> None:
        padded = grown(np.pad(light, _PAD, constant_values=np.nan), 3)
        padded = (padded + blurred(padded)) / (2 * _STRETCH)
        self._scale, self._stride, self.size = scale, padded.shape[1], padded.size
        self._spare = _PAD * (self._stride + 1)
        self._source, self._work = np.zeros((2, self.size + 2 * self._spare), np.float32)
        self._shifted(self._source, np.zeros(2))[:] = padded.ravel()
        self._along, self._spent, self.best, self.deepest = np.zeros((4, self.size), np.float32)

    def _shifted(self, flat: Pixels, step: Floats) -> Pixels:
        start = self._spare + round(step[1]) * self._stride + round(step[0])
        return flat[start : start + self.size]

    def inner(self, flat: Pixels) -> Pixels:
        return flat.reshape(-1, self._stride)[_PAD:-_PAD, _PAD:-_PAD]

    def measure(self, ahead: Floats, depth: Pixels) -> None:
        """Fill `depth` with that of each stretch, in units of the texture."""
        at, step, side = self._shifted, ahead / np.abs(ahead).max(), _SIDE * _left_of(ahead)
        centre, block = at(self._work, np.zeros(2)), BLOCK >> self._scale.level
        np.add(at(self._source, step), at(self._source, -step), out=centre)
        for k in (-2, 0, 2):
            centre += at(self._source, k * step)
        np.minimum(at(self._work, side), at(self._work, -side), out=depth)
        depth -= centre
        np.fmax(self.deepest, depth, out=self.deepest)
        inner = self.inner(depth)
        gain = 1 / np.clip(_spread(inner, block), *self._scale.texture)
        inner.reshape(len(gain), block, -1)[:] *= gain.repeat(block, axis=1)[:, None]
        depth[np.isnan(depth)] = _PLAIN

    def gather(self, ahead: Floats, depth: Pixels, across: Pixels) -> None:
        """Sum the stretches along a line, and keep the sum where no direction has done better."""
        at, along, spent, count = self._shifted, self._along, self._spent, self._scale.stretches
        own = at(self._work, np.zeros(2))
        np.multiply(across, -_BLOTCH, out=own)
        np.minimum(own, 0, out=own)
        own += depth
        np.maximum(np.minimum(own, _FOR, out=own), _AGAINST, out=own)
        for k in range(1, count // 2 + 1):
            np.add(along if k > 1 else own, at(self._work, k * _STRETCH * ahead), out=along)
            along += at(self._work, -k * _STRETCH * ahead)
        if self._scale.looks_further:
            np.multiply(along, _CONTEXT, out=own)
            np.maximum(np.minimum(own, _CONTEXT * count, out=own), 0, out=own)
            side = _left_of(ahead) / np.abs(ahead).max()  # since a fracture may curve
            np.maximum(at(self._work, side), at(self._work, -side), out=spent)
            np.maximum(spent, own, out=own)
            before, beyond = at(self._work, _FURTHER * ahead), at(self._work, -_FURTHER * ahead)
            along += before
            along += beyond
        # A line must also show at the pixel itself, or it would run on beyond its tip.
        np.minimum(along, np.multiply(depth, 1.5 * count, out=spent), out=along)
        np.maximum(self.best, along, out=self.best)


def _spread(depth: Pixels, block: int) -> Pixels:
    """Return a standard deviation about each block, from quartiles, which fractures hardly move."""
    step = max(block // 8, 1)
    sample, side = depth[step // 2 :: step, step // 2 :: step], block // step
    rows, columns = depth.shape[0] // block, depth.shape[1] // block
    sample = sample.reshape(rows, side, columns, side).swapaxes(1, 2).reshape(rows, columns, -1)
    sample = np.sort(sample, axis=2)
    count = np.count_nonzero(sample == sample, axis=2)
    low, high = (
        np.take_along_axis(sample, (k * count // 4)[..., None], axis=2)[..., 0] for k in (1, 3)
    )
    weight = count.astype(np.float32)
    total = around(np.nan_to_num(high - low) * weight, np.add)
    return total / np.maximum(around(weight, np.add), 1) / np.float32(1.349)
