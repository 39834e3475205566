from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import core
from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.formats.table_planes import planes_of
from ...core.formats.table_records import Field
from ...core.scanlines.orientation import poles
from ..framework import parameters as define
from ..framework.algorithm import BOREHOLES, Algorithm
from ..framework.run import Run
from ..gis.geometries import Geometries
from ..gis.look import Look
from ..gis.tables import attributes_of
from ..gis.writing.fields import without_repeats
from ..subjects.boreholes.directions import has_directions
from ..subjects.boreholes.planes import WeightedPlanes, plane_parameters, weight_parameters
from ..subjects.table import set_labels


class Stereonet(Algorithm):
    """Draws the poles of fractures on an equal-area net, and finds their sets or takes yours.

    Each set gets its mean plane, Fisher's kappa and a cone of confidence, weighted for what a hole
    seldom meets. A steep set that straddles the edge of the net is one set, and scattered fractures
    belong to none. The fractures come back with the field 'set', for the spacing algorithms. It
    takes up to 500,000 fractures.
    """

    ID = "stereonet"
    TITLE = "Stereonet and sets"
    GROUP = BOREHOLES
    TAGS = "Schmidt net, equal area, poles, contours, Fisher, kappa, joint sets, dip, Terzaghi"

    def definitions(self) -> Iterable[Any]:
        return [
            define.layer(
                "INPUT",
                "Fractures",
                "A table or a layer with a plane in each row. Placed fractures need no setting.",
                define.TABLE,
            ),
            *plane_parameters(),
            define.field(
                "SET_FIELD", "Set field", "By default, the sets are found from the poles."
            ),
            define.choice(
                "GREAT_CIRCLES",
                "Great circles",
                "The planes themselves, drawn beside their poles.",
                ["None", "Of each set's mean", "Of every fracture too"],
            ),
            *weight_parameters(),
            *define.advanced(
                define.integer(
                    "COUNT",
                    "Number of sets",
                    "How many to find. By default, the data decide.",
                    None,
                    1,
                    8,
                ),
                define.text(
                    "SETS",
                    "Planes of the sets",
                    "Instead of finding them: dip direction/dip, with or without names, such as "
                    "'grain: 058/37; 250/70'. Each fracture goes to the nearest.",
                ),
                define.number(
                    "SET_ANGLE",
                    "Greatest angle to such a plane (°)",
                    "A fracture that is further from all of them belongs to no set.",
                    30.0,
                    1,
                    90,
                ),
            ),
            *define.findings_outputs(),
            define.sink("OUTPUT", "Sets", "A row for each set."),
            define.sink(
                "FRACTURES", "Fractures with their sets", "The input, with the field 'set'."
            ),
            *define.numbers(
                SET_COUNT="Sets",
                DIP="Dip (of the first set)",
                DIP_DIRECTION="Its dip direction",
                KAPPA="Its kappa",
                CONE="Its 95 % cone of confidence (°)",
            ),
        ]

    def compute(self, run: Run) -> None:
        planes = WeightedPlanes.read(run, run.progress(0, 0.2))
        labels = _labels(run, planes)
        count = None if labels is not None or run.number("COUNT") is None else run.integer("COUNT")
        sets = core.pole_sets(
            planes.normals,
            planes.weights,
            directions=planes.directions,
            labels=labels,
            count=count,
            progress=run.progress(0.2, 0.6),
        )
        if count and len(sets.names) < count:
            run.warn(f"Only {len(sets.names)} of the {count} sets asked for hold any fractures.")
        first = sets.means[0] if sets.means else None
        run.give(
            SET_COUNT=len(sets.names),
            DIP=first and first.dip,
            DIP_DIRECTION=first and first.dip_direction,
            KAPPA=first and first.kappa,
            CONE=first and first.cone,
        )
        run.outputs.layer("OUTPUT", core.tables.pole_set_columns(sets))
        if run.wants("FRACTURES"):
            _write_fractures(run, planes, sets)
        circles = run.choice("GREAT_CIRCLES")
        net = core.stereonet(sets, progress=run.progress(0.75, 0.85))
        page = core.reports.stereonet_page(
            net, run.source(""), mean_circles=circles > 0, all_circles=circles > 1
        )
        run.publish(page, run.progress(0.85, 1))


def _labels(run: Run, planes: WeightedPlanes) -> np.ndarray | None:
    if field := run.text("SET_FIELD"):
        return set_labels(run, planes.table, field)
    if text := run.text("SETS"):
        return core.nearest_sets(planes.normals, _typed_sets(run, text), run.real("SET_ANGLE"))
    return None


def _typed_sets(run: Run, text: str) -> dict[str, Floats]:
    sets = {}
    for number, part in enumerate(filter(str.strip, re.split(r"[;,\n]", text)), 1):
        name, _, plane = (one.strip() for one in part.rpartition(":"))
        try:
            read = planes_of(Field("dipdir/dip", "", "", [plane], np.array([1])), None, run.warn)
        except FracPatternError:
            read = None
        if read is None or read.dip is None or read.direction is None or np.isnan(read.dip[0]):
            raise FracPatternError(
                f"{run.label('SETS')}: '{part.strip()}' is not a plane such as 058/37."
            )
        if (name := name or f"J{number}") in sets:
            raise FracPatternError(f"{run.label('SETS')}: two are called '{name}'.")
        sets[name] = poles(read.dip, read.direction)[0]
    if not sets:
        raise FracPatternError(f"{run.label('SETS')}: give at least one plane, such as 058/37.")
    return sets


def _write_fractures(run: Run, planes: WeightedPlanes, sets: core.PoleSets) -> None:
    columns = core.tables.pole_columns(sets, with_holes=not has_directions(planes.table))
    geometries, attributes = None, attributes_of(planes.table)
    if planes.has_shapes:
        layer = run.input()
        kind, shapes, attributes = layer.as_it_is(run.progress(0.6, 0.65))
        geometries = Geometries(kind, layer.crs, iter(shapes), are_uniform=False)
    run.outputs.layer(
        "FRACTURES",
        columns,
        geometries,
        attributes=without_repeats(attributes, columns),
        look=Look.by_set(sets.names),
        progress=run.progress(0.65, 0.75),
    )
