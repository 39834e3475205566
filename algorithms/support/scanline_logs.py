"""Read a table of fracture positions as scanlines."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Callable, TypeVar

import numpy as np

from ... import core
from ...core.base.arrays import Floats, Ints
from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_intervals
from ...core.base.progress import Progress
from ...core.base.text import counted, listed
from ...core.network.sets import ALL, REST, label_text
from .frame import Crs
from .layers import Attributes
from .run import Run
from .tables import read_rows

Result = TypeVar("Result")
_FIELD_PARAMETERS = (
    "POSITION_FIELD",
    "GROUP_FIELD",
    "SET_FIELD",
    "DIP_FIELD",
    "DIP_DIRECTION_FIELD",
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


def groups_of(run: Run, table: Attributes, field: str) -> dict[str, Ints]:
    """Return the rows of each value of a field, in the order in which the values first appear."""
    if not field:
        return {ALL: np.arange(len(table.feature))}
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(table.column(field)):
        rows.setdefault(label_text(cell), []).append(row)
    if blank := rows.pop("", []):
        if not rows:
            raise FracPatternError(f"The field '{field}' is empty in every row.")
        run.warn(f"Left out: {counted(len(blank), 'row')} with no value in the field '{field}'.")
    return {name: np.array(some) for name, some in rows.items()}


def read_spacing_factor(run: Run, rows: Attributes) -> float:
    """Return true over apparent spacing for these rows; NaN if no orientation is given."""
    dip, direction = (
        rows.numbers(field) if (field := run.text(f"{name}_FIELD")) else run.number(name)
        for name in ("DIP", "DIP_DIRECTION")
    )
    if dip is None:
        # Terzaghi's weights say the same for the crossings of a trace map.
        is_sample = rows.has("line_obs") and rows.has("weight") and len(rows.feature) > 0
        return float(1 / rows.numbers("weight").mean()) if is_sample else np.nan
    plunge = run.real("PLUNGE")
    if direction is None and abs(plunge) != 90:
        raise FracPatternError(
            "True spacing in a hole that is not vertical needs the dip direction."
        )
    return core.spacing_factor(
        dip, 0.0 if direction is None else direction, plunge, run.real("HOLE_AZIMUTH")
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
