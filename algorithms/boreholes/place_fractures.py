from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np

from ... import core
from ...core.base.arrays import Floats, Ints
from ...core.formats.table_values import scale
from ..framework import parameters as define
from ..framework.algorithm import BOREHOLES, Algorithm
from ..framework.run import Run
from ..gis import look
from ..gis.geometries import Geometries
from ..gis.tables import attributes_of
from ..gis.writing.fields import without_repeats
from ..subjects.boreholes.collars import Collars, collar_parameters
from ..subjects.boreholes.directions import hole_parameters, read_plunge
from ..subjects.boreholes.picks import Picks, pick_parameters
from ..subjects.boreholes.planes import blind_zone_parameter
from ..subjects.boreholes.surveys import Survey, survey_parameters, tell_of_missing


class PlaceFractures(Algorithm):
    """Places the fractures of boreholes in 3D, from their depths, a survey and the collars.

    Each hole follows its stations by minimum curvature. Planes come as dip and dip direction, or as
    alpha and beta from oriented core, and each gets its Terzaghi weight. The points are ready for
    'Stereonet and sets' and the spacing algorithms, which then use the hole's own direction at
    each depth. It takes up to 500,000 picks.
    """

    ID = "placefractures"
    TITLE = "Place fractures along boreholes"
    GROUP = BOREHOLES
    TAGS = "desurvey, minimum curvature, oriented core, alpha, beta, televiewer, Terzaghi"

    def definitions(self) -> Iterable[Any]:
        return [
            *pick_parameters(),
            *survey_parameters(),
            *collar_parameters(),
            *define.advanced(
                define.number(
                    "START",
                    "Start",
                    "The depth at which every log starts. By default, its first pick.",
                ),
                define.number(
                    "END", "End", "The depth at which every log ends. By default, its last pick."
                ),
                *hole_parameters(),
                blind_zone_parameter(),
            ),
            *define.findings_outputs(),
            define.sink(
                "OUTPUT",
                "Placed fractures",
                "A 3D point for each pick, with its plane, its weight and the hole's direction.",
                define.POINTS,
            ),
            define.sink(
                "PATHS",
                "Paths of the holes",
                "A 3D line for each hole, from its collar, with the depths that were logged.",
                define.LINES,
            ),
            *define.numbers(
                POINT_COUNT="Placed fractures",
                HOLE_COUNT="Holes",
                MISFIT="Median angle between planes from alpha and beta and logged ones (°)",
            ),
        ]

    def compute(self, run: Run) -> None:
        picks = Picks.read(run, run.progress(0, 0.2))
        survey = Survey.read(run, picks.holes, picks.hole_field)
        depth_unit = picks.unit or (survey.unit if survey else "")
        collars = Collars.read(run, picks.holes, picks.hole_field, depth_unit)
        rows_of = _rows_to_place(run, picks, survey, collars)
        to_unit = scale(depth_unit, collars.unit)
        _tell_of_units(run, picks, survey, collars)
        holes: list[core.PlacedHole] = []
        progress = run.progress(0.2, 0.5)
        for name, rows in rows_of.items():
            progress(len(holes) / len(rows_of))
            start, end = _logged(run, picks, rows, collars.logged[name], to_unit)
            angles: dict[str, Any] = {key: values[rows] for key, values in picks.angles.items()}
            holes.append(
                core.place_fractures(
                    _path(run, name, survey, collars, depth_unit),
                    picks.depth[rows] * to_unit,
                    **angles,
                    **picks.convention,
                    least_angle=run.real("BLIND_ANGLE"),
                    start=start,
                    end=end,
                    rows=picks.table.rows[rows],
                )
            )
            run.warn(*holes[-1].warnings)
        misfit = np.concatenate([hole.misfit for hole in holes])
        run.give(
            POINT_COUNT=len(misfit),
            HOLE_COUNT=len(holes),
            MISFIT=np.nanmedian(misfit) if np.isfinite(misfit).any() else None,
        )
        _write_points(run, picks, holes, np.concatenate([*rows_of.values()]), collars)
        drawn = [hole for hole in holes if hole.end > 0]
        run.outputs.layer(
            "PATHS",
            core.tables.path_columns(drawn, collars.unit),
            Geometries.paths([hole.vertices for hole in drawn], collars.frame),
            look=look.SCANLINES,
        )
        run.publish(core.reports.holes_page(holes, run.source(collars.unit)), run.progress(0.8, 1))


def _rows_to_place(
    run: Run, picks: Picks, survey: Survey | None, collars: Collars
) -> dict[str, Ints]:
    """Return the picks of each hole. A hole with none counts if it is known to have been logged."""
    rows_of = dict(picks.holes)
    for what, known in (("survey", survey.holes if survey else rows_of), ("collar", collars.xyz)):
        numbers = {name: picks.table.rows[rows] for name, rows in rows_of.items()}
        tell_of_missing(run, what, known, numbers, "those picks are left out")
        rows_of = {name: rows for name, rows in rows_of.items() if name in known}
    for name, logged in collars.logged.items():
        is_barren = name not in picks.holes and np.isfinite(logged).all()
        if is_barren and (survey is None or name in survey.holes):
            rows_of[name] = np.empty(0, np.intp)
    return rows_of


def _tell_of_units(run: Run, picks: Picks, survey: Survey | None, collars: Collars) -> None:
    if survey and bool(picks.unit) != bool(survey.unit):
        unit, silent = (picks.unit, "survey") if picks.unit else (survey.unit, "picks")
        tell = run.say if unit == "m" else run.warn
        tell(f"The depths of the {silent} have no unit, so they are taken to be in {unit} too.")
    if scale(picks.unit or (survey.unit if survey else ""), collars.unit) != 1:
        run.warn(f"The depths are converted to {collars.unit}, the unit of the collars.")


def _path(run: Run, name: str, survey: Survey | None, collars: Collars, unit: str) -> core.HolePath:
    if survey:
        return survey.path(name, scale(survey.unit or unit, collars.unit), collars.xyz[name])
    plunge, azimuth = read_plunge(run), run.real("HOLE_AZIMUTH")
    way = "vertical" if plunge == 90 else f"straight, plunging {plunge:g}° towards {azimuth:g}°"
    run.warn(f"Without a survey, every hole is taken as {way}.")
    return core.HolePath.from_survey(0, azimuth, 90 - plunge, collars.xyz[name], name=name)


def _logged(run: Run, picks: Picks, rows: Ints, own: Floats, to_unit: float) -> Floats:
    """Return where a log starts and ends: from the collars, as typed, or from a simulated hole."""
    limits = own.copy()
    for place, key in enumerate(("START", "END")):
        if np.isnan(limits[place]):
            given = run.number(key)
            limits[place] = (picks.extents[rows[0], place] if given is None else given) * to_unit
    return limits


def _write_points(
    run: Run, picks: Picks, holes: list[core.PlacedHole], rows: Ints, collars: Collars
) -> None:
    if not run.wants("OUTPUT"):
        return
    order = np.argsort(rows)  # as in the table
    xyz = np.vstack([hole.xyz for hole in holes])
    columns = core.tables.placed_columns(holes, collars.unit, collars.frame.from_plane(xyz[:, :2]))
    columns = [core.tables.Column(one.name, one.label, one.values[order]) for one in columns]
    run.outputs.layer(
        "OUTPUT",
        columns,
        Geometries.in_space(xyz[order], collars.frame),
        attributes=without_repeats(attributes_of(picks.table)[rows[order]], columns),
        look=look.Look("dip", graduated=True) if picks.angles else look.SCANLINES,
        progress=run.progress(0.5, 0.8),
    )
