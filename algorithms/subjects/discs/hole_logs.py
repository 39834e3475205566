"""Placed or simulated fractures, as the logs of their holes: their parameters, and their reader."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import counted, quoted
from ....core.formats.table_cells import rows_named
from ....core.formats.table_planes import planes_of
from ....core.formats.table_records import Records
from ....core.formats.table_values import numbers_of, scale
from ....core.network.sets import label_text
from ....core.scanlines.orientation import poles
from ...framework import parameters as define
from ...framework.run import Run
from ..boreholes.directions import read_directions
from ..table import Rows, groups_of, read_rows, rows_of_layer, set_labels
from .hole_paths import Paths, barren_logs, path_along, read_paths

#: The hole, the depth and the ends of the log: in placed fractures, and in a simulated hole.
_LAYOUTS = (
    ("hole", "depth", "log_from", "log_to"),
    ("scanline", "position", "line_from", "line_to"),
)
_PLANE = ("dip", "dip_dir")


def log_parameters() -> list[define.Parameter]:
    return [
        define.layer(
            "FRACTURES",
            "Fractures in holes",
            "From 'Place fractures along boreholes', 'Stereonet and sets' or 'Borehole through a "
            "3D network'.",
            define.TABLE,
            optional=True,
        ),
        define.layer(
            "PATHS",
            "Paths of the holes",
            "From 'Place fractures along boreholes'. They add the holes that met nothing, and the "
            "bends between fractures.",
            define.LINES,
            optional=True,
        ),
        define.several_layers(
            "FURTHER_FRACTURES",
            "Further layers of fractures in holes",
            "Such as one for each simulated hole.",
            define.POINTS,
        ),
        define.field(
            "FRACTURE_SET_FIELD",
            "Set field of the fractures in holes",
            "By default 'set', if there is one. Otherwise the sets are found.",
            parent="FRACTURES",
        ),
    ]


def read_logs(
    run: Run, unit: str, find_sets: bool, progress: Progress
) -> tuple[list[core.HoleLog], str]:
    """Return the logs in `unit` or, if that is unknown, in their own; and the unit."""
    given = [] if run.raw("FRACTURES") is None else [read_rows(run, "FRACTURES", [], progress)]
    for layer in run.layers("FURTHER_FRACTURES"):
        rows = rows_of_layer(layer, [], progress)
        if any(rows.table.cells == one.table.cells for one in given):
            run.warn(f"The layer '{layer.name}' repeats another, so it is read once.")
        else:
            given.append(rows)
    if not given:
        return [], unit
    field = run.text("FRACTURE_SET_FIELD")
    if not field and not find_sets and all(one.table.named("set") for one in given):
        run.say(f"The sets of the fractures in holes are those of the field '{(field := 'set')}'.")
    paths, logs = read_paths(run), []
    for rows in given:
        own = _unit_of(run, rows)
        unit = unit or own
        if (factor := scale(own, unit)) != 1:
            run.say(f"The depths of {quoted(rows.table.name)} are converted from {own} to {unit}.")
        logs += [one.scaled(factor) for one in _logs_in(run, rows, field, paths)]
    factor = scale(_unit_of(run, given[0]), unit) if paths else 1
    logs += [one.scaled(factor) for one in barren_logs(run, paths, bool(field))]
    names = [one.name for one in logs]
    return [
        replace(one, name=f"{one.name} ({names[: k + 1].count(one.name)})")
        if names.count(one.name) > 1
        else one
        for k, one in enumerate(logs)
    ], unit


def _unit_of(run: Run, rows: Rows) -> str:
    if rows.table.named("unit"):
        return label_text(rows.table.field("unit").cells[0])
    known = rows.xy[np.isfinite(rows.xy[:, 0])]
    return run.frame(rows.crs, known, keep_grid=True).unit if len(known) else ""


def _logs_in(run: Run, rows: Rows, field: str, paths: Paths) -> Iterator[core.HoleLog]:
    """The paths that are used are taken out of `paths`."""
    table, directions = rows.table, read_directions(run, rows.table)
    layout = next((one for one in _LAYOUTS if all(map(table.named, (*one, *_PLANE)))), None)
    if layout is None or directions is None:
        raise FracPatternError(
            f"The table {quoted(table.name)} lacks the depths, planes or directions of the hole "
            "that 'Place fractures along boreholes' gives, so run that on it first."
        )
    depth, start, end = (numbers_of(table.field(name), run.warn) for name in layout[1:])
    if (blank := np.isnan(depth + directions[:, 0])).any():
        raise FracPatternError(
            f"In {quoted(table.name)}, {rows_named(table.rows[blank])}, the depth or the direction "
            "of the hole is missing."
        )
    planes = planes_of(table.field(_PLANE[0]), table.field(_PLANE[1]), run.warn)
    normals = poles(
        *(depth * np.nan if one is None else one for one in (planes.dip, planes.direction))
    )
    labels = set_labels(run, table, field) if field else None
    xyz = _places(run, table, rows.xy)
    for name, named in groups_of(run, table, layout[0]).items():
        named = named[np.argsort(depth[named], kind="stable")]
        apart = _apart(name, depth[named], directions[named], xyz[named], start[named], end[named])
        for own in (named[some] for some in apart):
            if name in paths and len(apart) == 1:
                path, _, count = paths.pop(name)
                if len(own) < count:
                    run.warn(
                        f"Hole {quoted(name)} has {counted(len(own), 'fracture')} of the "
                        f"{count:,.0f} that were placed, and its whole log counts for them."
                    )
            else:
                path = path_along(name, depth[own], directions[own], table.rows[own])
            sets = None if labels is None else labels[own]
            yield core.HoleLog.along(
                path, depth[own], normals[own], start[own[0]], end[own[0]], sets
            )


def _places(run: Run, table: Records, xy: Floats) -> Floats:
    if all(map(table.named, "xyz")):
        return np.column_stack([numbers_of(table.field(axis), run.warn) for axis in "xyz"])
    return np.column_stack([xy, np.full(len(xy), np.nan)])


def _apart(
    name: str, depth: Floats, directions: Floats, xyz: Floats, start: Floats, end: Floats
) -> list[Ints]:
    """Part the holes of a merged layer that have one name, or they would count as one length."""
    slack, steps = 1e-4 * max(depth[-1], 1e-300), np.nan_to_num(np.diff(xyz, axis=0))
    limits = np.nan_to_num(np.column_stack([start, end]))
    turns = np.linalg.norm(np.diff(directions, axis=0), axis=1)
    is_smooth = (np.linalg.norm(steps, axis=1) <= 1.05 * np.diff(depth) + slack).all()
    is_straight = len(np.unique(directions.round(6), axis=0)) <= len(depth) / 3 + 1
    turns_back = is_straight and np.count_nonzero(turns > 0.1) > 3
    if is_smooth and not turns_back and not np.ptp(limits, axis=0).any():
        return [np.arange(len(depth))]
    collars = np.nan_to_num(xyz - depth[:, None] * directions)
    keys = []
    for values in np.hstack([directions * depth[-1], collars, limits]).T:
        order = np.argsort(values)
        keys.append(np.cumsum(np.diff(values[order], prepend=-np.inf) > slack)[np.argsort(order)])
    hole = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
    if hole.max() > len(depth) / 2:  # only straight holes can be told apart
        raise FracPatternError(
            f"The fractures of hole {quoted(name)} do not lie along one hole, so give each hole a "
            "name of its own, and keep the layer in its first CRS."
        )
    return [np.flatnonzero(hole == k) for k in range(hole.max() + 1)]
