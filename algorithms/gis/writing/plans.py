"""Which files an output replaces and removes, given what is at its destination now."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ..gdal_calls import driver_of, reason
from .datasets import (
    DATABASES,
    KEPT_BY_QGIS,
    contents,
    is_same,
    is_sidecar,
    namesakes,
    owners,
    real,
    sidecars,
)
from .destinations import Destination, Kind

_SHAPEFILE = "ESRI Shapefile"
_MAY_STAND_ALONE = (".dbf", ".dat", ".map", ".mid", ".tif", ".hdr", ".ref", ".idx")


@dataclass(frozen=True)
class Plan:
    destination: Destination
    #: The file that opens the output, with links followed; or the URI of a direct write.
    main: Path
    table: str = ""
    #: Whether the table goes into a GeoPackage or SQLite file that exists.
    is_transaction: bool = False
    #: Where each staged file goes, by its name.
    moves: Mapping[str, Path] = field(default_factory=dict)
    #: The parts of the replaced dataset that the new one does not have.
    stale: tuple[Path, ...] = ()

    @property
    def written(self) -> tuple[Path, ...]:
        return tuple(self.moves.values())

    @property
    def files(self) -> tuple[Path, ...]:
        return (*self.written, *self.stale)


def main_file(destination: Destination, path: Path) -> Path:
    """Follow links, unless they lead to a name that would be read as another format."""
    main = real(path)
    if main.suffix.lower() != path.suffix.lower():
        main = real(path.parent) / path.name
    return _as_on_disk(main) if destination.driver == _SHAPEFILE else main


def plan_for(destination: Destination, made: Sequence[str] = ()) -> Plan:
    """`made` names the staged files, the main one first. Without them, the plan is a forecast."""
    if destination.path is None:
        return Plan(destination, Path(destination.text))
    asked = main_file(destination, destination.path)
    try:
        table = _table(destination, asked)
    except RuntimeError as error:
        raise destination.refusal(f"{asked} cannot be read ({reason(error)})") from None
    if destination.driver in DATABASES and driver_of(asked) in DATABASES:
        return Plan(destination, asked, table, True, {asked.name: asked})
    moves = {name: asked.with_name(name) for name in made or [asked.name]}
    if destination.driver == _SHAPEFILE:
        moves = {name: _as_on_disk(file) for name, file in moves.items()}
    main, *others = moves.values()
    for file in others:
        if os.path.lexists(file) and not _is_left_from(file, main):
            raise destination.refusal(f"its format also needs {file}, which holds something else")
    replaced = asked if asked.suffix.lower() == ".shp" else main
    stale = () if destination.appends else _stale(destination, replaced, list(moves.values()))
    return Plan(destination, main, table, False, moves, stale)


def _table(destination: Destination, main: Path) -> str:
    if destination.table or destination.driver not in DATABASES or destination.path is None:
        return destination.table
    held = [name for name in contents(main) if name not in KEPT_BY_QGIS]
    if destination.appends and held:
        return held[0]
    # QGIS calls the table of site.v2.gpkg "site". Among others, that one may well not be ours.
    stem = re.sub(r"^(?=gpkg|sqlite_|rtree_|\W)", "_", destination.path.stem)  # or GDAL refuses
    short = stem.split(".")[0]
    return short if all(name.lower() == short.lower() for name in held) else stem


def _is_left_from(file: Path, main: Path) -> bool:
    """Without its main file, what looks like a sidecar may well be someone's data."""
    if os.path.exists(main) or (file.suffix.lower() == ".dbf" and _has_extension(main, ".shx")):
        return True
    return is_sidecar(file.name, main.name) and file.suffix.lower() not in _MAY_STAND_ALONE


def _has_extension(file: Path, extension: str) -> list[Path]:
    return [
        one for one in namesakes(file) if (one.stem, one.suffix.lower()) == (file.stem, extension)
    ]


def _as_on_disk(file: Path) -> Path:
    """GDAL takes a.shp and a.SHP for one file, so keep the spelling that a project may know."""
    extension = file.suffix.lower()
    alike = _has_extension(file, extension)
    return file if file in alike else next(iter(alike), file.with_suffix(extension))


def _stale(destination: Destination, replaced: Path, written: list[Path]) -> tuple[Path, ...]:
    if destination.kind is Kind.FILE:
        return ()
    old = [*([replaced] if os.path.lexists(replaced) else []), *sidecars(replaced)]

    def is_among(file: Path, others: list[Path]) -> bool:
        return any(is_same(file, other) for other in others)

    return tuple(
        file
        for file in old
        if not is_among(file, written)
        and _is_left_from(file, replaced)
        and all(is_among(one, old) for one in owners(file))
    )
