"""How intensity varies across a window, smoothed at a stated scale."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import maximum_filter1d

from ..base.arrays import Floats, Ints, rows
from ..base.errors import FracPatternError
from ..base.text import rounded
from .raster import Raster
from .window import Window

#: The default and the least scale, over the root of the window's area.
_USUAL_SCALE, _LEAST_SCALE = 0.2, 0.01
#: More would put back the noise as well.
_SHARPENINGS = 3


@dataclass(frozen=True, eq=False)
class Surface:
    raster: Raster
    #: The weight per unit area at each pixel, also at those a little beyond the window.
    #: Several surfaces may be stacked along a first axis, though only `at` reads those.
    values: Floats

    def at(self, xy: Floats) -> Floats:
        return self.values.reshape(*self.values.shape[:-2], -1).take(self.raster.pixel_of(xy), -1)

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        """Draw independent points in the window, in proportion to the values."""
        raster, found = self.raster, np.empty((0, 2))
        weights = np.cumsum(self.values * (raster.area > 0))
        while len(found) < count:
            tries = int(1.3 * (count - len(found))) + 16
            pixel = weights.searchsorted(rng.random(tries) * weights[-1], "right")
            xy = rows(raster.centres, pixel) + (rng.random((tries, 2)) - 0.5) * raster.side
            found = np.vstack([found, rows(xy, raster.window.locator.contains(xy))])
        return found[:count]


def checked_scale(window: Window, scale: float | None) -> float:
    """Return the scale of a trend in this window, or the default for None."""
    size = float(np.sqrt(window.area))
    scale = _USUAL_SCALE * size if scale is None else scale
    if not _LEAST_SCALE * size <= scale < np.inf:
        raise FracPatternError(
            f"The scale of the trend must be at least {rounded(_LEAST_SCALE * size)}, a "
            "hundredth of the window's size."
        )
    return scale


class Smoother:
    """Makes surfaces in one window with a Gaussian kernel, whose standard deviation is `scale`.

    It is set up once, so that a test can estimate the surface again in each simulation.
    """

    def __init__(self, window: Window, scale: float | None = None) -> None:
        size, self.scale = float(np.sqrt(window.area)), checked_scale(window, scale)
        self.raster = Raster(window, min(self.scale / 4, size / 40))
        # Between distant parts of a window, most columns and rows have nothing near them.
        reach = 2 * int(np.ceil(2 * self.scale / self.raster.side)) + 1
        near = (maximum_filter1d(self.raster.area.any(axis=axis), reach) for axis in (1, 0))
        used = [np.flatnonzero(one) for one in near]
        self._used = np.ix_(*used)
        steps = [one * self.raster.side / self.scale for one in used]
        self._kernels = [np.exp(-0.5 * (one[:, None] - one) ** 2) for one in steps]
        self._seen = np.maximum(self._smoothed(self.raster.area), 1e-300)

    def _smoothed(self, values: Floats) -> Floats:
        result, used = np.zeros(values.shape), (..., *self._used)
        result[used] = self._kernels[0] @ np.ascontiguousarray(values[used]) @ self._kernels[1]
        return result

    def __call__(self, xy: Floats, weights: Floats) -> Surface:
        """Divide the smoothed weights by the smoothed window, which corrects for its edges."""
        return Surface(self.raster, self._smoothed(self.raster.totals(xy, weights)) / self._seen)

    def of_groups(self, xy: Floats, group: Ints, count: int, weight: float) -> Surface:
        """Return the stacked surfaces of `count` groups of points, which all have one weight."""
        size = self._seen.size
        totals = np.bincount(group * size + self.raster.pixel_of(xy), minlength=count * size)
        smoothed = self._smoothed(weight * totals.reshape(count, *self._seen.shape))
        return Surface(self.raster, smoothed / self._seen)

    def from_others(self, xy: Floats) -> Floats:
        """Return the intensity at each point that the others give, as if one at least were near."""
        own = 1 / self._seen.take(self.raster.pixel_of(xy))
        return np.maximum(self(xy, np.ones(len(xy))).at(xy) - own, own)

    def sharpened(self, xy: Floats, weights: Floats) -> Surface:
        """Return a surface to simulate from, with what smoothing took off its slopes put back.

        It is multiplied, a few times over, by the smoothed ratio of the points to itself.
        """
        surface = self(xy, weights)
        for _ in range(_SHARPENINGS):
            ratio = self(xy, weights / surface.at(xy))
            surface = Surface(self.raster, surface.values * ratio.values)
        return surface
