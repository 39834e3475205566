"""How often the sets of known poles are found, and how often the cone covers the true mean."""

from __future__ import annotations

from functools import partial
from typing import Callable

import numpy as np

from fracpattern import core
from fracpattern.core.base.arrays import Floats
from fracpattern.core.poles.axes import angles_between
from fracpattern.core.scanlines.orientation import poles

from ..markdown import print_head, print_row
from ..parts import chosen
from .known_poles import MARBLE, Law, known_poles

RUNS, CONE_RUNS = 50, 400
VERTICAL, INCLINED = core.hole_directions([0, 120], [0, 35])
UNIFORM: Law = (0, 0, 0, 1)
FOUR: list[Law] = [(10, 200, 30, 1), (85, 10, 25, 1), (80, 100, 25, 1), (50, 235, 30, 1)]
#: The laws, the hole, and whether its direction is given.
CASES: dict[str, tuple[list[Law], Floats | None, bool]] = {
    "Uniform poles": ([UNIFORM], None, False),
    "Uniform poles, in a hole": ([UNIFORM], INCLINED, True),
    "Uniform poles, in a hole that is not declared": ([UNIFORM], INCLINED, False),
    "One set, kappa 10": ([(50, 60, 10, 1)], None, False),
    "One vertical set, kappa 20": ([(90, 30, 20, 1)], None, False),
    "The same, in a vertical hole": ([(90, 30, 20, 1)], VERTICAL, True),
    "One set, half of the poles uniform, in a hole": ([(50, 60, 30, 1), UNIFORM], INCLINED, True),
    "Two steep sets 40° apart, kappa 30": ([(88, 0, 30, 1), (88, 220, 30, 1)], None, False),
    "Two sets 30° apart, kappa 30": ([(30, 90, 30, 1), (60, 90, 30, 1)], None, False),
    "The marble's three sets, kappa 40, in a vertical hole": (MARBLE, VERTICAL, True),
    "The same, a quarter uniform": ([*MARBLE, UNIFORM], VERTICAL, True),
    "Four sets, kappa 25 to 30, a fifth uniform": ([*FOUR, UNIFORM], None, False),
    "The same, in an inclined hole": ([*FOUR, UNIFORM], INCLINED, True),
}


def is_found(name: str, count: int, seed: int) -> bool:
    """The number of sets is right, and a mean lies within 10° of each true one."""
    laws, hole, is_declared = CASES[name]
    normals, _ = known_poles(np.random.default_rng(seed), laws, count, hole)
    means = core.pole_sets(normals, directions=hole if is_declared else None).means
    truth = [poles(law[0], law[1])[0] for law in laws if law[2]]
    return len(means) == len(truth) and all(
        min(angles_between(mean.pole, pole) for mean in means) < 10 for pole in truth
    )


def is_one_oval(count: int, seed: int) -> bool:
    """Real sets are seldom round: this one scatters by 7° in dip and by 20° in direction."""
    rng = np.random.default_rng(seed)
    normals = poles(rng.normal(75, 7, count), rng.normal(100, 20, count))
    return len(core.pole_sets(normals).means) == 1


def covers(dip: float, count: int, seed: int) -> tuple[bool, bool]:
    """In a vertical hole: does the cone cover the mean, and would it without the shift?"""
    normals, _ = known_poles(np.random.default_rng(seed), [(dip, 70, 20, 1)], count, VERTICAL)
    sets = core.pole_sets(normals, directions=VERTICAL, labels=["one"] * count)
    miss = float(angles_between(sets.means[0].pole, poles(dip, 70)[0]))
    return miss <= sets.means[0].cone, miss <= core.mean_pole(normals, sets.weights).cone


def sets() -> None:
    print_head(f"Found, of {RUNS}", "50 poles", "200", "1,000")
    trials: dict[str, Callable[[int, int], bool]] = {
        name: partial(is_found, name) for name in CASES
    }
    for name, trial in {**trials, "One oval set, 7° by 20°": is_one_oval}.items():
        print_row(name, *(sum(trial(n, seed) for seed in range(RUNS)) for n in (50, 200, 1000)))


def cones() -> None:
    print_head("Dip", "Covered in % (without the shift): 15 poles", "100", "1,000")
    for dip in (0, 45, 65, 80, 90):
        shares = [
            100 * np.mean([covers(dip, n, seed) for seed in range(CONE_RUNS)], axis=0)
            for n in (15, 100, 1000)
        ]
        print_row(f"{dip}°", *(f"{a:.0f} ({b:.0f})" for a, b in shares))


def main(*only: str) -> None:
    tables = {"sets": sets, "cones": cones}
    for name in chosen(tables, only):
        tables[name]()
