from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from itertools import product
from typing import Any

from ... import core
from ..framework import parameters as define
from ..framework.algorithm import ARRANGEMENT, Algorithm
from ..framework.run import Run
from ..subjects.curves import (
    CORRECTIONS,
    bandwidth_parameter,
    correction_parameter,
    curve_outputs,
    curve_parameters,
    inhomogeneous_parameter,
    read_bandwidth,
    read_options,
    run_study,
)
from ..subjects.points import POINT_KINDS, POINT_LABELS, Patterns

_MOST_PAIRS = 100


class CrossCorrelation(Algorithm):
    """Shows whether one set, group or class of nodes gathers about another, or avoids it.

    For two sets or groups, give the group field or the sets; every pair is compared unless you name
    two. For two kinds of point from one trace map, such as I and X nodes, choose the second kind.

    By default, one group is shifted against the other, which asks whether they are independent.
    Against random points or shuffled traces, groups that are merely clustered each on its own also
    differ. Random labelling asks whether they are mixed more or less than chance would mix them.
    """

    ID = "crosscorrelation"
    TITLE = "Cross K and cross g"
    GROUP = ARRANGEMENT
    TAGS = "bivariate, sets, attraction, segregation, nodes"

    def definitions(self) -> Iterable[Any]:
        return [
            *curve_parameters(None, "auto"),
            define.choice(
                "STATISTIC",
                "Statistic",
                "Cross g shows single distances; cross K accumulates.",
                ["Cross g", "Cross K"],
            ),
            define.text(
                "FIRST_GROUP",
                "First group",
                "A set, or a value of the group field. By default, each in turn.",
            ),
            define.text(
                "SECOND_GROUP",
                "Second group",
                "A set, or a value of the group field. By default, each in turn.",
            ),
            define.choice(
                "SECOND_POINTS",
                "Second points to take from lines",
                "To compare two kinds of point instead of two groups.",
                ["The same", *POINT_LABELS],
            ),
            *bandwidth_parameter(),
            *define.advanced(correction_parameter()),
            inhomogeneous_parameter(),
            *curve_outputs(),
        ]

    def compute(self, run: Run) -> None:
        azimuths = run.azimuths()
        if run.choice("STATISTIC"):
            ask = partial(core.k_question, correction=CORRECTIONS[run.choice("CORRECTION")])
        else:
            ask = partial(core.g_question, bandwidth=read_bandwidth(run))
        patterns = Patterns.read(run, run.progress(0, 0.02))
        options = read_options(run, patterns, for_rings=not run.choice("STATISTIC"))
        ask = partial(ask, azimuths=azimuths, **options)
        subjects = [
            core.Subject(kind, group, partial(ask, first, second))
            for kind, group, first, second in _pairs(run, patterns, _moves_traces(options))
        ]
        run_study(run, patterns, subjects)


def _moves_traces(options: dict[str, Any]) -> bool:
    if options["null_model"] is None:
        return bool(options["inhomogeneous"])
    model = core.NullModel
    return options["null_model"] in (model.SHUFFLED_TRACES, model.KEEP_TREND, model.KEEP_ABUTMENT)


def _pairs(
    run: Run, patterns: Patterns, moves_traces: bool
) -> list[tuple[str, str, core.PointPattern, core.PointPattern]]:
    choice = run.choice("SECOND_POINTS") - 1
    if patterns.trace_map and choice >= 0 and list(POINT_KINDS)[choice] != patterns.kind:
        others = Patterns.of_traces(patterns.trace_map, choice)
        sources = {POINT_KINDS[one.kind] for one in (patterns, others)}
        if sources in ({"Y", "YX"}, {"X", "YX"}, {"traces", "branches"}):
            raise core.FracPatternError(
                f"The {patterns.kind} and the {others.kind} share points, so choose two "
                "separate kinds."
            )
        kind = f"{patterns.kind} × {others.kind}"
        names = patterns.names if run.text("GROUP_FIELD") else ["all"]
        return [(kind, name, patterns.of(name), others.of(name)) for name in names]

    named = [name for name in patterns.names if name not in ("all", "unassigned")]
    first, second = (
        [run.text(key)] if run.text(key) else named for key in ("FIRST_GROUP", "SECOND_GROUP")
    )
    pairs: dict[frozenset[str], tuple[str, str]] = {}
    for pair in product(first, second):
        if pair[0] != pair[1] and "all" not in pair:
            pairs.setdefault(frozenset(pair), pair)
    if not pairs:
        raise core.FracPatternError(
            "A cross statistic needs two different groups, so give a group field, sets (such as "
            "auto), or a second kind of point."
        )
    if len(pairs) > _MOST_PAIRS:
        raise core.FracPatternError(
            f"These groups make {len(pairs):,} pairs, and the limit is {_MOST_PAIRS}, so name "
            "the first group."
        )
    return [
        (patterns.kind, f"{a} × {b}", *_in_one_window(patterns.of(a), patterns.of(b), moves_traces))
        for a, b in pairs.values()
    ]


def _in_one_window(
    first: core.PointPattern, second: core.PointPattern, moves_traces: bool
) -> tuple[core.PointPattern, core.PointPattern]:
    """Compare sets that have windows of their own where both were analysed."""
    if first.window is second.window:
        return first, second
    if moves_traces and first.origin and second.origin:
        network: Any = first.origin.network
        part = network.within(second.window)
        return first.origin.select(part), second.origin.select(part)
    shared_part = first.window.intersection(second.window)
    return first.within(shared_part), second.within(shared_part)
