"""Find sets: a length-weighted mixture of von Mises peaks on the doubled angle, over a background.

The Bayesian information criterion chooses the number of peaks. Peaks with no clear dip between them
are one set, so a skewed set is not split.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats, sums
from ..geometry.vectors import peak_azimuth
from .ranges import SetRange, assign

_DEGREES = np.arange(180)
_DOUBLED = np.exp(2j * np.radians(_DEGREES))
_MOST_PEAKS = 6
#: Concentrations for standard deviations of about 25 and 2.5 degrees. A broader peak is background,
#: and a narrower one is usually the pixel grid that the map was drawn on.
_CONCENTRATION = (1.9, 130.0)
#: Two peaks are separate sets if the density between them falls to this share of the lower one.
_DIP = 0.75


@dataclass(frozen=True, eq=False)
class _Mixture:
    #: Per peak, its share of the whole in each one-degree bin.
    peaks: Floats
    background: float

    @property
    def density(self) -> Floats:
        return self.peaks.sum(axis=0) + self.background / 180


def find_sets(azimuth: Floats, length: Floats) -> list[SetRange]:
    """Return the ranges in which a set outweighs the background; none if there is no set."""
    known = np.isfinite(azimuth)
    azimuth, length = azimuth[known], length[known]
    if not len(azimuth):
        return []
    observed = sums(np.round(azimuth).astype(np.intp) % 180, length, 180) / length.sum()
    # A few long traces carry less evidence than their length suggests.
    effective_count = length.sum() ** 2 / (length @ length)

    def criterion(mixture: _Mixture) -> float:
        fit = effective_count * (observed @ np.log(mixture.density))
        # The floor keeps chance alignments on very small maps from passing as sets.
        return -2 * fit + 3 * len(mixture.peaks) * np.log(max(effective_count, 50))

    mixtures = [_Mixture(np.empty((0, 180)), 1.0)]
    while len(mixtures) <= _MOST_PEAKS and min(mixtures, key=criterion) in mixtures[-2:]:
        starts = (_with_new_peak(mixtures[-1], observed, width) for width in (4.0, 60.0))
        mixtures.append(min((_refined(start, observed) for start in starts), key=criterion))

    limits = _limits(min(mixtures, key=criterion), observed)
    member = assign(azimuth, limits)
    peaks = {
        round(peak_azimuth(azimuth[member == k], length[member == k])) % 180: one
        for k, one in enumerate(limits)
        if np.count_nonzero(member == k) > 2
    }
    return [SetRange(f"N{peak}", one.low, one.width) for peak, one in sorted(peaks.items())]


def _shapes(mean: np.ndarray, concentration: Floats) -> Floats:
    """Return von Mises peaks that each sum to 1, for means given as unit complex numbers."""
    shapes = np.exp(concentration[:, None] * ((mean.conj()[:, None] * _DOUBLED).real - 1))
    return shapes / shapes.sum(axis=1, keepdims=True)


def _with_new_peak(mixture: _Mixture, observed: Floats, concentration: float) -> _Mixture:
    """Add a peak where the mixture falls furthest short of the data."""
    candidates = _shapes(_DOUBLED, np.full(180, concentration))
    seen, fitted = candidates @ observed, candidates @ mixture.density
    best = candidates[np.argmax((seen - fitted) / np.sqrt(fitted + 1e-4))]
    return _Mixture(np.vstack([0.8 * mixture.peaks, 0.1 * best]), 0.8 * mixture.background + 0.1)


def _refined(mixture: _Mixture, observed: Floats) -> _Mixture:
    """Run expectation-maximisation."""
    before = -np.inf
    for _ in range(300):
        ratio = observed / mixture.density
        fit = observed @ np.log(mixture.density)
        if abs(fit - before) < 1e-7:
            break
        before = fit
        share = mixture.peaks @ ratio + 1e-12
        resultant = (mixture.peaks @ (ratio * _DOUBLED) + 1e-15) / share
        size = np.minimum(np.abs(resultant), 0.9999)
        concentration = np.clip(size * (2 - size**2) / (1 - size**2), *_CONCENTRATION)
        peaks = share[:, None] * _shapes(resultant / np.abs(resultant), concentration)
        mixture = _Mixture(peaks, max(1 - share.sum(), 1e-6))
    return mixture


def _limits(mixture: _Mixture, observed: Floats) -> list[SetRange]:
    if not len(mixture.peaks):
        return []
    # Start at the lowest point, so that no set wraps round the end of the array.
    start = int(np.argmin(mixture.density))
    density = np.roll(mixture.density, -start)
    seen = np.roll(_shapes(_DOUBLED, np.full(180, _CONCENTRATION[1])) @ observed, -start) + 1e-12
    is_dip = (density < np.roll(density, 1)) & (density <= np.roll(density, -1))
    cuts = [0, *(np.flatnonzero(is_dip[1:]) + 1), 180]
    while len(cuts) > 2:
        # Several peaks that model one flat-topped set leave ripples that the data do not have.
        depth = np.maximum(_depth(density, cuts), _depth(seen, cuts))
        if depth.max() <= _DIP:
            break
        del cuts[int(np.argmax(depth)) + 1]
    background = mixture.background / 180
    limits = []
    for low, high in zip(cuts[:-1], cuts[1:]):
        excess = density[low:high] - background
        # A faint set never outweighs the background; it keeps the upper half of its peak.
        inside = low + np.flatnonzero(excess >= min(background, excess.max() / 2))
        limits.append(SetRange("", (start + inside[0] - 0.5) % 180, float(np.ptp(inside) + 1)))
    return limits


def _depth(density: Floats, cuts: list[int]) -> Floats:
    """Return the density at each inner cut, over the lower of the tops on its two sides."""
    tops = np.maximum.reduceat(density, cuts[:-1])
    return density[cuts[1:-1]] / np.minimum(tops[:-1], tops[1:])
