"""How an output layer should look. The plugin turns it into a style."""

from __future__ import annotations

import dataclasses
from collections.abc import Container, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from ...core.base import palette
from ...core.base.arrays import Floats
from ...core.base.set_colours import set_colours

if TYPE_CHECKING:
    from ...core import Portrait
    from ...core.tables import Column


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
    #: Classes of the field, rising: the top of each, its colour, its width in mm, and its label.
    classes: Sequence[tuple[float, str, float, str]] = ()
    #: An expression for a shape to draw over each polygon.
    overlay: str = ""
    aliases: Mapping[str, str] = dataclasses.field(default_factory=dict)
    #: False for polygons so thin that an outline would cover them.
    outlined: bool = True

    def give_aliases(self, layer: Any) -> None:
        for name, alias in self.aliases.items():
            if (index := layer.fields().indexOf(name)) >= 0:
                layer.setFieldAlias(index, alias)

    @classmethod
    def by_kind(cls, every_kind: Sequence[str], present: Container[str]) -> Look:
        colours = {
            kind: palette.series_colour(k) for k, kind in enumerate(every_kind) if kind in present
        }
        return cls("kind", colours, dict.fromkeys(every_kind[8:], "square"))

    @classmethod
    def by_set(cls, names: Sequence[str]) -> Look:
        return cls("set", set_colours(names), others="unassigned")

    @classmethod
    def of_columns(cls, columns: Sequence[Column]) -> Look:
        """For a layer that was given no look: by set, if it has sets."""
        cells = next((one.cells() for one in columns if one.name == "set"), [])
        names = sorted({str(cell) for cell in cells if cell} - {"all", "unassigned"})
        return cls.by_set(names) if names else PLAIN


PLAIN = Look()
NODES = Look(
    "class",
    {kind: colour for kind, (colour, _) in palette.NODES.items()},
    {kind: shape for kind, (_, shape) in palette.NODES.items()},
)
BRANCHES = Look("connection", palette.CONNECTIONS)
VERDICTS = Look("verdict", palette.VERDICTS)
ROBUST_RUNS = Look(
    "if(robust, kind, '')",
    {kind: palette.VERDICTS[kind] for kind in ("clustered", "anticlustered")},
    others="may be chance",
)
SCANLINES = Look(colour=palette.series_colour(3))
ROSES = Look(colour=palette.INK)
BACKBONE = Look(
    "if(backbone, 'backbone', '')", {"backbone": palette.series_colour(1)}, others="the rest"
)
FLOW = Look("flow_rel", classes=palette.FLOWS)
CONFIDENCE = Look("confidence", classes=palette.CONFIDENCES)
TRACED_AREA = Look(colour=palette.series_colour(0), opacity=0.12)


def zones(portrait: Portrait) -> Look:
    """The corridors and domains of a set have its colour, as on the report's map."""
    of_sets = set_colours(portrait.network.sets.names)
    colours = {
        f"{zone.kind}: {zone.set}": of_sets.get(zone.set, palette.ZONES[zone.kind])
        for zone in portrait.zones
    }
    return Look("concat(kind, ': ', \"set\")", colours, opacity=0.3)


def slip(friction: float, cohesion: float) -> Look:
    loading = f"if(critical, 2, tau / ({cohesion!r} + {friction!r} * sigma_n))"
    return Look(loading, classes=palette.SLIPS)


def tensor_cells(means: Floats, sides: Floats) -> Look:
    """Shade cells by quantiles, and draw an ellipse in each.

    Its axes go as the roots of the principal values. `sides` are those of a cell, as rows.
    """
    classes = [(0.0, "#eeeeee", 0.1, "0")] * bool((means == 0).any())
    if len(flowing := means[means > 0]):
        tops = np.quantile(flowing, np.linspace(0, 1, len(palette.CELLS) + 1)[1:])
        shades = {f"up to {top:.2g} m²": (top, shade) for top, shade in zip(tops, palette.CELLS)}
        classes += [(float(top), shade, 0.1, label) for label, (top, shade) in shades.items()]
    turn = "radians(coalesce(k1_azimuth, 0))"
    along, across = "0.45 * cos(@element)", "0.45 * max(sqrt(k2 / k1), 0.03) * sin(@element)"
    east = f"({along} * sin({turn}) + {across} * cos({turn}))"
    north = f"({along} * cos({turn}) - {across} * sin({turn}))"
    x, y = (
        f"{name}(centroid($geometry)) + ({a!r}) * {east} + ({b!r}) * {north}"
        for name, (a, b) in zip("xy", sides.T.tolist())
    )
    ring = f"array_foreach(generate_series(0, 6.28, pi() / 16), make_point({x}, {y}))"
    ellipse = f"if(k1 > 0, make_polygon(close_line(make_line({ring}))), NULL)"
    return Look("k_mean", classes=classes, overlay=ellipse, opacity=0.8)
