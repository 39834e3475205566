"""Fracture positions along lines or holes: their parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable, TypeVar

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import listed
from ....core.formats.table_cells import unit_named
from ....core.formats.table_records import Records
from ....core.formats.table_values import lengths_of, numbers_of, warn_of_stray
from ....core.formats.text_files import name_key
from ....core.network.sets import ALL, label_text
from ...framework import parameters as define
from ...framework.run import Run
from ...gis.frame import Crs
from ..boreholes.orientations import ORIENTATION_FIELDS
from ..table import groups_of, read_rows, set_labels, warn_of_pooled_holes
from .gaps import EXTENT_FIELDS, read_gaps, sampled_extent
from .positions import USUAL_NAMES, position_field, scanline_of

Result = TypeVar("Result")
_PLACED_FIELDS = ("log_from", "log_to", "hole", "depth", "unit")


def scanline_parameters() -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Fracture positions",
            "A table or point layer with a row for each fracture. The crossings from 'Sample "
            "along scanlines', and placed fractures, need no further setting.",
            define.TABLE,
        ),
        define.field(
            "POSITION_FIELD",
            "Position field",
            "The depth, or the distance along the line. By default, the field 'position', 'depth', "
            "'distance' or 'md'. Field1 is the first column, whatever its name.",
        ),
        define.field(
            "GROUP_FIELD",
            "Hole or line field",
            "Each value is a line of its own. By default, the field 'scanline' if there is one.",
        ),
        define.number(
            "START",
            "Start",
            "Where observation began, for every line. By default, the first fracture.",
            low=define.ANYWHERE,
        ),
        define.number(
            "END",
            "End",
            "Where observation ended, for every line. By default, the last fracture.",
            low=define.ANYWHERE,
        ),
        define.text(
            "GAPS",
            "Gaps",
            "Stretches of every line that were not observed, such as 10-12.5, 30-31.",
        ),
        *define.advanced(
            define.switch(
                "ARE_SPACINGS",
                "The field holds spacings",
                "Each row then gives the distance from the row before, or from the start.",
            ),
            define.field("SET_FIELD", "Set field", "Each set on each line is then analysed apart."),
            define.layer(
                "GAP_TABLE",
                "Table of gaps",
                "For gaps that differ between lines: a row for each, with the hole or line field.",
                define.TABLE,
                optional=True,
            ),
            define.field(
                "GAP_FROM_FIELD",
                "Start of each gap",
                "By default, the field 'from'.",
                parent="GAP_TABLE",
            ),
            define.field(
                "GAP_TO_FIELD", "End of each gap", "By default, the field 'to'.", parent="GAP_TABLE"
            ),
        ),
    ]


def scales_parameter() -> list[define.Parameter]:
    return define.advanced(
        define.text(
            "DISTANCES",
            "List of scales",
            "Such as 0.1, 1, 10. By default they are logarithmic, up to half the observed length.",
        )
    )


@dataclass(frozen=True)
class Log:
    """The rows of one line, or of one set on it, and the scanline that they make."""

    line: core.Scanline
    #: For each of the line's fractures, its index in the table.
    rows: Ints
    #: The point of each of the line's fractures, in the layer's CRS; NaN if it has none.
    xy: Floats
    hole: str = ALL
    set: str = ALL

    def part(self, keep: np.ndarray, member: str) -> Log:
        """Return the fractures of one set, on the same stretches."""
        title = member if self.hole == ALL else f"{self.hole} / {member}"
        line = replace(self.line, positions=self.line.positions[keep], name=title, rows=None)
        return Log(line, self.rows[keep], self.xy[keep], self.hole, member)


@dataclass(frozen=True)
class Logs:
    run: Run
    logs: list[Log]
    crs: Crs
    #: Of the positions; empty if neither the table nor the map gives it.
    unit: str
    table: Records
    #: Each line with all its sets, and the fields that tell lines and sets apart.
    wholes: dict[str, Log]
    line_field: str
    set_field: str

    @classmethod
    def read(cls, run: Run, progress: Progress, fewest: int = 3) -> Logs:
        others = ("GROUP_FIELD", "SET_FIELD", *ORIENTATION_FIELDS)
        wanted = [*filter(None, [run.text("POSITION_FIELD")])] or [*USUAL_NAMES]
        wanted += [run.text(name) for name in others if run.has(name)]
        table, xy, crs = read_rows(run, "INPUT", wanted, progress)
        is_placed = all(map(table.named, _PLACED_FIELDS))
        is_sample = bool(table.named("line_obs") and table.named("line_gaps")) and not is_placed
        line_field, set_field = _grouping_fields(run, table, is_placed, is_sample)
        field = position_field(run, table, "depth" * is_placed)
        positions, unit = lengths_of(field, run.warn)
        logged = np.full((len(table), 2), np.nan)
        if is_placed and name_key(field.name) == "depth":
            logged, unit = _as_placed(run, table)
        if is_sample and np.isfinite(xy).all():
            unit = run.frame(crs, xy).unit
        elif unit:
            run.say(
                f"Positions are in {unit}, and so are the results and any lengths that you type."
            )
        numbering = table.rows
        lines, gaps = groups_of(run, table, line_field), read_gaps(run, line_field, unit)
        if not is_sample and not run.switch("ARE_SPACINGS"):
            # Rows in the order of their sets need not be in the order of depth.
            last_line = np.empty(0, np.intp) if set_field else [*lines.values()][-1]
            warn_of_stray(field, positions, last_line, run.warn)
        if not line_field:
            warn_of_pooled_holes(run, table, set_field)
        extents = [table.field(name) for name in EXTENT_FIELDS] if is_sample else []
        if unknown := [name for name in gaps if name and name not in lines]:
            run.warn(
                f"The table of gaps names lines that have no fractures: {listed(unknown[:8])}."
            )
        sets = set_labels(run, table, set_field) if set_field else None
        wholes: dict[str, Log] = {}

        def read_line(name: str, _: Progress) -> list[Log]:
            rows = lines[name]
            start, end = (None if np.isnan(one) else one for one in logged[rows[0]].tolist())
            extent = sampled_extent(extents, rows[0]) if is_sample else (start, end, [])
            whole = scanline_of(
                run,
                name,
                positions[rows],
                numbering[rows],
                extent,
                gaps.get("", []) + gaps.get(name, []),
            )
            run.warn(
                *(text if name == ALL else f"{text[:-1]} ({name})." for text in whole.warnings)
            )
            rows = rows[_places_of(np.array(whole.rows), numbering[rows])]
            log = wholes[name] = Log(whole, rows, xy[rows], name)
            if sets is None:
                return [log]
            return [log.part(sets[rows] == one, one) for one in np.unique(sets[rows]).tolist()]

        read = run.each({name: name for name in lines}, read_line, progress)
        logs = [log for some in read.values() for log in some]
        if not logs:
            raise FracPatternError("Too few fractures: no row has a position in the observed part.")
        enough = run.each(
            {k: log.line.name for k, log in enumerate(logs)},
            lambda k, _: logs[k].line.require(fewest),
            progress,
        )
        return cls(run, [logs[k] for k in enough], crs, unit, table, wholes, line_field, set_field)

    @property
    def positions(self) -> Floats:
        """The position of each row of the table; NaN if it was left out."""
        positions = np.full(len(self.table), np.nan)
        for whole in self.wholes.values():
            positions[whole.rows] = whole.line.positions
        return positions

    def each(self, compute: Callable[[Log, Progress], Result], progress: Progress) -> list[Result]:
        titles = {number: log.line.name for number, log in enumerate(self.logs)}
        return list(
            self.run.each(titles, lambda k, share: compute(self.logs[k], share), progress).values()
        )


def _grouping_fields(run: Run, table: Records, is_placed: bool, is_sample: bool) -> tuple[str, str]:
    """Return the fields that tell lines apart, and sets."""
    has_lines = "scanline" in map(name_key, table.names)
    line_field = run.text("GROUP_FIELD") or ("hole" if is_placed else "scanline" * has_lines)
    set_field = run.text("SET_FIELD")
    if is_sample and has_lines and line_field != "scanline" and not set_field:
        return "scanline", line_field  # never pair across the map's scanlines
    return line_field, set_field


def _as_placed(run: Run, table: Records) -> tuple[Floats, str]:
    """Return the ends of each placed fracture's log, and the unit."""
    logged = np.column_stack([numbers_of(table.field(one), run.warn) for one in _PLACED_FIELDS[:2]])
    logged[logged[:, 0] == logged[:, 1]] = np.nan  # a hole with one pick
    return logged, unit_named(label_text(table.field("unit").cells[0]))


def _places_of(some: Ints, numbers: Ints) -> Ints:
    order = np.argsort(numbers)
    return order[np.searchsorted(numbers[order], some)]
