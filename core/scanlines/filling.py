"""What filling its gaps does to a line's K (Shakiba et al. 2022, section 6.3)."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..base.arrays import Floats
from .k import local_terms
from .reconstruct import Reconstruction
from .scanline import Scanline
from .stretches import Stretches

REFERENCE, OBSERVED, REST, FILLED = "reference", "observed", "other observed rock", "filled"
AS_EMPTY, LEFT_OUT, WHOLE = "gaps read as unfractured", "gaps left out", "gaps filled"
_STEPS = 40
#: By name: the scales, and the normalised K at each.
NamedCurves = dict[str, tuple[Floats, Floats]]


def is_filled(result: Reconstruction) -> bool:
    """Whether the realisations hold both observed and simulated fractures."""
    kept = result.realisations[0].is_observed
    return bool(kept.any() and not kept.all())


def k_by_part(result: Reconstruction) -> NamedCurves:
    """Of the first realisation: the reference, the other observed parts, and the filled ones."""
    line, made, reference = result.observed, result.realisations[0], result.reference
    gaps = _outside(line.observed, made.line.observed)
    parts: dict[str, Scanline | None] = {OBSERVED: line}
    if reference is not None:
        rest = _outside(reference.observed, line.observed)
        parts = {
            REFERENCE: reference,
            REST: line.within(np.column_stack([rest.start, rest.end])),
        }
    parts[FILLED] = Scanline(made.line.positions[~made.is_observed], gaps)
    return _curves(parts, result.scales[0])


def k_before_and_after(result: Reconstruction) -> NamedCurves:
    """Of the whole line: with nothing in its gaps, without them, and as first filled."""
    line, made = result.observed, result.realisations[0].line
    lines = {AS_EMPTY: Scanline(line.positions, made.observed), LEFT_OUT: line, WHOLE: made}
    return _curves(lines, result.scales[0])


def _outside(part: Stretches, whole: Stretches) -> Stretches:
    left_out = np.column_stack([part.start, part.end])
    return Stretches.between(whole.start[0], whole.end[-1], left_out)


def _curves(lines: Mapping[str, Scanline | None], least: float) -> NamedCurves:
    """Each reaches to half its own length. A line with too few fractures has none."""
    curves = {}
    for name, line in lines.items():
        if line is not None and len(line) >= 3 and line.length / 2 > least:
            h = np.geomspace(least, line.length / 2, _STEPS)
            # One scale at a time, so that a very long line takes little memory.
            k = np.array([local_terms(line, scale).mean() for scale in h[:, None]])
            curves[name] = h, k / (2 * h)
    return curves
