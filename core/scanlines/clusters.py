"""Local K along a line, and the clusters that it shows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import bdtr, bdtrc

from ..base.arrays import Floats, run_ends, run_starts
from ..base.progress import Progress, silent
from ..inference.p_values import LEVEL, q_values
from ..points.curves import K
from .arrangement import ScanlineArrangement, scanline_arrangement
from .k import local_terms, neighbour_counts, scales_of
from .scanline import Scanline


@dataclass(frozen=True)
class Cluster:
    """A run of fractures that are all clustered, or all anticlustered, at one scale."""

    kind: str
    scale: float
    start: float
    end: float
    #: The places of its first and last fracture in the line's positions.
    first: int
    last: int
    #: Its highest (or lowest) normalised local K.
    normalised: float
    #: Whether one of its fractures stands out at a false discovery rate of 5 %, over all scales.
    robust: bool


@dataclass(frozen=True, eq=False)
class LocalScanlineK:
    """Arrays have a row for each fracture and a column for each scale."""

    line: Scanline
    scales: Floats
    k: Floats
    #: The exact mid-p value: the chance of fewer neighbours, plus half that of as many.
    p_value: Floats
    clusters: tuple[Cluster, ...]

    @cached_property
    def arrangement(self) -> ScanlineArrangement:
        return scanline_arrangement(self.line)

    @property
    def normalised(self) -> Floats:
        return self.k / (2 * self.scales)

    @property
    def side(self) -> np.ndarray:
        """+1 where clustered, -1 where anticlustered, else 0."""
        return _side(self.p_value)


def scanline_clusters(
    line: Scanline,
    *,
    distances: Sequence[float] | Floats | None = None,
    progress: Progress = silent,
) -> LocalScanlineK:
    """Test each fracture's count of neighbours, which is binomial if the others are random.

    Where the line has a trend, the others follow it.
    """
    h, x, others = scales_of(line, distances), line.positions, len(line) - 1
    counts = neighbour_counts(line, h)
    share = np.clip(line.observed.length_within(x, h) / line.length, 0, 1)
    if trend := scanline_arrangement(line).trend:
        share = (trend.share_before(x[:, None] + h) - trend.share_before(x[:, None] - h)).clip(0, 1)
    at_most, at_least = np.empty((2, *counts.shape))
    for column, (count, chance) in enumerate(zip(counts.T, share.T)):
        progress(column / len(h))
        at_most[:, column], at_least[:, column] = (
            bdtr(count, others, chance),
            bdtrc(count - 1, others, chance),
        )
    p_value, k = (at_most + 1 - at_least) / 2, local_terms(line, h, counts)
    two_sided = np.minimum(2 * np.minimum(at_most, at_least), 1)
    robust = q_values(two_sided.ravel()).reshape(counts.shape) <= LEVEL

    clusters, stretch = [], line.observed.index(x)
    for column, (scale, side) in enumerate(zip(h.tolist(), _side(p_value).T)):
        progress(1.0)
        opens = run_starts(side, stretch)
        # Two clusters with nothing between them are consecutive, but are no neighbours.
        opens[1:] |= (np.diff(x) > scale) & (side[1:] > 0)
        firsts, lasts = np.flatnonzero(opens), np.flatnonzero(run_ends(opens))
        for first, last in np.column_stack([firsts, lasts])[
            (side[firsts] != 0) & (lasts > firsts)
        ].tolist():
            members, above = slice(first, last + 1), side[first] > 0
            values = k[members, column] / (2 * scale)
            clusters.append(
                Cluster(
                    kind=K.above if above else K.below,
                    scale=scale,
                    start=float(x[first]),
                    end=float(x[last]),
                    first=first,
                    last=last,
                    normalised=float(values.max() if above else values.min()),
                    robust=bool(robust[members, column].any()),
                )
            )
    return LocalScanlineK(line, h, k, p_value, tuple(clusters))


def _side(p_value: Floats) -> np.ndarray:
    return 1 * (p_value > 1 - LEVEL / 2) - 1 * (p_value < LEVEL / 2)
