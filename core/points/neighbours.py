"""Count the neighbours of each point."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, rows
from ..base.progress import Progress, stage
from .pairs import PairSearch
from .rings import Rings


def neighbour_counts(
    points: Floats,
    others: Floats,
    discs: Rings,
    own: Floats | float,
    progress: Progress,
    weights: Floats | None = None,
) -> Floats:
    """Return how many `others` lie in each disc about each point, as (point, row, disc).

    The others may have `weights`. If the points are among them, `own` is what each counts itself
    for, which is taken off.
    """
    reach = discs.reach
    low, high = points.min(axis=0) - 2 * reach, points.max(axis=0) + 2 * reach
    near = ((others >= low) & (others <= high)).all(axis=1)
    others = rows(others, near)
    histograms = np.zeros((len(points) + 1, discs.bin_count))  # the last row takes the padding
    if len(others):
        search = PairSearch(points, reach, others)
        marks = None if weights is None else search.other_marks(weights[near])
        for done, job in enumerate(search.jobs):
            share = stage(progress, done / len(search.jobs), (done + 1) / len(search.jobs))
            for pairs in search.tiles(job, share):
                # A tile holds a few neighbouring points, so only their rows are counted.
                present, row = pairs.by_first()
                cell = row * discs.bin_count + discs.bins(pairs)
                weight = None if marks is None else pairs.of_second(marks)
                counts = np.bincount(cell, weight, minlength=len(present) * discs.bin_count)
                histograms[present] += counts.reshape(len(present), -1)
    return discs.totals(histograms[:-1]) - np.multiply.outer(own, discs.share[:, None])


def in_compact_order(points: Floats) -> Ints:
    """Order points so that consecutive ones lie close together, and so share their neighbours."""
    x = points[:, 0] - points[:, 0].min()
    return np.lexsort((points[:, 1], x // (x.max() / 16 or 1.0)))
