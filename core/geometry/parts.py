"""Join the parts of one feature that continue each other."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, pairs_within, rows
from ..base.text import counted
from .chains import Chains, best_pairs
from .clusters import clusters
from .lines import Lines
from .vectors import dot, rounding_noise, unit

#: The largest turn where just two parts meet, and where more do, in degrees.
_LARGEST_CORNER, _LARGEST_BEND = 60.0, 20.0
#: Where more ends than this meet, none can be said to continue another.
_MOST_ENDS = 12


def join_parts(
    lines: Lines, feature: Ints, tolerance: float | None = None
) -> tuple[Lines, Ints, tuple[str, ...]]:
    """Return the lines, the first of the given ones in each, and what the user should know.

    `feature` says which feature each line is a part of. Parts may come in any order and direction.
    Their ends meet within the tolerance, by default a thousandth of the median length.
    """
    unchanged = np.arange(len(lines))
    several = np.flatnonzero(np.bincount(feature)[feature] > 1)
    parts, kept = lines.take(several).without_repeats() if len(several) else (lines, several)
    if not len(kept):
        return lines, unchanged, ()
    several = several[kept]
    if tolerance is None:
        tolerance = float(np.median(lines.length)) / 1000
    # A tolerance that would swallow the parts themselves must not tie all their ends together.
    reach = min(tolerance, float(np.median(parts.length)) / 2) + rounding_noise(parts.xy)
    a, b, is_alone = _meeting_ends(parts.ends, np.repeat(feature[several], 2), reach)
    turn = _turn(parts, a, b)
    fits = turn <= np.where(is_alone, _LARGEST_CORNER, _LARGEST_BEND)
    corners = np.count_nonzero(is_alone & ~fits)
    notes = (
        f"At {counted(corners, 'place')}, two parts of one feature meet end to end but turn by "
        f"more than {_LARGEST_CORNER:g}°, so they stay separate traces.",
    ) * bool(corners)
    if not fits.any():
        return lines, unchanged, notes
    order = np.argsort(np.where(fits, turn, np.inf), kind="stable")[: np.count_nonzero(fits)]
    ends = best_pairs(a[order], b[order], 2 * len(parts))
    a, b = (2 * several[end // 2] + end % 2 for end in ends)
    chains = Chains.link(len(lines), a, b)
    pieces = np.bincount(chains.chain)
    joined = (
        f"Parts of one feature that continue each other are one trace: "
        f"{pieces[pieces > 1].sum():,} parts became {counted(int((pieces > 1).sum()), 'trace')}."
    )
    return chains.joined(lines), chains.piece[chains.opens_chain], (joined, *notes)


def _meeting_ends(xy: Floats, feature: Ints, reach: float) -> tuple[Ints, Ints, np.ndarray]:
    """Return the pairs of ends of different parts that meet, and whether they are alone there."""
    key = clusters(xy, reach) * (int(feature.max()) + 1) + feature
    place, size = np.unique(key, return_inverse=True, return_counts=True)[1:]
    ends = np.flatnonzero(size[place] <= _MOST_ENDS)
    ends = ends[np.argsort(place[ends], kind="stable")]
    a, b = (ends[side] for side in pairs_within(place[ends]))
    differ = a // 2 != b // 2
    return a[differ], b[differ], size[place[a[differ]]] == 2


def _turn(parts: Lines, a: Ints, b: Ints) -> Floats:
    """Return the lesser of the turns of the last segments, as on a curve, and of the chords."""
    ends, cosines = parts.ends, []
    for inner in (parts.beside_ends, rows(ends, np.arange(len(ends)) ^ 1)):
        away = unit(inner - ends)
        cosines.append(-dot(rows(away, a), rows(away, b)))
    return np.degrees(np.arccos(np.maximum(*cosines).clip(-1, 1)))
