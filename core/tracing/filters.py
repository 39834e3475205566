"""Small filters made of shifted sums, whose rounding does not depend on where a tile starts."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from ..base.arrays import Bools
from .picture import Pixels


def blurred(values: Pixels) -> Pixels:
    """Smooth with the weights 1, 2, 1 each way."""
    wide = np.pad(values, 1, mode="edge")
    wide = wide[1:] + wide[:-1]
    wide = wide[1:] + wide[:-1]
    wide = wide[:, 1:] + wide[:, :-1]
    return (wide[:, 1:] + wide[:, :-1]) * np.float32(1 / 16)


def around(values: NDArray, combine: np.ufunc = np.maximum) -> NDArray:
    """Combine each pixel with its eight neighbours."""
    wide = np.pad(values, 1, mode="edge")
    wide = combine(combine(wide[:-2], wide[2:]), wide[1:-1])
    return combine(combine(wide[:, :-2], wide[:, 2:]), wide[:, 1:-1])


def halved(values: NDArray, combine: np.ufunc) -> NDArray:
    """Combine each square of four pixels."""
    values = combine(values[::2], values[1::2])
    return combine(values[:, ::2], values[:, 1::2])


def doubled(values: NDArray) -> NDArray:
    return values.repeat(2, axis=1).repeat(2, axis=0)


def grown(values: Pixels, steps: int) -> Pixels:
    """Carry the values some pixels into the ground that has no data."""
    for _ in range(steps):
        missing = np.isnan(values)
        if not missing.any():
            break
        middle = (around(values, np.fmin) + around(values, np.fmax)) / 2
        values = np.where(missing, middle, values)
    return values


def without_holes(mask: Bools, largest: int) -> Bools:
    """Fill the holes of up to so many pixels."""
    label = ndimage.label(~mask)[0]
    return mask | (np.bincount(label.ravel()) <= largest)[label]
