"""Fit sets of discs to holes, trace maps or both."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.text import counted, listed, listed_briefly
from ..discs.fitted import FittedDiscs, FittedSet
from ..discs.model import Fisher
from ..poles.axes import angles_between, dips_of, unit_vectors
from ..poles.sets import FEWEST
from .likelihood import Errors
from .observations import HoleLog, Outcrop
from .orientation_parts import KAPPAS, FreeSet, MappedSet, SetPart
from .pooled import Pooled
from .set_search import SetSearch
from .size_parts import FAMILIES
from .sizes import SizeFit, fit_sizes

MOST_OBSERVED = 200_000
#: In degrees.
_PARALLEL = 10.0


@dataclass(frozen=True, eq=False)
class SetEvidence:
    """What a fitted set rests on."""

    #: The picks and the traces, each counted as far as it is likely to be in the set.
    picks: float
    traces: float
    #: P32 by the holes alone and by the maps alone; NaN without them.
    p32_of_holes: float
    p32_of_maps: float
    sizes: SizeFit
    #: The map to which the set's angle is assumed, if it is.
    outcrop: Outcrop | None


@dataclass(frozen=True, eq=False)
class DiscFit:
    model: FittedDiscs
    evidence: tuple[SetEvidence, ...]
    holes: tuple[HoleLog, ...]
    outcrops: tuple[Outcrop, ...]
    #: The likeliest set of each pick with a plane, hole by hole.
    pick_set: np.ndarray
    #: The angle to a map that is assumed for sets with no dip of their own.
    angle: float
    warnings: tuple[str, ...]


def fit_discs(
    holes: Sequence[HoleLog] = (),
    outcrops: Sequence[Outcrop] = (),
    *,
    set_count: int | None = None,
    size_law: str | None = None,
    angle: float = 90.0,
    unit: str = "",
    progress: Progress = silent,
) -> DiscFit:
    """Fit each set's Fisher law, P32 and diameters, allowing for what holes and maps favour.

    Parameters
    ----------
    set_count
        How many sets to look for among picks without labels. By default the data decide.
    size_law
        `lognormal`, `exponential`, `gamma` or `power law`. By default, the one that fits best.
    angle
        In degrees, between a map and the sets whose dip nothing else tells.
    """
    families = [one for one in FAMILIES if size_law in (None, one.name)]
    if not families:
        raise FracPatternError(f"The laws of size are {listed([one.name for one in FAMILIES])}.")
    if not 0 < angle <= 90:
        raise FracPatternError("The angle between a set and a map must be above 0, and at most 90.")
    holes, outcrops, warnings = _usable(holes, outcrops)
    search = SetSearch(Pooled(holes, outcrops), angle, set_count, stage(progress, 0, 0.5))
    data, peak = search.data, search.peak
    errors = data.likelihood.errors(search.parts, peak, data.worth)
    sizes = fit_sizes(search, families, stage(progress, 0.5, 1))
    sets, evidence = [], []
    for part, values, share, own, size in zip(
        search.parts, peak.values, peak.shares, errors, sizes
    ):
        seen, expected = data.seen_by_source(share), data.expected_by_source(*part.law(values[:-1]))
        # Maps that lack their shortest traces show a little less of the set than they seem to.
        shown = expected * (1, *(size.mapped_shares or [1] * len(outcrops)))
        sets.append(_with_size(_fitted_set(part, values, own, expected.sum() / shown.sum()), size))
        picks = float(share[data.picks].sum())
        if (
            isinstance(part, FreeSet)
            and picks < FEWEST - 0.5
            and _look_alike(part, values, outcrops)
        ):
            sets[-1] = replace(sets[-1], cone=np.nan, assumed=("dip", *sets[-1].assumed))
        by_source = seen[0] / (shown[0] or np.nan), seen[1:].sum() / (shown[1:].sum() or np.nan)
        outcrop = part.outcrop if isinstance(part, MappedSet) else None
        evidence.append(SetEvidence(picks, float(share.sum()) - picks, *by_source, size, outcrop))
    if len(outcrops) > 1 and not holes and len(data.named) < len(outcrops) and len(sets) > 1:
        warnings.append(
            "Directions alone may pair the wrong sets of two maps, which gives wrong dips: name "
            "the sets alike on both."
        )
    return DiscFit(
        FittedDiscs(tuple(sets), unit),
        tuple(evidence),
        tuple(holes),
        tuple(outcrops),
        peak.shares[:, data.picks].argmax(axis=0),
        angle,
        (*warnings, *search.warnings),
    )


def _usable(
    holes: Sequence[HoleLog], outcrops: Sequence[Outcrop]
) -> tuple[list[HoleLog], list[Outcrop], list[str]]:
    warnings, kept = [], [one for one in holes if one.oriented_share]
    if blind := [one.title for one in holes if not one.oriented_share]:
        warnings.append(f"Left out, since no fracture there has a plane: {listed_briefly(blind)}.")
    if lacking := sum(np.count_nonzero(~one.has_plane) for one in kept):
        warnings.append(
            f"The {counted(int(lacking), 'pick')} with no plane count for P32 as if they were like "
            "the others in their hole."
        )
    if ends := [one.title for one in kept if one.is_open]:
        warnings.append(
            f"Nothing says how far {listed_briefly(ends)} was logged, so the log is taken to reach "
            "one mean spacing beyond its outer picks. Barren rock beyond would lower P32."
        )
    if rings := sum(len(one.network.traces) - len(one.used) for one in outcrops):
        warnings.append(f"Left out, for want of a direction: {counted(rings, 'closed trace')}.")
    count = sum(int(one.has_plane.sum()) for one in kept) + sum(len(one.used) for one in outcrops)
    if count < FEWEST:
        raise TooFewPointsError(
            f"Too few fractures: a fit needs {FEWEST} traces or picks with a plane, and there are "
            f"{count}."
        )
    if count > MOST_OBSERVED:
        raise FracPatternError(
            f"There are {count:,} picks and traces, and the limit is {MOST_OBSERVED:,}, so give a "
            "smaller mapped area or fewer holes."
        )
    return kept, [one for one in outcrops if len(one.used)], warnings


def _fitted_set(part: SetPart, values: Floats, errors: Errors, factor: float) -> FittedSet:
    values = np.append(values[:-1], values[-1] + np.log(factor))

    def interval(place: int) -> tuple[float, float]:
        margin = min(errors.margin(np.eye(len(values))[place]), 50.0)
        return float(np.exp(values[place] - margin)), float(np.exp(values[place] + margin))

    (pole, kappa), intervals = part.law(values[:-1]), {"p32": interval(-1)}
    if not kappa:
        is_seen = len(part.data.normals) > 0
        assumed = () if is_seen else ("dip",)
        return FittedSet(
            part.name, None, float(np.exp(values[-1])), None, intervals, np.nan, assumed
        )
    if KAPPAS[0] * 1.001 < kappa < KAPPAS[1] / 1.001:
        intervals["kappa"] = interval(-2)
    dip, direction = (float(one[0]) for one in dips_of(pole))
    return FittedSet(
        part.name,
        Fisher(dip, direction, kappa),
        float(np.exp(values[-1])),
        None,
        intervals,
        part.cone(values[:-1], errors) if isinstance(part, FreeSet) else np.nan,
        () if isinstance(part, FreeSet) else ("dip",),
    )


def _look_alike(part: FreeSet, values: Floats, outcrops: Sequence[Outcrop]) -> bool:
    """Say whether a set runs along the line where two maps meet: its traces are parallel."""
    pole = part.law(values[:-1])[0]
    traces = unit_vectors([np.cross(pole, one.axes[2]) for one in outcrops])
    return len(traces) > 1 and not (angles_between(traces[0], traces) > _PARALLEL).any()


def _with_size(one: FittedSet, size: SizeFit) -> FittedSet:
    interval = {"size": size.interval} if np.isfinite(size.interval).all() else {}
    is_shared = size.law is not None and len(size.sets) > 1
    return replace(
        one,
        size=size.law,
        intervals={**one.intervals, **interval},
        assumed=one.assumed + ("size",) * size.is_borrowed + ("shared size",) * is_shared,
    )
