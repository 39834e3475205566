"""The null models that move whole traces, and rebuild the topology."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..geometry.surface import Smoother
from ..network.shuffled_maps import ShuffledMaps
from .curves import NullModel
from .estimators import Estimator, Patterns
from .null import CLUSTERED_BY_NATURE, Null, Redraw, is_from_traces, is_topological

#: A map has many abutments from this number, and this share of its tips, on.
_FEWEST_ABUTMENTS, _LEAST_ABUTTING = 5, 0.1
#: A count of nodes matches within this share of itself, or this share of all nodes.
_CLOSE, _NEGLIGIBLE = 0.1, 0.03


def has_many_abutments(network: Any) -> bool:
    free, abutting = network.nodes.count("I"), network.nodes.count("Y")
    return bool(abutting >= max(_FEWEST_ABUTMENTS, _LEAST_ABUTTING * (free + abutting)))


class _MovedTraces(Null):
    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        if not is_from_traces(patterns):
            raise FracPatternError(
                f"{self.name.value.capitalize()} need the traces, so give a line layer as input."
            )
        return ()

    def is_foregone(self, patterns: Patterns) -> bool:
        return is_topological(patterns) and any(map(has_many_abutments, self.networks(patterns)))

    def networks(self, patterns: Patterns) -> list[Any]:
        return [points.origin.network for points in patterns if points.origin]

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        origins = [points.origin for points in patterns if points.origin]
        return [origin.select(maps[origin.network]) for origin in origins]

    def is_theoretical(self, estimator: Estimator) -> bool:
        return False


class ShuffledTraces(_MovedTraces):
    name = NullModel.SHUFFLED_TRACES
    keeps = (
        "Shuffled traces keep their shapes and azimuths and get random positions, those cut by "
        "the boundary along it; the topology is then rebuilt."
    )

    def redrawer(self, network: Any, rng: np.random.Generator | None, progress: Progress) -> Redraw:
        shuffles = ShuffledMaps(network)
        return shuffles.fresh if rng is None else shuffles.mixer(rng, progress)


@dataclass(frozen=True)
class KeepTrend(_MovedTraces):
    """Points that come from no traces, or whose intensity was given, are drawn one by one."""

    name = NullModel.KEEP_TREND
    keeps = (
        "Shuffles that keep the trend place as many points, or the same whole traces, "
        "independently by the intensity surface of their own set or group."
    )
    needs_trend = True
    smoother: Smoother | None = None

    def suited_to(self, estimator: Estimator) -> Null:
        return KeepTrend(estimator.trend.smoother if estimator.trend else None)

    def check(self, patterns: Patterns, estimator: Estimator) -> tuple[str, ...]:
        return (CLUSTERED_BY_NATURE,) * (is_topological(patterns) and not self.networks(patterns))

    def networks(self, patterns: Patterns) -> list[Any]:
        return super().networks(patterns) if self.smoother and is_from_traces(patterns) else []

    def redrawer(self, network: Any, rng: np.random.Generator | None, progress: Progress) -> Redraw:
        return partial(network.shuffled_with_trend, self.smoother)

    def draw(
        self,
        patterns: Patterns,
        estimator: Estimator,
        rng: np.random.Generator,
        maps: Mapping[Any, Any],
    ) -> Patterns:
        if self.networks(patterns) or estimator.trend is None:
            return super().draw(patterns, estimator, rng, maps)
        return [replace(one, xy=estimator.trend.sample(k, rng)) for k, one in enumerate(patterns)]


class KeepAbutment(_MovedTraces):
    name = NullModel.KEEP_ABUTMENT
    keeps = (
        "Shuffles that keep abutment give the same traces random positions at which each abuts and "
        "crosses about as it did. Traces can come to abut in more ways than one, so the simulated "
        "curves' mean departure from random points is varied by a fifth (one standard deviation)."
    )
    doubt = 0.2

    def is_foregone(self, patterns: Patterns) -> bool:
        return False

    def redrawer(self, network: Any, rng: np.random.Generator | None, progress: Progress) -> Redraw:
        return network.shuffled_with_abutment

    def tally(self, network: Any) -> list[int]:
        return [network.nodes.count(kind) for kind in "IYX"]

    def mismatch(self, network: Any, mean_tally: Floats) -> tuple[str, ...]:
        mapped = np.array(self.tally(network))
        allowed = np.maximum(_CLOSE * mapped, _NEGLIGIBLE * mapped.sum())
        if (np.abs(mean_tally - mapped) <= np.maximum(allowed, 1)).all():
            return ()
        made, found = (
            "{:,.0f} I, {:,.0f} Y and {:,.0f} X".format(*one) for one in (mean_tally, mapped)
        )
        return (
            f"The simulations have about {made} nodes where the map has {found}, so a difference "
            "between them may be due to that alone.",
        )
