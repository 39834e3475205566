"""Spoil a map in the ways that digitising does."""

import numpy as np

from fracpattern.core import Lines


def damaged(lines, size, seed, share=0.3):
    """Return a copy in which a `share` of the lines each have one slip of about that `size`."""
    rng, spoilt = np.random.default_rng(seed), []
    for xy in lines.without_repeats()[0].to_arrays():
        slip = _SLIPS[rng.integers(len(_SLIPS))]
        xy = xy[:: rng.choice([1, -1])].copy()
        spoilt += slip(xy, size, rng) if rng.random() < share else [xy]
    return Lines.from_arrays(spoilt)


def _stray_tips(xy, size, rng):
    xy[[0, -1]] += rng.normal(0, size / 2, (2, 2))
    return [xy]


def _shaky(xy, size, rng):
    return [xy + rng.normal(0, size / 3, xy.shape)]


def _copied(xy, size, rng):
    return [xy, xy[::-1] + rng.normal(0, size * rng.choice([0, 0.01]), xy.shape)]


def _traced_twice(xy, size, rng):
    return [xy, xy + rng.normal(0, size / 3, 2) + rng.normal(0, size / 10, xy.shape)]


def _broken(xy, size, rng):
    k = rng.integers(len(xy) - 1)
    middle = (xy[k] + xy[k + 1]) / 2
    again = middle + rng.normal(0, size * rng.choice([0, 0.5]), 2)
    return [np.vstack([xy[: k + 1], middle]), np.vstack([again, xy[k + 1 :]])]


def _followed(xy, size, rng):
    """Another line runs along this one, at its own end or in its middle."""
    stretch = xy[0] + np.outer([0.3, 0.7], xy[1] - xy[0])
    away = stretch + rng.normal(0, 10 * size, (2, 2))
    return [xy, np.vstack([away[0], stretch, away[1]])[rng.integers(2) :]]


def _scribbled(xy, size, rng):
    k = rng.integers(len(xy))
    return [np.insert(xy, k, xy[k] + rng.normal(0, size / 2, (rng.integers(1, 5), 2)), axis=0)]


def _retraced(xy, size, rng):
    k = rng.integers(1, len(xy))
    return [np.insert(xy, k + 1, [(xy[k - 1] + xy[k]) / 2, xy[k]][: rng.integers(1, 3)], axis=0)]


def _clicked(xy, size, rng):
    return [xy, xy[0] + rng.normal(0, size * rng.choice([0, 0.01, 0.5]), (2, 2))]


_SLIPS = [
    *[_stray_tips] * 3,
    *(_shaky, _copied, _traced_twice, _broken, _followed, _scribbled, _retraced, _clicked),
]
