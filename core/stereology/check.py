"""Drill and cut a fitted model as the data were, and see whether the data stand out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress, silent
from ..base.randomness import check_simulations, check_work, generator
from ..poles.axes import cosines, spread_axes
from .disc_fit import DiscFit
from .observations import HoleLog, Outcrop
from .redrawing import Picks, Traces, cut, drilled

#: Poles are counted by which of these is nearest.
CELLS = spread_axes(30)
_SECTORS = 12
_MOST_WORK = 3e7
#: With more holes, they are compared together.
_MOST_APART = 12


@dataclass(frozen=True, eq=False)
class Check:
    """One figure, or several that are tested together, such as the classes of a histogram."""

    #: Such as `picks` or `lengths`, and the hole or map.
    kind: str
    source: str
    observed: Floats
    #: A row for each realisation.
    simulated: Floats
    #: It allows for all the checks.
    p_value: float
    #: The value that departs most.
    worst: int
    #: The limits of the classes, if the values are those of lengths or directions.
    edges: Floats | None = None

    @property
    def expected(self) -> Floats:
        return self.simulated.mean(axis=0)

    @property
    def limits(self) -> Floats:
        return np.quantile(self.simulated, [0.025, 0.975], axis=0)


@dataclass(frozen=True, eq=False)
class DiscCheck:
    checks: tuple[Check, ...]
    #: The first realisation, as each hole and each map would show it. Maps need sizes.
    picks: tuple[Picks, ...]
    traces: tuple[Traces, ...]

    @property
    def p_value(self) -> float:
        return min((one.p_value for one in self.checks), default=np.nan)


def check_discs(
    fit: DiscFit, *, simulations: int = 99, seed: int = 1, progress: Progress = silent
) -> DiscCheck:
    """Compare counts, spacing and poles in the holes, and P21, directions and lengths on the maps.

    The model was fitted to the same data, so the test errs on the side of passing it.
    """
    check_simulations(simulations)
    holes, maps = fit.holes, fit.outcrops if all(one.size for one in fit.model.sets) else ()
    size = sum(len(one.depth) + 100 for one in holes) + sum(len(one.used) for one in maps)
    check_work(simulations, size, _MOST_WORK, "fractures")
    picks = [Picks(one.depth[one.has_plane], one.normals[one.has_plane]) for one in holes]
    traces = [Traces(one.network.traces.lines.take(one.used), one.cut_ends) for one in maps]
    edges = [_length_edges(one) for one in maps]
    rows, first = [_figures(holes, picks, maps, traces, edges)], None
    for run in range(simulations):
        progress(run / simulations)
        rng = generator(seed, run)
        picks = [drilled(fit.model, one, rng) for one in holes]
        traces = [cut(fit.model, one, rng) for one in maps]
        first = first or (picks, traces)
        rows.append(_figures(holes, picks, maps, traces, edges))
    if first is None or not rows[0]:
        return DiscCheck((), (), ())
    stacks = {key: np.array([row[key] for row in rows], dtype=float) for key in rows[0]}
    scores = {key: _scores(stack, key[0]) for key, stack in stacks.items()}
    greatest = np.max([one.max(axis=1) for one in scores.values()], axis=0)
    sectors = (np.arange(_SECTORS + 1) - 0.5) * 180 / _SECTORS
    classes = {("lengths", one.name): own for one, own in zip(maps, edges)}
    classes.update({("directions", one.name): sectors for one in maps})
    checks = [
        Check(
            *key,
            stack[0],
            stack[1:],
            float(np.mean(greatest >= scores[key][0].max())),
            int(scores[key][0].argmax()),
            classes.get(key),
        )
        for key, stack in stacks.items()
    ]
    return DiscCheck(tuple(checks), tuple(first[0]), tuple(first[1]))


def _scores(stack: Floats, kind: str) -> Floats:
    """Measure each row against the others alone, so that a great departure cannot mask itself."""
    is_count = kind in ("picks", "poles", "traces", "lengths", "cut ends")
    values = 2 * np.sqrt(stack + 3 / 8) if is_count else np.sqrt(stack + stack.mean() / 4)
    count, deviation = len(values), values - values.mean(axis=0)
    of_others = ((deviation**2).sum(axis=0) - deviation**2 * count / (count - 1)) / max(
        count - 2, 1
    )
    # The roots of counts scatter by 1, and a class that is nearly always empty must not rule.
    least = 1.0 if is_count else max(float(of_others.max(axis=1).min()) / 4, 1e-200)
    return np.abs(deviation) * count / (count - 1) / np.sqrt(np.maximum(of_others, least))


def _length_edges(outcrop: Outcrop) -> Floats:
    seen = outcrop.length[outcrop.length >= outcrop.shortest]
    inner = np.quantile(seen, [0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95]) if len(seen) else []
    return np.unique([outcrop.shortest, *inner, np.inf])


def _figures(
    holes: Sequence[HoleLog],
    picks: Sequence[Picks],
    maps: Sequence[Outcrop],
    traces: Sequence[Traces],
    edges: Sequence[Floats],
) -> dict[tuple[str, str], Sequence[float] | np.ndarray]:
    figures: dict[tuple[str, str], Sequence[float] | np.ndarray] = {}
    if len(holes) > _MOST_APART:
        figures["picks", "one of the holes"] = [len(one.depth) for one in picks]
    else:
        for hole, found_in in zip(holes, picks):
            key = "picks", hole.title
            figures[key] = [*figures.get(key, []), len(found_in.depth)]
    if holes:
        normals = np.vstack([one.normals for one in picks])
        cell = cosines(normals[:, None], CELLS).argmax(axis=1)
        figures["poles", "the holes"] = np.bincount(cell, minlength=len(CELLS))
        gaps = [np.diff(np.sort(one.depth)) for one in picks]
        relative = np.concatenate([[1.0], *(one / one.mean() for one in gaps if one.any())])
        figures["spacing", "the holes"] = [relative.std()]
    for outcrop, found, own in zip(maps, traces, edges):
        name, area = outcrop.name, outcrop.network.window.area
        is_seen = found.lines.length >= outcrop.shortest
        length, chord = found.lines.length[is_seen], (found.lines.last - found.lines.first)[is_seen]
        sector = np.round(np.arctan2(*chord.T) * _SECTORS / np.pi).astype(np.intp) % _SECTORS
        figures["p21", name] = [length.sum() / area]
        figures["traces", name] = [len(length)]
        figures["cut ends", name] = [found.cut_ends[is_seen].sum()]
        figures["directions", name] = np.bincount(sector, length, _SECTORS) / area
        figures["lengths", name] = np.histogram(length, own)[0]
    return figures
