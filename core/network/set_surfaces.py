"""The intensity surface of each set, as a law for where its traces lie."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, rows
from ..geometry.lines import Lines
from ..geometry.surface import Smoother


class SetSurfaces:
    """The surfaces of the centres of traces. Those in no set share one."""

    def __init__(self, smoother: Smoother, traces: Lines, is_cut: Bools, of_set: Ints) -> None:
        self._set = np.unique(of_set, return_inverse=True)[1]
        centres = (traces.first + traces.last) / 2
        # Half of the traces that the boundary cuts have their true centres beyond it.
        weights = np.where(is_cut.any(axis=1), 0.5, 1.0)
        members = (self._set == number for number in range(self._set.max() + 1))
        self._surfaces = [smoother.sharpened(rows(centres, one), weights[one]) for one in members]
        self._inside = smoother.raster.area > 0

    def centres(self, trace: Ints, rng: np.random.Generator) -> Floats:
        """Draw a centre for each trace."""
        found = np.empty((len(trace), 2))
        for number, surface in enumerate(self._surfaces):
            own = np.flatnonzero(self._set[trace] == number)
            found[own] = surface.sample(len(own), rng)
        return found

    def accept(self, trace: Ints, centres: Floats, rng: np.random.Generator) -> Bools:
        """Thin centres that were drawn evenly, so that they follow the surfaces."""
        share = np.empty(len(trace))
        for number, surface in enumerate(self._surfaces):
            own = np.flatnonzero(self._set[trace] == number)
            share[own] = surface.at(rows(centres, own)) / surface.values[self._inside].max()
        return rng.random(len(trace)) < share
