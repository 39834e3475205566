"""Trace maps drawn as masks and as photographs, and the score of a tracing."""

import numpy as np
from scipy import ndimage
from scipy.spatial import cKDTree

from fracpattern import core


def in_pixels(lines, low, high, pixel):
    """Return a map's lines as (column, row), the shape of its raster, and its transform."""
    shape = tuple(np.round((high - low)[::-1] / pixel).astype(int).tolist())
    drawn = core.Lines((lines.xy - (low[0], high[1])) / (pixel, -pixel), lines.offsets)
    return drawn, shape, (low[0], pixel, 0, high[1], 0, -pixel)


def mask_of(lines, shape, width=3.0):
    """Mark the pixels whose centres lie within half the width of a line."""
    mask, xy = np.zeros(shape, np.uint8), lines.samples(0.25)[0]
    reach = int(width / 2 + 1)
    for step in np.argwhere(np.ones((2 * reach + 1,) * 2)) - reach:
        cell = np.floor(xy).astype(int) + step
        near = np.hypot(*(cell + 0.5 - xy).T) <= width / 2
        near &= ((cell >= 0) & (cell < shape[::-1])).all(axis=1)
        mask[cell[near, 1], cell[near, 0]] = 1
    return mask


def _noise(rng, shape, size):
    """Return smooth noise of unit spread, with features of about this size."""
    step = max(int(size / 2), 1)
    coarse = rng.standard_normal([side // step + 2 for side in shape], dtype=np.float32)
    field = ndimage.gaussian_filter(coarse, size / step)
    field = ndimage.zoom(field, step, order=1) if step > 1 else field
    return (field / field.std())[: shape[0], : shape[1]]


def _rock(shape, rng, grain, blotches):
    """Return unfractured rock: grains, dark crystals, stains, and pale and dark lichen."""
    sizes = {0.6: grain, 1.5: 0.5 * grain, 5: 0.035, 20: 0.06}
    light = np.exp(sum(share * _noise(rng, shape, size) for size, share in sizes.items()))
    light *= np.where(_noise(rng, shape, 1.0) > 2.4, 0.65, 1)
    for size, shade in ((7, 1.3), (4, 0.62), (12, 0.7)) * blotches:
        covered = _noise(rng, shape, size) + 0.3 * _noise(rng, shape, 1.5) > 2.0
        light *= np.where(covered, shade, 1)
    return light


def photograph(
    lines,
    shape,
    seed,
    *,
    widths=(0.7, 3.0),
    blur=0.8,
    grain=0.07,
    light=False,
    blotches=True,
    ragged=False,
):
    """Return an 8-bit picture of the lines in rock, under uneven light and cast shadows.

    Longer lines are wider, within `widths`, and each one wavers, swells and breaks along its way.
    """
    rng = np.random.default_rng(seed)
    surface = _rock(shape, rng, grain, blotches)
    if len(lines):
        xy, _, line = lines.samples(0.4)
        xy = xy + 0.5 * np.column_stack([_noise(rng, (len(xy), 1), 8)[:, 0] for _ in "xy"])
        rank = np.argsort(np.argsort(lines.length * rng.lognormal(0, 0.5, len(lines)))) / len(lines)
        width = widths[0] * (widths[1] / widths[0]) ** rank**2
        width = width[line] * np.exp(0.3 * _noise(rng, (len(xy), 1), 30)[:, 0])
        near = ndimage.maximum_filter(mask_of(lines, shape, 1.5), int(width.max()) + 7)
        cell = np.argwhere(near)
        gap, sample = cKDTree(xy).query(cell[:, ::-1] + 0.5)
        if ragged:  # chipped edges, and debris that lies in the fracture
            gap = np.abs(gap + 0.5 * width[sample] * _noise(rng, shape, 1.3)[tuple(cell.T)])
        cover = np.clip(width[sample] / 2 + 0.5 - gap, 0, np.minimum(width[sample], 1))
        cover *= (_noise(rng, (len(xy), 1), 8)[sample, 0] < 2) | (width[sample] > 3)
        if ragged:
            cover *= _noise(rng, shape, 1.5)[tuple(cell.T)] < 0.9
        depth = rng.uniform(0.55, 0.9, len(lines))[line[sample]]
        surface[tuple(cell.T)] *= 1 + cover * depth * (1.3 if light else -1)
    shadow = ndimage.gaussian_filter(1.0 * (_noise(rng, shape, 70) > 0.9), 1.5)
    surface *= np.exp(0.2 * _noise(rng, shape, 120)) * (1 - 0.55 * shadow)
    seen = (90 if light else 135) * ndimage.gaussian_filter(surface, blur)
    return np.clip(seen + rng.normal(0, 2, shape), 0, 255).astype(np.uint8)


def shares_near(found, true, distance):
    """Return the shares of the found and of the true length that lie near the other."""
    if not len(found):
        return 0.0, 0.0
    (a, a_weight, _), (b, b_weight, _) = found.samples(distance / 10), true.samples(distance / 10)
    return tuple(
        float(np.average(cKDTree(other).query(own)[0] <= distance, weights=weight))
        for own, weight, other in ((a, a_weight, b), (b, b_weight, a))
    )


def score(found, true, distance):
    """Return the harmonic mean of the two shares."""
    right, seen = shares_near(found, true, distance)
    return 2 * right * seen / (right + seen) if right else 0.0
