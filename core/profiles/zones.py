"""Whether fracturing is more intense near the features, and how far that reaches."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr, stdtr

from ..base.arrays import Floats, Ints, sums
from ..inference.p_values import LEVEL
from ..inference.totals import total_limits
from .pieces import Pieces
from .shapes import EDGE, Decay, ShapeFit, bin_edges

ZONE, NONE, OPEN, TOO_FEW = "zone", "none", "no background", "too few"
_FEWEST_TRACES, _STRIPS = 15, 6
#: The shares of the ground that are tried as a zone. They overlap, so they count as fewer tests.
_TRIED, _TESTS = 0.55 / 2 ** np.arange(8), 5
#: So much of the ground must lie beyond a zone, to show the background.
_LEAST_BEYOND = 0.15


@dataclass(frozen=True)
class DamageZone:
    """What one set does on one side. NaN marks what the data cannot tell."""

    set: str
    side: str
    #: `zone`, `none`, `no background` (P21 falls all the way across the map) or `too few`.
    verdict: str
    #: It allows for all the widths, sets and sides that were tried.
    p_value: float = np.nan
    #: From the feature to where P21 has fallen to 1.2 times the background, with 95 % limits.
    width: float = np.nan
    lower: float = np.nan
    upper: float = np.nan
    background: float = np.nan
    background_lower: float = np.nan
    background_upper: float = np.nan
    #: P21 within `within` of the feature, over that beyond. Without a zone, the nearest miss.
    ratio: float = np.nan
    within: float = np.nan
    fits: tuple[Decay, ...] = ()


@dataclass(frozen=True, eq=False)
class Scatter:
    """How much more cells differ from the fitted profile than independent traces would."""

    inflation: float
    freedom: float
    #: For independent traces, the variance of a cell's length over its mean.
    item: float


class Ground:
    """The mapped area by side, strip along the features, and fine bin of distance."""

    def __init__(self, pieces: Pieces, reach: float) -> None:
        start = float(pieces.near.min())
        self.edges = bin_edges(start if start > reach / 500 else 0.0, reach)
        order = np.argsort(pieces.place)
        passed = np.cumsum(pieces.size[order]) / pieces.size.sum()
        self._cuts = pieces.place[order[np.searchsorted(passed, np.arange(1, _STRIPS) / _STRIPS)]]
        self.shape = (2, _STRIPS, len(self.edges) - 1)
        self.area = self.table(*self.cells(pieces)[1:])

    def cells(self, pieces: Pieces) -> tuple[Ints, Ints, Floats]:
        """Return the line, the cell and the size of each part of the pieces."""
        piece, bin_, size = pieces.binned(self.edges)
        strip = pieces.side * _STRIPS + np.searchsorted(self._cuts, pieces.place)
        return pieces.line[piece], strip[piece] * self.shape[2] + bin_, size

    def table(self, cell: Ints, size: Floats) -> Floats:
        return sums(cell, size, int(np.prod(self.shape))).reshape(self.shape)


class Evidence:
    """The traces of one set on some sides."""

    def __init__(self, ground: Ground, pieces: Pieces, sides: tuple[int, ...]) -> None:
        self._edges = ground.edges
        self._area = ground.area * np.isin([0, 1], sides)[:, None, None]
        trace, cell, size = ground.cells(pieces[np.isin(pieces.side, sides)])
        is_mapped = self._area.sum(axis=1, keepdims=True).repeat(_STRIPS, axis=1).ravel()[cell] > 0
        # One entry for each trace and cell.
        keys, entry = np.unique((trace * self._area.size + cell)[is_mapped], return_inverse=True)
        self._size = sums(entry, size[is_mapped], len(keys))
        trace, self._cell = np.divmod(keys, self._area.size)
        self._trace = np.unique(trace, return_inverse=True)[1]
        self._count = int(self._trace.max(initial=-1)) + 1
        self._side, _, self._bin = np.unravel_index(self._cell, ground.shape)
        self._length = ground.table(self._cell, self._size)
        self._passed = np.append(0, np.cumsum(self._area.sum(axis=(0, 1))))
        self._fit = None
        if self._count >= _FEWEST_TRACES:
            self._fit = ShapeFit(self._edges, self._length.sum(axis=1), self._area.sum(axis=1))

    def _span(self) -> float:
        """Return the range of distances that holds nearly all the ground."""
        return float(np.interp(0.97 * self._passed[-1], self._passed, self._edges) - self._edges[0])

    def scatter(self, width: float, strips: int) -> Scatter:
        """Compare cells of about this width with the best shape, in so many strips on each side."""
        if self._fit is None:
            return Scatter(1.0, np.inf, np.nan)
        band = ((self._edges[1:] + self._edges[:-1]) / 2 - self._edges[0]) // width
        band = np.unique(band, return_inverse=True)[1]
        strip = np.arange(2 * _STRIPS)[:, None] * strips // _STRIPS
        group, count = (strip * len(band) + band).ravel(), 2 * strips * len(band)
        shape = self._area * self._fit.best
        totals = [one.sum(axis=(1, 2), keepdims=True) for one in (self._length, shape)]
        expected = sums(group, (shape * totals[0] / np.maximum(totals[1], 1e-300)).ravel(), count)
        observed = sums(group, self._length.ravel(), count)
        entry = np.unique(self._trace * count + group[self._cell], return_inverse=True)[1]
        item = float((np.bincount(entry, self._size) ** 2).sum() / self._size.sum())
        used = expected > 0.2 * np.median(expected[expected > 0])
        freedom = int(used.sum() - np.count_nonzero(totals[0]) - 1)
        if freedom < 2:
            return Scatter(1.0, np.inf, item)
        pearson = ((observed - expected)[used] ** 2 / expected[used]).sum()
        return Scatter(float(pearson / freedom / item), freedom, item)

    def _scatters(self, width: float) -> list[Scatter]:
        """Whole bands show swarms that run along the features, and their parts show patches."""
        span = self._span()
        return [self.scatter(min(width, span / 8), 1), self.scatter(min(width, span / 3), 3)]

    def _test(self, bins: int, least: float) -> float:
        """Return the p-value of more length in the first bins than their area is due.

        Each trace counts as one whole, so that no single long one can make a zone.
        """
        area = self._area.sum(axis=1)
        due = area[:, :bins].sum(axis=1) / np.maximum(area.sum(axis=1), 1e-300)
        gain = self._size * ((self._bin < bins) - due[self._side])
        gain = sums(self._trace, gain, self._count)
        score = gain.sum() / max(np.sqrt(gain @ gain), 1e-300)
        p_value = float(ndtr(-score))
        if p_value >= least:  # it can only rise
            return p_value
        for one in self._scatters(self._edges[bins] - self._edges[0]):
            spread = np.sqrt(max(one.inflation, 1e-9))
            p_value = max(p_value, float(stdtr(min(one.freedom, 1e6), -score / spread)))
        return p_value

    def _ratio(self, distance: float) -> float:
        passed = np.append(0, np.cumsum(self._length.sum(axis=(0, 1))))
        length, area = (np.interp(distance, self._edges, one) for one in (passed, self._passed))
        beyond = (passed[-1] - length) * area
        return float(length * (self._passed[-1] - area) / beyond) if beyond > 0 else np.inf

    def _with_background(self, zone: DamageZone, shape: Floats, start: float) -> DamageZone:
        """Measure the background beyond `start`, less what the zone's tail adds there."""
        is_beyond = self._edges[1:] > start
        area = (self._area.sum(axis=(0, 1)) * shape)[is_beyond].sum()
        lengths = sums(self._trace, self._size * is_beyond[self._bin], self._count)
        scatter = max(self._scatters(np.inf), key=lambda one: one.inflation)
        variance = max(scatter.inflation, 1) * (lengths @ lengths)
        lower, upper = total_limits(lengths.sum(), variance, scatter.item, scatter.freedom) / area
        return replace(
            zone,
            background=float(lengths.sum() / area),
            background_lower=float(lower),
            background_upper=float(upper),
        )

    def zone(self, name: str, side: str, share: float) -> DamageZone:
        """Read the zone, with this share of the chance of a false one."""
        fit, total = self._fit, self._passed[-1]
        if fit is None:
            return DamageZone(name, side, TOO_FEW)
        least, within = 1.0, np.nan
        for bins in np.unique(np.searchsorted(self._passed, _TRIED * total))[::-1].tolist():
            if self._passed[bins] < total and (p_value := self._test(bins, least)) < least:
                least, within = p_value, float(self._edges[bins])
        p_value, ratio = min(least * _TESTS / share, 1.0), self._ratio(within)
        zone = DamageZone(name, side, NONE, p_value, ratio=ratio, within=within)
        if not (p_value <= LEVEL and ratio >= EDGE):
            return self._with_background(zone, np.ones_like(fit.best), -1)

        scatters = self._scatters(within - self._edges[0])
        dispersion = scatters[1].item * max(1.0, *(one.inflation for one in scatters))
        width, lower, upper = fit.width(dispersion).tolist()
        zone = replace(zone, fits=fit.decays(dispersion))
        if np.interp(width, self._edges, self._passed) > (1 - _LEAST_BEYOND) * total:
            return replace(zone, verdict=OPEN, lower=min(lower, float(self._edges[-1])))
        upper = upper if upper < self._edges[-1] else np.nan
        zone = replace(zone, verdict=ZONE, width=width, lower=lower, upper=upper)
        zone = replace(zone, ratio=self._ratio(width), within=width)
        return self._with_background(zone, fit.mean_shape(dispersion), width)
