"""The orientation of each set, and whether there is any preferred orientation at all."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincc

from ..geometry.vectors import norm, resultant
from .network import Network
from .objects import Objects
from .sets import ALL

#: Two sets at right angles cancel in the first harmonic, so the test takes several.
_HARMONICS = 4


@dataclass(frozen=True)
class Orientation:
    set: str
    count: int
    #: Of the length of all traces.
    share: float
    azimuth: float
    strike: float
    #: The circular standard deviation in degrees, and the mean resultant from 0 to 1.
    spread: float
    resultant: float
    #: Against isotropy. For a set that was chosen by azimuth it would mean nothing, and is NaN.
    p_value: float


def orientations(network: Network) -> list[Orientation]:
    """Describe the azimuths of the chords, weighted by length, for all traces and for each set."""
    return [
        _orientation(name, network.traces.in_set(name), name == ALL or not network.sets.ranges)
        for name in network.sets.row_names
    ]


def _orientation(name: str, traces: Objects, is_testable: bool) -> Orientation:
    known = np.isfinite(traces.azimuth)
    azimuth, weight = traces.azimuth[known], norm(traces.chord)[known]
    sums = np.abs([resultant(azimuth, weight, k) for k in range(1, _HARMONICS + 1)])
    alignment = float(sums[0] / weight.sum()) if known.any() else np.nan
    # Under isotropy, each squared sum over the sum of squared weights is about exponential.
    is_testable = is_testable and known.sum() >= 5
    p_value = gammaincc(_HARMONICS, (sums**2).sum() / (weight @ weight)) if is_testable else np.nan
    strike = traces.strike
    return Orientation(
        set=name,
        count=len(traces),
        share=float(traces.length.sum() / traces.network.topology.traces.length.sum()),
        azimuth=traces.mean_azimuth,
        strike=np.nan if strike is None else strike,
        spread=float(np.degrees(np.sqrt(-2 * np.log(np.clip(alignment, 1e-9, 1)))) / 2) + 0.0,
        resultant=alignment,
        p_value=float(p_value),
    )
