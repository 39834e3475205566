"""Traces and branches, the two kinds of object whose centres are analysed."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints, rows
from ..geometry.lines import Lines
from ..geometry.points import Origin, PointPattern
from ..geometry.vectors import azimuth_of, mean_azimuth, norm, peak_azimuth
from ..geometry.window import Window
from .sets import ALL, REST, Sets
from .topology import Topology


class Owner(Protocol):
    """What objects need of the `Network` that they are part of."""

    @property
    def window(self) -> Window: ...

    @property
    def topology(self) -> Topology: ...

    @property
    def source(self) -> Ints: ...

    @property
    def sets(self) -> Sets: ...

    def objects(self, kind: str) -> Objects: ...


@dataclass(frozen=True, eq=False)
class Objects:
    """The visible traces or branches of a network, or those of one set."""

    network: Owner
    lines: Lines
    #: Length along the line.
    length: Floats
    #: The place in `network.traces` of the trace that each is, or mostly lies on.
    trace: Ints
    #: For both ends of each: whether it lies on the boundary.
    censored_end: Bools
    kind: Literal["traces", "branches"]
    set_name: str = ALL

    def __len__(self) -> int:
        return len(self.length)

    @property
    def sets(self) -> Sets:
        return self.network.sets[self.trace]

    @property
    def trace_id(self) -> Ints:
        return self.trace + 1

    @property
    def censored(self) -> Bools:
        return self.censored_end[:, 0] | self.censored_end[:, 1]

    @cached_property
    def chord(self) -> Floats:
        return self.lines.last - self.lines.first

    @cached_property
    def azimuth(self) -> Floats:
        """Azimuth of the chord; NaN for a closed ring."""
        return azimuth_of(self.chord)

    @property
    def mean_azimuth(self) -> float:
        """The mean azimuth, weighted by the length of the chords."""
        return mean_azimuth(self.azimuth, norm(self.chord))

    @property
    def strike(self) -> float | None:
        """The commonest azimuth by length, to the nearest degree; None if there is none."""
        peak = peak_azimuth(self.azimuth, norm(self.chord))
        return float(round(peak) % 180) if np.isfinite(peak) else None

    @property
    def _starts_south(self) -> Bools:
        dx, dy = self.chord.T
        return np.where(np.abs(dy) <= self.network.window.noise, dx >= 0, dy > 0)

    @property
    def southern_end_inside(self) -> Bools:
        """Whether the southern end (the western, if level) is off the boundary. P20 counts it."""
        return ~np.where(self._starts_south, self.censored_end[:, 0], self.censored_end[:, 1])

    @property
    def southern_end(self) -> Floats:
        return np.where(self._starts_south[:, None], self.lines.first, self.lines.last)

    def in_set(self, name: str) -> Objects:
        """Return the objects of one set; `all` and `unassigned` work too."""
        if name == ALL:
            return self
        keep = np.flatnonzero(self.sets.index == self.sets.number_of(name))
        return replace(
            self,
            lines=self.lines.take(keep),
            length=self.length[keep],
            trace=self.trace[keep],
            censored_end=rows(self.censored_end, keep),
            set_name=name,
        )

    def centres(self, marks: Mapping[str, ArrayLike] | None = None) -> PointPattern:
        """Return the centres of the chords, by the median rule.

        An object that the boundary cuts gets a point only if its visible part is longer than the
        median of all sets together. A centre outside the window gets none.

        The points are marked by `trace_id`, `set`, `length` (of the chord), `azimuth`, `censored`
        and `line_len` (along the line), and by `marks`, which hold a value for each input line.
        """
        if self.set_name != ALL:
            label = None if self.set_name == REST else self.set_name
            every = self.network.objects(self.kind).centres(marks)
            return every.where(lambda points: points.marks["set"] == label)
        return self._marked_centres(marks) if marks else self._plain_centres

    @cached_property
    def _plain_centres(self) -> PointPattern:
        """Every curve of a test asks for these, in each simulation."""
        return self._marked_centres({})

    def _marked_centres(self, marks: Mapping[str, ArrayLike]) -> PointPattern:
        kind, network = self.kind, self.network
        xy = (self.lines.first + self.lines.last) / 2
        is_long = self.length > np.median(self.length) + network.window.noise
        keep = np.flatnonzero((~self.censored | is_long) & network.window.contains(xy))
        columns = {
            "trace_id": self.trace_id,
            "set": self.sets.labels,
            "length": norm(self.chord),
            "azimuth": self.azimuth,
            "censored": self.censored,
            "line_len": self.length,
        }
        for mark, values in marks.items():
            columns[mark] = np.asarray(values)[network.source[self.trace]]
        return PointPattern(
            rows(xy, keep),
            network.window,
            {mark: values[keep] for mark, values in columns.items()},
            origin=Origin(
                network, lambda other: other.objects(kind).centres(marks), kind == "branches"
            ),
        )
