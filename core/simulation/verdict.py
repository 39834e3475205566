"""How a look-alike differs from a map: by how much, how surely, and whether by design."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..base.arrays import Floats
from ..inference.p_values import FEWEST_SIMULATIONS, LEVEL
from ..network.network import Network
from ..points.curves import Curve
from .map_measures import CONNECTIVITY, FLOW, PERMEABILITY, Measure


@dataclass(frozen=True, eq=False)
class Difference:
    """One measure of the look-alike, against the map's."""

    name: str
    measure: Measure
    curve: Curve
    #: How far the look-alike lies above the map, in the measure's unit. For a curve it is the root
    #: mean square over the distances. It is infinite if the map has none of what the other has.
    size: float
    #: The same for the map's own traces at random positions.
    shuffled: float
    #: Allowing for all the measures; NaN if it was not tested.
    p_value: float
    #: None if that is not known.
    is_fitted: bool | None

    @property
    def is_curve(self) -> bool:
        return bool(np.isfinite(self.curve.r[0]))

    @property
    def is_large(self) -> bool:
        return abs(self.size) > self.measure.tolerance

    @property
    def is_significant(self) -> bool:
        return self.p_value <= LEVEL


@dataclass(frozen=True, eq=False)
class Comparison:
    #: The map's values, with what the other gives as `expected`. A figure is a curve of one value.
    curves: dict[str, Curve]
    #: What the map was compared with, in words.
    against: str
    simulations: int
    warnings: tuple[str, ...] = ()
    measures: Mapping[str, Measure] = field(default_factory=dict)
    #: The kinds of measure that match by design; None if they are not known.
    fitted: frozenset[str] | None = None
    #: The mean values of the map's own traces at random positions, as a yardstick.
    shuffled: Mapping[str, Floats] = field(default_factory=dict)
    #: The map, and after it a few of the look-alikes, by their titles.
    maps: Mapping[str, Network] = field(default_factory=dict)

    @property
    def is_tested(self) -> bool:
        return self.simulations >= FEWEST_SIMULATIONS

    @property
    def p_value(self) -> float:
        tests = [curve.envelope for curve in self.curves.values() if curve.envelope]
        return min((test.adjusted_p_value for test in tests), default=np.nan)

    @property
    def differences(self) -> list[str]:
        """The names of the measures that differ significantly, however little."""
        return [
            name
            for name, one in self.curves.items()
            if one.envelope and one.envelope.adjusted_p_value <= LEVEL
        ]

    @cached_property
    def sizes(self) -> dict[str, Difference]:
        """The difference in each measure, by its name."""
        found = {}
        for name, measure in self.measures.items():
            curve, kinds = self.curves[name], {measure.kind, measure.follows}
            test = curve.envelope if self.is_tested else None
            found[name] = Difference(
                name,
                measure,
                curve,
                _size(measure, curve, curve.expected),
                _size(measure, curve, self.shuffled.get(name, np.nan * curve.value)),
                test.adjusted_p_value if test else np.nan,
                None if self.fitted is None else bool(kinds & self.fitted),
            )
        return found

    @property
    def large(self) -> list[Difference]:
        """The differences beyond their tolerance: flow and connection first, then by size."""

        def rank(one: Difference) -> tuple[bool, bool, bool, float]:
            kind, excess = one.measure.kind, abs(one.size) / one.measure.tolerance
            return one.name != FLOW, kind != CONNECTIVITY, kind != PERMEABILITY, -excess

        return sorted((one for one in self.sizes.values() if one.is_large), key=rank)


def _size(measure: Measure, curve: Curve, other: Floats) -> float:
    gaps = measure.difference(curve.value, other)
    gaps = gaps[~np.isnan(gaps)]
    if not len(gaps):
        return np.nan
    return float(np.sqrt(np.mean(gaps**2)) if np.isfinite(curve.r[0]) else gaps[0])
