"""The K-function along a line, after Shakiba et al. (2022), and the correlation count."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, check_work, generator
from ..inference.envelopes import envelopes
from ..points.curves import Curve, G, K
from ..points.dimension import Dimension, check_fit_range, fit_dimension, log_steps
from ..points.overdispersion import on_a_line
from ..points.scales import MOST_DISTANCES
from .arrangement import ScanlineArrangement, scanline_arrangement
from .scanline import Scanline
from .trend import Trend

_STEPS_PER_DECADE, _FINE_STEPS_PER_DECADE = 8, 32
_MOST_TERMS = 5 * 10**7
#: Over all lines and simulations: some hours of work, and some gigabytes.
_MOST_COUNTS, _MOST_STORED_VALUES = 5e11, 1e9
_BLOCKS, _RESAMPLINGS = 20, 499


@dataclass(frozen=True, eq=False)
class ScanlineK:
    line: Scanline
    #: K, whose `normalised` is K over 2h. Its `growth` is the correlation count in finer steps.
    k: Curve
    #: Marrett et al.'s (2018) count of pairs about each scale, over that of random positions.
    correlation_count: Curve
    #: The 95 % band of K itself, from resampling its local terms in blocks.
    band: tuple[Floats, Floats]
    #: The number of pairs within each distance.
    pairs: Ints
    #: None if there are too few pairs.
    dimension: Dimension | None

    @cached_property
    def arrangement(self) -> ScanlineArrangement:
        return scanline_arrangement(self.line)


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
        h = _between_steps(h, line)
    if len(h) * len(line) > _MOST_TERMS:
        raise FracPatternError(
            f"{len(line):,} fractures at {len(h):,} distances are more than the limit of "
            f"{_MOST_TERMS:,} counts, so ask for fewer distances."
        )
    return h


def _between_steps(h: Floats, line: Scanline) -> Floats:
    """Move scales halfway between the multiples of the rounding, where it does not bias counts."""
    step = line.resolution
    return np.unique(np.maximum(np.floor(h / step), 1) + 0.5) * step if step else h


def _fine_scales(h: Floats, line: Scanline) -> Floats:
    steps = int(_FINE_STEPS_PER_DECADE * np.log10(h[-1] / h[0])) + 1
    return _between_steps(np.geomspace(h[0], h[-1], steps), line)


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
    """Estimate K for each line, and test them as one family against random positions.

    Where a line has a trend, the random positions follow it.
    """
    check_simulations(simulations)
    scales = [scales_of(line, distances) for line in lines]
    steps = [len(h) + len(_fine_scales(h, line)) for line, h in zip(lines, scales)]
    counts_each = sum(len(line) * count for line, count in zip(lines, steps))
    check_work(simulations, counts_each, _MOST_COUNTS, "counts of neighbours")
    check_work(simulations, sum(steps), _MOST_STORED_VALUES, "stored values")
    trials, results = [], []
    for number, (line, h) in enumerate(zip(lines, scales)):
        share = stage(progress, number / len(lines), (number + 1) / len(lines))
        rng = generator(seed, number)
        trend = scanline_arrangement(line).trend if simulations else None
        trials.append(_trial(line, trend, h, simulations, rng, share))
        results.append((_band(local_terms(line, h), rng), _dimension(line, fit_from, fit_to)))
    found = []
    for kind in zip(*trials):
        curves, stacks, units = zip(*kind)
        tests = (
            envelopes(stacks, units, stage(progress, 1, 1)) if simulations else [None] * len(kind)
        )
        found.append([replace(curve, envelope=test) for curve, test in zip(curves, tests)])
    found[1:] = [
        [on_a_line(c, len(line) / line.length, _about(c.r)) for line, c in zip(lines, counts)]
        for counts in found[1:]
    ]
    return [
        ScanlineK(line, replace(k, growth=fine), count, band, _pairs_within(line, k.r), dimension)
        for line, k, count, fine, (band, dimension) in zip(lines, *found, results)
    ]


def _trial(
    line: Scanline,
    trend: Trend | None,
    h: Floats,
    simulations: int,
    rng: np.random.Generator,
    progress: Progress,
) -> list[tuple[Curve, Floats, Floats]]:
    """Return K and both correlation counts: the curve, its simulations, and what one pair adds."""
    fine, pairs = _fine_scales(h, line), len(line) * (len(line) - 1) / 2
    expected = [_about(line.observed.share_of_pairs(r)) * pairs for r in (h, fine)]
    units = [
        np.full(len(h), line.length / pairs),
        *(1 / np.where(e > 1e-9, e, np.nan) for e in expected),
    ]
    runs = []
    for run in range(simulations + 1):
        progress(run / (simulations + 1))
        one = (trend or line).at_random(rng) if run else line
        counts = (_about(_pairs_within(one, r)) * unit for r, unit in zip((h, fine), units[1:]))
        runs.append([local_terms(one, h).mean(axis=0), *counts])
    shapes = ((K, h, 2 * h), (G, h, h / h), (G, fine, fine / fine))
    trials = []
    for (statistic, r, random), stack, unit in zip(shapes, map(np.array, zip(*runs)), units):
        usual = stack[1:].mean(axis=0) if trend else random
        trials.append((Curve(statistic, None, r, stack[0], usual, random), stack, unit))
    return trials


def _pairs_within(line: Scanline, h: Floats) -> Ints:
    x = line.positions
    return (
        np.array([x.searchsorted(x + r, "right").sum() for r in h + line.noise])
        - len(x) * (len(x) + 1) // 2
    )


def _about(cumulative: np.ndarray) -> Floats:
    """Return what lies between the scales on either side of each."""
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
    h = _between_steps(log_steps(start, top), line)
    neighbours = local_terms(line, h) * (len(line) - 1) / line.length
    try:
        return fit_dimension(h, _by_block(neighbours)[0], line.positions[:, None], start)
    except TooFewPointsError:
        return None
