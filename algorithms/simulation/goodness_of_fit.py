from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any, Callable

from ... import core
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import SIMULATION, Algorithm
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..subjects.fitted_model import read_fitted_model
from ..subjects.model_file import model_parameter
from ..subjects.table import groups_of
from ..subjects.trace_layers import with_parts_joined
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.trace_model import (
    placement_parameters,
    read_sets_model,
    set_parameters,
    with_placement,
)
from ..subjects.verdict import give_verdict_numbers, verdict_numbers
from ..subjects.windows import read_window

#: The kinds of measure that `core.compare_with_model` knows.
FITTED = (
    "P21",
    "directions",
    "lengths",
    "nodes",
    "connectivity",
    "spacing",
    "across strike",
    "centres",
)


class GoodnessOfFit(Algorithm):
    """Says whether a model, or a second map, reproduces a mapped network, and where it fails.

    It compares intensity, nodes, clusters, the backbone, blocks, spacing, lengths, arrangement and
    permeability, and gives each difference as a size. By default the model has the map's own sets,
    at random positions. Add clustering, sequences or abutment to see what the rock needs.
    """

    ID = "goodnessoffit"
    TITLE = "Compare a map with a model or a map"
    GROUP = SIMULATION
    TAGS = "goodness of fit, validation, DFN, test"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            model_parameter("From 'Fit a model to a trace map'. It replaces the model below."),
            define.choice(
                "MODEL_SETS",
                "The model's sets",
                "Where their intensity, azimuths and lengths come from.",
                ["Fitted to the map", "As given"],
            ),
            *placement_parameters(),
            *define.advanced(*set_parameters()),
            define.layer(
                "OTHER",
                "Second map, or realisations",
                "Lines to compare with, instead of a model.",
                define.LINES,
                optional=True,
            ),
            define.layer(
                "OTHER_WINDOW",
                "Its mapped area",
                "Without it, a second map takes its convex hull. Realisations always take the "
                "first map's area.",
                define.POLYGONS,
                optional=True,
            ),
            define.field(
                "RUN_FIELD",
                "Realisation field",
                "If the second layer holds many realisations, from any program, the field that "
                "tells them apart.",
                parent="OTHER",
            ),
            define.integer(
                "SIMULATIONS",
                "Simulations",
                "Realisations of the model, or random exchanges of blocks between two maps.",
                99,
                1,
                9999,
            ),
            *define.advanced(
                define.seed(),
                define.choices(
                    "FITTED",
                    "What the realisations were fitted to",
                    "For a layer of realisations. These measures are marked, since they match by "
                    "design.",
                    FITTED,
                ),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Comparison",
                "A row for each figure, and for each distance of each curve.",
            ),
            *define.numbers(P_VALUE="p-value, allowing for all the statistics"),
            *verdict_numbers(),
        ]

    def compute(self, run: Run) -> None:
        mapped = TraceMap.read(run, run.progress(0, 0.01))
        compare = partial(
            _comparer(run, mapped), simulations=run.integer("SIMULATIONS"), seed=run.integer("SEED")
        )
        comparison = detached(lambda share: compare(progress=share), run.progress(0.02, 0.99))
        run.give(P_VALUE=comparison.p_value)
        give_verdict_numbers(run, comparison)
        run.outputs.layer("OUTPUT", core.tables.comparison_columns(comparison))
        run.publish(
            core.reports.comparison_page(comparison, run.source(mapped.frame.unit)),
            run.progress(0.99, 1),
        )


def _comparer(run: Run, mapped: TraceMap) -> Callable[..., core.Comparison]:
    """Read what the map is to be compared with."""
    network, frame, other = mapped.network, mapped.frame, run.layer("OTHER")
    if other is None:
        if fitted := read_fitted_model(run, frame):
            return partial(core.compare_with_model, network, fitted)
        if run.choice("MODEL_SETS"):
            sets = read_sets_model(run, network.window)
        else:
            sets = detached(partial(core.TraceModel.of_network, network), run.progress(0.01, 0.02))
        return partial(
            core.compare_with_model, network, with_placement(run, sets, network.window, frame)
        )
    lines, attributes = other.lines(run.progress(0.01, 0.02))

    def build(
        lines: core.Lines, window: core.Window | None, sets: list[str | None]
    ) -> core.Network:
        make = partial(
            core.Network.from_lines, lines, window, tolerance=network.tolerance, sets=sets
        )
        return detached(lambda share: make(progress=share), run.progress(0.02, 0.02))

    if field := run.text("RUN_FIELD"):
        lines = core.Lines(frame.to_plane(lines.xy, other.crs), lines.offsets)
        lines, attributes = with_parts_joined(run, lines, attributes)
        names = _set_names(run, network, attributes)
        runs = [
            build(lines.take(rows), network.window, sets=[names[row] for row in rows])
            for rows in groups_of(run, attributes, field).values()
        ]
        return partial(core.compare_with_model, network, runs, fitted=run.choices("FITTED") or None)
    own = run.frame(other.crs, lines.xy)
    frame.require_same_unit(own)
    lines = core.Lines(own.to_plane(lines.xy), lines.offsets)
    lines, attributes = with_parts_joined(run, lines, attributes)
    second = build(
        lines, read_window(run, own, "OTHER_WINDOW"), sets=_set_names(run, network, attributes)
    )
    run.warn(*(f"Second map: {text}" for text in second.warnings))
    return partial(core.compare_maps, network, second)


def _set_names(run: Run, network: core.Network, attributes: Attributes) -> list[str | None]:
    """Read the map's own set names from the field of the same name, or else from `set`."""
    from ...core.network.sets import label_text

    known = set() if network.sets.ranges else set(network.sets.names)
    for field in (run.text("SET_FIELD"), "set"):
        if known and field and attributes.has(field):
            names = map(label_text, attributes.column(field))
            return [name if name in known else None for name in names]
    return [None] * len(attributes.feature)
