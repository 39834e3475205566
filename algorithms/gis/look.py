"""How an output layer should look. The plugin turns it into a style."""

from __future__ import annotations

import dataclasses
from collections.abc import Container, Mapping, Sequence
from typing import Any

from ...core.base import palette


@dataclasses.dataclass(frozen=True)
class Look:
    #: The field to colour by, and the colour and marker shape of each of its values.
    field: str = ""
    colours: Mapping[str, str] = dataclasses.field(default_factory=dict)
    shapes: Mapping[str, str] = dataclasses.field(default_factory=dict)
    #: The legend's label for all other values, if there can be any.
    others: str = ""
    #: Whether to shade by the field's value, or by a raster's first band.
    graduated: bool = False
    #: Whether a few features cover most of the map, so that quantiles would shade it all alike.
    skewed: bool = False
    #: One colour for every feature.
    colour: str = ""
    #: Below 1 for polygons that lie over the traces.
    opacity: float = 1.0
    aliases: Mapping[str, str] = dataclasses.field(default_factory=dict)

    def give_aliases(self, layer: Any) -> None:
        for name, alias in self.aliases.items():
            if (index := layer.fields().indexOf(name)) >= 0:
                layer.setFieldAlias(index, alias)

    @classmethod
    def by_kind(cls, every_kind: Sequence[str], present: Container[str]) -> Look:
        colours = {
            kind: palette.set_colour(k) for k, kind in enumerate(every_kind) if kind in present
        }
        return cls("kind", colours, dict.fromkeys(every_kind[8:], "square"))

    @classmethod
    def by_set(cls, names: Sequence[str]) -> Look:
        colours = {name: palette.set_colour(index) for index, name in enumerate(names)}
        return cls("set", colours, others="unassigned")


PLAIN = Look()
NODES = Look(
    "class",
    {kind: colour for kind, (colour, _) in palette.NODES.items()},
    {kind: shape for kind, (_, shape) in palette.NODES.items()},
)
ZONES = Look("kind", palette.ZONES, opacity=0.45)
BRANCHES = Look("connection", palette.CONNECTIONS)
VERDICTS = Look("verdict", palette.VERDICTS)
ROBUST_RUNS = Look(
    "if(robust, kind, '')",
    {kind: palette.VERDICTS[kind] for kind in ("clustered", "anticlustered")},
    others="may be chance",
)
SCANLINES = Look(colour=palette.set_colour(3))
OUTLINE = Look(colour=palette.set_colour(0), opacity=0.35)
BACKBONE = Look(
    "if(backbone, 'backbone', '')", {"backbone": palette.set_colour(1)}, others="the rest"
)
