"""Fracture positions along one line."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.text import counted
from .stretches import Stretches


@dataclass(frozen=True, eq=False)
class Scanline:
    """The fractures of one line or hole. Make one with `from_positions`."""

    #: In ascending order.
    positions: Floats
    observed: Stretches
    name: str = "all"
    #: For each position, the row that it came from, counted from 1.
    rows: Ints | None = None
    warnings: tuple[str, ...] = ()
    #: Its start and end, if they may lie in gaps.
    extent: tuple[float, float] | None = None

    @classmethod
    def from_positions(
        cls,
        positions: ArrayLike,
        start: float | None = None,
        end: float | None = None,
        *,
        gaps: ArrayLike = (),
        name: str = "all",
        rows: Sequence[int] | Ints | None = None,
    ) -> Scanline:
        """Take positions in any order. The line runs by default from the first to the last.

        `gaps` are (from, to) pairs that were not observed. NaN positions, and any in a gap, are
        left out and counted. `rows` are the numbers by which messages name the positions.
        """
        x = np.asarray(positions, dtype=float).ravel()
        row = np.arange(1, len(x) + 1) if rows is None else np.asarray(rows, dtype=np.intp)
        warnings = []
        if np.isinf(x).any():
            raise FracPatternError(f"Row {row[np.isinf(x)][0]} has an infinite position.")
        if missing := int(np.isnan(x).sum()):
            warnings.append(f"Left out: {counted(missing, 'row')} with no position.")
        x, row = x[~np.isnan(x)], row[~np.isnan(x)]
        if start is not None and end is not None and not start < end:
            raise FracPatternError(
                f"The line's end ({end:g}) must lie after its start ({start:g})."
            )
        if not len(x) and (start is None or end is None):
            raise TooFewPointsError("Too few fractures: no row has a position.")
        start, end = (
            float(x.min() if start is None else start),
            float(x.max() if end is None else end),
        )
        slack = 1e-12 * max(abs(start), abs(end))
        for outside, where in (
            (x < start - slack, f"before the start ({start:.10g})"),
            (x > end + slack, f"after the end ({end:.10g})"),
        ):
            if outside.any():
                raise FracPatternError(
                    f"Row {row[outside][0]} has the position {x[outside][0]:.10g}, "
                    f"which is {where}."
                )
        if start == end:
            raise TooFewPointsError("Too few fractures: they all lie at one position.")
        observed = Stretches.between(start, end, gaps)
        if not observed.length > 0:
            raise TooFewPointsError("Nothing was observed: the gaps cover the whole line.")
        x = np.clip(x, start, end)
        seen = np.flatnonzero(observed.contains(x))
        if len(seen) < len(x):
            warnings.append(f"Left out: {counted(len(x) - len(seen), 'fracture')} inside the gaps.")
        seen = seen[np.argsort(x[seen], kind="stable")]
        return cls(x[seen], observed, name, row[seen], tuple(warnings), (start, end))

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def length(self) -> float:
        """The observed length; gaps are no part of it."""
        return self.observed.length

    @property
    def has_gaps(self) -> bool:
        seen = self.observed
        return len(seen.start) > 1 or self.extent not in (None, (seen.start[0], seen.end[0]))

    @property
    def noise(self) -> float:
        """The distance below which positions differ by rounding alone."""
        return 8 * float(np.spacing(max(abs(self.observed.start[0]), abs(self.observed.end[-1]))))

    @property
    def spacings(self) -> Floats:
        """The distances between neighbours, but not across a gap."""
        return np.diff(self.positions)[np.diff(self.observed.index(self.positions)) == 0]

    @cached_property
    def resolution(self) -> float:
        """The step to which positions were rounded, if it is coarse enough to make ties; else 0."""
        steps = np.diff(self.positions)
        apart = steps[steps > self.noise]
        if len(steps) - len(apart) < 2 or len(apart) < 5:
            return 0.0
        step = float(f"{apart.min():.6g}")
        return step if np.abs(apart / step - np.round(apart / step)).max() < 0.01 else 0.0

    def at_random(self, rng: np.random.Generator) -> Scanline:
        """Return the same line with as many fractures at random positions, rounded alike."""
        return self.with_positions(self.observed.sample(len(self), rng))

    def with_positions(self, x: Floats) -> Scanline:
        """Return the same line with other ascending positions, rounded alike."""
        seen, step = self.observed, self.resolution
        if step:
            stretch = seen.index(x)
            x = self.positions[0] + step * np.round((x - self.positions[0]) / step)
            x = np.clip(x, seen.start[stretch], seen.end[stretch])
        return Scanline(x, seen, self.name)

    def within(self, stretches: ArrayLike) -> Scanline | None:
        """Return the part that lies in some (from, to) pairs; None if none of it was observed."""
        seen = self.observed
        start, end = float(seen.start[0]), float(seen.end[-1])
        outside = Stretches.between(start, end, stretches)
        left_out = np.vstack([seen.gaps, np.column_stack([outside.start, outside.end])])
        part = Stretches.between(start, end, left_out)
        if not len(part.start):
            return None
        return Scanline(self.positions[part.contains(self.positions)], part, self.name)

    def require(self, fewest: int = 3) -> None:
        if len(self) < fewest:
            raise TooFewPointsError(
                f"Too few fractures: the line has {len(self)}, and at least {fewest} are needed."
            )


def cv_of(spacings: Floats) -> float:
    """Return the standard deviation over the mean; NaN if the spacings do not give it."""
    is_defined = len(spacings) > 1 and spacings.any()
    return float(spacings.std(ddof=1) / spacings.mean()) if is_defined else np.nan
