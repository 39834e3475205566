"""Whether a set's clusters run on along the strike, where they lie, and whether they repeat."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import ndimage
from shapely.affinity import affine_transform

from ..base.arrays import Bools, Floats, sums
from ..base.progress import Progress
from ..base.randomness import generator
from ..geometry.raster import outline_of
from ..geometry.window import polygons_in
from ..inference.p_values import FEWEST_SIMULATIONS
from .across import Departure
from .cells import Cells
from .evidence import Evidence, rank_p_value, scores
from .line_pairs import LinePairs
from .sweep import Crossings

#: In a corridor, this share of the excess is left some trace lengths further along the strike.
_LEAST_PERSISTENCE = 0.35
#: A period needs so many gaps, this p-value, and gaps within this share of their median on average.
_FEWEST_GAPS, _PERIOD_LEVEL, _MOST_SCATTER = 3, 0.02, 0.2


@dataclass(frozen=True, eq=False)
class Corridors:
    #: That the excess of neighbours runs on along the strike.
    evidence: Evidence = field(default_factory=Evidence)
    #: Shapely polygons.
    polygons: tuple[Any, ...] = ()
    #: The median distance from one corridor's middle to the next, and whether that is regular.
    apart: float = np.nan
    regularity: Evidence = field(default_factory=Evidence)

    def __bool__(self) -> bool:
        return bool(self.evidence)


def persistence(
    pairs: LinePairs,
    crossings: Crossings,
    excess: Departure,
    trace_length: float,
    stream: tuple[int, int],
    progress: Progress,
) -> Evidence:
    """Test whether places far apart along the strike are crowded together."""
    sweep, far = pairs.sweep, max(2.5 * trace_length, 3 * excess.extent)
    if far > 0.35 * sweep.run:
        if trace_length >= 3 * excess.extent:
            return excess.evidence  # such traces run on as far as the map can show
        if 3 * excess.extent > 0.5 * sweep.run:
            return Evidence()
        far = max(0.35 * sweep.run, 3 * excess.extent)
    cells = Cells(sweep, far / 4, excess.extent / 2)
    null, first = pairs.null_model(crossings), max(round(far / cells.sides[0]), 1)

    def products(values: Floats) -> float:
        shares = values / max(values.sum(), 1e-300)
        return sum(float((shares[k:] * shares[:-k]).sum()) for k in range(first, 2 * first))

    found = [products(cells.counts(crossings))]
    for run in range(FEWEST_SIMULATIONS):
        progress(run / FEWEST_SIMULATIONS)
        found.append(products(cells.counts(null.draw([generator(*stream, run)]))))
    ratios = np.array(found) / max(products(cells.expected(pairs.surface(crossings))), 1e-300)
    left = (ratios[0] - ratios[1:].mean()) / max(excess.ratio - 1, 1e-9)
    margin = min(scores(ratios[:, None])[0, 0] / 3, left / _LEAST_PERSISTENCE)
    return Evidence(rank_p_value(ratios), min(float(margin), excess.evidence.margin))


def find_corridors(
    pairs: LinePairs,
    crossings: Crossings,
    excess: Departure,
    trace_length: float,
    evidence: Evidence,
    rng: np.random.Generator,
) -> Corridors:
    """Outline the ground that is crowded, when averaged far along the strike."""
    sweep, width, level = pairs.sweep, excess.extent, (1 + excess.ratio) / 2
    inside = excess.ratio * len(crossings) / sweep.length.sum() * width / trace_length
    reach = min(max(2 * trace_length, 2 * width, 8 / inside), sweep.run / 2)
    cells = Cells(sweep, reach / 4, width / 8)
    both = cells.counts(crossings), cells.expected(pairs.surface(crossings))
    found, expected = (
        ndimage.gaussian_filter(one, (reach, width / 4) / cells.sides, mode="constant")
        for one in both
    )
    # The window's corners hold too little for a ratio, so a little of the mean is mixed in.
    prior = 0.1 * expected.max()
    ratio = (found + prior) / (expected + prior)
    label, count = ndimage.label(ratio > 0.9 * level)
    held, due = (sums(label.ravel(), one.ravel(), count + 1) for one in both)
    per_trace = max(trace_length / sweep.step, 1)
    is_corridor = held - due > 3.5 * np.sqrt(per_trace * np.maximum(due, per_trace))
    is_corridor[0] = False
    chosen = is_corridor[label]
    (a, d), (b, e) = sweep.axes * cells.sides[:, None]
    shape = affine_transform(outline_of(chosen), [a, b, d, e, *sweep.origin])
    polygons = polygons_in(shape.buffer(0).intersection(sweep.window.polygon))
    polygons = [one for one in polygons if one.area > width**2]
    gaps, most = _gaps(chosen & (cells.seen > 0))
    apart = float(np.median(gaps)) * cells.sides[1] if most >= _FEWEST_GAPS else np.nan
    regularity = _regularity(gaps * cells.sides[1], most, width, rng)
    return Corridors(evidence, tuple(polygons), apart, regularity)


def _gaps(chosen: Bools) -> tuple[Floats, int]:
    """Return the distances between the corridors on each row, and the most that one row has."""
    row, edge = np.nonzero(np.diff(np.pad(chosen, ((0, 0), (1, 1))).astype(np.int8), axis=1))
    row, middle = row[::2], (edge[::2] + edge[1::2]) / 2
    is_next = row[1:] == row[:-1]
    return np.diff(middle)[is_next], int(np.bincount(row[1:][is_next]).max(initial=0))


def _regularity(gaps: Floats, count: int, width: float, rng: np.random.Generator) -> Evidence:
    """Compare the gaps with as many between corridors placed at random, which merge if they touch.

    Among a few random corridors two always lie some distance apart, so a peak proves nothing.
    """
    if count < _FEWEST_GAPS:
        return Evidence()

    def scatter(values: Floats) -> Floats:
        relative = values / np.median(values, axis=-1, keepdims=True)
        return np.minimum(np.abs(relative - 1), 0.5).mean(axis=-1)

    least = min(1.25 * width, 0.6 * gaps.mean())
    random = least + rng.exponential(gaps.mean() - least, (999, min(count, 200)))
    observed = float(scatter(gaps))
    p_value = rank_p_value(-np.append(observed, scatter(random)))
    score = float(np.log(p_value) / np.log(_PERIOD_LEVEL))
    return Evidence(p_value, min(score, _MOST_SCATTER / max(observed, 0.01)))
