from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from ...core.base.palette import group_colour
from ...core.base.threads import detached
from ..framework import parameters as define
from ..framework.algorithm import MEASUREMENT, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.attributes import Attributes
from ..gis.geometries import Geometries
from ..subjects.roses import rose_parameters, write_roses
from ..subjects.trace_map import TraceMap, network_parameters
from ..subjects.windows import read_features

_BY_P21 = look.Look("p21", graduated=True)


class SampleAreas(Algorithm):
    """Compares outcrops or parts of a map, with the same sets in all: which really differ, and
    which are alike.

    Each area gets its intensity, lengths and connections with intervals, its portrait, its
    permeability and a rose. The tests allow for clustered traces and for the many comparisons.
    Beyond 500 areas, only the plain statistics and the roses are given.
    """

    ID = "sampleareas"
    TITLE = "Compare sample areas"
    GROUP = MEASUREMENT
    TAGS = "target areas, domains, outcrops, comparison, groups, rose, permeability"

    def definitions(self) -> Iterable[Any]:
        return [
            *network_parameters(),
            define.layer(
                "AREAS",
                "Sample areas",
                "A polygon for each area. Without a mapped area, they are that too.",
                define.POLYGONS,
            ),
            define.field(
                "NAME_FIELD",
                "Field that names the areas",
                "By default they are numbered.",
                parent="AREAS",
            ),
            define.number(
                "APERTURE",
                "Hydraulic aperture (m)",
                "For permeabilities in m², by the cubic law. Without it, they are given per unit "
                "of a fracture's transmissivity, which is enough to compare the areas.",
            ),
            *define.advanced(
                define.integer(
                    "SIMULATIONS",
                    "Simulations for each portrait",
                    "By default 99, or 39 for more than 30 areas. 0 is quickest, and leaves the "
                    "arrangement of the sets untested.",
                    None,
                    high=9999,
                ),
                define.seed(optional=True),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Sample areas with statistics",
                "Each area, with its figures and its group.",
                define.POLYGONS,
            ),
            *rose_parameters("area", usual=True),
            define.sink("PORTRAIT", "Portraits", "A row for each set in each area.", usual=False),
            define.sink(
                "DIFFERENCES",
                "Differences",
                "P21 for every pair of areas, and whatever else a pair differs in, with sizes and "
                "p-values.",
                usual=False,
            ),
            *define.numbers(
                AREA_COUNT="Areas",
                GROUP_COUNT="Groups of alike areas",
                DIFFERING_PAIRS="Pairs of areas that differ",
                P_VALUE="p-value of any difference",
            ),
        ]

    def compute(self, run: Run) -> None:
        from ...core.areas.comparison import MOST_AREAS, distinct_names

        mapped = TraceMap.read(
            run, run.progress(0, 0.15), window="WINDOW" if run.layer("WINDOW") else "AREAS"
        )
        polygons, attributes = read_features(run, run.input("AREAS"), mapped.frame)
        field = run.text("NAME_FIELD")
        names = distinct_names(attributes.column(field) if field else attributes.rows.tolist())
        run.give(AREA_COUNT=len(names))
        if len(names) > MOST_AREAS:
            run.warn(
                f"At most {MOST_AREAS} areas are compared, so these {len(names):,} get no tests, "
                "groups, portraits or permeabilities."
            )
            _list(mapped, polygons, attributes, names)
        else:
            _compare(mapped, polygons, attributes, names)


def _compare(
    mapped: TraceMap, polygons: list[Any], attributes: Attributes, names: list[str]
) -> None:
    run, frame, simulations = mapped.run, mapped.frame, mapped.run.number("SIMULATIONS")
    compare = partial(
        core.compare_areas,
        mapped.network,
        polygons,
        names,
        aperture=run.number("APERTURE"),
        unit=frame.metres,
        portraits=run.wants("PORTRAIT", "OUTPUT_HTML"),
        simulations=None if simulations is None else round(simulations),
        seed=run.integer("SEED"),
    )
    result = detached(lambda share: compare(progress=share), run.progress(0.15, 0.95))
    found = result.differences
    run.give(
        GROUP_COUNT=found.group.max(),
        DIFFERING_PAIRS=found.differs.sum(),
        P_VALUE=found.p_value.min() if len(found.first) else None,
    )
    groups = {str(group): group_colour(group) for group in range(1, found.group.max() + 1)}
    by_group = look.Look(
        "area_group", groups, others="not mapped" * (0 in result.group), opacity=0.7
    )
    run.outputs.layer(
        "OUTPUT",
        core.tables.area_columns(result),
        Geometries.polygons(polygons, frame),
        attributes=attributes,
        look=by_group if len(groups) > 1 else _BY_P21,
    )
    if run.wants("ROSES"):
        write_roses(mapped, result.roses, run.progress(0.95, 0.96), names)
    if run.wants("PORTRAIT"):
        run.outputs.layer("PORTRAIT", core.tables.area_portrait_columns(result))
    if run.wants("DIFFERENCES"):
        columns = core.tables.area_difference_columns(result)
        run.outputs.layer("DIFFERENCES", columns, progress=run.progress(0.96, 0.97))
    page = core.reports.area_comparison_page(result, run.source(frame.unit))
    run.publish(page, run.progress(0.97, 1))


def _list(mapped: TraceMap, polygons: list[Any], attributes: Attributes, names: list[str]) -> None:
    run, frame = mapped.run, mapped.frame
    cells = detached(
        lambda share: core.polygon_map(mapped.network, polygons, progress=share),
        run.progress(0.15, 0.5),
    )
    columns, shapes = core.tables.cell_columns(cells), Geometries.polygons(polygons, frame)
    run.outputs.layer("OUTPUT", columns, shapes, attributes=attributes, look=_BY_P21)
    if run.wants("ROSES"):
        roses = detached(lambda share: core.rose_map(cells, progress=share), run.progress(0.5, 0.8))
        write_roses(mapped, roses, run.progress(0.8, 0.9), names)
    page = core.reports.areas_page(names, cells, {}, run.source(frame.unit))
    run.publish(page, run.progress(0.9, 1))
