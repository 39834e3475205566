"""A fitted model of a 3D network, and its file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import FracPatternError
from ..base.text import listed, quoted
from ..formats.model_files import ModelFormat, number_in
from ..inference.laws import Exponential, Gamma, Law, Lognormal, PowerLaw
from ..simulation.density import Density
from ..simulation.sequential import Sequential
from ..simulation.trace_sets import Size
from .model import DiscModel, DiscSet, Fisher, size_moment

_FORMAT = ModelFormat("3D network", 1)
_LAWS = {law.name: law for law in (Exponential, Lognormal, Gamma, PowerLaw)}


@dataclass(frozen=True)
class FittedSet:
    name: str
    #: None if the set is isotropic.
    orientation: Fisher | None
    p32: float
    #: The law of the diameters; None if the data do not tell it.
    size: Law | None = None
    #: The 95 % limits of `p32`, `kappa` and the mean `size`, where the data give them.
    intervals: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    #: The half-angle of the 95 % cone about the mean pole, in degrees.
    cone: float = np.nan
    #: What stands in for what the data do not tell: `dip`, `size` or `shared size`.
    assumed: tuple[str, ...] = ()

    @property
    def mean_size(self) -> float:
        return self.size.average if self.size else np.nan

    @cached_property
    def p30(self) -> float:
        return self.p32 / (np.pi / 4 * size_moment(self.size, 2)) if self.size else np.nan

    def interval(self, figure: str) -> tuple[float, float]:
        return self.intervals.get(figure, (np.nan, np.nan))


@dataclass(frozen=True)
class FittedDiscs:
    """Sets of discs at random places."""

    sets: Sequence[FittedSet]
    #: The unit of length; empty if it is unknown.
    unit: str = ""

    @property
    def p32(self) -> float:
        return sum(one.p32 for one in self.sets)

    @property
    def assumptions(self) -> list[str]:
        """What whoever simulates the model must be told."""
        causes = {
            "dip": "The model's dip is assumed, not measured, for {}, and its P32 rests on that.",
            "size": "The model's sizes are those of all traces together for {}.",
            "shared size": "The model's data did not tell the sizes of {} apart.",
        }
        return [
            cause.format(listed(names))
            for what, cause in causes.items()
            if (names := [quoted(one.name) for one in self.sets if what in one.assumed])
        ]

    def disc_model(
        self,
        box: Density,
        sizes: Sequence[Size | None] | None = None,
        rule: Sequential | None = None,
        scale: float = 1.0,
    ) -> DiscModel:
        """Return a model with each set's P32, by default with random positions.

        `sizes`, in the box's unit, are for the sets that have none. `scale` is the model's unit of
        length in the box's.
        """
        given = [None] * len(self.sets) if sizes is None else sizes
        if len(given) != len(self.sets):
            raise FracPatternError("Give a size, or None, for each set of the model.")
        sets = []
        for one, stand_in in zip(self.sets, given):
            size = _scaled(one.size, scale) if one.size else stand_in
            if size is None:
                raise FracPatternError(f"The model has no sizes for {quoted(one.name)}: give them.")
            p30 = one.p32 / scale / (np.pi / 4 * size_moment(size, 2))
            sets.append(DiscSet(one.name, size=size, share=p30, fisher=one.orientation))
        return DiscModel(box, sets, rule or Sequential(1), p30=sum(one.share for one in sets))

    def text(self) -> str:
        """Return the model's JSON file."""
        return _FORMAT.text({"unit": self.unit, "sets": [_written(one) for one in self.sets]})

    @classmethod
    def read(cls, file: bytes | str | Path) -> FittedDiscs:
        with _FORMAT.opened(file) as content:
            model = cls([_read(one) for one in content["sets"]], str(content.get("unit") or ""))
            if not model.p32:
                raise ValueError("it has no set with a P32 above zero")
            return model


def _scaled(law: Any, scale: float) -> Law:
    lengths = {"mean", "median", "low", "high"}
    return replace(law, **{key: scale * x for key, x in asdict(law).items() if key in lengths})


def _written(one: FittedSet) -> dict[str, Any]:
    size: Any = one.size
    return {
        "name": one.name,
        "orientation": {"law": "Fisher", **asdict(one.orientation)}
        if one.orientation
        else {"law": "isotropic"},
        "p32": one.p32,
        "diameter": size and {"law": size.name, **asdict(size)},
        "assumed": one.assumed,
        "cone": one.cone,
        "intervals": one.intervals,
    }


def _read(content: Mapping[str, Any]) -> FittedSet:
    angles, orientation = content["orientation"], None
    if angles["law"] == "Fisher":
        limits = {"dip": (0, 90), "dip_direction": (0, 360), "kappa": (1e-6, np.inf)}
        orientation = Fisher(*(number_in(angles, key, *limits[key]) for key in limits))
    elif angles["law"] != "isotropic":
        raise ValueError(f"{quoted(angles['law'])} is no law of orientations")
    intervals = {
        key: (float(low), float(high))
        for key, (low, high) in content.get("intervals", {}).items()
        if None not in (low, high)
    }
    return FittedSet(
        str(content["name"]),
        orientation,
        number_in(content, "p32"),
        None if content["diameter"] is None else _law_in(content["diameter"]),
        intervals,
        np.nan if content.get("cone") is None else number_in(content, "cone"),
        tuple(content.get("assumed", ())),
    )


def _law_in(content: Mapping[str, Any]) -> Law:
    if content["law"] not in _LAWS:
        raise ValueError(f"{quoted(content['law'])} is no law of diameters")
    kind: Any = _LAWS[content["law"]]
    highest = {"sigma": 5.0, "exponent": 50.0}
    law = kind(
        *(number_in(content, one.name, 1e-30, highest.get(one.name, 1e30)) for one in fields(kind))
    )
    if isinstance(law, PowerLaw) and law.low >= law.high:
        raise ValueError("a power law's 'high' must be above its 'low'")
    return law
