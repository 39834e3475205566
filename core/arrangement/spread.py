"""A set's length in coarse pixels, and how much that scatters about a model of its intensity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.special import chdtrc

from ..base.arrays import Floats, sums
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.vectors import direction_of

_WAVES, _WAVES_ACROSS = 6, 11


@dataclass(frozen=True)
class Noise:
    #: The variance of the length in a large area, over its mean.
    scale: float
    #: How well that is known.
    degrees_of_freedom: float


class Spread:
    """Arrays have a value for each pixel that touches the window."""

    def __init__(self, raster: Raster, traces: Lines, strikes: Sequence[float]) -> None:
        self.raster = raster
        self.pixels = np.flatnonzero(raster.area.ravel())
        self.area = raster.area.ravel()[self.pixels]
        #: From the window's centroid, over the root of its area.
        self.xy = raster.centres[self.pixels] - raster.low
        self.xy = (self.xy - self.area @ self.xy / self.area.sum()) / np.sqrt(self.area.sum())

        xy, weight, trace = traces.samples(raster.side / 2)
        place = np.full(raster.area.size, -1)
        place[self.pixels] = np.arange(len(self.pixels))
        pixel = place[raster.pixel_of(xy)]
        pixel, weight, trace = pixel[pixel >= 0], weight[pixel >= 0], trace[pixel >= 0]
        self.true_length = sums(pixel, weight, len(self.pixels))
        # A few very long traces would drown the evidence of all the others.
        weight = weight * np.minimum(np.quantile(traces.length, 0.95) / traces.length, 1)[trace]
        self.length = sums(pixel, weight, len(self.pixels))
        #: The scale of the noise, if whole traces were placed independently.
        self.least_scale = float((sums(trace, weight, 0) ** 2).sum() / max(weight.sum(), 1e-300))

        self._by_trace = csr_matrix((weight, (trace, pixel)), (len(traces), len(self.pixels)))
        x, y = (_waves(along, _WAVES) for along in self.xy.T)
        # The three longest are a trend themselves.
        shorter = np.add.outer(np.arange(_WAVES), np.arange(_WAVES)) > 1
        self._waves = [(x[:, :, None] * y[:, None])[:, shorter]]
        for across in direction_of(np.array(strikes) + 90):
            self._waves.append(_waves(self.xy @ across, _WAVES_ACROSS)[:, 2:])

    def log_likelihood(self, intensity: Floats) -> float:
        """Return that of Poisson counts, less that of an even spread. Divide it by a scale."""
        even = self.length.sum() / self.area.sum()
        return float(self.length @ np.log(intensity / even) - self.area @ (intensity - even))

    def noise(self, intensity: Floats) -> Noise:
        """Measure the scatter in long waves: all round and, for corridors, across each strike.

        Clusters add as much to those as to a trend, but corridors that repeat add nothing.
        """
        # On nearly empty ground, a few traces would otherwise set the noise of the whole map.
        least = 0.3 * self.length.sum() / self.area.sum()
        root, found = np.sqrt(self.area * np.maximum(intensity, least)), []
        residual = self.length - self.area * intensity
        for number, waves in enumerate(self._waves):
            design = np.column_stack([np.ones(len(root)), self.xy, waves]) * root[:, None]
            contrasts = np.linalg.qr(design)[0][:, 3:] / root[:, None]
            freedom = max(contrasts.shape[1], 1)
            alone = max(((self._by_trace @ contrasts) ** 2).sum(), 1e-300)
            ratio = float(((residual @ contrasts) ** 2).sum() / alone)
            if chdtrc(freedom, freedom * ratio) < 0.005:
                found.append(Noise(self.least_scale * ratio, freedom))
            elif number == 0:
                found.append(Noise(self.least_scale * max(ratio, 1.0), 1000))
        return max(found, key=lambda one: one.scale)


def _waves(position: Floats, count: int) -> Floats:
    """Return cosines of 0, 1, 2 ... half waves across the range of the positions."""
    share = (position - position.min()) / (np.ptp(position) or 1)
    return np.cos(np.pi * share[:, None] * np.arange(count))
