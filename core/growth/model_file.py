"""A fitted model as a JSON file. Each property of the generations is a list, the oldest first."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..formats.model_files import ModelFormat, number_in
from ..network.ranges import parse_ranges
from .model import FittedModel
from .parts import ArrayRule, CorridorRule, Family, Generation, Shape
from .traits import trait_sizes

_FORMAT = ModelFormat("trace map", 1)
_TINY, _HUGE, _LEEWAY = 1e-30, 1e30, 20


def model_text(model: FittedModel) -> str:
    """Return the content of a file that `read_model` reads."""
    generations, sizes = model.generations, trait_sizes(len(model.families))
    table = {
        "family": [one.family for one in generations],
        "lengths": _short([one.lengths for one in generations], 3),
        "azimuths": np.round([one.azimuths for one in generations], 1),
        "closing": np.round([one.closing for one in generations], 3),
        **{
            field.name: _short([getattr(one.shape, field.name) for one in generations], 3)
            for field in fields(Shape)
        },
        "rates": {name: _short([one.rates[name] for one in generations], 3) for name in sizes},
    }
    figures = {
        name: _short(getattr(model, name), 6)
        for name in ("p21", "area", "tolerance", "kink", "width")
    }
    families = [_short(asdict(one), 4) for one in model.families]
    return _FORMAT.text(
        {
            "unit": model.unit,
            "sets": model.set_ranges,
            **figures,
            "families": families,
            "generations": table,
        }
    )


def read_model(file: bytes | str | Path) -> FittedModel:
    """Read a model of a trace map from a file's content, or from its path."""
    with _FORMAT.opened(file) as content:
        families = tuple(map(_family, content["families"]))
        if not families:
            raise ValueError("it has no family")
        if content["sets"]:
            parse_ranges(content["sets"])
        model = FittedModel(
            families,
            _generations(content["generations"], len(families)),
            number_in(content, "p21", _TINY, _HUGE),
            number_in(content, "area", _TINY, _HUGE),
            number_in(content, "tolerance", 0, _HUGE),
            str(content["sets"] or ""),
            number_in(content, "kink", 0, 180),
            str(content["unit"] or ""),
            number_in(content, "width", 0, _HUGE) if content.get("width") else np.inf,
        )
        _check_scales(model)
        return model


def _check_scales(model: FittedModel) -> None:
    """Sizes that contradict each other would take all the memory there is."""
    if not 1 / _LEEWAY < model.p21 / sum(one.p21 for one in model.generations) < _LEEWAY:
        raise ValueError("'p21' is far from the sum of the rates of 'length'")
    if min(one.spacing for one in model.families) * model.p21 < 1 / _LEEWAY:
        raise ValueError("a 'spacing' is far too small for its 'p21'")
    for one in model.generations:
        if one.lengths[-1] > _LEEWAY * model.area * model.p21:
            raise ValueError("'lengths' holds one far longer than all the map's traces together")


def _short(value: Any, digits: int) -> Any:
    if isinstance(value, dict):
        return {key: _short(one, digits) for key, one in value.items()}
    if isinstance(value, (list, np.ndarray)):
        return [_short(one, digits) for one in value]
    if isinstance(value, float):
        value = float(f"{value:.{digits}g}")
        return int(value) if value.is_integer() and abs(value) < 1e6 else value
    return value


def _family(content: Mapping[str, Any]) -> Family:
    def sizes(of: Mapping[str, Any], *keys: str) -> list[float]:
        return [number_in(of, key, _TINY, _HUGE) for key in keys]

    corridors, arrays = content["corridors"], content["arrays"]
    spacing, length, reach = sizes(content, "spacing", "length", "grain_reach")
    return Family(
        str(content["set"]),
        number_in(content, "strike", 0, 180),
        spacing,
        length,
        reach,
        grain=number_in(content, "grain", 0, 1),
        shadow=number_in(content, "shadow", 0, _HUGE),
        corridors=corridors and CorridorRule(*sizes(corridors, "width", "apart", "scatter")),
        arrays=arrays
        and ArrayRule(number_in(arrays, "azimuth", -360, 360), *sizes(arrays, "step")),
    )


def _generations(table: Mapping[str, Any], families: int) -> tuple[Generation, ...]:
    count = len(table["family"])
    if not count:
        raise ValueError("it has no generation")

    def column(of: Mapping[str, Any], key: str, low: float, high: float, size: int = 1) -> Floats:
        values = np.array(of[key], dtype=float).reshape(count, size)
        if not ((values >= low) & (values <= high)).all():
            raise ValueError(f"'{key}' must hold numbers from {low:g} to {high:g}")
        return values

    def quantiles(key: str, low: float, high: float) -> Floats:
        return np.sort(column(table, key, low, high, max(len(table[key][0]), 2)), axis=1)

    family = column(table, "family", 0, families - 1).astype(int).ravel().tolist()
    lengths, azimuths = quantiles("lengths", _TINY, _HUGE), quantiles("azimuths", -360, 360)
    closing = column(table, "closing", 0, 1).ravel().tolist()
    limits = {"step": (_TINY, _HUGE), "detail": (_TINY, _HUGE)}
    shapes = np.hstack(
        [column(table, one.name, *limits.get(one.name, (0, 360))) for one in fields(Shape)]
    ).tolist()
    lows = {"direction": -_HUGE, "length": _TINY}
    rates = {
        name: column(table["rates"], name, lows.get(name, 0), _HUGE, size)
        for name, size in trait_sizes(families).items()
    }
    return tuple(
        Generation(
            family[k],
            lengths[k],
            azimuths[k],
            Shape(*shapes[k]),
            {name: values[k] for name, values in rates.items()},
            closing[k],
        )
        for k in range(count)
    )
