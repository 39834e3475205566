"""Windows: their parameters, and the readers of polygon layers."""

from __future__ import annotations

from typing import Any

import numpy as np

from ... import core
from ...core.base.arrays import run_starts
from ...core.base.errors import FracPatternError
from ...core.base.progress import silent
from ...core.geometry.lines import Lines
from ...core.geometry.vectors import require_finite
from ...core.network.sets import label_text
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..gis.layers import Layer


def window_parameter() -> define.Parameter:
    return define.layer(
        "WINDOW",
        "Mapped area",
        "The window: polygons around the ground that was mapped, with holes where it was covered. "
        "Without them the convex hull is used, which counts covered ground as unfractured; "
        "'Outline the mapped area' draws them from the traces.",
        define.POLYGONS,
        optional=True,
    )


def set_window_parameters() -> list[define.Parameter]:
    return define.advanced(
        define.layer(
            "SET_WINDOWS",
            "Windows of single sets",
            "For a set or group that covers only part of the map: polygons around that part. "
            "It is then read there alone.",
            define.POLYGONS,
            optional=True,
        ),
        define.field(
            "SET_WINDOW_FIELD",
            "Field that names each window's set",
            "By default, the field 'set'.",
            parent="SET_WINDOWS",
        ),
    )


def trend_scale_parameter() -> define.Parameter:
    return define.advanced(
        define.distance(
            "TREND_SCALE",
            "Scale of the trend",
            "Changes of intensity over longer distances count as a trend, and over much shorter "
            "ones as clustering. It is the standard deviation of the smoothing kernel; by default, "
            "a fifth of the square root of the window's area.",
        )
    )[0]


def read_polygons(run: Run, layer: Layer, frame: Frame) -> tuple[list[Any], Attributes]:
    """Return valid shapely polygons in the frame's plane, one for each part."""
    from shapely.geometry import Polygon
    from shapely.validation import explain_validity, make_valid

    parts, attributes = layer.polygons(run.progress(0, 0))
    polygons = []
    for rings in parts:
        require_finite(rings.xy, f"A polygon of '{layer.name}'")
        outer, *holes = Lines(frame.to_plane(rings.xy, layer.crs), rings.offsets).to_arrays()
        polygon = (
            Polygon(outer, [hole for hole in holes if len(hole) > 2])
            if len(outer) > 2
            else Polygon()
        )
        if not polygon.is_valid:
            cause = explain_validity(polygon).split("[")[0].lower()
            run.warn(
                f"A polygon of '{layer.name}' is not valid ({cause}), so a mended copy is used."
            )
            polygon = make_valid(polygon)
        polygons.append(polygon)
    return polygons, attributes


def read_features(run: Run, layer: Layer, frame: Frame) -> tuple[list[Any], Attributes]:
    """Like `read_polygons`, with the parts of each feature together."""
    from shapely.ops import unary_union

    parts, attributes = read_polygons(run, layer, frame)
    starts = np.flatnonzero(run_starts(attributes.feature)).tolist()
    shapes = [
        parts[a] if b - a == 1 else unary_union(parts[a:b])
        for a, b in zip(starts, [*starts[1:], len(parts)])
    ]
    return shapes, attributes[np.array(starts)]


def read_window(run: Run, frame: Frame, name: str = "WINDOW") -> core.Window | None:
    layer = run.layer(name)
    return None if layer is None else core.Window(read_polygons(run, layer, frame)[0])


def read_named_windows(run: Run, frame: Frame, name: str, field: str) -> dict[str, core.Window]:
    """Return one window for each value of a field."""
    layer = run.layer(name)
    if layer is None:
        return {}
    polygons, attributes = read_polygons(run, layer, frame)
    named: dict[str, list[Any]] = {}
    for polygon, label in zip(polygons, attributes.column(field)):
        named.setdefault(label_text(label), []).append(polygon)
    if "" in named:
        raise FracPatternError(f"A polygon of '{layer.name}' has no value in the field '{field}'.")
    return {label: core.Window(parts) for label, parts in named.items()}


def read_set_windows(run: Run, frame: Frame) -> dict[str, core.Window]:
    return read_named_windows(run, frame, "SET_WINDOWS", run.text("SET_WINDOW_FIELD") or "set")


def read_window_or_extent(run: Run) -> tuple[core.Window, Frame] | None:
    """Return the area to fill with a simulation, and the plane to do it in."""
    from shapely.geometry import Polygon

    layer = run.layer("WINDOW")
    if layer is not None:
        frame = run.frame(layer.crs, np.vstack([rings.xy for rings in layer.polygons(silent)[0]]))
        return core.Window(read_polygons(run, layer, frame)[0]), frame
    extent = run.extent("EXTENT")
    if extent is None:
        return None
    crs, corners = extent[0], core.Window.rectangle(*extent[1]).rings.xy
    frame = run.frame(crs, corners)
    return core.Window(Polygon(frame.to_plane(corners))), frame


def write_window(run: Run, output: str, window: core.Window, frame: Frame) -> None:
    columns = [core.tables.Column("area", "Area", np.array([window.area]))]
    run.outputs.layer(output, columns, Geometries.polygons([window.polygon], frame))
