"""Refuse a destination that would destroy data, or that cannot be written."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable, Sequence
from pathlib import Path

from ..gdal_calls import driver_of, opened, reason
from .datasets import DATABASES, WORKBOOKS, contents, is_same, on_disk, owners, real, sidecars
from .destinations import Destination, Kind, file_and_table, provider_and_uri
from .geopackages import check_table
from .inputs import Claim, claim_of_source
from .plans import Plan

_ADVICE = "name a table in it, as in '{}|layername=result', or choose another file"


def check_plans(plans: Iterable[Plan], inputs: Sequence[Claim]) -> None:
    """This is called before the work, and again with the files that were really made."""
    earlier: list[Claim] = []
    for plan in plans:
        claim = claim_of_output(plan)
        for other in inputs:
            if not (other.may_grow and plan.destination.appends):
                _check_apart(plan, claim, other, is_input=True)
        for other in earlier:
            _check_apart(plan, claim, other, is_input=False)
        earlier.append(claim)
        if plan.destination.path is not None:
            try:
                _check_writable(plan.destination, [plan.main, *plan.files])
                _check_occupant(plan)
            except (OSError, RuntimeError) as error:
                raise plan.destination.refusal(f"{plan.main}: {reason(error)}") from None


def claim_of_output(plan: Plan) -> Claim:
    destination = plan.destination
    owner = f"the output '{destination.label}'"
    if plan.destination.path is not None:
        return Claim(owner, plan.files, frozenset([plan.table.lower()] if plan.table else []))
    provider, uri = provider_and_uri(destination.text)
    if provider not in ("", "ogr"):
        return claim_of_source(owner, provider, uri)
    file, table = file_and_table(uri, is_uri=bool(provider))
    return Claim(owner, (on_disk(file),), frozenset([table.lower()] if table else []))


def _check_apart(plan: Plan, claim: Claim, other: Claim, *, is_input: bool) -> None:
    is_one_place = (claim.server and claim.server == other.server) or any(
        is_same(ours, theirs) for ours in claim.files for theirs in other.files
    )
    if not is_one_place:
        return
    destination = plan.destination
    advice = "choose another table for it" if claim.tables else "choose another file for it"
    if is_input and destination.driver in DATABASES and other.tables and not destination.table:
        advice = _ADVICE.format(destination.path)
    elif claim.tables and other.tables and not claim.tables & other.tables:
        return
    elif not other.tables:
        advice = "choose another file for it"
    raise destination.refusal(f"it would overwrite {other.owner}, so {advice}")


def _check_writable(destination: Destination, files: Iterable[Path]) -> None:
    for file in map(real, files):
        if os.path.islink(file):
            raise destination.refusal(f"{file} is a link that leads back to itself")
        if os.path.exists(file):
            if not file.is_file():
                kind = "a folder" if file.is_dir() else "a device"
                raise destination.refusal(f"{file} is {kind}, not a file")
            if not _is_writable(file):
                raise destination.refusal(f"{file} is write-protected")
            if os.name == "nt" and destination.driver not in DATABASES and _is_held(file):
                raise destination.refusal(f"{file} is open in QGIS or in another program")
        folder = next((one for one in file.parents if os.path.lexists(one)), None)
        if folder is None or not folder.is_dir():
            cause = f"{folder} is a file" if folder else "there is no such drive"
            raise destination.refusal(f"the folder {file.parent} cannot be made, since {cause}")
        # Windows marks many ordinary folders as read-only, and ignores the mark.
        if os.name != "nt" and not _is_writable(folder):
            raise destination.refusal(f"the folder {folder} is write-protected")


def _is_writable(path: Path) -> bool:
    """The system lets an administrator write anything, but the protection was meant."""
    anyone = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
    return os.access(path, os.W_OK) and bool(path.stat().st_mode & anyone)


def _is_held(file: Path) -> bool:
    """Windows does not rename an open file, not even to its own name."""
    try:
        os.rename(file, file)
    except PermissionError:
        return True
    return False


def _check_occupant(plan: Plan) -> None:
    """Look at what is there now: an output replaces one dataset, and nothing else."""
    destination, main = plan.destination, plan.main
    for file in plan.written:
        for owner in owners(file) if file == main or file.exists() else ():
            if not any(is_same(owner, ours) for ours in plan.files):
                raise destination.refusal(f"{file} is a part of {owner.name}")
    if plan.is_transaction:
        check_table(destination, main, plan.table)
        return
    is_there = main.is_file() and main.stat().st_size > 0
    if destination.appends and not is_there:
        raise destination.refusal(f"there is no {main} to append to")
    if not is_there:
        return
    has_parts = main.suffix.lower() in (".shp", ".tab", ".mif") and sidecars(main)
    if has_parts and destination.kind is not Kind.LAYER:
        raise destination.refusal(f"{main} is a part of a layer")
    if destination.table and driver_of(main) != destination.driver:
        raise destination.refusal(f"{main} is not the kind of file that its name says")
    if destination.appends or destination.table:
        return
    held = contents(main)
    # A raster may replace the GeoPackage that an earlier run made for it.
    is_own = destination.kind is Kind.RASTER and held == [main.stem] and _is_raster(main)
    may_replace_one = destination.kind is Kind.LAYER and driver_of(main) not in DATABASES
    if len(held) > int(is_own or may_replace_one):
        advice = _ADVICE.format(main) if destination.driver in WORKBOOKS else "choose another file"
        raise destination.refusal(f"{main} holds other data ('{held[-1]}'), so {advice}")


def _is_raster(path: Path) -> bool:
    with opened(path) as dataset:
        return bool(dataset.RasterCount) and not dataset.GetLayerCount()
