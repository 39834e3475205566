"""For all the traces and for each set, choose between an even spread, a trend and two domains."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..base.progress import Progress
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.window import Window
from ..inference.p_values import LEVEL
from ..network.sets import ALL
from .domains import Domain, Split, best_split
from .evidence import Evidence
from .spread import Spread
from .trend import Trend, fit_trend

_FEWEST_TRACES, _PIXELS_ACROSS = 30, 40
#: In log likelihood: by how much a step must beat a slope, and what agreeing with all is worth.
_HANDICAP = 3.0


@dataclass(frozen=True, eq=False)
class Unevenness:
    trend: Trend = field(default_factory=Trend)
    domain: Domain | None = None
    #: Whether this set merely follows what all the traces do together.
    is_shared: bool = False


def read_unevenness(
    groups: Mapping[str, Lines], strikes: Mapping[str, float], window: Window, progress: Progress
) -> dict[str, Unevenness]:
    """`groups` starts with `all`."""
    raster = Raster(window, np.sqrt(window.area) / _PIXELS_ACROSS)
    found: dict[str, Unevenness] = {}
    common = None
    for done, (name, lines) in enumerate(groups.items()):
        progress(done / len(groups))
        found[name] = Unevenness()
        if len(lines) < _FEWEST_TRACES or not raster.area.any():
            continue
        own = [strike for one, strike in strikes.items() if name in (one, ALL)]
        spread = Spread(raster, lines, own[:8])
        if spread.length.any():
            found[name], split = _choose(spread, found[ALL], common)
            common = split if name == ALL else common
    return found


def _choose(
    spread: Spread, of_all: Unevenness, common: Split | None
) -> tuple[Unevenness, Split | None]:
    """`common` is the split of all the traces, if they have domains."""
    (trend, sloping), split = fit_trend(spread), best_split(spread)
    no_trend = Trend(Evidence(trend.evidence.p_value))
    scale = spread.noise(sloping).scale
    scale = min(scale, spread.noise(split.intensity).scale) if split else scale
    is_like_all = np.cos(np.radians(trend.azimuth - of_all.trend.azimuth)) > 0.7

    def merit(intensity: np.ndarray) -> float:
        return spread.log_likelihood(intensity) / scale

    slope = merit(sloping) - 2 + _HANDICAP * is_like_all
    step = merit(split.intensity) - split.parameters - _HANDICAP if split else -np.inf
    if common and of_all.domain:
        # The outline is known from all the traces, so it costs this set nothing.
        shared = replace(common, spread=spread)
        if shared.ratio > 1.5 and merit(shared.intensity) + _HANDICAP > max(slope, step):
            dense, sparse = shared.levels(spread.true_length)
            domain = replace(of_all.domain, dense_p21=dense, sparse_p21=sparse)
            return Unevenness(no_trend, domain, is_shared=True), None
    if split and step > slope and (evidence := split.evidence):
        # A step and a steep slope are easily taken for each other.
        clearness = 1 + (step - slope) / (5 * _HANDICAP)
        evidence = replace(evidence, margin=min(evidence.margin, clearness))
        return Unevenness(no_trend, split.domain(evidence)), split
    if is_like_all and trend.evidence.p_value <= LEVEL and trend.ratio.value > 1.3:
        evidence = trend.evidence.at_least_weak()
        is_shared = evidence.is_weak or not of_all.trend.evidence.is_weak
        return Unevenness(replace(trend, evidence=evidence), is_shared=is_shared), None
    return Unevenness(trend if trend else no_trend), None
