from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.errors import FracPatternError
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..subjects.discs.hole_logs import log_parameters, read_logs
from ..subjects.model_file import model_output
from ..subjects.model_laws import option_labels
from ..subjects.outcrops import Maps, outcrop_parameters

_SIZE_LAWS = ("the one that fits best", "lognormal", "exponential", "gamma", "power law")


class Fit3d(Algorithm):
    """Fits a 3D network to boreholes, a trace map or both: each set's orientation, P32 and sizes,
    with 95 % intervals, as a model that the 3D simulations take.

    It allows for the fractures that a hole or a map seldom meets, and for traces that the window
    cuts. A hole gives no sizes and one map no dips: the report says what was assumed instead, and
    checks the model by drilling and cutting it as the data were. It takes up to 200,000 picks and
    traces, in 12 sets.
    """

    ID = "fit3d"
    TITLE = "Fit a 3D model"
    GROUP = SIMULATION
    TAGS = "DFN, P32, Fisher, kappa, size, stereology, borehole, calibration, 3D"

    def definitions(self) -> Iterable[Any]:
        return [
            *log_parameters(),
            *outcrop_parameters(),
            *define.advanced(
                define.switch(
                    "FIND_SETS",
                    "Find the sets anew",
                    "Ignore a field 'set' unless you chose it as a set field.",
                ),
                define.integer(
                    "COUNT",
                    "Number of sets in the holes",
                    "How many to find. By default, the data decide.",
                    None,
                    1,
                    8,
                ),
                define.choice(
                    "SIZE_LAW",
                    "Law of the diameters",
                    "The mean size depends on it, since small discs are seldom seen.",
                    option_labels(_SIZE_LAWS),
                ),
                define.number(
                    "ASSUMED_DIP",
                    "Assumed dip (°)",
                    "For sets that only one map shows: their angle to it. They dip to the right of "
                    "their azimuth, from 0 to 180. 90 gives the least P32.",
                    90.0,
                    5,
                    90,
                ),
                define.simulations(),
                define.seed(),
            ),
            *define.findings_outputs(),
            model_output("For the 3D simulations. It is a JSON file, which you can read and edit."),
            define.sink("OUTPUT", "Sets", "A row for each, with its intervals."),
            define.sink(
                "CHECKS", "Checks", "The data beside the model, drilled and cut alike.", usual=False
            ),
            *define.numbers(SET_COUNT="Sets", P32="P32", P_VALUE="p-value of the check"),
        ]

    def compute(self, run: Run) -> None:
        maps, count = Maps(run, run.progress(0, 0.1)), run.number("COUNT")
        find_sets = run.switch("FIND_SETS") or count is not None
        holes, unit = read_logs(run, maps.unit, find_sets, run.progress(0.1, 0.12))
        known = {name for hole in holes if hole.labels is not None for name in hole.labels}
        outcrops = maps.outcrops(None if find_sets else known)
        if not holes and not outcrops:
            raise FracPatternError(
                f"Give '{run.label('FRACTURES')}', '{run.label('INPUT')}' or both."
            )
        if count is not None and (known or not holes):
            run.warn(f"'{run.label('COUNT')}' is only for holes whose sets are not given.")
        law = run.choice("SIZE_LAW") if outcrops else 0
        fit_data = partial(
            core.fit_discs,
            holes,
            outcrops,
            set_count=None if count is None else round(count),
            size_law=_SIZE_LAWS[law] if law else None,
            angle=run.real("ASSUMED_DIP") if outcrops else 90,
            unit=unit,
        )
        fit = detached(lambda share: fit_data(progress=share), run.progress(0.12, 0.3))
        test = partial(
            core.check_discs, fit, simulations=run.simulations(), seed=run.integer("SEED")
        )
        check = detached(lambda share: test(progress=share), run.progress(0.3, 0.95))
        run.give(SET_COUNT=len(fit.model.sets), P32=fit.model.p32, P_VALUE=check.p_value)
        if run.wants("MODEL"):
            run.outputs.text("MODEL", fit.model.text())
        run.outputs.layer("OUTPUT", core.tables.fitted_set_columns(fit))
        run.outputs.layer("CHECKS", core.tables.disc_check_columns(check))
        run.publish(core.reports.disc_fit_page(fit, check, run.source(unit)), run.progress(0.95, 1))
