"""Read polygon layers as windows."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import unary_union
from shapely.validation import explain_validity, make_valid

from ...core.base.arrays import run_starts
from ...core.base.errors import FracPatternError
from ...core.base.progress import silent
from ...core.geometry.lines import Lines
from ...core.geometry.vectors import require_finite
from ...core.geometry.window import Window
from ...core.network.sets import label_text
from ...core.tables import Column
from .frame import Frame
from .geometries import Geometries
from .layers import Attributes, Layer

if TYPE_CHECKING:
    from .run import Run


def read_polygons(run: Run, layer: Layer, frame: Frame) -> tuple[list[Any], Attributes]:
    """Return valid shapely polygons in the frame's plane, one for each part."""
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
            fault = explain_validity(polygon).split("[")[0].lower()
            run.warn(
                f"A polygon of '{layer.name}' is not valid ({fault}), so a mended copy is used."
            )
            polygon = make_valid(polygon)
        polygons.append(polygon)
    return polygons, attributes


def read_features(run: Run, layer: Layer, frame: Frame) -> tuple[list[Any], Attributes]:
    """Like `read_polygons`, with the parts of each feature together."""
    parts, attributes = read_polygons(run, layer, frame)
    starts = np.flatnonzero(run_starts(attributes.feature)).tolist()
    shapes = [
        parts[a] if b - a == 1 else unary_union(parts[a:b])
        for a, b in zip(starts, [*starts[1:], len(parts)])
    ]
    return shapes, attributes[np.array(starts)]


def read_window(run: Run, frame: Frame, name: str = "WINDOW") -> Window | None:
    layer = run.layer(name)
    return None if layer is None else Window(read_polygons(run, layer, frame)[0])


def read_named_windows(run: Run, frame: Frame, name: str, field: str) -> dict[str, Window]:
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
    return {label: Window(parts) for label, parts in named.items()}


def read_set_windows(run: Run, frame: Frame) -> dict[str, Window]:
    return read_named_windows(run, frame, "SET_WINDOWS", run.text("SET_WINDOW_FIELD") or "set")


def read_window_or_extent(run: Run) -> tuple[Window, Frame] | None:
    """Return the area to fill with a simulation, and the plane to do it in."""
    layer = run.layer("WINDOW")
    if layer is not None:
        frame = run.frame(layer.crs, np.vstack([rings.xy for rings in layer.polygons(silent)[0]]))
        return Window(read_polygons(run, layer, frame)[0]), frame
    extent = run.extent("EXTENT")
    if extent is None:
        return None
    crs, corners = extent[0], Window.rectangle(*extent[1]).rings.xy
    frame = run.frame(crs, corners)
    return Window(Polygon(frame.to_plane(corners))), frame


def write_window(run: Run, output: str, window: Window, frame: Frame) -> None:
    columns = [Column("area", "Area", np.array([window.area]))]
    run.outputs.layer(output, columns, Geometries.polygons([window.polygon], frame))
