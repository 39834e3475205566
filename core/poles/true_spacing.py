"""The spacing of a set at right angles to its planes, along holes that may turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..scanlines.scanline import Scanline
from ..scanlines.stretches import Stretches
from .axes import angles_between, cosines
from .fisher import MeanPole, mean_cosines, mean_pole
from .peaks import LEAST_KAPPA
from .sets import FEWEST, pole_sets

#: Sets that are nearer than so many degrees, or smaller than this share, hardly change a spacing.
_APART, _LEAST_SHARE = 25.0, 0.1
_COSINES = np.linspace(0, 1, 201)


def meeting_rates(mean: MeanPole, directions: Floats) -> Floats:
    """Return the mean sine of the angle at which a hole meets a Fisher set, in each direction."""
    cosine = cosines(directions, mean.pole)
    if not mean.kappa <= 1000:
        return np.maximum(cosine, 1e-6)
    rates = mean_cosines(np.array([max(mean.kappa, 0.1)]), _COSINES[None])[0][0]
    return np.interp(cosine, _COSINES, rates)


def across_set(
    line: Scanline, factor: float, depth: Floats | None = None, rates: Floats | None = None
) -> Scanline:
    """Return the line in true distances: across the set, from the line's start.

    In all, it is `factor` times as long. Each stretch counts in proportion to the `rates` at the
    ascending `depth`s about it. A factor of NaN leaves the scale to the rates.
    """
    seen = line.observed
    knots = np.concatenate([line.positions, seen.start, seen.end, line.extent or ()])
    knots = np.unique(
        knots if depth is None else np.append(knots, depth.clip(knots.min(), knots.max()))
    )
    rate = np.ones(len(knots)) if depth is None or rates is None else np.interp(knots, depth, rates)
    true = np.append(0, np.cumsum(np.diff(knots) * (rate[:-1] + rate[1:]) / 2))
    start, end = np.interp(seen.start, knots, true), np.interp(seen.end, knots, true)
    scale = 1.0 if np.isnan(factor) else factor * line.length / (end - start).sum()
    return replace(
        line,
        positions=scale * np.interp(line.positions, knots, true),
        observed=Stretches(scale * start, scale * end),
        extent=line.extent and (0.0, float(scale * true[-1])),
    )


@dataclass(frozen=True, eq=False)
class SetSpacing:
    """One set, over all the holes."""

    name: str
    #: Its mean plane, if the planes are known.
    mean: MeanPole | None
    count: int
    #: Observed, also in the holes that did not meet the set.
    length: float
    #: The spacings along the holes, and across the set; none of the latter if no angle is known.
    apparent: Floats
    true: Floats
    #: Fractures per length across the set.
    true_p10: float
    #: The share of the set that the blind zone hides from the weights; NaN if it is unknown.
    hidden: float


def set_spacing(
    name: str,
    lines: Sequence[tuple[Scanline, Scanline | None]],
    length: float,
    mean: MeanPole | None = None,
    hidden: float = np.nan,
) -> SetSpacing:
    """Pool each hole's line with the same line in true distances, where that is known."""
    turned = [(line, true) for line, true in lines if true is not None]
    count, known = sum(len(line) for line, _ in lines), sum(len(line) for line, _ in turned)
    weight = sum(len(line) * line.length / true.length for line, true in turned)
    return SetSpacing(
        name,
        mean,
        count,
        length,
        np.concatenate([np.empty(0), *(line.spacings for line, _ in lines)]),
        np.concatenate([np.empty(0), *(true.spacings for _, true in turned)]),
        weight * count / known / length if known else np.nan,
        hidden,
    )


def why_not_one_set(normals: Floats, directions: Floats) -> str:
    """Return a few words on planes that are not one set, or nothing if they may be."""
    known = np.isfinite(normals + directions).all(axis=1)
    normals, directions = normals[known], directions[known]
    if len(normals) < 2 or cosines(normals, normals[0]).min() > np.cos(np.radians(_APART)):
        return ""
    found = pole_sets(normals, directions=directions)
    large = [one for one in found.means if one.count >= _LEAST_SHARE * len(normals)]
    if any(angles_between(one.pole, large[0].pole) > _APART for one in large):
        planes = ", ".join(f"{one.dip_direction:03.0f}/{one.dip:02.0f}" for one in found.means)
        return f"they form {len(found.means)} sets ({planes}, as dip direction/dip)"
    kappa = mean_pole(normals, found.weights).kappa
    # Among a few planes no set can be found, but a wide scatter still shows.
    if kappa < LEAST_KAPPA or (len(normals) < 4 * FEWEST and not large and kappa < 8):
        return f"they scatter widely (kappa {kappa:.1f})"
    if large and (found.index < 0).mean() > 2.5 * _LEAST_SHARE:
        return f"{(found.index < 0).sum():,} of the {len(normals):,} lie outside it"
    return ""
