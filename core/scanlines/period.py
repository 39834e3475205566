"""Clusters that repeat along a line: their period, width and edges."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Callable

import numpy as np
from scipy.special import xlogy

from ..base.arrays import Floats
from ..inference.p_values import LEVEL
from .scanline import Scanline
from .trend import monotone_fit

_FEWEST_CYCLES, _FEWEST_PER_CYCLE = 3.5, 4
_PADDING, _MOST_BINS, _MOST_PEAKS, _PHASES = 16, 2**16, 8, 100
#: The lead in log-likelihood by which one kind of edge must beat the other.
_CLEAR_LEAD = 4.0
_LEAST_CONTRAST = 1.5
#: Over that of random positions. An even spacing has ripples that are faint, but repeat exactly.
_LEAST_POWER = 3.0


@dataclass(frozen=True)
class Repeat:
    period: float
    width: float
    #: `sharp`, `gradual`, or empty if the line does not show which.
    edges: str
    #: The frequency in the clusters over that between them, and the middle of one of them.
    contrast: float
    centre: float
    p_value: float

    def level(self, x: Floats) -> Floats:
        """Return the frequency over that between the clusters."""
        off_centre = (x - self.centre + self.period / 2) % self.period - self.period / 2
        return np.where(np.abs(off_centre) <= self.width / 2, self.contrast, 1.0)


def find_repeat(line: Scanline, share_before: Callable[[Floats], Floats]) -> Repeat | None:
    """Find the period of clusters, given the share of fractures expected before each position.

    Clusters at random places give the periodogram high peaks too. So a peak counts only if every
    cycle repeats the same wave, by a harmonic F-test across the cycles.
    """
    start, end = line.observed.start[0], line.observed.end[-1]
    bins = int(np.clip(16 * len(line), 2048, _MOST_BINS))
    edges = np.linspace(start, end, bins + 1)
    counts = np.histogram(line.positions, edges)[0] * 1.0
    expected = len(line) * np.diff(share_before(edges))
    place, most = (np.arange(bins) + 0.5) / bins, min(len(line) / _FEWEST_PER_CYCLE, bins / 16)

    waves = np.fft.rfft(counts - expected, _PADDING * bins)[: int(most * _PADDING) + 2]
    power = np.abs(waves) ** 2
    peaks = 1 + np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:]))
    peaks = peaks[(peaks >= _FEWEST_CYCLES * _PADDING) & (power[peaks] >= _LEAST_POWER * len(line))]
    # Narrow clusters have strong overtones, so the longest of the strong periods comes first.
    for peak in peaks[power[peaks] >= 0.5 * power[peaks].max(initial=0)][:_MOST_PEAKS].tolist():
        cycles = peak / _PADDING
        turns = cycles * (place - 0.5 / bins) + np.angle(waves[peak]) / (2 * np.pi)
        # The search is paid for in proportion to the frequency, so that each octave costs alike.
        searched = 2 * cycles * max(np.log(most / _FEWEST_CYCLES), 1)
        p_value = searched * _chance_of_coherence(turns, counts, expected)
        if p_value <= LEVEL / 2:
            share, kind, contrast = _profile(turns, counts, expected)
            period = float(end - start) / cycles
            centre = float(start + place[0] * (end - start) - turns[0] * period)
            found = Repeat(period, share * period, kind, contrast, centre, float(p_value))
            return found if contrast >= _LEAST_CONTRAST else None
    return None


def _chance_of_coherence(turns: Floats, counts: Floats, expected: Floats) -> float:
    cycle = np.round(turns).astype(np.intp)
    cycle -= cycle.min()
    wave = (counts - expected) * np.exp(2j * np.pi * turns)
    weight = np.bincount(cycle, expected)
    each = np.bincount(cycle, wave.real) + 1j * np.bincount(cycle, wave.imag)
    seen = weight > 0.25 * weight[weight > 0].mean()
    if seen.sum() < _FEWEST_CYCLES:
        return 1.0
    each, weight = each[seen], weight[seen]
    coherence = abs(each.sum()) ** 2 / (weight.sum() * (np.abs(each) ** 2 / weight).sum() + 1e-300)
    return float(max(1 - coherence, 0) ** (len(each) - 1))


def _profile(turns: Floats, counts: Floats, expected: Floats) -> tuple[float, str, float]:
    """Fold the cycles. Return the share of one that a cluster fills, its edges and its contrast."""
    off_centre = 2 * np.abs(turns - np.round(turns))
    phase = np.minimum(off_centre * _PHASES, _PHASES - 1).astype(np.intp)
    found, base = (np.bincount(phase, one, _PHASES) for one in (counts, expected / expected.sum()))
    inside, share, total = np.cumsum(found)[:-1], np.cumsum(base)[:-1], found.sum()
    share = share.clip(1e-9, 1 - 1e-9)
    step = xlogy(inside, inside / total / share)
    step += xlogy(total - inside, (1 - inside / total) / (1 - share))
    step[inside < total * share] = 0
    lead = (
        monotone_fit(1.0 * found, 1.0 * base, (np.arange(_PHASES) + 0.5) / _PHASES)[1] - step.max()
    )
    kind = "gradual" if lead > _CLEAR_LEAD else "sharp" if lead < -_CLEAR_LEAD else ""
    k = int(np.argmax(step))
    contrast = inside[k] / share[k] * (1 - share[k]) / max(total - inside[k], 1)
    return (k + 1) / _PHASES, kind, float(contrast)
