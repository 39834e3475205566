"""The K-function along a line, after Shakiba et al. (2022), and the correlation count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Floats, Ints
from ..errors import FracPatternError, TooFewPointsError
from ..points.curves import Curve, G, K
from ..points.dimension import Dimension, check_fit_range, fit_dimension, log_steps
from ..points.scales import MOST_DISTANCES
from ..points.significance import envelopes
from ..progress import Progress, silent, stage
from ..randomness import check_simulations, generator
from .scanline import Scanline

_STEPS_PER_DECADE = 8
_MOST_TERMS = 5 * 10**7
_BLOCKS, _RESAMPLINGS = 20, 499


@dataclass(frozen=True, eq=False)
class ScanlineK:
    line: Scanline
    #: K, whose `normalised` is K over 2h. Its `growth` is the normalised correlation count.
    k: Curve
    #: The 95 % band of K itself, from resampling its local terms in blocks.
    band: tuple[Floats, Floats]
    #: The number of pairs within each distance.
    pairs: Ints
    #: None if there are too few pairs.
    dimension: Dimension | None

    @property
    def correlation_count(self) -> Curve | None:
        """Marrett et al.'s (2018) count of pairs about each distance, over that of random ones."""
        return self.k.growth


def scales_of(line: Scanline, distances: Sequence[float] | Floats | None = None) -> Floats:
    """Return ascending scales. By default they are logarithmic, up to half the observed length."""
    line.require()
    if distances is not None:
        h = np.unique(np.asarray(distances, dtype=float))
        if not (0 < len(h) <= MOST_DISTANCES and h[0] > 0 and np.isfinite(h[-1])):
            raise FracPatternError(f"Give 1 to {MOST_DISTANCES:,} distances, all above zero.")
    else:
        # They start where random positions, or these, first have a handful of pairs.
        steps, top = np.diff(line.positions), line.length / 2
        steps = np.sort(steps[steps > line.noise])
        low = min([10 * line.length / len(line) ** 2, top / 10, *steps[9:10]])
        low = max(low, steps[0] / 10 if len(steps) else 0, top / 1e5)
        h = np.geomspace(low, top, max(int(_STEPS_PER_DECADE * np.log10(top / low)), 8) + 1)
    if len(h) * len(line) > _MOST_TERMS:
        raise FracPatternError(
            f"{len(line):,} fractures at {len(h):,} distances are more than the limit of "
            f"{_MOST_TERMS:,} counts, so ask for fewer distances."
        )
    return h


def neighbour_counts(line: Scanline, h: Floats) -> Ints:
    """Return how many other fractures lie within each h (columns) of each fracture (rows)."""
    x, reach = line.positions, (h + line.noise)[:, None]
    return (x.searchsorted(x + reach, "right") - x.searchsorted(x - reach, "left") - 1).T


def local_terms(line: Scanline, h: Floats, counts: Ints | None = None) -> Floats:
    """Return local K for each fracture (rows) and scale (columns). K is their mean."""
    counts = neighbour_counts(line, h) if counts is None else counts
    weight = 2 * h / line.observed.length_within(line.positions, h)
    return weight * counts * (line.length / (len(line) - 1))


def scanline_k(
    lines: Sequence[Scanline],
    *,
    distances: Sequence[float] | Floats | None = None,
    fit_from: float | None = None,
    fit_to: float | None = None,
    simulations: int = 99,
    seed: int = 1,
    progress: Progress = silent,
) -> list[ScanlineK]:
    """Estimate K for each line, and test them as one family against random positions."""
    check_simulations(simulations)
    results, stacks, units = [], [], []
    for number, line in enumerate(lines):
        share = stage(progress, number / len(lines), (number + 1) / len(lines))
        h, rng = scales_of(line, distances), generator(seed, number)
        counts = neighbour_counts(line, h)
        terms = local_terms(line, h, counts)
        # The correlation count takes the pairs between the scales on either side.
        ordered_pairs = len(line) * (len(line) - 1)
        expected = _about(line.observed.share_of_pairs(h)) * ordered_pairs
        expected = np.where(expected > 1e-9, expected, np.nan)
        k, count = [terms.mean(axis=0)], [_about(counts.sum(axis=0)) / expected]
        for run in range(simulations):
            share(run / simulations)
            other = line.at_random(rng)
            others = neighbour_counts(other, h)
            k.append(local_terms(other, h, others).mean(axis=0))
            count.append(_about(others.sum(axis=0)) / expected)
        stacks.append((np.array(k), np.array(count)))
        units.append((np.full(len(h), 2 * line.length / ordered_pairs), 2 / expected))
        ones = np.ones(len(h))
        curve = Curve(
            K, None, h, k[0], 2 * h, 2 * h, growth=Curve(G, None, h, count[0], ones, ones)
        )
        band, dimension = (
            _band(terms, generator(seed, number, 0)),
            _dimension(line, fit_from, fit_to),
        )
        results.append(ScanlineK(line, curve, band, counts.sum(axis=0) // 2, dimension))
    if not simulations:
        return results
    of_k, of_count = (
        envelopes([s[kind] for s in stacks], [u[kind] for u in units], stage(progress, 1, 1))
        for kind in (0, 1)
    )
    return [
        replace(
            one,
            k=replace(one.k, envelope=a, growth=one.k.growth and replace(one.k.growth, envelope=b)),
        )
        for one, a, b in zip(results, of_k, of_count)
    ]


def _about(cumulative: np.ndarray) -> Floats:
    return np.append(cumulative[1:], cumulative[-1]) - np.append(0, cumulative[:-1])


def _by_block(terms: Floats) -> tuple[Floats, Ints]:
    """Add up the terms of consecutive fractures, in blocks of equal count."""
    blocks = int(np.clip(len(terms) // 4, 2, _BLOCKS))
    starts = np.arange(blocks) * len(terms) // blocks
    return np.add.reduceat(terms, starts), np.diff(starts, append=len(terms))


def _band(terms: Floats, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """Resampling the positions instead would put copies at distance zero, and inflate K."""
    totals, sizes = _by_block(terms)
    drawn = rng.multinomial(len(sizes), np.full(len(sizes), 1 / len(sizes)), _RESAMPLINGS)
    low, high = np.quantile(drawn @ totals / (drawn @ sizes)[:, None], [0.025, 0.975], axis=0)
    return low, high


def _dimension(line: Scanline, start: float | None, top: float | None) -> Dimension | None:
    top = line.length / 4 if top is None else top
    check_fit_range(start, top)
    h = log_steps(start, top)
    neighbours = local_terms(line, h) * (len(line) - 1) / line.length
    try:
        return fit_dimension(h, _by_block(neighbours)[0], len(line), 1, start)
    except TooFewPointsError:
        return None
