"""Fracture positions along lines or holes: their parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Callable, TypeVar

import numpy as np

from ... import core
from ...core.base.arrays import Floats, Ints
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_intervals
from ...core.base.progress import Progress
from ...core.base.text import listed
from ...core.network.sets import ALL, REST, label_text
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.frame import Crs
from ..gis.layers import Attributes
from .table import groups_of, read_rows

Result = TypeVar("Result")
_FIELD_PARAMETERS = (
    "POSITION_FIELD",
    "GROUP_FIELD",
    "SET_FIELD",
    "DIP_FIELD",
    "DIP_DIRECTION_FIELD",
)


def scanline_parameters() -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Fracture positions",
            "A table or point layer with a row for each fracture. The crossings from 'Sample "
            "along scanlines' need no further setting.",
            define.TABLE,
        ),
        define.field(
            "POSITION_FIELD",
            "Position field",
            "The depth, or the distance along the line. By default, the field 'position'.",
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


def arrangement_outputs() -> list[Any]:
    return [
        *define.texts(
            ARRANGEMENT="Arrangement (of the first line): random, regular, clustered, trend "
            "or undecided"
        ),
        *define.numbers(
            TREND="Its trend, high over low",
            WIDTH="The width of its clusters",
            PERIOD="Their period, if they are regularly spaced",
        ),
    ]


def give_arrangement(run: Run, found: core.ScanlineArrangement) -> None:
    run.give(
        ARRANGEMENT=found.verdict,
        TREND=found.trend and found.trend.ratio,
        WIDTH=found.width,
        PERIOD=found.period,
    )


@dataclass(frozen=True)
class Log:
    """The rows of one line, or of one set on it, and the scanline that they make."""

    line: core.Scanline
    attributes: Attributes
    #: The point of each of the line's fractures, in the layer's CRS; NaN if it has none.
    xy: Floats


@dataclass(frozen=True)
class Logs:
    run: Run
    logs: list[Log]
    crs: Crs
    #: Known only for the crossings of a trace map.
    unit: str

    @classmethod
    def read(cls, run: Run, progress: Progress, fewest: int = 3) -> Logs:
        wanted = [run.text(name) if run.has(name) else "" for name in _FIELD_PARAMETERS]
        table, xy, crs = read_rows(run, "INPUT", wanted, progress)
        is_sample = table.has("line_obs") and table.has("line_gaps")
        line_field = run.text("GROUP_FIELD") or "scanline" * table.has("scanline")
        set_field = run.text("SET_FIELD")
        if is_sample and table.has("scanline") and line_field != "scanline" and not set_field:
            line_field, set_field = "scanline", line_field  # never pair across the map's scanlines
        positions = table.numbers(run.text("POSITION_FIELD") or "position")
        numbering = table.rows
        lines, gaps = groups_of(run, table, line_field), _gaps(run, line_field)
        if unknown := [name for name in gaps if name and name not in lines]:
            run.warn(
                f"The table of gaps names lines that have no fractures: {listed(unknown[:8])}."
            )
        sets = (
            np.array([label_text(cell) or REST for cell in table.column(set_field)])
            if set_field
            else None
        )

        def read_line(name: str, _: Progress) -> list[Log]:
            rows = lines[name]
            extent = _sampled_extent(table[rows[:1]]) if is_sample else (None, None, [])
            whole = _scanline(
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
            by_number = np.argsort(numbering[rows])
            rows = rows[
                by_number[np.searchsorted(numbering[rows][by_number], np.array(whole.rows))]
            ]
            if sets is None:
                return [Log(whole, table[rows], xy[rows])]
            logs = []
            for member in np.unique(sets[rows]).tolist():
                keep = sets[rows] == member
                title = member if name == ALL else f"{name} / {member}"
                logs.append(
                    Log(
                        replace(whole, positions=whole.positions[keep], name=title, rows=None),
                        table[rows[keep]],
                        xy[rows[keep]],
                    )
                )
            return logs

        read = run.each({name: name for name in lines}, read_line, progress)
        logs = [log for some in read.values() for log in some]
        if not logs:
            raise FracPatternError("Too few fractures: no row has a position in the observed part.")
        enough = run.each(
            {k: log.line.name for k, log in enumerate(logs)},
            lambda k, _: logs[k].line.require(fewest),
            progress,
        )
        unit = run.frame(crs, xy).unit if is_sample and np.isfinite(xy).all() else ""
        return cls(run, [logs[k] for k in enough], crs, unit)

    def each(self, compute: Callable[[Log, Progress], Result], progress: Progress) -> list[Result]:
        titles = {number: log.line.name for number, log in enumerate(self.logs)}
        return list(
            self.run.each(titles, lambda k, share: compute(self.logs[k], share), progress).values()
        )


Gaps = list[tuple[float, float]]


def _gaps(run: Run, line_field: str) -> dict[str, Gaps]:
    """Return the gaps of each line; those under no name belong to all."""
    gaps = {"": parse_intervals(run.text("GAPS"), run.label("GAPS"))}
    if run.raw("GAP_TABLE") is not None:
        fields = [run.text("GAP_FROM_FIELD") or "from", run.text("GAP_TO_FIELD") or "to"]
        table = read_rows(run, "GAP_TABLE", [*fields, line_field], run.progress(0, 0)).attributes
        names = table.column(line_field) if line_field else [None] * len(table.feature)
        for row, name, low, high in zip(table.rows, names, *map(table.numbers, fields)):
            if not np.isfinite(high - low):
                raise FracPatternError(
                    f"Row {row} of the table of gaps lacks its start or its end."
                )
            gaps.setdefault(label_text(name), []).append((low, high))
    return gaps


def _sampled_extent(row: Attributes) -> tuple[float | None, float | None, Gaps]:
    start, end, observed = (
        float(row.numbers(name)[0]) for name in ("line_from", "line_to", "line_obs")
    )
    text = label_text(row.column("line_gaps")[0])
    gaps = parse_intervals(text, "The field 'line_gaps'") if len(text) not in (254, 255) else []
    if abs(end - start - sum(high - low for low, high in gaps) - observed) > 1e-6 * (end - start):
        raise FracPatternError(
            "The field 'line_gaps' has been cut short or changed, as a shapefile does "
            "to long text, so save the crossings as a GeoPackage."
        )
    # Its numbers are rounded, and must not swallow a crossing on the edge of a gap.
    margin = 1e-9 * max(abs(start), abs(end))
    return start, end, [(low + margin, high - margin) for low, high in gaps]


def _scanline(
    run: Run,
    name: str,
    values: Floats,
    rows: Ints,
    extent: tuple[float | None, float | None, Gaps],
    gaps: Gaps,
) -> core.Scanline:
    start, end = (
        default if (given := run.number(key)) is None else given
        for key, default in zip(("START", "END"), extent[:2])
    )
    if run.switch("ARE_SPACINGS"):
        values = np.append(np.nan_to_num(values[:1]), values[1:])
        if (bad := ~(values >= 0)).any():
            raise FracPatternError(
                f"Row {rows[bad][0]} has no spacing, or a negative one, so the later "
                "positions are unknown."
            )
        start = start or 0.0
        values = start + np.cumsum(values)
    return core.Scanline.from_positions(
        values, start, end, gaps=extent[2] + gaps, name=name, rows=rows
    )
