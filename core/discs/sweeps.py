"""Run a 3D model at every combination of some settings of its sequential rule."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from math import prod
from typing import Callable, Generic, NamedTuple, TypeVar

import numpy as np

from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..simulation.sequential import Sequential
from .ensemble import Ensemble, ensemble
from .model import DiscModel, check_total
from .percolation import Percolation, levels_and_counts, percolation_curve

Result = TypeVar("Result")
#: What can be swept, and what it is called.
SETTINGS = {
    "g": "g",
    "h": "h",
    "sequences": "sequences",
    "shadow_b": "shadow across",
    "zone_a": "zone in plane",
}
MOST_CASES = 50
_MOST_SEQUENCES = 100_000


@dataclass(frozen=True, eq=False)
class Sweep(Generic[Result]):
    """Cases share their random seeds. The first has the first value of every setting."""

    #: Keys of `SETTINGS`, each case's values of them, and each case's result.
    settings: tuple[str, ...]
    cases: tuple[tuple[float, ...], ...]
    results: tuple[Result, ...]

    @property
    def varied(self) -> list[str]:
        """The settings that have more than one value."""
        return [name for name, values in zip(self.settings, zip(*self.cases)) if np.ptp(values)]

    def value(self, case: int, setting: str) -> float:
        return self.cases[case][self.settings.index(setting)]

    def title(self, case: int, without: str = "") -> str:
        """Name a case by its varied settings, such as `g 10, h 50`."""
        named = (name for name in self.varied if name != without)
        return ", ".join(f"{SETTINGS[name]} {self.value(case, name):,g}" for name in named)

    def series(self, setting: str) -> list[list[int]]:
        """Group the cases that differ only in one setting, in its order; the first's come first."""
        at, groups = self.settings.index(setting), dict[tuple[float, ...], list[int]]()
        for number, case in enumerate(self.cases):
            groups.setdefault(case[:at] + case[at + 1 :], []).append(number)
        return [sorted(group, key=lambda k: self.cases[k][at]) for group in groups.values()]


def ensemble_sweep(
    model: DiscModel,
    values: Mapping[str, Sequence[float]],
    *,
    realisations: int = 20,
    cells: int = 1000,
    fit_from: float | None = None,
    fit_to: float | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> Sweep[Ensemble]:
    """Run `ensemble` for each combination of `values`.

    Their keys are `g`, `h`, `sequences`, `shadow_b` (the shadow across a fracture) and `zone_a`
    (the concentration zone in its plane).
    """

    def run(case: DiscModel, number: int, progress: Progress) -> Ensemble:
        found = ensemble(
            case,
            realisations=realisations,
            cells=cells,
            fit_from=fit_from,
            fit_to=fit_to,
            seed=seed,
            progress=progress,
        )
        return replace(found, first=None) if number else found  # one whole network is enough

    return _sweep(model, values, realisations * model.expected_count, run, progress)


def percolation_sweep(
    model: DiscModel,
    values: Mapping[str, Sequence[float]],
    levels: Sequence[float],
    *,
    realisations: int = 20,
    seed: int = 1,
    progress: Progress = silent,
) -> Sweep[Percolation]:
    """Run `percolation_curve` for each combination of `values`, as in `ensemble_sweep`."""

    def run(case: DiscModel, _: int, progress: Progress) -> Percolation:
        return percolation_curve(
            case, levels, realisations=realisations, seed=seed, progress=progress
        )

    fractures = levels_and_counts(model, levels, realisations)[1].sum()
    return _sweep(model, values, fractures, run, progress)


def _sweep(
    model: DiscModel,
    values: Mapping[str, Sequence[float]],
    fractures_each: float,
    run: Callable[[DiscModel, int, Progress], Result],
    progress: Progress,
) -> Sweep[Result]:
    if unknown := set(values) - set(SETTINGS):
        raise FracPatternError(f"'{min(unknown)}' cannot be swept; {', '.join(SETTINGS)} can.")
    lists = {name: dict.fromkeys(map(float, some)) for name, some in values.items() if len(some)}
    if (count := prod(map(len, lists.values()))) > MOST_CASES:
        raise FracPatternError(
            f"These values make {count:,} combinations, and the limit is {MOST_CASES}."
        )
    cases = tuple(product(*lists.values()))
    rules = [_changed(model.rule, dict(zip(lists, case))) for case in cases]
    check_total(count * fractures_each)
    results = [
        run(replace(model, rule=rule), k, stage(progress, k / count, (k + 1) / count))
        for k, rule in enumerate(rules)
    ]
    return Sweep(tuple(lists), cases, tuple(results))


def _changed(rule: Sequential, values: Mapping[str, float]) -> Sequential:
    if not np.isfinite(list(values.values())).all():
        raise FracPatternError("A value to sweep is infinite or not a number.")
    sequences = values.get("sequences", 1)
    if sequences % 1 or not 1 <= sequences <= _MOST_SEQUENCES:
        raise FracPatternError(
            f"Sequences must be whole numbers from 1 to {_MOST_SEQUENCES:,}, not {sequences:g}."
        )
    return replace(
        rule,
        sequences=int(values.get("sequences", rule.sequences)),
        g=values.get("g", rule.g),
        h=values.get("h", rule.h),
        shadow=(rule.shadow[0], values.get("shadow_b", rule.shadow[1])),
        concentration=(values.get("zone_a", rule.concentration[0]), rule.concentration[1]),
    )


class Response(NamedTuple):
    """The dimension as at_one + slope log10(value), with the other settings at their first."""

    at_one: float
    slope: float
    #: Of the slope, from how it varies between seeds; NaN with one realisation.
    error: float


def dimension_response(sweep: Sweep[Ensemble], setting: str) -> Response | None:
    """Return None unless two values above zero have dimensions."""
    cases = [case for case in sweep.series(setting)[0] if sweep.value(case, setting) > 0]
    if len(cases) < 2:
        return None
    dimension = np.array([sweep.results[case].dimension for case in cases])
    dimension = dimension[:, np.isfinite(dimension).all(axis=0)]
    if not dimension.size:
        return None
    slopes, at_one = np.polyfit(np.log10([sweep.value(k, setting) for k in cases]), dimension, 1)
    error = slopes.std(ddof=1) / np.sqrt(len(slopes)) if len(slopes) > 1 else np.nan
    return Response(float(at_one.mean()), float(slopes.mean()), float(error))
