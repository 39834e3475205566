"""The portrait of a trace map: what is true of each set, and of the ground."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..base.errors import FracPatternError
from ..inference.p_values import FEWEST_SIMULATIONS
from ..network.network import Network
from ..network.relations import Relation
from .ages import Order
from .evidence import Evidence
from .fabric import Fabric
from .set_portrait import SetPortrait
from .voids import Void

CORRIDOR, EMPTY, DOMAIN = "corridor", "empty", "domain"


@dataclass(frozen=True, eq=False)
class Zone:
    #: `corridor`, `empty` or `domain`.
    kind: str
    set: str
    #: A shapely polygon, of one part or several, and the set's P21 in it.
    polygon: Any
    p21: float


@dataclass(frozen=True, eq=False)
class Portrait:
    """Index it by a set's name, or by `all`."""

    #: The network that was read, with its segments joined if it was drawn in pieces.
    network: Network
    #: `all` first.
    sets: tuple[SetPortrait, ...]
    zones: tuple[Zone, ...]
    voids: tuple[Void, ...]
    relations: tuple[Relation, ...]
    #: The pairs of sets of which one is older, and those that are shown to be of one age.
    orders: tuple[Order, ...]
    coeval: tuple[Order, ...]
    fabric: Fabric
    #: Change over longer distances than about this is taken for a trend, not for clustering.
    trend_scale: float
    #: The finest detail that the map is drawn with. A shadow no wider may be digitising.
    resolution: float
    simulations: int
    seed: int
    warnings: tuple[str, ...]

    @property
    def is_tested(self) -> bool:
        return self.simulations >= FEWEST_SIMULATIONS

    def largest_sets(self, count: int) -> list[SetPortrait]:
        """Return at most so many sets, in their usual order; `all` if there are none."""
        sets = self.sets[1:] or self.sets
        largest = sorted(sets, key=lambda one: -one.share)[:count]
        return [one for one in sets if one in largest]

    def age_evidence(self, name: str) -> Evidence:
        """Return that of the clearest order which a set has with another."""
        found = (one.evidence for one in self.orders if name in (one.older, one.younger))
        return max(found, key=lambda evidence: evidence.margin, default=Evidence())

    def __iter__(self) -> Iterator[SetPortrait]:
        return iter(self.sets)

    def __getitem__(self, name: str) -> SetPortrait:
        for one in self.sets:
            if one.set == name:
                return one
        names = ", ".join(one.set for one in self.sets)
        raise FracPatternError(f"There is no set '{name}'; the portrait has: {names}.")
