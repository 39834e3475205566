"""Simulate fractures that have an observed line's K-function (Shakiba et al. 2022, section 6)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.randomness import generator
from ..base.text import counted, listed
from .k import local_terms, scales_of
from .scanline import Scanline
from .search import Realisation, Search
from .stretches import Stretches

MOST_FRACTURES = 5_000_000
_FEW_IN_A_REFERENCE = 30
#: Below this many pairs, a scale's misfit counts in pairs and no longer relative to its K.
_FEW_PAIRS = 10


@dataclass(frozen=True, eq=False)
class Reconstruction:
    observed: Scanline
    scales: Floats
    target: Floats
    realisations: tuple[Realisation, ...]
    warnings: tuple[str, ...]
    #: The part of the line that gave the target and the frequency, if not all of it did.
    reference: Scanline | None = None


def reconstruct_scanline(
    line: Scanline,
    *,
    keep_observed: bool = False,
    start: float | None = None,
    end: float | None = None,
    reference: Sequence[tuple[float, float]] = (),
    distances: Sequence[float] | Floats | None = None,
    weights: Sequence[float] | Floats | None = None,
    realisations: int = 1,
    iterations: int = 100_000,
    tolerance: float = 0.002,
    seed: int = 1,
    progress: Progress = silent,
) -> Reconstruction:
    """Move random fractures one at a time, keeping the moves that bring K closer to the line's.

    The misfit is the weighted root mean square of K's relative error; a run stops at `tolerance`.
    With `keep_observed`, the line's fractures stay and only its gaps are filled, at its intensity.
    A `start` or `end` beyond its own extends the line. Given (from, to) pairs as a `reference`,
    K and the intensity are taken from those stretches alone.
    """
    model, doubts = _reference(line, reference) if len(reference) else (line, ())
    h = scales_of(model, distances)
    target = local_terms(model, h).mean(axis=0)
    importance = _importance(weights, distances, len(h))
    whole, free, warnings = _domains(line, keep_observed, start, end)
    if keep_observed:
        # A gap is fitted on its own, as in the paper, so it cannot show the longer scales.
        importance = importance * (h <= free.length / 2)
        importance /= importance.sum() or 1.0
    few = _FEW_PAIRS * 2 * model.length / len(model) ** 2
    few *= max(model.length / (free.length or 1), 1)
    cost = importance / np.maximum(target, few) ** 2
    count = round(len(model) / model.length * free.length)
    fixed = line.positions if keep_observed else np.empty(0)
    total = realisations * (count + len(fixed))
    if realisations < 1 or iterations < 0:
        raise FracPatternError("Ask for at least one realisation, and for no fewer than 0 moves.")
    if total > MOST_FRACTURES or (count + len(fixed)) * len(h) > 10 * MOST_FRACTURES:
        raise FracPatternError(f"This would make {total:,} fractures, which is beyond the limit.")
    found = []
    for run in range(realisations):
        rng = generator(seed, run)
        search = Search(line.name, whole, free, fixed, free.sample(count, rng), h, target, cost)
        share = stage(progress, run / realisations, (run + 1) / realisations)
        found.append(search.run(iterations, tolerance, rng, share))
    chosen = None if model is line else model
    return Reconstruction(line, h, target, tuple(found), warnings + doubts, chosen)


def _reference(
    line: Scanline, stretches: Sequence[tuple[float, float]]
) -> tuple[Scanline, tuple[str, ...]]:
    """Return the part of the line to imitate, and any warning."""
    if not np.isfinite(stretches).all():
        raise FracPatternError("A reference stretch needs a finite start and end.")
    part, seen = line.within(stretches), line.observed
    named = listed([f"{low:g} to {high:g}" for low, high in stretches])
    if part is None:
        raise TooFewPointsError(
            f"Nothing was observed in the reference, {named}: it lies in a gap, or outside the "
            f"line's {seen.start[0]:g} to {seen.end[-1]:g}."
        )
    holds = f"the reference, {named}, holds {counted(len(part), 'fracture')}"
    if len(part) < 3:
        raise TooFewPointsError(f"Too few fractures: {holds}, and at least 3 are needed.")
    of_line = f" of line {line.name}" * (line.name != "all")
    doubt = f"The K{of_line} to be matched is largely noise: {holds}."
    return part, (doubt,) * (len(part) < _FEW_IN_A_REFERENCE)


def _importance(
    weights: Sequence[float] | Floats | None, distances: Sequence[float] | Floats | None, count: int
) -> Floats:
    if weights is None:
        return np.full(count, 1 / count)
    values = np.asarray(weights, dtype=float)
    if distances is None or not len(values) == len(distances) == count:
        raise FracPatternError(
            "Weights need a list of distinct distances, and one weight for each."
        )
    if not (values.min() >= 0 and 0 < values.sum() < np.inf):
        raise FracPatternError("Weights cannot be negative, and one must be above zero.")
    return values[np.argsort(distances)] / values.sum()


def _domains(
    line: Scanline, keep_observed: bool, start: float | None, end: float | None
) -> tuple[Stretches, Stretches, tuple[str, ...]]:
    """Return the line to be made, the part of it where fractures move, and any warning."""
    seen = line.observed
    first, last = line.extent or (float(seen.start[0]), float(seen.end[-1]))
    start, end = first if start is None else start, last if end is None else end
    if start > first or end < last:
        raise FracPatternError(
            f"An extended line must include the observed one, {first:g} to {last:g}."
        )
    warnings: tuple[str, ...] = ()
    if start < seen.start[0] or end > seen.end[-1]:
        warnings = (
            "Beyond the ends, the rock is assumed to be fractured like the observed part, and "
            "nothing in the data can confirm that.",
        )
    if not keep_observed:
        whole = Stretches.between(
            start, end, [(first, seen.start[0]), *seen.gaps, (seen.end[-1], last)]
        )
        return whole, whole, warnings
    free = Stretches.between(start, end, np.column_stack([seen.start, seen.end]))
    if not len(free.start):
        warnings = ("A line with no gap and no extension has nothing to fill, and stays as it is.",)
    return Stretches.between(start, end), free, warnings
