"""Whether each set is spread evenly, and how large a sample must be to represent the map."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc

from ..base.arrays import Floats
from ..base.progress import Progress, silent
from ..inference.p_values import LEVEL, q_values
from ..network.network import Network
from ..network.sets import ALL
from .grids import Grid, blocks_of
from .tally import ratio

TREND, PATCHY, EVEN = "trend", "patchy", "even"
_BLOCKS, _FINE_CELLS = 36, 4096
_FEWEST_ENDS = 30
#: Clusters that straddle two blocks make neighbours alike, which mimics a trend. With a standard
#: deviation of a tenth of a block, they add this much more to the surface than to the scatter.
_SPILL = 0.2
#: A sample represents the map once its P21 varies by no more than this share from place to place.
REPRESENTATIVE_CV = 0.1


@dataclass(frozen=True, eq=False)
class Evenness:
    set: str
    count: int
    #: Whether the number of traces drifts across the map, by more than it scatters about the drift.
    trend_p_value: float
    #: Whether it varies between the blocks more than random traces would, for whatever reason.
    patchy_p_value: float
    #: For each block: the number of traces, what an even spread gives, and P21 over its mean.
    counts: Floats
    expected: Floats
    relative_p21: Floats

    @property
    def verdict(self) -> str | None:
        if np.isnan(self.trend_p_value):
            return None
        if self.trend_p_value <= LEVEL:
            return TREND
        return PATCHY if self.patchy_p_value <= LEVEL else EVEN

    @property
    def departure(self) -> Floats:
        """Each block's count less the expected, in standard deviations of a random count."""
        return ratio(self.counts - self.expected, np.sqrt(self.expected))


@dataclass(frozen=True, eq=False)
class Stationarity:
    network: Network
    grid: Grid
    sets: tuple[Evenness, ...]
    #: Rows of a square sample's area, then its P21's 5th, 50th and 95th percentile and CV.
    samples: Floats

    @property
    def drifting(self) -> list[str]:
        """The sets whose trend is still significant when the number of sets is allowed for."""
        adjusted = q_values(np.array([one.trend_p_value for one in self.sets]))
        return [one.set for one, q in zip(self.sets, adjusted) if q <= LEVEL]

    @property
    def representative_area(self) -> float:
        """The least area from which on samples are representative; NaN if none is."""
        worst_beyond = np.maximum.accumulate(self.samples[::-1, 4])[::-1]
        enough = self.samples[worst_beyond <= REPRESENTATIVE_CV, 0]
        return float(enough[0]) if len(enough) else np.nan


def stationarity(network: Network, *, progress: Progress = silent) -> Stationarity:
    """Test each set on its southern ends, which the boundary neither thins nor crowds."""
    grid = blocks_of(network.window, _BLOCKS)
    tally, found = grid.tally(network), []
    for name in network.sets.row_names:
        columns = slice(None) if name == ALL else [network.sets.number_of(name)]
        counts, length = (
            values[:, columns].sum(axis=1) for values in (tally.southern_ends, tally.length)
        )
        share = grid.area / grid.area.sum()
        relative = ratio(length, length.sum() * share)
        p_values = _tests(grid, counts) if counts.sum() >= _FEWEST_ENDS else (np.nan, np.nan)
        found.append(
            Evenness(name, int(counts.sum()), *p_values, counts, counts.sum() * share, relative)
        )
    progress(0.4)
    return Stationarity(network, grid, tuple(found), _samples(network))


def _tests(grid: Grid, counts: Floats) -> tuple[float, float]:
    """Compare a quadratic surface with the scatter about it, which clusters raise too."""
    used = grid.area >= 0.25 * grid.area.max()
    counts, area = counts[used], grid.area[used]
    expected = counts.sum() * area / area.sum()
    if not counts.any():
        return np.nan, np.nan
    x, y = ((grid.centres[used] - grid.centres[used].mean(axis=0)) / grid.size).T
    terms = np.column_stack([x**0, x, y, x * x, x * y, y * y]) * np.sqrt(expected)[:, None]
    residual = (counts - expected) / np.sqrt(expected)
    coefficients, _, rank, _ = np.linalg.lstsq(terms, residual, rcond=None)
    total, left = residual @ residual, np.sum((residual - terms @ coefficients) ** 2)
    freedom = len(counts) - rank
    if rank < 2 or freedom < 3:
        return np.nan, np.nan
    scatter = max(left / freedom, 1e-9)
    statistic = (total - left) / (rank - 1) / (scatter + _SPILL * max(scatter - 1, 0))
    return float(fdtrc(rank - 1, freedom, max(statistic, 0))), float(chdtrc(len(counts) - 1, total))


def _samples(network: Network) -> Floats:
    """Slide squares of growing size over a fine grid, keeping those that are nearly all mapped."""
    grid = blocks_of(network.window, _FINE_CELLS)
    tables = np.zeros((2, grid.shape.prod()))
    tables[:, grid.place] = grid.area, grid.tally(network).length.sum(axis=1)
    tables = (
        np.pad(tables.reshape(2, *grid.shape[::-1]), ((0, 0), (1, 0), (1, 0))).cumsum(1).cumsum(2)
    )
    found = []
    # Larger samples than a sixth of the map overlap so much that they must agree.
    for k in np.unique(np.geomspace(1, np.sqrt(_FINE_CELLS / 6), 16).round().astype(int)):
        area, length = (
            tables[:, k:, k:] - tables[:, :-k, k:] - tables[:, k:, :-k] + tables[:, :-k, :-k]
        )
        mapped = area >= 0.9 * k * k * grid.full_area
        p21 = length[mapped] / area[mapped]
        if len(p21) >= 20 and p21.any():
            found.append(
                [k * k * grid.full_area, *np.percentile(p21, [5, 50, 95]), p21.std() / p21.mean()]
            )
    return np.reshape(found, (-1, 5))
