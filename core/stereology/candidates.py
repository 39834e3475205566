"""The groups of picks or traces that may be sets."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..base.text import listed_briefly, quoted
from ..network.sets import REST, Sets
from ..poles.fisher import mean_pole
from ..poles.sets import FEWEST, pole_sets
from .observations import own_name
from .pooled import Pooled

MOST_SETS = 12


@dataclass(frozen=True, eq=False)
class Candidate:
    name: str
    #: Its rows, which are all picks or all on one map.
    member: Bools
    kappa: float
    #: Picks have a pole. Traces have the number of their map, and a direction on it.
    pole: Floats | None = None
    outcrop: int = -1
    azimuth: float = 0.0


def drop_unusable_labels(data: Pooled) -> list[str]:
    """Return the warnings."""
    warnings = []
    for rows, names in data.named[1:]:
        if not names & data.named[0][1]:
            data.label(rows, None)
            warnings.append(
                f"The sets {listed_briefly(sorted(map(quoted, names)))} of the map are not named "
                "in the other data, so its traces are shared out by their directions."
            )
    names = {name for _, own in data.named for name in own}
    if rare := sorted(name for name in names if (data.labels == name).sum() < FEWEST):
        for rows, _ in list(data.named):
            labels = data.labels[rows]
            data.label(rows, np.where(np.isin(labels, rare), REST, labels))
        warnings.append(
            f"With fewer than {FEWEST} fractures, {listed_briefly(list(map(quoted, rare)))} "
            "cannot be fitted, and these count as unassigned."
        )
    if len(names) - len(rare) > MOST_SETS:
        raise FracPatternError(
            f"There are {len(names) - len(rare)} sets, and a 3D model takes up to {MOST_SETS}."
        )
    return warnings


def given_sets(data: Pooled) -> Iterator[Candidate]:
    in_order = Sets.from_labels([name for _, own in data.named for name in own]).names
    for name in map(own_name, in_order):
        member = data.labels == name
        on_maps = [member[rows].sum() for rows in data.traces]
        if member[data.picks].sum() >= min(FEWEST, max(on_maps, default=0) + 1):
            yield _of_picks(data, name, member[data.picks])
        else:
            number = int(np.argmax(on_maps))
            yield _of_traces(data, name, number, member[data.traces[number]])


def found_sets(data: Pooled, count: int | None, progress: Progress) -> Iterator[Candidate]:
    """Yield the sets of each source that has no labels, those of the holes first."""
    if len(data.normals) >= FEWEST and data.labels[0] is None:
        found = pole_sets(data.normals, directions=data.directions, count=count, progress=progress)
        yield from (_of_picks(data, name, found.index == k) for k, name in enumerate(found.names))
    for number, (rows, one) in enumerate(zip(data.traces, data.outcrops)):
        if data.labels[rows.start] is None:
            sets = one.network.sets[one.used]
            for k, name in enumerate(sets.names):
                if (sets.index == k).sum() >= FEWEST:
                    yield _of_traces(data, name, number, sets.index == k)


def _among(data: Pooled, rows: slice, member: Bools) -> Bools:
    every = np.zeros(len(data), dtype=bool)
    every[rows] = member
    return every


def _of_picks(data: Pooled, name: str, member: Bools) -> Candidate:
    mean = mean_pole(data.normals[member])
    kappa = 20.0 if np.isnan(mean.kappa) else mean.kappa
    return Candidate(name, _among(data, data.picks, member), kappa, mean.pole)


def _of_traces(data: Pooled, name: str, number: int, member: Bools) -> Candidate:
    outcrop, rows = data.outcrops[number], _among(data, data.traces[number], member)
    doubled = np.exp(2j * np.radians(outcrop.azimuth[member]))
    mean = np.average(doubled, weights=outcrop.length[member])
    kappa = -2 / np.log(np.clip(abs(mean), 1e-9, 1 - 1e-9))
    return Candidate(name, rows, kappa, None, number, np.degrees(np.angle(mean)) / 2 % 180)
