from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Callable

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import SCANLINES, Algorithm
from ..framework.run import Run
from ..subjects.holes import orientation_parameters, read_spacing_factor
from ..subjects.table import groups_of, read_rows


class CoreSpacing(Algorithm):
    """Estimates the distribution of fracture spacings from counts per interval of core.

    Several models are fitted, each is checked by simulating the log, and the best is recommended.
    You are told if none fits. Values such as >20 count as bounds. Codes such as N.I. are left out
    and reported, never read as zero.
    """

    ID = "corespacing"
    TITLE = "Spacing from counts along cores"
    GROUP = SCANLINES
    TAGS = "fracture index, fracture frequency, drill core, borehole"

    def definitions(self) -> Iterable[Any]:
        return [
            define.layer(
                "INPUT", "Core log", "A table with a row for each interval.", define.TABLE
            ),
            define.field("HOLE_FIELD", "Hole field", "Leave it empty if there is one hole."),
            define.field(
                "FROM_FIELD", "From field", "The depth of each interval's top.", optional=False
            ),
            define.field(
                "TO_FIELD", "To field", "The depth of each interval's base.", optional=False
            ),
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
            *define.advanced(
                define.integer(
                    "SIMULATIONS",
                    "Simulations",
                    "Of the log, to validate each model.",
                    99,
                    19,
                    9999,
                ),
                define.seed(),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT", "Spacing distributions", "The cumulative distribution of each model."
            ),
            define.sink("MODELS", "Models", "Each model's parameters and validation.", usual=False),
            *define.texts(BEST_MODEL="Recommended model (for the first set)"),
            *define.numbers(
                MEDIAN_SPACING="Its median spacing",
                P_VALUE="Its p-value; it fits if this is above 0.05",
            ),
        ]

    def compute(self, run: Run) -> None:
        fields = [run.text(f"{name}_FIELD") for name in ("HOLE", "FROM", "TO", "COUNT", "SET")]
        hole, top, base, count, member = fields
        table = read_rows(run, "INPUT", fields, run.progress(0, 0.05)).attributes
        groups = groups_of(run, table, member)

        def estimate(name: str, progress: Callable[[float], None]) -> core.CoreSpacing:
            rows = table[groups[name]]
            log = core.CountLog.from_rows(
                rows.numbers(top),
                rows.numbers(base),
                rows.column(count),
                holes=rows.column(hole) if hole else None,
                is_frequency=(None, False, True)[run.choice("VALUES")],
                rows=rows.rows,
            )
            return core.core_spacing(
                log,
                factor=read_spacing_factor(run, rows),
                simulations=run.integer("SIMULATIONS"),
                seed=run.integer("SEED"),
                progress=progress,
            )

        sets = run.each({name: name for name in groups}, estimate, run.progress(0.05, 0.85))
        best = next(iter(sets.values())).candidates[0]
        run.give(BEST_MODEL=best.model.name, MEDIAN_SPACING=best.median, P_VALUE=best.p_value)
        run.outputs.layer("OUTPUT", core.tables.core_spacing_columns(sets))
        run.outputs.layer("MODELS", core.tables.core_model_columns(sets))
        run.publish(core.reports.core_spacing_page(sets, run.source("")), run.progress(0.85, 1))
