"""The survey of holes: its parameters, and its reader."""

from __future__ import annotations

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.text import listed_briefly, quoted
from ....core.boreholes.paths import disagreement, hole_title
from ....core.formats.table_angles import angles_of, azimuths_of, warn_of_radians
from ....core.formats.table_cells import rows_named
from ....core.formats.table_records import Field, Records
from ....core.formats.table_surveys import inclinations_of, inclinations_of_dips
from ....core.formats.table_values import lengths_of, scale
from ....core.network.sets import ALL
from ...framework import parameters as define
from ...framework.run import Run
from ..table import groups_of, name_like, needed_field, read_rows, usual_field
from .hole_names import find_hole_field, matched

_FIELDS = [f"SURVEY_{key}_FIELD" for key in ("GROUP", "DEPTH", "AZIMUTH", "INCLINATION", "DIP")]
_DEPTH = "depth md measureddepth (survey|station)?depth(md)? at|distance|length|station"
_AZIMUTH = "azimuth az(i|im|m|imut)? (hole|true|grid)az(i|im|imuth)? bearing|brg|trend"
_INCLINATION = "inclination incl?|inclin dev(i|iation)?"
_DIP = "dip plunge holedip"
_POSITIONS = ("east(ing)?", "north(ing)?", "tvd")


def survey_parameters() -> list[define.Parameter]:
    def field(key: str, label: str, help: str) -> define.Parameter:
        return define.field(f"SURVEY_{key}_FIELD", label, help, parent="SURVEY")

    return [
        define.layer(
            "SURVEY",
            "Survey",
            "A table with a row for each station: hole, depth, azimuth, and inclination or dip. "
            "Without it, holes are straight.",
            define.TABLE,
            optional=True,
        ),
        field("DEPTH", "Depth field of the survey", "By default, 'depth' or 'md'."),
        field("AZIMUTH", "Azimuth field of the survey", "By default, 'azimuth' or 'azi'."),
        field(
            "INCLINATION",
            "Inclination field of the survey",
            "From the vertical: 0 is straight down. By default, 'inclination' or 'inc'.",
        ),
        field(
            "DIP",
            "Dip field of the survey",
            "Instead of the inclination. From the horizontal: 90 or -90 is straight down. By "
            "default, 'dip' or 'plunge'.",
        ),
        *define.advanced(
            field(
                "GROUP",
                "Hole field of the survey",
                "By default, named as in the log, or like 'hole', 'well' or 'bhid'.",
            ),
            define.choice(
                "SURVEY_DOWN",
                "A hole that goes down has a dip that is",
                "Automatic takes the sign of most stations, which fails if most point up.",
                ["Automatic", "Negative", "Positive"],
                optional=True,
            ),
            define.number(
                "AZIMUTH_CORRECTION",
                "Correction of the survey's azimuths (°)",
                "It is added to them, to turn magnetic or true north into that of the map. Logged "
                "dip directions stay as they are.",
                low=-360,
                high=360,
            ),
        ),
    ]


@dataclass(frozen=True)
class Survey:
    run: Run
    table: Records
    #: The rows of each hole, by the name that the picks give it.
    holes: dict[str, Ints]
    #: The name of the only hole, where the picks give none.
    own_name: str
    depth: Floats
    #: Of the depths; empty if the table does not give it.
    unit: str
    azimuth: Floats
    inclination: Floats
    #: Its own eastings, northings and vertical depths; NaN if it has none.
    positions: list[Floats]

    @classmethod
    def read(cls, run: Run, holes: Collection[str], hole_field: str) -> Survey | None:
        if run.raw("SURVEY") is None:
            return None
        wanted = [run.text(name) for name in _FIELDS]
        wanted = wanted if any(wanted) else ["depth", "md", "azimuth", "inclination", "dip"]
        table = read_rows(run, "SURVEY", wanted, run.progress(0, 0), 3).table
        own = groups_of(run, table, find_hole_field(run, table, "SURVEY_GROUP_FIELD", hole_field))
        depth, unit = lengths_of(needed_field(run, table, "SURVEY_DEPTH_FIELD", _DEPTH), run.warn)
        bearings = needed_field(run, table, "SURVEY_AZIMUTH_FIELD", _AZIMUTH)
        azimuth = azimuths_of(bearings, run.warn)
        rows_of = matched(run, own, holes, "survey")
        own_name = next(iter(own)) if ALL in holes else ""
        downward = {
            hole_title(own_name or name): rows[np.argsort(depth[rows], kind="stable")]
            for name, rows in rows_of.items()
        }
        tilts, inclination = _inclinations(run, table, downward)
        as_written = angles_of(tilts, lambda *_: None, 180)
        warn_of_radians([bearings, tilts], as_written, 180, azimuth, run.warn)
        return cls(
            run,
            table,
            rows_of,
            own_name,
            depth,
            unit,
            azimuth + run.real("AZIMUTH_CORRECTION"),
            inclination,
            [_position(table, usual, unit) for usual in _POSITIONS],
        )

    def path(self, name: str, to_unit: float = 1, collar: Any = (0, 0, 0)) -> core.HolePath:
        """`to_unit` multiplies the depths."""
        rows = self.holes[name]
        depth = self.depth[rows] * to_unit
        path = core.HolePath.from_survey(
            depth,
            self.azimuth[rows],
            self.inclination[rows],
            collar,
            name=self.own_name or name,
            rows=self.table.rows[rows],
        )
        doubt = disagreement(path, depth, *(one[rows] * to_unit for one in self.positions))
        top = path.unsurveyed_top(self.table.rows[rows][depth == path.depth[0]])
        self.run.warn(*path.warnings, *top, *filter(None, [doubt]))
        return path


def tell_of_missing(
    run: Run, what: str, known: Collection[str], picks: dict[str, Ints], fate: str
) -> None:
    """Name the holes that a table lacks, with their rows in the log. Refuse if it lacks all."""
    missing = [
        f"{hole_title(name)} ({rows_named(rows)})"
        for name, rows in picks.items()
        if name not in known
    ]
    if len(missing) == len(picks):
        raise FracPatternError(
            f"There is no {what} for {listed_briefly(missing)}; the holes that have one are "
            f"{listed_briefly([quoted(name) for name in known]) or 'none'}."
        )
    if missing:
        run.warn(f"There is no {what} for {listed_briefly(missing, 30)}: {fate}.")


def _inclinations(run: Run, table: Records, holes: dict[str, Ints]) -> tuple[Field, Floats]:
    """Return the field of inclinations or dips, and its angles from the vertical."""
    chosen = [bool(run.text(f"SURVEY_{key}_FIELD")) for key in ("INCLINATION", "DIP")]
    if all(chosen):
        raise FracPatternError("Choose the survey's inclination field or its dip field, not both.")
    if not chosen[1] and (
        field := usual_field(run, table, "SURVEY_INCLINATION_FIELD", _INCLINATION)
    ):
        return field, inclinations_of(field, holes, run.warn)
    if field := usual_field(run, table, "SURVEY_DIP_FIELD", _DIP):
        down = (0, -1, 1)[run.choice("SURVEY_DOWN")]
        return field, inclinations_of_dips(field, holes, down, run.warn)
    raise FracPatternError(
        f"Choose the inclination field or the dip field of the survey {quoted(table.name)}, among "
        f"{listed_briefly(table.names, 60)}."
    )


def _position(table: Records, usual: str, unit: str) -> Floats:
    """These columns serve only as a check, so one that cannot be read is passed over."""
    with suppress(FracPatternError):
        if name := name_like(table, usual):
            values, own = lengths_of(table.field(name), lambda *_: None)
            return values * scale(own, unit)
    return np.full(len(table), np.nan)
