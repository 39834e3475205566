"""Points in a window."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.arrays import Bools, Floats, Ints, rows, run_starts
from ..base.errors import FracPatternError
from ..base.text import counted
from .clusters import clusters
from .vectors import require_finite, rounding_noise
from .window import Window


@dataclass(frozen=True, eq=False)
class Origin:
    """Where points came from, so that they can be taken again from a shuffled network."""

    network: Any
    select: Callable[[Any], PointPattern]
    #: Whether the points exist only because traces meet, as nodes and branch centres do.
    is_topological: bool = True


@dataclass(frozen=True, eq=False)
class PointPattern:
    """Points with their window, and with marks: one array of values per name."""

    xy: Floats
    window: Window
    marks: Mapping[str, NDArray] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()
    origin: Origin | None = None
    #: The points that these were chosen from. Random labelling chooses among them afresh.
    pool: Floats | None = None

    @classmethod
    def from_points(
        cls,
        points: ArrayLike,
        window: Window | None = None,
        *,
        marks: Mapping[str, ArrayLike] | None = None,
        distinct_by: Sequence[str] | None = None,
    ) -> PointPattern:
        """Keep the (x, y) points that lie in the window, which defaults to their convex hull.

        Points that repeat another's position get a warning. With `distinct_by`, which may be
        empty, they are left out too, unless they differ in one of the marks that it names.
        """
        xy = np.array(points, dtype=float)
        if not xy.size:
            raise FracPatternError("There are no points to analyse.")
        if xy.ndim != 2 or xy.shape[1] not in (2, 3):
            raise FracPatternError("Points must be given as rows of (x, y).")
        xy = np.ascontiguousarray(xy[:, :2])
        require_finite(xy, "A point")
        columns = {name: np.asarray(values) for name, values in (marks or {}).items()}
        for name, values in columns.items():
            if values.shape != (len(xy),):
                raise FracPatternError(f"The mark '{name}' needs one value for each point.")
        window, warnings = Window.given_or_hull(window, xy)
        inside = window.contains(xy)
        if not inside.any():
            raise FracPatternError(
                "No point lies inside the window, so check that both cover the same place."
            )
        if not inside.all():
            warnings += (f"Left out: {counted(int((~inside).sum()), 'point')} outside the window.",)
        columns = {name: values[inside] for name, values in columns.items()}
        return cls(rows(xy, inside), window, columns, warnings)._with_repeats_handled(distinct_by)

    def _with_repeats_handled(self, distinct_by: Sequence[str] | None) -> PointPattern:
        place = _places(self.xy)
        repeats = len(self) - int(place.max()) - 1
        if not repeats:
            return self
        keep = np.ones(len(self), dtype=bool)
        if distinct_by is not None:
            keep = _is_first(place, *(self.marks[name] for name in distinct_by))
        dropped, of_all = int((~keep).sum()), f"of {counted(len(self), 'point')}"
        left_out = (
            f"Left out: {dropped:,} {of_all}, which repeat the position of another and would pass "
            "for clustering."
        )
        kept = (
            f"Kept: {repeats - dropped:,} {of_all} that repeat the position of another. Their "
            "pairs at distance zero are no evidence of clustering."
        )
        return replace(
            self,
            xy=rows(self.xy, keep),
            marks={name: values[keep] for name, values in self.marks.items()},
            warnings=self.warnings + (left_out,) * (dropped > 0) + (kept,) * (repeats > dropped),
        )

    def __len__(self) -> int:
        return len(self.xy)

    @property
    def intensity(self) -> float:
        return len(self) / self.window.area

    def where(self, rule: Callable[[PointPattern], NDArray]) -> PointPattern:
        """Return the points that `rule` marks as true. The rule also applies to shuffled copies."""
        keep = np.flatnonzero(np.asarray(rule(self), dtype=bool))
        origin = self.origin
        if origin is not None:
            select = origin.select
            origin = replace(origin, select=lambda network: select(network).where(rule))
        marks = {name: values.take(keep, axis=0) for name, values in self.marks.items()}
        pool = self.xy if self.pool is None else self.pool
        return replace(self, xy=rows(self.xy, keep), marks=marks, origin=origin, pool=pool)

    def within(self, window: Window) -> PointPattern:
        """Return the points in a part of the window, with that part as their window.

        They can no longer be shuffled as traces; for that, start from `Network.within`.
        """
        part = self.window.intersection(window)
        inside = self.where(lambda points: part.contains(points.xy))
        pool = self.xy if self.pool is None else self.pool
        return replace(inside, window=part, origin=None, pool=rows(pool, part.contains(pool)))


def compact_blocks(xy: Floats, across: int) -> Ints:
    """Divide points into `across` by `across` compact blocks of equal count."""
    count = len(xy)
    column, block = np.empty((2, count), dtype=np.intp)
    column[np.argsort(xy[:, 0], kind="stable")] = np.arange(count) * across // count
    block[np.lexsort((xy[:, 1], column))] = np.arange(count) * across**2 // count
    return block


def _places(xy: Floats) -> Ints:
    """Number the positions, taking as one those that differ by rounding alone."""
    # Exact copies go first, since a search for close pairs would list every pair of them.
    exact, which = np.unique(xy[:, 0] + 1j * xy[:, 1], return_inverse=True)
    return clusters(np.column_stack([exact.real, exact.imag]), rounding_noise(xy))[which]


def _is_first(*columns: NDArray) -> Bools:
    """Say which rows repeat no earlier one. Missing values are equal."""
    codes = [np.unique(column, return_inverse=True)[1] for column in columns]
    order = np.lexsort(codes)
    first = np.empty(len(order), dtype=bool)
    first[order] = run_starts(*(code[order] for code in codes))
    return first
