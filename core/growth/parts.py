"""What a fitted model is made of. Nothing in it is a position."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats


@dataclass(frozen=True)
class CorridorRule:
    width: float
    #: The mean distance from one corridor to the next, and its coefficient of variation.
    apart: float
    scatter: float


@dataclass(frozen=True)
class ArrayRule:
    """The step from the centre of one trace of an array to that of the next."""

    azimuth: float
    step: float


@dataclass(frozen=True)
class Family:
    """Traces of one set and about one strike. A set with no common strike has several."""

    set: str
    strike: float
    #: The mean distance between its traces, across the strike.
    spacing: float
    #: Half of its traces are shorter than this.
    length: float
    #: Over about this distance, its traces have this share of the scatter of azimuths in common.
    grain_reach: float
    grain: float = 0.0
    #: The distance within which its traces keep others of the family away; 0 for none.
    shadow: float = 0.0
    corridors: CorridorRule | None = None
    arrays: ArrayRule | None = None

    @property
    def has_lanes(self) -> bool:
        """Whether its corridors are so close that each holds a single trace."""
        return self.corridors is not None and self.corridors.apart <= self.spacing


@dataclass(frozen=True)
class Shape:
    """How traces bend. Angles are root mean squares, in degrees."""

    #: Over steps of this length: the angle to the trace's chord, and the turn between steps.
    step: float
    wander: float
    turn: float
    #: The same within a step, over the segments that the map is drawn with.
    detail: float
    roughness: float


@dataclass(frozen=True, eq=False)
class Generation:
    """Traces of one family and about one length, which grow together."""

    #: Its place among the model's families.
    family: int
    #: Values that each stand for an equal share of the generation's length, in rising order.
    lengths: Floats
    azimuths: Floats
    shape: Shape
    #: By the names in `traits.py`: the amounts per unit area that its traces add up to.
    rates: dict[str, Floats]
    #: The share of its free tips that later grow on until they abut.
    closing: float

    @property
    def p21(self) -> float:
        return float(self.rates["length"][0])

    @property
    def p20(self) -> float:
        return self.p21 * float(np.mean(1 / self.lengths))
