"""The spacing of one mapped set, and its curve across strike, for any lines in a window."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..arrangement.line_pairs import LinePairs
from ..arrangement.set_portrait import dense_sweep
from ..arrangement.spacing import set_spacing
from ..arrangement.sweep import Sweep
from ..base.arrays import Floats
from ..geometry.lines import Lines
from ..geometry.surface import Smoother
from ..geometry.vectors import direction_of
from ..geometry.window import Window
from ..intensity.tally import ratio

#: The curve has so many classes of distance, each wider than the last, between so many spacings.
_CLASSES, _SPACINGS = 12, (0.1, 16)
#: It visits about so many pairs, however large the map.
_PAIRS = 150_000


class SetGauge:
    """Scanlines in `window`, across the `strike` of the `mapped` lines of a set.

    `spacing` is about that of the set. With `reach`, it fixes the distances of the curve.
    """

    def __init__(
        self,
        window: Window,
        smoother: Smoother,
        mapped: Lines,
        strike: float,
        spacing: float,
        reach: float | None,
    ) -> None:
        run = np.abs((mapped.last - mapped.first) @ direction_of(np.array([strike]))[0])
        self._sweep, self._fewest = dense_sweep(window, strike, float(run.mean()))
        self._smoother, self._strike, self._spacing = smoother, strike, spacing
        self.reach = reach or min(
            0.4 * self._sweep.typical_length, 2 * smoother.scale, _SPACINGS[1] * spacing
        )

    def spacing_and_cv(self, lines: Lines) -> tuple[float, float]:
        """Return what the portrait would, on this ground: NaN for too few traces."""
        sweep = self._sweep
        crossings = sweep.crossings(lines)
        if not len(crossings):
            return np.nan, np.nan
        xy = sweep.xy(crossings.line, crossings.position)
        intensity = self._smoother(xy, np.full(len(xy), sweep.step)).at(xy)
        spacing, cv = set_spacing(sweep, crossings, intensity)
        return spacing.value, cv.value

    @cached_property
    def _pairs(self) -> LinePairs:
        sweep, spacing, reach = self._sweep, self._spacing, self.reach
        if (surplus := sweep.length.sum() * reach / spacing**2 / _PAIRS) > 1:
            count = int(max(sweep.count / surplus, self._fewest))
            sweep = Sweep(sweep.window, self._strike, count)
        return LinePairs(sweep, self._smoother, spacing, reach)

    @cached_property
    def _edges(self) -> np.ndarray:
        """The limits of the classes, as places among the fine lags."""
        lags = self._pairs.lags
        wanted = np.geomspace(min(_SPACINGS[0] * self._spacing, lags[-1] / 8), lags[-1], _CLASSES)
        return np.unique(np.append(0, lags.searchsorted(wanted).clip(1, len(lags) - 1)))

    @property
    def distances(self) -> Floats:
        limits = self._pairs.lags[self._edges]
        return (limits[1:] + limits[:-1]) / 2

    def curve(self, lines: Lines) -> Floats:
        """Return the neighbours at each of the `distances`, over what chance gives."""
        crossings = self._pairs.sweep.crossings(lines)
        if not len(crossings) or self.reach > self._sweep.breadth:
            return np.full(len(self._edges) - 1, np.nan)
        return ratio(*np.add.reduceat(self._pairs(crossings), self._edges[:-1], axis=1))
