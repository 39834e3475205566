"""The fields of surveyed holes, and of the fractures placed along them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..boreholes.placing import PlacedHole
from ..poles.axes import dips_of, inclination_of
from .table import Column, columns_of, field_types, from_rows, repeated

HOLE_LABELS = {
    "hole": "Hole",
    "depth": "Depth along the hole",
    "x": "x",
    "y": "y",
    "z": "Elevation",
    "dip": "Dip",
    "dip_dir": "Dip direction",
    "weight": "Terzaghi weight",
    "angle": "Angle to the hole",
    "misfit": "Angle to the logged plane",
    "hole_az": "Azimuth of the hole",
    "hole_incl": "Inclination of the hole, from the vertical",
    "log_from": "Start of the log",
    "log_to": "End of the log",
    "unit": "Unit of length",
    "length": "Length of the hole",
    "count": "Fractures",
    "p10": "P10",
    "p10_true": "Corrected P10",
    "tvd": "Vertical depth of its end",
    "reach": "Horizontal reach of its end",
}


def placed_columns(
    holes: Sequence[PlacedHole], unit: str = "", xy: Floats | None = None
) -> list[Column]:
    """`xy` stands in for the points' own, where those are not in the layer's CRS."""

    def joined(name: str) -> Floats:
        return np.concatenate([getattr(hole, name) for hole in holes])

    counts, xyz = [len(hole.depth) for hole in holes], joined("xyz")
    x, y = (xyz[:, :2] if xy is None else xy).T
    dip, direction = dips_of(joined("normals"))
    start, end = np.repeat([hole.logged for hole in holes], counts, axis=0).T
    return columns_of(
        HOLE_LABELS,
        hole=np.repeat(np.array([hole.path.name for hole in holes], dtype=object), counts),
        depth=joined("depth"),
        x=x,
        y=y,
        z=xyz[:, 2],
        dip=dip,
        dip_dir=direction,
        weight=joined("weights"),
        angle=joined("angle"),
        misfit=joined("misfit"),
        hole_az=np.concatenate([hole.path.azimuth_at(hole.depth) for hole in holes]),
        hole_incl=inclination_of(joined("directions")),
        log_from=start,
        log_to=end,
        unit=repeated(unit or None, len(xyz)),
    )


def path_columns(holes: Sequence[PlacedHole], unit: str = "") -> list[Column]:
    rows = []
    for hole in holes:
        east, north, up = np.diff(hole.path.at([0, hole.end])[0], axis=0)[0]
        length, known = hole.logged_length or np.nan, hole.weights[np.isfinite(hole.weights)]
        weight = known.mean() if len(known) else np.nan if len(hole.depth) else 0
        rows.append(
            {
                "hole": hole.path.name,
                "length": hole.end,
                "log_from": hole.logged[0],
                "log_to": hole.logged[1],
                "count": len(hole.depth),
                "p10": len(hole.depth) / length,
                "p10_true": weight * len(hole.depth) / length,
                "tvd": -up,
                "reach": np.hypot(east, north),
                "unit": unit or None,
            }
        )
    names = "hole length log_from log_to count p10 p10_true tvd reach unit"
    return from_rows(HOLE_LABELS, field_types(names.split(), "hole unit", "count"), rows)
