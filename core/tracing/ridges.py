"""Evidence for thin straight valleys in a picture, at one scale.

A short stretch counts by how much darker it is than the darker of its two sides, so the edge of a
shadow counts for nothing. That is measured against the rock's own texture in the same place and
direction, capped, and averaged along the line, so one dark grain counts for little.
"""

from __future__ import annotations

import numpy as np

from ..base.progress import Progress
from .filters import around, blurred, grown
from .picture import Pixels

#: Pixels in a stretch, and from its middle to its sides.
_STRETCH, _SIDE = 5, 2.8
#: In units of the texture: the most that a stretch counts for and against a line.
_FOR, _AGAINST = 4.0, -1.0
_PAD = 16


def valleys(
    light: Pixels,
    block: int,
    texture: tuple[float, float],
    directions: int,
    stretches: int,
    progress: Progress,
) -> tuple[Pixels, Pixels]:
    """Return the evidence, from 0 to 1, and the depth of the valley, each in its best direction.

    The texture is measured in blocks, which must fill the picture, and kept within two bounds.
    """
    width = light.shape[1]
    smooth = blurred(grown(np.pad(light, _PAD, constant_values=np.nan), 4))
    stride, size = smooth.shape[1], smooth.size
    # Flat arrays, in which a shift is a slice. What wraps round lands in the padding.
    spare = _PAD * (stride + 1)
    source, summed, score = np.zeros((3, size + 2 * spare), np.float32)
    depth, along, best, deepest = np.zeros((4, size), np.float32)

    def shifted(flat: Pixels, step: np.ndarray) -> Pixels:
        start = spare + round(step[1]) * stride + round(step[0])
        return flat[start : start + size]

    def inner(flat: Pixels) -> Pixels:
        return flat.reshape(-1, stride)[_PAD:-_PAD, _PAD:-_PAD]

    here = np.zeros(2)
    shifted(source, here)[:] = smooth.ravel() / _STRETCH
    centre, own = shifted(summed, here), shifted(score, here)
    for number in range(directions):
        progress(number / directions)
        angle = np.pi * number / directions
        ahead = np.array([np.cos(angle), np.sin(angle)])
        side = _SIDE * np.array([-ahead[1], ahead[0]])
        step = ahead / np.abs(ahead).max()
        np.add(shifted(source, step), shifted(source, -step), out=centre)
        for k in (-2, 0, 2):
            centre += shifted(source, k * step)
        np.minimum(shifted(summed, side), shifted(summed, -side), out=depth)
        depth -= centre
        gain = 1 / np.clip(_spread(inner(depth), block), *texture)
        np.fmax(depth, -1e3, out=depth)  # and so no NaN is left
        np.maximum(deepest, depth, out=deepest)
        np.multiply(
            inner(depth).reshape(-1, block, width),
            gain.repeat(block, axis=1)[:, None],
            out=inner(own).reshape(-1, block, width),
        )
        np.minimum(own, _FOR, out=own)
        np.maximum(own, _AGAINST, out=own)
        along[:] = own
        for k in range(1, stretches // 2 + 1):
            along += shifted(score, k * _STRETCH * ahead)
            along += shifted(score, -k * _STRETCH * ahead)
        # A line must also show at the pixel itself, or it would run on beyond its tip.
        np.multiply(own, 1.5 * stretches, out=depth)
        np.minimum(along, depth, out=along)
        np.maximum(best, along, out=best)
    return inner(best) / np.float32(_FOR * stretches), inner(deepest).copy()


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
