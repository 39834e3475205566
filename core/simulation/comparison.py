"""Goodness of fit: a mapped network against realisations of a model, or against a second map."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Callable, Protocol, runtime_checkable

import numpy as np

from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage, stages
from ..base.randomness import check_simulations, check_work, generator
from ..base.text import listed
from ..base.threads import in_threads
from ..geometry.vectors import norm
from ..geometry.window import Window
from ..intensity.grids import blocks_of
from ..network.network import Network
from ..network.sets import Sets
from .block_measures import OF_CUT_TRACES, values_of
from .map_measures import CONNECTIVITY, KINDS, PERMEABILITY, MapMeasures
from .scoring import Scorer, Values
from .traces import SimulatedTraces
from .verdict import Comparison

_BLOCKS, _SHOWN = 16, 3
#: Traces and branches over all realisations: about ten hours on one core.
_MOST_LINES = 1e10
#: Those of the maps that threads measure at once, which take some 2 GB.
_LINES_AT_ONCE = 800_000
#: Connection and flow depend on the window. Its area and its boundary may differ by this factor.
_LIKE_WINDOWS = 1.5


@runtime_checkable
class Model(Protocol):
    """Whatever a map can be tested against."""

    @property
    def fitted_measures(self) -> Collection[str]:
        """The kinds of measure, from `map_measures`, that it matches by design."""

    def draw(self, window: Window, rng: np.random.Generator, progress: Progress) -> SimulatedTraces:
        """Simulate one map. Several threads may call this at once."""


def compare_with_model(
    network: Network,
    model: Model | Sequence[Network],
    *,
    simulations: int = 99,
    seed: int = 1,
    fitted: Iterable[str] | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Test a map against a model's realisations in its window, or against given realisations.

    `fitted` names the kinds of measure that the realisations match by design, such as `P21` and
    `nodes`. A model knows its own. `reports.add_verdict` puts the result on any page.
    """
    window, builder = network.window, MapMeasures(network)
    make: Callable[[int, Progress], Network | None]
    if isinstance(model, Model):
        fitted, given = model.fitted_measures if fitted is None else fitted, []

        def make(run: int, progress: Progress) -> Network | None:
            drawn = model.draw(window, generator(seed, run), stage(progress, 0, 0.5))
            return builder.network_of(drawn.lines, window, drawn.set, stage(progress, 0.5, 1))
    else:
        simulations, given, make = len(model), list(model), lambda run, _: model[run]
    _require_simulations(simulations)
    kinds = None if fitted is None else _checked_kinds(fitted)
    # Making a map takes about half as long as measuring it.
    count = min(simulations, _SHOWN)
    *firsts, measuring = stages(progress, [*[1] * count, 3 * simulations + 2 * count + 2])
    shown = [make(0, firsts[0])]  # a model's maps may be far larger than this one
    size = len(shown[0].traces) + len(shown[0].branches) if shown[0] else 0
    check_work(simulations, size, _MOST_LINES, "traces and branches")
    shown += [make(run, firsts[run]) for run in range(1, count)]
    scorer, warnings = _scorer(builder, given or [one for one in shown if one])
    if any(not one.window.polygon.equals(window.polygon) for one in given):
        warnings += ("The realisations lie in another window, so the p-values are approximate.",)

    def measure(run: int, progress: Progress) -> Values:
        """Measure the map (-1), a realisation, or after those a shuffle."""
        making, one = stage(progress, 0, 0.35), None
        if run >= simulations:
            one = network.shuffled(generator(seed, run, 1), making)
        else:
            one = network if run < 0 else shown[run] if run < len(shown) else make(run, making)
        return scorer.values(one, stage(progress, 0.35, 1))

    window.overlap(scorer.blocks.r["traces"][-1], stage(measuring, 0, 0))
    jobs, is_small = range(-1, simulations + len(shown)), len(network.traces) < 1000
    at_once = -(-_LINES_AT_ONCE // max(size, len(network.traces) + len(network.branches)))
    runs = list(in_threads(measure, jobs, measuring, small=is_small, most=at_once))
    curves = scorer.curves(scorer.stacks(runs[: simulations + 1]), stage(progress, 1, 1))
    shuffled = scorer.stacks([runs[0], *runs[simulations + 1 :]])
    return Comparison(
        curves,
        "the model",
        simulations,
        warnings,
        {name: scorer.measures[name] for name in curves},
        kinds,
        {name: scorer.mean(stack) for name, stack in shuffled.items() if name in curves},
        {"The map": network} | {f"Realisation {k + 1}": one for k, one in enumerate(shown) if one},
    )


def compare_maps(
    network: Network,
    other: Network,
    *,
    simulations: int = 999,
    seed: int = 1,
    progress: Progress = silent,
) -> Comparison:
    """Test two maps by dealing their blocks out anew between them.

    What is no sum over blocks, such as the backbone or a set's Cv, gets a size but no test.
    """
    _require_simulations(simulations)
    scorer, warnings = _scorer(MapMeasures(network), [other], are_maps=True)
    maps, smaller = (network, other), min(network.window.area, other.window.area)
    # Blocks can be exchanged only if they are of one size.
    grids = [
        blocks_of(one.window, min(round(_BLOCKS * one.window.area / smaller), 2000)) for one in maps
    ]
    first, second = (
        scorer.parts(one, grid, stage(progress, 0, 0.5)) for one, grid in zip(maps, grids)
    )
    left_out = () if _cut_alike(*maps) else OF_CUT_TRACES
    if left_out:
        unlike = "The two windows cut traces so differently that these are left out"
        warnings = (f"{unlike}: {listed(left_out)}.", *warnings)
    pooled = {
        name: (
            np.vstack([first[name][0], second[name][0]]),
            np.vstack([first[name][1], second[name][1]]),
        )
        for name in first
        if name not in left_out
    }
    is_first, rng = np.repeat([1.0, 0.0], [len(grid) for grid in grids]), generator(seed)
    dealt = np.array([is_first, *(rng.permutation(is_first) for _ in range(simulations))])
    ours, theirs = values_of(pooled, dealt), values_of(pooled, 1.0 - dealt)
    stacks = {name: theirs[name][0] + ours[name] - theirs[name] for name in pooled}
    curves = {
        name: replace(curve, expected=theirs[name][0])
        for name, curve in scorer.curves(stacks, stage(progress, 0.5, 0.5)).items()
    }
    wholes = scorer.stacks([scorer.of_whole(one, stage(progress, 0.5, 1)) for one in maps])
    for name, stack in wholes.items():
        if name not in curves and scorer.is_reported(name, stack):
            curves[name] = scorer.curve(name, stack)
    measures = {name: scorer.measures[name] for name in curves}
    titled = {"The map": network, "The second map": other}
    return Comparison(curves, "the second map", simulations, warnings, measures, maps=titled)


def _scorer(
    measures: MapMeasures, others: Sequence[Network], *, are_maps: bool = False
) -> tuple[Scorer, tuple[str, ...]]:
    """Choose what can be measured alike on the map and the others, and say what that changes."""
    network, warnings, left_out = measures.network, [], []
    theirs = {name for one in others for name in one.sets.names}
    if measures.needs_names and others and theirs.isdisjoint(network.sets.names):
        sets = Sets.from_azimuths("auto", network.traces.azimuth, norm(network.traces.chord))
        measures = MapMeasures(replace(network, sets=sets))
        warnings.append(
            "The other traces do not carry the names of the map's sets, so all are put in sets "
            f"by azimuth: {sets.rule}."
        )
    shapes = np.log(
        [(one.window.area, one.window.rings.length.sum()) for one in (network, *others)]
    )
    if np.abs(shapes - shapes[0]).max() > np.log(_LIKE_WINDOWS):
        left_out = [CONNECTIVITY, PERMEABILITY]
        warnings.append(
            "The windows differ so much in size or shape that the largest cluster, the backbone, "
            "blocks and permeability are left out."
        )
    return Scorer(measures, others if are_maps else (), left_out), tuple(warnings)


def _checked_kinds(fitted: Iterable[str]) -> frozenset[str]:
    kinds = frozenset([fitted] if isinstance(fitted, str) else fitted)
    if unknown := sorted(kinds - set(KINDS)):
        raise FracPatternError(
            f"'{unknown[0]}' is no kind of measure that can be fitted; they are {listed(KINDS)}."
        )
    return kinds


def _require_simulations(simulations: int) -> None:
    check_simulations(simulations)
    if not simulations:
        raise FracPatternError("A comparison needs simulations; 19 is the fewest for a test.")


def _cut_alike(*networks: Network) -> bool:
    """Say whether the windows would cut the same traces about equally often."""
    length = np.mean(np.concatenate([one.traces.length for one in networks]))
    cuts = [length * one.window.rings.length.sum() / np.pi / one.window.area for one in networks]
    return bool(np.ptp(cuts) <= 0.03)
