"""Take every measure of a map and of its look-alikes, and test them as one family."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress, stage
from ..geometry.vectors import azimuth_difference, mean_azimuth
from ..inference.envelopes import envelopes
from ..intensity.grids import Grid, blocks_of
from ..intensity.tally import ratio
from ..network.network import Network
from ..points.curves import Curve, Statistic
from .block_measures import MEASURES, BlockMeasures, Parts, values_of
from .map_measures import DEGREES, NODES, PERMEABILITY, MapMeasures

_FIGURE = Statistic("figure", "figure", "", "higher", "lower")
_ACROSS = Statistic("across", "curve across strike", "Neighbours over chance's", "higher", "lower")
#: One network's value of each measure, or of each distance of it.
Values = dict[str, Floats]


class Scorer:
    """The scales of the curves suit the map and any `other_maps`. `left_out` are kinds."""

    def __init__(
        self, whole: MapMeasures, other_maps: Sequence[Network], left_out: Collection[str]
    ) -> None:
        self._whole, self.blocks = whole, BlockMeasures(whole.network, *other_maps)
        self._has_flow = PERMEABILITY not in left_out
        every = {**whole.measures, **MEASURES}
        self.measures = {name: one for name, one in every.items() if one.kind not in left_out}
        across = whole.curves(whole.network)
        self._scales = self.blocks.scales | {name: (_ACROSS, r) for name, (r, _) in across.items()}
        self._one_block = lru_cache(4)(partial(blocks_of, count=1))

    def parts(self, network: Network, grid: Grid, progress: Progress) -> Parts:
        parts = self.blocks.parts(self._whole.in_our_sets(network), grid, progress)
        return {name: one for name, one in parts.items() if name in self.measures}

    def of_whole(self, network: Network | None, progress: Progress) -> Values:
        """Take the measures of `MapMeasures`."""
        figures = self._whole(network, flow=self._has_flow, progress=progress)
        found = {name: np.array([value]) for name, value in figures.items()}
        if network is not None:
            found |= {name: values for name, (_, values) in self._whole.curves(network).items()}
        return {name: values for name, values in found.items() if name in self.measures}

    def values(self, network: Network | None, progress: Progress) -> Values:
        found: Values = {}
        if network is not None:
            grid = self._one_block(network.window)
            parts = self.parts(network, grid, stage(progress, 0, 0.5))
            found = values_of(parts, np.ones(len(grid)))
        return found | self.of_whole(network, stage(progress, 0.5, 1))

    def stacks(self, runs: Sequence[Values]) -> dict[str, Floats]:
        """Give each measure a row for each run, the map's first."""
        stacks = {}
        for name, mapped in runs[0].items():
            stack = np.vstack([run.get(name, np.nan * mapped) for run in runs])
            is_azimuth = self.measures[name].unit == DEGREES
            stacks[name] = _unwrapped(stack[:, 0])[:, None] if is_azimuth else stack
        return stacks

    def is_reported(self, name: str, stack: Floats) -> bool:
        """Say whether a measure gets a row. Those of sets and of flow need a value on the map."""
        is_fixed = name in MEASURES or self.measures[name].kind == NODES
        return is_fixed or not np.isnan(stack[0]).all()

    @staticmethod
    def mean(stack: Floats) -> Floats:
        """Return the mean of the rows after the map's, where they are defined."""
        return ratio(np.nansum(stack[1:], axis=0), np.isfinite(stack[1:]).sum(axis=0))

    def curve(self, name: str, stack: Floats) -> Curve:
        statistic, r = self._scales.get(name, (_FIGURE, np.full(1, np.nan)))
        return Curve(statistic, None, r, stack[0], self.mean(stack), self.mean(stack))

    def curves(self, stacks: dict[str, Floats], progress: Progress) -> dict[str, Curve]:
        """Return each stack as a curve, with its test."""
        # What the map alone lacks stays in the family: leaving it out would favour a rejection.
        family = {name: one for name, one in stacks.items() if np.isfinite(one).any()}
        found = envelopes(list(family.values()), [None] * len(family), progress)
        tests = {
            name: one for name, one in zip(family, found) if np.isfinite(family[name][0]).any()
        }
        return {
            name: replace(self.curve(name, stack), envelope=tests.get(name))
            for name, stack in stacks.items()
            if self.is_reported(name, stack)
        }


def _unwrapped(azimuths: Floats) -> Floats:
    """Lay azimuths on a line about their mean, which treats all alike. The first stays as it is."""
    middle = np.nan_to_num(mean_azimuth(azimuths, np.ones(len(azimuths))))
    turn = azimuth_difference(azimuths, middle)
    return turn + np.nan_to_num(azimuths[0] - turn[0])
