"""Whether the traces of a set follow each other along its strike, in line or en echelon."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats
from ..base.progress import Progress, stage
from ..base.randomness import generator
from ..geometry.lines import Lines
from ..geometry.points import PointPattern
from ..geometry.vectors import azimuth_difference, direction_of
from ..geometry.window import Window
from ..inference.p_values import FEWEST_SIMULATIONS
from ..points import features
from ..points.curves import Curve, Curves
from ..points.monte_carlo import MonteCarlo
from ..points.scales import Steps, default_bandwidth, reach_of
from ..points.statistics import FEW_POINTS, g_question
from .evidence import Evidence, score_bar

NONE, ALIGNED, EN_ECHELON = "none", "aligned", "en echelon"
#: Neighbours must be this many times as common in the one direction as in all together.
_LEAST_CONTRAST = 1.5
_NEIGHBOURS, _TRIES, _LARGE_ENOUGH = 15, 10, 3000
#: Unless a few simulations put some direction this many errors ahead, the rest are spared.
_PROMISING = 2.8


@dataclass(frozen=True, eq=False)
class Along:
    #: `none`, `aligned` or `en echelon`; None if there are too few traces to test.
    kind: str | None = None
    evidence: Evidence = field(default_factory=Evidence)
    #: The direction in which the centres line up, and the distance at which that is clearest.
    azimuth: float = np.nan
    step: float = np.nan
    #: How many times as common as by chance such neighbours are.
    ratio: float = np.nan
    #: g of the centres in that direction, or else along the strike.
    curve: Curve | None = None
    #: Lines between the centres that are one such step apart.
    links: Lines | None = None


def read_along(
    centres: Floats, window: Window, strike: float, simulations: int, seed: int, progress: Progress
) -> Along:
    """Read the directional pair correlation of the centres, after Bonneau and Stoyan (2022)."""
    points = PointPattern(centres[window.contains(centres)], window)
    if len(points) < FEW_POINTS:
        return Along()
    strike = round(strike)
    reach = reach_of(_NEIGHBOURS, points)
    # Thinning leaves g as it is, and a huge set with as many pairs as one that is large enough.
    kept = generator(seed).random(len(points)) < np.sqrt(_LARGE_ENOUGH / len(points))
    question = g_question(
        PointPattern(points.xy[kept], window),
        bandwidth=default_bandwidth(points),
        azimuths=[strike + turn for turn in range(-40, 45, 5)],
        distances=Steps(reach, 30),
        progress=stage(progress, 0, 0),
    )
    test = MonteCarlo([question], simulations, seed, True, stage(progress, 0, 0))

    def estimate(count: int, progress: Progress) -> Curves:
        test.simulate([question], count, progress)
        return test.curves([question], progress)[0]

    curves = estimate(FEWEST_SIMULATIONS, stage(progress, 0, 0.2))
    if max(np.nanmax(features.lead(one, curves[0]), initial=0) for one in curves) < _PROMISING:
        return Along(NONE, curve=curves.along(strike))
    curves = estimate(simulations, stage(progress, 0.2, 1))
    nothing = Along(NONE, curve=curves.along(strike))
    found = features.alignment(curves, strike % 180)
    if found is None or found.azimuth is None:
        return nothing
    curve = curves.along(found.azimuth)
    at = int(np.searchsorted(curve.r, found.r))
    all_round = curves.isotropic.value[at]
    rival = max(all_round, _in_the_row(points, strike, found.azimuth, found.r, reach), 1.0)
    lead = features.lead(curve, curves.isotropic)[at]
    lead *= (found.value - rival) / (found.value - all_round)
    margin = min(
        lead / score_bar(simulations, _TRIES), np.log(found.value / rival) / np.log(_LEAST_CONTRAST)
    )
    evidence = Evidence(
        curve.envelope.adjusted_p_value if curve.envelope else np.nan, float(margin)
    )
    is_near = abs(azimuth_difference(found.azimuth, strike)) < 5
    if not evidence or not (is_near or found.kind == features.EN_ECHELON):
        return nothing
    kind = EN_ECHELON if found.kind == features.EN_ECHELON else ALIGNED
    links = _links(points.xy, found.azimuth, found.r)
    return Along(kind, evidence, found.azimuth, found.r, found.value, curve, links)


def _links(xy: Floats, azimuth: float, step: float) -> Lines:
    ahead = xy + step * direction_of(np.array([azimuth]))
    miss, partner = cKDTree(xy).query(ahead)
    return Lines.from_ends(xy[miss < step / 4], xy[partner[miss < step / 4]])


def _in_the_row(
    points: PointPattern, strike: float, azimuth: float, step: float, reach: float
) -> float:
    """Return g at the same offset along the strike, whatever the offset across it.

    The rungs of a ladder stand in rows, so they seem to line up in any direction between two rows.
    """
    offset = step * abs(np.cos(np.radians(azimuth - strike)))
    half = default_bandwidth(points)
    axes = direction_of(np.array([strike, strike + 90]))
    # In these units, a row's neighbours lie in a square.
    xy = (points.xy - points.window.low) @ axes.T / (half, reach)
    ahead = cKDTree(xy + np.array([offset / half, 0]))
    pairs = cKDTree(xy).count_neighbors(ahead, 1.0, p=np.inf) - len(xy) * (offset <= half)
    across = np.linspace(-reach, reach, 9)[:, None] * axes[1] + offset * axes[0]
    seen = points.window.overlap(2 * reach)(*across.T).mean()
    return float(pairs / (len(xy) * points.intensity * 4 * half * reach * seen))
