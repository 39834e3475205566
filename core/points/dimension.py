"""The correlation dimension: the log-log slope of the share of pairs closer than r."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.text import rounded
from ..geometry.points import PointPattern, compact_blocks
from ..geometry.vectors import require_finite
from .pair_limit import check_pairs, share_within
from .pairs import Pairs, PairSearch
from .rings import LEAST_OVERLAP, Rings
from .statistics import require_points

_STEPS_PER_DECADE = 10
_DECADES = 5
#: The default range starts where there are this many pairs, and ends before this many neighbours.
_FEWEST_PAIRS, _MOST_NEIGHBOURS = 100, 2000
_BLOCKS_ACROSS = 6
_PAIRS_PER_COINCIDENT = 20


@dataclass(frozen=True, eq=False)
class Dimension:
    dimension: float
    standard_error: float
    #: The 95 % interval.
    interval: tuple[float, float]
    #: The dimension of the space: what random points give.
    space: int
    fit_range: tuple[float, float]
    r: Floats
    #: The share of pairs within r, its slope there, and the slope's standard error.
    c2: Floats
    local_slope: Floats
    local_error: Floats
    warnings: tuple[str, ...]

    @property
    def flaw(self) -> str:
        """Why the slope is no dimension, and so is not quoted; empty if it is one."""
        low, high = self.interval
        if not (low > 0 and high - low < self.space):
            return "there are too few pairs to fix it"
        is_too_steep = self.dimension > 1.25 * self.space or low > 1.05 * self.space
        return "close pairs are too rare, as in an even spacing" * is_too_steep

    @property
    def quoted(self) -> float:
        """The dimension; NaN if the fit is degenerate."""
        return np.nan if self.flaw else self.dimension

    @property
    def in_fit(self) -> np.ndarray:
        return (self.r >= self.fit_range[0]) & (self.r <= self.fit_range[1])


def correlation_dimension(
    points: PointPattern,
    *,
    z: ArrayLike | None = None,
    z_range: tuple[float, float] | None = None,
    fit_from: float | None = None,
    fit_to: float | None = None,
    edge_correction: bool = True,
    progress: Progress = silent,
) -> Dimension:
    """Fit the dimension of points in the plane or, with a height `z` for each, in space.

    In space the window is a prism over `z_range`, by default from the lowest point to the highest.
    Without the translation edge correction, the dimension comes out too low.
    """
    require_points(len(points))
    window, coordinates, height = points.window, points.xy, np.inf
    top = min(window.half_width / 2, np.sqrt(_MOST_NEIGHBOURS / np.pi / points.intensity))
    if z is not None:
        coordinates, height = _in_space(points, z, z_range)
        crowded = np.cbrt(_MOST_NEIGHBOURS * height / (4 / 3 * np.pi * points.intensity))
        top = min(window.half_width / 2, height / 4, crowded)
    top = top if fit_to is None else fit_to
    check_fit_range(fit_from, top)
    r = log_steps(fit_from, top)
    discs = Rings(0 * r, r, (), 90.0, window.noise)
    thinning = min(2 * top / height, 1) if z is not None else 1
    check_pairs(len(points) ** 2 / 2 * share_within(top, window.area) * thinning)
    overlap = window.overlap(min(top, window.diameter), stage(progress, 0, 0))
    if edge_correction and (top >= height or not discs.supported(overlap).all()):
        raise FracPatternError(
            f"The window is too small for an edge-corrected fit up to {rounded(top)}."
        )

    is_plain = z is None and overlap.covers(discs.reach, LEAST_OVERLAP)

    def weigh(pairs: Pairs) -> list[Floats | None]:
        if not edge_correction:
            return [None]
        if is_plain:
            return [overlap.reciprocal(*pairs.offset)]
        shared = overlap(*pairs.offset[:2]) * (1 - np.abs(pairs.offset[-1]) / height)
        return [1 / np.maximum(shared, LEAST_OVERLAP / 10)]

    search = PairSearch(coordinates, discs.reach)
    blocks = compact_blocks(points.xy, int(np.clip(np.sqrt(len(points) / 4), 2, _BLOCKS_ACROSS)))
    by_block = discs.sums(search, weigh, 1, progress, blocks)[0, :, 0]
    return fit_dimension(r, by_block, coordinates, fit_from)


def check_fit_range(start: float | None, top: float) -> None:
    if not 0 < top < np.inf or not (start is None or 0 < start < top):
        raise FracPatternError(
            f"The fitting range must start above zero and below its end, which is {rounded(top)}."
        )


def log_steps(start: float | None, top: float) -> Floats:
    """Return the distances for a fit, with a decade below a given start for the local slopes."""
    if start is None:
        return top * np.logspace(-_DECADES, 0, _DECADES * _STEPS_PER_DECADE + 1)
    count = int(np.clip(round(_STEPS_PER_DECADE * np.log10(top / start)), 4, 200)) + 1
    below = start * np.logspace(-1, 0, _STEPS_PER_DECADE, endpoint=False)
    return np.concatenate([below, np.geomspace(start, top, count)])


def fit_dimension(
    r: Floats, by_block: Floats, coordinates: Floats, start: float | None
) -> Dimension:
    """Fit to the weighted neighbours within each r, summed per block of points.

    Leaving out one block at a time gives the uncertainty.
    """
    total, (count, space) = by_block.sum(axis=0), coordinates.shape
    copies = np.unique(coordinates, axis=0, return_counts=True)[1]
    # Coincident points flatten the curve until other pairs far outnumber theirs.
    outnumbered = total >= _PAIRS_PER_COINCIDENT * (copies @ (copies - 1))
    usable = (total - by_block).min(axis=0) > 1e-9
    if start is None:
        fitted = usable & outnumbered & (total >= 2 * min(_FEWEST_PAIRS, total[-1] / 20))
    else:
        fitted = r >= start
    if np.count_nonzero(fitted) < 3 or not usable[fitted].all() or total[-1] < 40:
        cause = ", beside those that coincide," * bool(len(copies) < count)
        raise TooFewPointsError(
            f"Too few pairs of points{cause} lie in the fitting range for a dimension."
        )
    r, fitted = r[usable], fitted[usable]
    logs = np.log(np.vstack([total, total - by_block])[:, usable])

    def slope(columns: np.ndarray) -> Floats:
        return np.polyfit(np.log(r[columns]), logs[:, columns].T, 1)[0]

    def jackknife(estimates: Floats) -> Floats:
        return np.sqrt((len(by_block) - 1) * np.var(estimates[1:], axis=0))

    slopes, local = slope(fitted), np.gradient(logs, np.log(r), axis=1)
    error, student = float(jackknife(slopes)), stdtrit(len(by_block) - 1, 0.975)
    columns = np.flatnonzero(fitted)
    near, far = slope(columns[: len(columns) // 2 + 1]), slope(columns[len(columns) // 2 :])
    warnings = []
    if len(copies) < count:
        effect = (
            "so the fit starts above them"
            if outnumbered[usable][fitted].all()
            else "which lowers the dimension"
        )
        warnings.append(f"Other points share the place of {count - len(copies):,}, {effect}.")
    if abs(near[0] - far[0]) > max(0.1, student * float(jackknife(near - far))):
        warnings.append(
            f"The slope changes from {near[0]:.2f} to {far[0]:.2f} across the fitting range, so no "
            "single dimension describes the pattern."
        )
    if r[-1] < 9.99 * r[columns[0]]:
        warnings.append("The fit spans less than a factor of ten, too little to show a fractal.")
    return Dimension(
        dimension=float(slopes[0]),
        standard_error=error,
        interval=(float(slopes[0] - student * error), float(slopes[0] + student * error)),
        space=space,
        fit_range=(float(r[columns[0]]), float(r[-1])),
        r=r,
        c2=total[usable] / (count * (count - 1)),
        local_slope=local[0],
        local_error=jackknife(local),
        warnings=tuple(warnings),
    )


def _in_space(
    points: PointPattern, z: ArrayLike, z_range: tuple[float, float] | None
) -> tuple[Floats, float]:
    heights = np.asarray(z, dtype=float)
    if heights.shape != (len(points),):
        raise FracPatternError("Give one height for each point in the window.")
    require_finite(heights, "A point")
    low, high = z_range or (heights.min(), heights.max())
    if heights.min() < low or heights.max() > high:
        raise FracPatternError("Some points lie outside the range of heights.")
    if high == low:
        raise FracPatternError("All points have the same height, so analyse them in the plane.")
    return np.column_stack([points.xy, heights]), float(high - low)
