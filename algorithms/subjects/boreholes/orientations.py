"""The planes of the fractures in a hole, and their angle to it, which gives the true spacing."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.text import quoted
from ....core.formats.table_cells import rows_named
from ....core.formats.table_planes import planes_of
from ....core.formats.table_records import Records
from ....core.formats.table_values import numbers_of, scale
from ....core.network.sets import ALL
from ....core.scanlines.orientation import factor_of, normals_of
from ...framework import parameters as define
from ...framework.run import Run
from ..table import field_of
from .directions import has_directions, hole_parameters, read_directions, read_plunge
from .surveys import Survey, survey_parameters, tell_of_missing

ORIENTATION_FIELDS = ("DIP_FIELD", "DIP_DIRECTION_FIELD")
#: A hole within so many degrees of a set's plane cannot measure its spacing.
_GRAZING = 5
#: Eight in ten dips of one set lie within so many degrees of each other.
_WIDE = 45


def orientation_parameters(*, optional: bool = False) -> list[define.Parameter]:
    return define.advanced(
        define.number(
            "DIP",
            "Dip of the set (°)",
            "With the dip direction, it gives the true spacing.",
            high=90,
        ),
        define.number(
            "DIP_DIRECTION",
            "Dip direction of the set (°)",
            "Not needed for a vertical hole.",
            high=360,
        ),
        define.field(
            "DIP_FIELD",
            "Dip field",
            "Instead of one dip. It may hold both angles, as 045/60 or N45W/60NE. Planes that "
            "differ are combined by their Terzaghi weights. Placed fractures need no setting.",
        ),
        define.field(
            "DIP_DIRECTION_FIELD",
            "Dip direction field",
            "Instead of one dip direction: 45, 045° or N45E. A field named strike holds strikes.",
        ),
        *hole_parameters(optional=optional),
        *survey_parameters(),
    )


class Depths(NamedTuple):
    """Where a table's rows lie, so that a survey can give the hole's direction at each."""

    depth: Floats
    unit: str
    holes: Mapping[str, Ints]
    hole_field: str


@dataclass(frozen=True)
class Orientations:
    """The planes of a table's rows. Each part is None if nothing gives it."""

    run: Run
    dip: Floats | None
    direction: Floats | None
    #: Terzaghi's weights, which the crossings of a trace map carry.
    weight: Floats | None
    #: The hole's own direction in each row; NaN where the survey lacks it.
    directions: Floats | None = None

    @classmethod
    def read(cls, run: Run, table: Records, depths: Depths) -> Orientations:
        names = [run.text(name) for name in ORIENTATION_FIELDS]
        is_placed = has_directions(table) and all(map(table.named, ("dip", "dip_dir")))
        if is_placed and not names[0] and run.number("DIP") is None:
            names = ["dip", names[1] or "dip_dir"]
        elif is_placed and names == ["dip", ""] and run.number("DIP_DIRECTION") is None:
            names[1] = "dip_dir"
        dip_field, direction_field = (field_of(run, table, one) if one else None for one in names)
        planes = planes_of(dip_field, direction_field, run.warn)
        for field in filter(None, (dip_field, direction_field)):
            if blank := [row for row, cell in zip(field.rows, field.cells) if cell is None]:
                run.warn(
                    f"{field.title} is blank in {rows_named(blank)}, which the true spacing has "
                    "to do without."
                )
        is_sample = table.named("line_obs") and table.named("weight")
        weight = numbers_of(table.field("weight"), run.warn) if is_sample else None
        dip = _or_typed(run, planes.dip, "DIP", len(table))
        if dip is None:
            if direction_field is not None:
                run.warn("A dip direction without a dip gives no true spacing.")
            return cls(run, None, None, weight)
        direction = _or_typed(run, planes.direction, "DIP_DIRECTION", len(table))
        directions = _surveyed(run, table, depths)
        if directions is None:
            directions = read_directions(run, table)
        if directions is None and weight is not None and direction is not None:
            # A simulated hole need not be typed again.
            own = core.direction_of_weights(normals_of(dip, direction), weight)
            directions = None if own is None else np.tile(own, (len(table), 1))
        return cls(run, dip, direction, None, directions)

    @property
    def is_known(self) -> bool:
        return self.dip is not None or self.weight is not None

    def vectors(self, rows: Ints) -> tuple[Floats, Floats]:
        """Return the normals of these rows' planes, and the hole's direction at each."""
        dip = np.full(len(rows), np.nan) if self.dip is None else self.dip[rows]
        if self.directions is not None:
            lines = self.directions[rows]
        else:
            line = core.hole_directions(self.run.real("HOLE_AZIMUTH"), 90 - read_plunge(self.run))
            lines = np.tile(line, (len(rows), 1))
        if self.direction is not None:
            return normals_of(dip, self.direction[rows]), lines
        if (np.abs(lines[:, :2]) > 1e-9).any():
            raise FracPatternError(
                "True spacing in a hole that is not vertical needs the dip direction."
            )
        return normals_of(dip, np.zeros(len(rows))), lines

    def are_parallel(self, rows: Ints) -> bool:
        normals = self.vectors(rows)[0]
        normals = normals[np.isfinite(normals[:, 0])]
        return bool(len(normals) and np.abs(normals @ normals[0]).min() > 1 - 1e-12)

    def spacing_factor(self, rows: Ints, lengths: Floats | None = None) -> float:
        """Return true over apparent spacing for these rows; NaN if no orientation is given.

        Rows are fractures, or else intervals of these `lengths`.
        """
        if not len(rows) or self.dip is None:
            is_weighted = self.weight is not None and len(rows)
            return float(1 / np.asarray(self.weight)[rows].mean()) if is_weighted else np.nan
        normals, lines = self.vectors(rows)
        factor = factor_of(normals, lines)
        if lengths is not None and self.directions is not None and np.isfinite(factor):
            sine = np.abs((normals * lines).sum(axis=1))
            known = np.isfinite(sine)
            factor = float(sine[known] @ lengths[known] / max(lengths[known].sum(), 1e-300))
        if factor < np.sin(np.radians(_GRAZING)):
            self.run.warn(
                f"The hole lies in the set's plane, or within {_GRAZING}° of it, so the true "
                "spacing means little: check the plunge's sign and the azimuth."
            )
        return factor

    def mean(self, rows: Ints) -> tuple[core.MeanPole | None, float]:
        """Return the mean plane of these rows, and the share that the blind zone hides."""
        if self.direction is None:
            return None, np.nan
        normals, lines = self.vectors(rows)
        if not np.isfinite(normals + lines).all(axis=1).any():
            return None, np.nan
        sets = core.pole_sets(normals, directions=lines, labels=["set"] * len(rows))
        return sets.means[0], 0.0 if self.are_parallel(rows) else sets.blindness[0].hidden

    def why_not_one_set(self, rows: Ints) -> str:
        if self.dip is None or not len(rows):
            return ""
        if self.direction is not None:
            return core.why_not_one_set(*self.vectors(rows))
        dips = self.dip[rows][np.isfinite(self.dip[rows])]
        low, high = np.percentile(dips, [10, 90]) if len(dips) else (0, 0)
        return f"their dips range from {low:.0f}° to {high:.0f}°" * bool(high - low > _WIDE)

    def is_one_set(self, rows: Ints, name: str = ALL) -> bool:
        """Warn if it is not. A set that the user has named keeps its true spacing."""
        if reason := self.why_not_one_set(rows):
            fate = (
                "Together they have no true spacing"
                if name == ALL
                else "Their true spacing is that of no set"
            )
            self.run.warn(
                f"The planes{f' of {quoted(name)}' * (name != ALL)} are not one set: {reason}. "
                f"{fate}, so give each set its own value in '{self.run.label('SET_FIELD')}', as "
                "'Stereonet and sets' does."
            )
        return not reason


def _surveyed(run: Run, table: Records, depths: Depths) -> Floats | None:
    survey = Survey.read(run, depths.holes, depths.hole_field)
    if survey is None:
        return None
    numbers = {name: table.rows[rows] for name, rows in depths.holes.items()}
    tell_of_missing(run, "survey", survey.holes, numbers, "those rows give no true spacing")
    directions = np.full((len(table), 3), np.nan)
    for name, rows in depths.holes.items():
        if name in survey.holes:
            path = survey.path(name, scale(survey.unit, depths.unit))
            rows = rows[np.isfinite(depths.depth[rows])]
            run.warn(*path.beyond_its_end(depths.depth[rows], table.rows[rows]))
            directions[rows] = path.at(depths.depth[rows])[1]
    return directions


def _or_typed(run: Run, values: Floats | None, name: str, count: int) -> Floats | None:
    if values is not None:
        return values
    return None if (typed := run.number(name)) is None else np.full(count, typed)
