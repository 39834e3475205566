"""Where holes start, and which part of each was logged: the parameters, and their reader."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ....core.base.arrays import Floats
from ....core.base.errors import FracPatternError
from ....core.base.text import listed_briefly, quoted
from ....core.boreholes.paths import hole_title
from ....core.formats.table_cells import rows_named
from ....core.formats.table_records import Records
from ....core.formats.table_values import lengths_of, scale
from ...framework import parameters as define
from ...framework.run import Run
from ...gis.frame import Frame
from ..table import groups_of, name_like, needed_field, read_rows, usual_field
from .hole_names import find_hole_field, matched

_USUAL = {
    "X": "x east(ing)? (collar|loca)?(x|east(ing)?|nate)(collar)? e lon(g|gitude)?",
    "Y": "y north(ing)? (collar|loca)?(y|north(ing)?|natn)(collar)? n lat(itude)?",
    "Z": "z elev(ation)? (collar|loca)?(z|elev(ation)?|rl|gl)(collar)? height|altitude|kb",
    "FROM": "logfrom",
    "TO": "logto",
}


def collar_parameters() -> list[define.Parameter]:
    def field(key: str, label: str, help: str) -> define.Parameter:
        return define.field(f"COLLAR_{key}_FIELD", label, help, parent="COLLARS")

    return [
        define.layer(
            "COLLARS",
            "Collars",
            "Points, or a table with x and y, with a row for each hole. Depths start there.",
            define.TABLE,
            optional=True,
        ),
        define.crs(
            "CRS", "CRS of the collars", "For a table or a typed collar; a layer has its own."
        ),
        *define.advanced(
            field(
                "GROUP", "Hole field of the collars", "By default, as for the survey, or 'name'."
            ),
            field("X", "x field of the collars", "By default, the point's, or 'x' or 'easting'."),
            field("Y", "y field of the collars", "By default, the point's, or 'y' or 'northing'."),
            field(
                "Z",
                "Elevation field of the collars",
                "By default, the point's height, or 'z', 'elevation' or 'rl'. In the CRS's unit, "
                "unless its name gives another.",
            ),
            field(
                "FROM", "Field for the start of each log", "By default, 'log_from', or else Start."
            ),
            field("TO", "Field for the end of each log", "By default, 'log_to', or else End."),
            *define.point("the collar", "For one hole, without a table of collars. By default, 0."),
        ),
    ]


@dataclass(frozen=True)
class Collars:
    frame: Frame
    #: Of the places, and of everything that is placed; empty if nothing gives it.
    unit: str
    #: In the frame's plane, by the name that the picks give each hole.
    xyz: dict[str, Floats]
    #: The start and the end of each hole's log; NaN if they are not given.
    logged: dict[str, Floats]

    @classmethod
    def read(cls, run: Run, holes: Collection[str], hole_field: str, depth_unit: str) -> Collars:
        if run.raw("COLLARS") is None:
            return cls._typed(run, holes, depth_unit)
        wanted = [run.text(f"COLLAR_{key}_FIELD") or key.lower() for key in "XYZ"]
        table, xy, crs = read_rows(run, "COLLARS", [*wanted, hole_field], run.progress(0, 0), 2)
        own = groups_of(
            run, table, find_hole_field(run, table, "COLLAR_GROUP_FIELD", hole_field, "name id")
        )
        has_points, written = bool(np.isfinite(xy).any()), ""
        if not has_points or run.text("COLLAR_X_FIELD") or run.text("COLLAR_Y_FIELD"):
            fields = [needed_field(run, table, f"COLLAR_{key}_FIELD", _USUAL[key]) for key in "XY"]
            (x, written), (y, _) = (lengths_of(field, run.warn) for field in fields)
            xy = np.column_stack([x, y])
        crs = crs if has_points and crs.isValid() else run.crs("CRS")
        known = np.isfinite(xy).all(axis=1)
        if not known.any():
            raise FracPatternError(f"No collar in {quoted(table.name)} has both coordinates.")
        frame = run.frame(crs, xy[known])
        unit = frame.unit or written or depth_unit
        if scale(written, unit) != 1:
            raise FracPatternError(
                f"The collars' coordinates are in {written}, but their CRS is in {unit}."
            )
        xyz = np.column_stack([xy, _elevations(run, table, has_points, unit)])
        xyz[known, :2] = frame.to_plane(xy[known])
        logged = np.column_stack(
            [_lengths(run, table, key, depth_unit or unit, unit) for key in ("FROM", "TO")]
        )
        first = {}
        for name, rows in matched(run, own, holes, "collars").items():
            rows = rows[known[rows]]
            if len(np.unique(np.nan_to_num(np.hstack([xyz[rows], logged[rows]])), axis=0)) > 1:
                raise FracPatternError(
                    f"The collars differ for {hole_title(name)} ({rows_named(table.rows[rows])}); "
                    "keep one row for each hole, and check the hole field."
                )
            first.update({name: rows[0]} if len(rows) else {})
        if flat := [name for name in holes if name in first and np.isnan(xyz[first[name], 2])]:
            named = [f"{hole_title(name)} (row {table.rows[first[name]]})" for name in flat]
            run.warn(f"The collars give no elevation for {listed_briefly(named)}, so it is 0.")
        return cls(
            frame,
            unit,
            {name: np.nan_to_num(xyz[row]) for name, row in first.items()},
            {name: logged[row] for name, row in first.items()},
        )

    @classmethod
    def _typed(cls, run: Run, holes: Collection[str], depth_unit: str) -> Collars:
        xyz = np.array([[run.real(axis) for axis in "XYZ"]])
        frame = run.frame(run.crs("CRS"), xyz[:, :2])
        xyz[:, :2] = frame.to_plane(xyz[:, :2])
        if len(holes) > 1:
            run.warn(
                f"Without collars, all {len(holes):,} holes start at one point. Planes and weights "
                "do not depend on that."
            )
        unknown = np.full(2, np.nan)
        return cls(
            frame,
            frame.unit or depth_unit,
            dict.fromkeys(holes, xyz[0]),
            dict.fromkeys(holes, unknown),
        )


def _elevations(run: Run, table: Records, has_points: bool, unit: str) -> Floats:
    if has_points and not run.text("COLLAR_Z_FIELD"):
        xyz, attributes = run.input("COLLARS").points(run.progress(0, 0))
        # Many programs write a height of 0 for none.
        if np.nan_to_num(xyz[:, 2]).any() or not name_like(table, _USUAL["Z"]):
            heights = dict(zip(attributes.rows.tolist()[::-1], xyz[::-1, 2]))
            return np.array([heights.get(row, np.nan) for row in table.rows.tolist()])
    return _lengths(run, table, "Z", unit, unit)


def _lengths(run: Run, table: Records, key: str, presumed: str, unit: str) -> Floats:
    field = usual_field(run, table, f"COLLAR_{key}_FIELD", _USUAL[key])
    if field is None:
        return np.full(len(table), np.nan)
    values, own = lengths_of(field, run.warn)
    return values * scale(own or presumed, unit)
