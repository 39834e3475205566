"""Fracture counts per interval of core: their parameters, and their reader."""

from __future__ import annotations

from dataclasses import dataclass

from ... import core
from ...core.base.arrays import Ints
from ...core.base.progress import Progress
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.layers import Attributes
from .holes import orientation_parameters, read_spacing_factor
from .table import groups_of, read_rows


def core_log_parameters() -> list[define.Parameter]:
    return [
        define.layer("INPUT", "Core log", "A table with a row for each interval.", define.TABLE),
        define.field("HOLE_FIELD", "Hole field", "Leave it empty if there is one hole."),
        define.field(
            "FROM_FIELD", "From field", "The depth of each interval's top.", optional=False
        ),
        define.field("TO_FIELD", "To field", "The depth of each interval's base.", optional=False),
        define.field(
            "COUNT_FIELD",
            "Count field",
            "The fractures in the interval, or per metre.",
            optional=False,
        ),
        define.choice(
            "VALUES",
            "The count field holds",
            "Automatic takes frequencies if any value is not a whole number.",
            ["Automatic", "Counts per interval", "Frequencies per unit length"],
        ),
        define.field("SET_FIELD", "Set field", "If each interval has a row for each set."),
        *orientation_parameters(),
    ]


@dataclass(frozen=True)
class CoreLog:
    run: Run
    table: Attributes
    #: The rows of each set.
    sets: dict[str, Ints]
    unit: str = ""

    @classmethod
    def read(cls, run: Run, progress: Progress) -> CoreLog:
        fields = [run.text(f"{name}_FIELD") for name in ("HOLE", "FROM", "TO", "COUNT", "SET")]
        table = read_rows(run, "INPUT", fields, progress).attributes
        return cls(run, table, groups_of(run, table, fields[-1]))

    def counts(self, name: str) -> core.CountLog:
        run, rows = self.run, self.table[self.sets[name]]
        hole = run.text("HOLE_FIELD")
        return core.CountLog.from_rows(
            rows.numbers(run.text("FROM_FIELD")),
            rows.numbers(run.text("TO_FIELD")),
            rows.column(run.text("COUNT_FIELD")),
            holes=rows.column(hole) if hole else None,
            is_frequency=(None, False, True)[run.choice("VALUES")],
            rows=rows.rows,
        )

    def spacing_factor(self, name: str) -> float:
        return read_spacing_factor(self.run, self.table[self.sets[name]])
