"""The figures by which a look-alike is held to a map, measured alike on both."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..arrangement.reading import common_direction
from ..arrangement.spacing import FEWEST_TRACES
from ..base.arrays import Floats, Ints, sums
from ..base.progress import Progress, silent, stage
from ..flow.apertures import USUAL_APERTURE
from ..flow.direction import NOTABLE
from ..flow.permeability import permeability
from ..geometry.graphs import components
from ..geometry.lines import Lines
from ..geometry.surface import Smoother, checked_scale
from ..geometry.vectors import azimuth_difference
from ..geometry.window import Window
from ..network.closed_blocks import closed_share
from ..network.connectivity import backbone_of
from ..network.network import Network
from ..network.ranges import UNASSIGNED, assign
from ..network.sets import ALL
from .set_gauge import SetGauge

#: The kinds of measure. A model names those that it was fitted to, and never the last.
P21, DIRECTIONS, LENGTHS, NODES = "P21", "directions", "lengths", "nodes"
CONNECTIVITY, SPACING, ACROSS, CENTRES = "connectivity", "spacing", "across strike", "centres"
BRANCHES, MARKS, PERMEABILITY = "branch centres", "lengths of neighbours", "permeability"
#: Those that can be fitted, in the order of a report.
KINDS = (CONNECTIVITY, NODES, P21, SPACING, ACROSS, DIRECTIONS, LENGTHS, CENTRES, BRANCHES, MARKS)
#: The units of a difference: per cent of the map's value, hundredths of a share, and degrees.
PER_CENT, POINTS, DEGREES = "%", "points", "°"

FLOW, K1, K2 = "permeability", "permeability k1", "permeability k2"
K1_AZIMUTH = "azimuth of easiest flow"


@dataclass(frozen=True)
class Measure:
    """How a difference is sized, and up to what size it is of no practical weight."""

    kind: str
    unit: str
    tolerance: float
    #: The set that it is of.
    set: str = ALL
    #: Per cent are of at least this, since a curve that is 1 by chance may come near zero.
    floor: float = 0.0
    #: Another kind that, if it is fitted, fixes this measure too.
    follows: str = ""

    def difference(self, mapped: Floats | float, other: Floats | float) -> Floats:
        """Return how far `other` lies above the map's value, in this measure's unit."""
        if self.unit == DEGREES:
            return azimuth_difference(other, mapped)
        gap = 100 * np.subtract(other, mapped)
        if self.unit == POINTS:
            return gap
        with np.errstate(divide="ignore", invalid="ignore"):
            return np.where(gap == 0, 0.0, gap / np.maximum(mapped, self.floor))


def named(quantity: str, set_name: str) -> str:
    """Return the name of a set's figure, such as `Cv of N50`."""
    return quantity if set_name == ALL else f"{quantity} of {set_name}"


class MapMeasures:
    """Made from a map. Call it with any network, in any window, for that network's figures.

    They are `P21`, `P21 of <set>`, `share of I nodes` (and Y, X), `largest cluster`, `backbone`,
    `area in closed blocks`, `spacing of <set>` and `Cv of <set>`. Shares run from 0 to 1, and what
    a network is too sparse to give is NaN. `measures` has the kind and the tolerance of each name.
    """

    def __init__(self, network: Network) -> None:
        self.network, sets = network, network.sets
        groups = {name: network.traces.in_set(name) for name in sets.names or (ALL,)}
        self._groups = {name: traces for name, traces in groups.items() if len(traces)}
        strikes = {name: common_direction(traces) for name, traces in self._groups.items()}
        #: The sets that have a strike, and so a Cv and a curve across it.
        self.strikes = {name: strike for name, strike in strikes.items() if np.isfinite(strike)}
        self._rows = sets.row_names
        self._reach: dict[str, float] = {}
        self._gauges = lru_cache(4)(self._gauges_in)
        self._reach = {name: one.reach for name, one in self._gauges(network.window).items()}
        self.measures = {
            **{named("P21", name): Measure(P21, PER_CENT, 5, name) for name in self._rows},
            **{f"share of {kind} nodes": Measure(NODES, POINTS, 3) for kind in "IYX"},
            **dict.fromkeys(_CONNECTIONS, Measure(CONNECTIVITY, POINTS, 10)),
            **{
                named("spacing", one): Measure(SPACING, PER_CENT, 15, one, follows=P21)
                for one in self._groups
            },
            **{named("Cv", name): Measure(SPACING, PER_CENT, 15, name) for name in self.strikes},
            **{
                _curve_name(name): Measure(ACROSS, PER_CENT, 20, name, floor=1)
                for name in self.strikes
            },
            **dict.fromkeys((FLOW, K1, K2), Measure(PERMEABILITY, PER_CENT, 20)),
            K1_AZIMUTH: Measure(PERMEABILITY, DEGREES, 15),
        }

    def __call__(
        self, network: Network | None, *, flow: bool = False, progress: Progress = silent
    ) -> dict[str, float]:
        """Measure a network; None stands for one without traces.

        `flow` adds `permeability` (the geometric mean), `permeability k1` and `permeability k2`,
        all per unit of transmissivity, and the `azimuth of easiest flow` if k1 is 1.2 k2 or more.
        """
        if network is None:
            return {
                name: np.nan if one.kind in (NODES, SPACING) or one.unit == DEGREES else 0.0
                for name, one in self.measures.items()
                if one.kind != ACROSS and (flow or one.kind != PERMEABILITY)
            }
        member, length = self._members(network), network.topology.counted_length
        p21 = {
            name: float(length[self._rows_of(name, member)].sum() / network.window.area)
            for name in self._rows
        }
        found = {named("P21", name): value for name, value in p21.items()}
        counts = {kind: network.nodes.count(kind) for kind in "IYX"}
        for kind, count in counts.items():
            found[f"share of {kind} nodes"] = count / (sum(counts.values()) or np.nan)
        found.update(zip(_CONNECTIONS, _connections(network, stage(progress, 0, 0.4))))
        gauges = self._gauges(network.window)
        for name in self._groups:
            progress(0.5)
            lines = self._lines(network, name, member)
            if name in gauges:
                spacing, found[named("Cv", name)] = gauges[name].spacing_and_cv(lines)
            else:  # a line of random direction meets 2 P21 / pi traces in each unit of its length
                is_measured = len(lines) >= FEWEST_TRACES and p21[name] > 0
                spacing = np.pi / 2 / p21[name] if is_measured else np.nan
            found[named("spacing", name)] = spacing
        if flow:
            found.update(_flow(network, stage(progress, 0.6, 1)))
        return {name: found[name] for name in self.measures if name in found}

    def curves(self, network: Network) -> dict[str, tuple[Floats, Floats]]:
        """Return the distances and the values of each `curve across strike of <set>`.

        The distances are the same in every window.
        """
        member = self._members(network)
        return {
            _curve_name(name): (gauge.distances, gauge.curve(self._lines(network, name, member)))
            for name, gauge in self._gauges(network.window).items()
        }

    def network_of(
        self, lines: Lines, window: Window, names: np.ndarray, progress: Progress = silent
    ) -> Network | None:
        """Build a realisation with the map's tolerance, given each line's set; None if empty."""
        tolerance = self.network.tolerance
        if not (lines.length > tolerance).any():
            return None
        sets = names if self.needs_names else "none"
        return Network.from_lines(lines, window, tolerance=tolerance, sets=sets, progress=progress)

    @property
    def needs_names(self) -> bool:
        """Whether the map's sets are labels, which another network must carry too."""
        return bool(self.network.sets.names) and not self.network.sets.ranges

    def in_our_sets(self, network: Network) -> Network:
        """Return a network with its traces in the map's sets."""
        return replace(network, sets=replace(self.network.sets, index=self._members(network)))

    def _members(self, network: Network) -> Ints:
        sets = self.network.sets
        if not self.needs_names:
            return assign(network.traces.azimuth, sets.ranges)
        place = {name: number for number, name in enumerate(sets.names)}
        theirs = [place.get(name, UNASSIGNED) for name in network.sets.names]
        return np.array([*theirs, UNASSIGNED], dtype=np.intp)[network.sets.index]

    def _rows_of(self, name: str, member: Ints) -> Ints:
        if name == ALL:
            return np.arange(len(member))
        return np.flatnonzero(member == self.network.sets.number_of(name))

    def _lines(self, network: Network, name: str, member: Ints) -> Lines:
        return network.traces.lines.take(self._rows_of(name, member))

    def _gauges_in(self, window: Window) -> dict[str, SetGauge]:
        mapped = self.network.window
        # What counts as a trend is the same in every window, short of a vast one.
        scale = max(checked_scale(mapped, None), checked_scale(window, None) / 10)
        smoother, gauges = Smoother(window, scale), {}
        for name, strike in self.strikes.items():
            traces = self._groups[name]
            spacing = mapped.area / traces.length.sum()
            gauges[name] = SetGauge(
                window, smoother, traces.lines, strike, spacing, self._reach.get(name)
            )
        return gauges


_CONNECTIONS = ("largest cluster", "backbone", "area in closed blocks")


def _curve_name(set_name: str) -> str:
    return named("curve across strike", set_name)


def _connections(network: Network, progress: Progress) -> tuple[float, float, float]:
    ends, share = network.topology.end_node, network.branches.length / network.branches.length.sum()
    cluster = components(len(network.nodes), *ends.T)[ends[:, 0]]
    backbone = share[backbone_of(network, progress)].sum()
    return float(sums(cluster, share, 0).max()), float(backbone), closed_share(network)


def _flow(network: Network, progress: Progress) -> dict[str, float]:
    # A value that jumped to zero in some realisations would hide any difference.
    found = permeability(network, USUAL_APERTURE, progress=progress).with_short_ways
    k1, k2 = (one / (USUAL_APERTURE**3 / 12) for one in (found.k1, found.k2))
    azimuth = found.k1_azimuth if k1 >= NOTABLE * k2 else np.nan
    return {FLOW: float(np.sqrt(k1 * k2)), K1: k1, K2: k2, K1_AZIMUTH: azimuth}
