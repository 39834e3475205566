"""Simulate known sets, drill and cut them, and fit: how near it comes, and how often it covers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fracpattern import core
from fracpattern.core.inference.laws import Gamma, Lognormal, PowerLaw
from fracpattern.core.poles.axes import angles_between

from ..markdown import print_head, print_row
from ..parts import chosen

RUNS = 100
SETS = (
    core.FittedSet("A", core.Fisher(80, 90, 30), 1.2, Lognormal(3.0, 0.4)),
    core.FittedSet("B", core.Fisher(70, 200, 20), 0.9, Lognormal(2.2, 0.5)),
    core.FittedSet("C", core.Fisher(30, 320, 40), 1.0, Lognormal(3.5, 0.3)),
)
#: The plunge and azimuth of three holes through the middle of the rock.
HOLES = ((90, 0), (50, 270), (50, 20))


@dataclass(frozen=True)
class Case:
    title: str
    sets: Sequence[core.FittedSet] = SETS
    #: The side of the map and the length of each hole; 0 for none.
    side: float = 40
    depth: float = 120
    is_labelled: bool = False
    holes: Sequence[tuple[float, float]] = HOLES


CASES = (
    Case("Three holes and a map"),
    Case("The same, with the sets given", is_labelled=True),
    Case("Holes alone", side=0),
    Case("One vertical hole", side=0, depth=400, holes=HOLES[:1], is_labelled=True),
    Case(
        "A map alone, of upright sets",
        [
            replace(one, orientation=core.Fisher(90, 90 * k + 20, 30))
            for k, one in enumerate(SETS[:2])
        ],
        depth=0,
    ),
    Case("A map of 12 m and holes of 30 m", side=12, depth=30, is_labelled=True),
    Case(
        "Gamma and power laws of size",
        [
            replace(one, size=size)
            for one, size in zip(SETS, (Gamma(3, 2), PowerLaw(2.8, 1.5, 15), PowerLaw(2, 1, 10)))
        ],
    ),
)


def observed(case: Case, seed: int) -> tuple[list[core.HoleLog], list[core.Outcrop]]:
    """Each hole and the map get a box of their own, wide enough to have no edge effect."""
    model, rng, margin = core.FittedDiscs(case.sets), np.random.default_rng(seed), 8.0

    def rock(low: Sequence[float], high: Sequence[float]) -> core.Discs:
        box = core.Density.over(np.subtract(low, margin), np.add(high, margin))
        return core.simulate_discs(model.disc_model(box), seed=rng)

    holes, outcrops = [], []
    for number, (plunge, azimuth) in enumerate(case.holes if case.depth else ()):
        a, b = np.radians([plunge, azimuth])
        end = case.depth * np.array([np.cos(a) * np.sin(b), np.cos(a) * np.cos(b), -np.sin(a)])
        discs = rock(np.minimum(end, 0), np.maximum(end, 0))
        hole = core.borehole(discs, (0, 0, 0), plunge, azimuth, case.depth, str(number + 1))
        holes.append(core.HoleLog.of_borehole(discs, hole, with_sets=case.is_labelled))
    if case.side:
        discs = rock((0, 0, 0), (case.side, case.side, 0))
        cut, window = core.section(discs), core.Window.rectangle(0, 0, case.side, case.side)
        sets = discs.set[cut.disc] if case.is_labelled else "auto"
        network = core.Network.from_lines(cut.lines, window, tolerance=1e-9, sets=sets)
        outcrops.append(core.Outcrop(network, has_given_sets=case.is_labelled))
    return holes, outcrops


def figures(case: Case, seed: int) -> Iterator[tuple[str, float]]:
    fit = core.fit_discs(*observed(case, seed))
    found = [one for one in fit.model.sets if one.orientation]
    yield "Right number of sets", len(found) == len(case.sets)
    for true in case.sets:
        law: core.Fisher = true.orientation  # type: ignore[assignment]
        misses = [angles_between(law.pole, one.orientation.pole) for one in found]  # type: ignore[union-attr]
        one, miss = found[int(np.argmin(misses))], float(min(misses))
        yield "Pole within 3°", miss < 3
        yield "Pole: covered", miss < one.cone if np.isfinite(one.cone) else np.nan
        kappa = one.orientation.kappa  # type: ignore[union-attr]
        for name, key, value, truth, limit in (
            ("P32", "p32", one.p32, true.p32, 10),
            ("Kappa", "kappa", kappa, law.kappa, 0),
            ("Size", "size", one.mean_size, true.mean_size, 20),
        ):
            low, high = one.interval(key)
            yield f"{name} over the true one", value / truth
            if limit and np.isfinite(value):
                yield f"{name} within {limit} %", abs(value / truth - 1) < limit / 100
            yield f"{name}: covered", low < truth < high if np.isfinite(low) else np.nan
    if seed % 2 == 0:
        yield "The check objects", core.check_discs(fit, simulations=39, seed=seed).p_value <= 0.05


def main(*only: str) -> None:
    cases = {case.title: case for case in CASES}
    for title in chosen(cases, only):
        values: dict[str, list[float]] = {}
        for seed in range(RUNS):
            for name, value in figures(cases[title], seed):
                values.setdefault(name, []).append(value)
        print_head(f"{title}, over {RUNS} networks", "Mean")
        for name, some in values.items():
            if np.isfinite(some).any():
                print_row(name, f"{np.nanmean(some):.3f}")
