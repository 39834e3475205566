"""Fracture counts per interval of core: their parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import listed
from ....core.formats.table_cells import rows_named
from ....core.formats.table_depths import count_log_columns, intervals_from, split_intervals
from ....core.formats.table_records import Records
from ....core.formats.table_values import count_cells, lengths_of, names_of, scale
from ....core.network.sets import ALL
from ...framework import parameters as define
from ...framework.run import Run
from ..table import field_of, groups_of, read_rows
from .orientations import ORIENTATION_FIELDS, Depths, Orientations, orientation_parameters

_USUAL_NAMES = {"FROM": ("from", "top"), "TO": ("to", "base", "bottom"), "COUNT": ("count",)}


def core_log_parameters() -> list[define.Parameter]:
    return [
        define.layer("INPUT", "Core log", "A table with a row for each interval.", define.TABLE),
        define.field("HOLE_FIELD", "Hole field", "Leave it empty if there is one hole."),
        define.field(
            "FROM_FIELD",
            "From field",
            "The depth of each interval's top. By default, the field 'from'. A log with only "
            "one depth needs only this field or the next.",
        ),
        define.field(
            "TO_FIELD", "To field", "The depth of each interval's base. By default, the field 'to'."
        ),
        define.field(
            "COUNT_FIELD",
            "Count field",
            "The fractures in the interval, or per unit of depth. By default, the field 'count'.",
        ),
        define.choice(
            "VALUES",
            "The count field holds",
            "Automatic takes frequencies if any value is not a whole number, or if the field's "
            "name says per metre or per foot.",
            ["Automatic", "Counts per interval", "Frequencies per unit length"],
        ),
        define.field("SET_FIELD", "Set field", "If each interval has a row for each set."),
        *orientation_parameters(),
    ]


@dataclass(frozen=True)
class CoreLog:
    #: The rows of each set that have both depths.
    sets: dict[str, Ints]
    #: Of the depths; empty if the table does not give it.
    unit: str
    top: Floats
    base: Floats
    values: list[Any]
    is_frequency: bool | None
    holes: list[str]
    #: The number by which a message names each row.
    numbering: Ints
    planes: Orientations

    @classmethod
    def read(cls, run: Run, progress: Progress) -> CoreLog:
        given = {key: run.text(f"{key}_FIELD") for key in (*_USUAL_NAMES, "HOLE", "SET")}
        wanted = [name or _USUAL_NAMES.get(key, [""])[0] for key, name in given.items()]
        wanted += map(run.text, ORIENTATION_FIELDS)
        table = read_rows(run, "INPUT", wanted, progress, columns=2).table
        names = _field_names(run, table, given)
        count = field_of(run, table, names["COUNT"])
        holes = [""] * len(table)
        if names["HOLE"]:
            holes = names_of(field_of(run, table, names["HOLE"]), run.warn)
        sets = groups_of(run, table, names["SET"])
        top, base, unit = _intervals(run, table, names, holes, sets)
        is_frequency = (True if count.per else None, False, True)[run.choice("VALUES")]
        if is_frequency and count.per:
            run.say(f"{count.title} is read as fractures per {count.per}.")
            if unit not in ("", count.per):
                run.warn(
                    f"The depths are converted from {unit} to {count.per}, to suit the counts."
                )
            top, base, unit = top * scale(unit, count.per), base * scale(unit, count.per), count.per
        elif is_frequency and unit not in ("", "m"):
            run.warn(
                f"{count.title} is read as fractures per {unit}, the unit of the depths. If it "
                "holds fractures per metre, add 'per m' to its name."
            )
        if (unknown := np.isnan(top) | np.isnan(base)).any():
            run.warn(f"Left out for want of a top or a base: {rows_named(table.rows[unknown])}.")
        sets = {name: rows[~unknown[rows]] for name, rows in sets.items()}
        values = count_cells(count, run.warn)
        by_hole: dict[str, list[int]] = {}
        for row, hole in enumerate(holes):
            by_hole.setdefault(hole or ALL * (not names["HOLE"]), []).append(row)
        rows_of = {hole: np.array(rows) for hole, rows in by_hole.items()}
        planes = Orientations.read(
            run, table, Depths((top + base) / 2, unit, rows_of, names["HOLE"])
        )
        return cls(sets, unit, top, base, values, is_frequency, holes, table.rows, planes)

    def counts(self, name: str) -> core.CountLog:
        rows = self.sets[name]
        if not len(rows):
            raise core.TooFewPointsError("Too few counts: no row has a top and a base.")
        return core.CountLog.from_rows(
            self.top[rows],
            self.base[rows],
            [self.values[row] for row in rows],
            holes=[self.holes[row] for row in rows],
            is_frequency=self.is_frequency,
            rows=self.numbering[rows],
            metre=scale("m", self.unit),
        )

    def spacing_factor(self, name: str) -> float:
        rows = self.sets[name]
        if not self.planes.is_one_set(rows, name) and name == ALL:
            return np.nan
        return self.planes.spacing_factor(rows, np.abs(self.base - self.top)[rows])


def _field_names(run: Run, table: Records, given: dict[str, str]) -> dict[str, str]:
    """Fill in the fields that were not chosen, by their names or, with no header, their values."""
    names = {key: name or table.named(*_USUAL_NAMES.get(key, ())) for key, name in given.items()}
    has_depths = table.has(names["FROM"]) or table.has(names["TO"])
    if not table.has_header and not (has_depths and table.has(names["COUNT"])):
        found = count_log_columns(table)
        chosen = {key: table.field(name).name for key, name in names.items() if table.has(name)}
        if found and all(found.get(key, name) == name for key, name in chosen.items()):
            names = {**names, "FROM": "", "TO": "", **found, **chosen}
            said = [f"{name} as '{run.label(f'{key}_FIELD')}'" for key, name in found.items()]
            run.warn(f"The table has no header, so its values decide: {listed(said)}.")
    if not names["FROM"] and not names["TO"]:
        names["TO"] = table.named("depth", "interval")
    if not names["COUNT"] or not (names["FROM"] or names["TO"]):
        raise FracPatternError(
            f"Choose the count field and at least one depth field of '{table.name}', among "
            f"{listed(table.names[:60])}."
        )
    for key, name in names.items():
        if name:
            run.settle(f"{key}_FIELD", name)
    return names


def _intervals(
    run: Run, table: Records, names: dict[str, str], holes: list[str], sets: dict[str, Ints]
) -> tuple[Floats, Floats, str]:
    fields = [field_of(run, table, names[key]) for key in ("FROM", "TO") if names[key]]
    if fields[-1].name == fields[0].name:
        fields = split_intervals(fields[0])
    depths, unit = lengths_of(fields[0], run.warn)
    if len(fields) == 2:
        base, base_unit = lengths_of(fields[-1], run.warn)
        return depths, base * scale(base_unit, unit), unit or base_unit
    member = {row: name for name, rows in sets.items() for row in rows.tolist()}
    groups = [(hole, member.get(row)) for row, hole in enumerate(holes)]
    are_tops = not names["TO"] or bool((depths == 0).any())
    return (*intervals_from(depths, groups, are_tops, run.warn), unit)
