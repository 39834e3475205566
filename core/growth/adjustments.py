"""The few ways in which the fit changes the rates that were measured on the map.

Traces of one generation meet by chance, and tips close after all have grown, so maps that are
grown at the measured rates come out a little unlike the map.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.arrays import Floats
from ..network.sets import ALL
from ..simulation.map_measures import CENTRES, CONNECTIVITY, NODES, P21, SPACING, Measure
from .model import FittedModel
from .parts import Generation

#: The traits that are amounts of length, and those that are parts of the abutments.
_OF_LENGTH = (
    "length",
    "direction",
    "gaps",
    "room",
    "crowding",
    "solitude",
    "in_corridors",
    "links",
)
_OF_ABUTMENTS = ("abutments", "relays", "hosts")
#: The usual size of each change, as a logarithm, and the kinds of measure that it is meant for.
_CHANGES = {
    "stretch": (0.025, (P21, NODES, CONNECTIVITY)),
    "crossing": (0.1, (NODES, CONNECTIVITY)),
    "abutting": (0.08, (NODES, CONNECTIVITY)),
    "linking": (0.25, (CONNECTIVITY,)),
    "joining": (0.2, (CONNECTIVITY,)),
    "swarming": (0.07, (CENTRES, CONNECTIVITY)),
    "room": (0.3, (CENTRES, CONNECTIVITY, SPACING)),
}
#: These are made for each set.
_SET_CHANGES = {"amount": (0.03, (P21, SPACING)), "evenness": (0.35, (SPACING,))}


class Adjustments:
    """Call it with a setting for each change, in units of its usual size, for the changed model."""

    def __init__(self, model: FittedModel) -> None:
        sets = dict.fromkeys(one.set for one in model.families)
        self._model = model
        self._changes = [(name, None, *rest) for name, rest in _CHANGES.items()] + [
            (name, one, *rest) for one in sets for name, rest in _SET_CHANGES.items()
        ]

    def __len__(self) -> int:
        return len(self._changes)

    def __call__(self, settings: Floats) -> FittedModel:
        def factors(set_name: str) -> dict[str, float]:
            return {
                name: float(np.exp(size * setting))
                for (name, own, size, _), setting in zip(self._changes, settings)
                if own in (None, set_name)
            }

        model = self._model
        generations = (
            _adjusted(one, model.p21, factors(model.families[one.family].set))
            for one in model.generations
        )
        return replace(model, generations=tuple(generations))

    def effects(self, measure: Measure) -> Floats:
        """Guess how far each change may move a measure, in its tolerances."""
        is_whole = measure.set == ALL
        return np.array(
            [
                (0.7 if measure.kind in kinds and own in (None, measure.set) else 0.0)
                + (0.25 if is_whole and name == "amount" else 0.03)
                for name, own, _, kinds in self._changes
            ]
        )


def _adjusted(generation: Generation, p21: float, by: dict[str, float]) -> Generation:
    rates = {name: values * by["amount"] for name, values in generation.rates.items()}

    def scale(factor: Floats | float, *names: str) -> None:
        rates.update({name: rates[name] * factor for name in names})

    scale(stretch := by["stretch"] * _before_closing(generation, p21), *_OF_LENGTH)
    abutting, free = rates["abutments"].sum(), rates["free_tips"][0]
    share = abutting / max(abutting + free, 1e-300)
    fewer = 1 / (share * by["abutting"] + 1 - share)
    scale(fewer, "free_tips")
    scale(fewer * by["abutting"], *_OF_ABUTMENTS)
    scale((fewer * by["abutting"]) ** 2, "abutting_twice")
    scale(fewer**2 / by["joining"] ** 0.5, "isolated")
    scale(by["joining"], "joins")
    scale(by["swarming"], "swarming")
    scale(by["crossing"], "crossings")
    scale(by["linking"] ** np.array([0.2, 1, 1]), "links")
    scale(by["room"] ** -0.1, "crowding")
    scale(by["room"] ** 0.2, "solitude")
    for name, tilt in (("gaps", by["evenness"]), ("room", by["room"])):
        scale(tilt ** np.linspace(-1, 1, len(rates[name])), name)
    return replace(
        generation,
        lengths=generation.lengths * stretch,
        rates=rates,
        closing=_with_odds(generation.closing, by["abutting"]),
    )


def _before_closing(generation: Generation, p21: float) -> float:
    """Return the share of a generation's length that is there before its tips close."""
    # The nearest tips close, so the mean way is a share of the mean free path, about 1 / P21.
    way = generation.closing**1.3 / p21
    closings = generation.closing * generation.rates["free_tips"][0]
    return max(1 - way * closings / generation.p21, 0.6)


def _with_odds(share: float, factor: float) -> float:
    return share * factor / (share * factor + 1 - share)
