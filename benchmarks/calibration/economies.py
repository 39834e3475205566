"""What the economies of `analyse` do to the false alarms and the power of its curves."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from fracpattern import core
from fracpattern.core.analysis.curves import subjects_of
from fracpattern.core.base.progress import silent

from ..markdown import print_head, print_row
from ..parts import chosen
from .false_alarms import WINDOW

_RANDOM = core.TraceModel.simple(WINDOW.area, p20=0.25, lengths=[3.0, 3.0], azimuths=[0, 90])
_CLUSTERED = replace(_RANDOM, placement=core.Clustered(1.0, 0.8))
#: The model, whether to economise, and the number of maps.
CASES = {
    "Random": (_RANDOM, True, 400),
    "Faintly clustered": (_CLUSTERED, True, 60),
    "Faintly clustered, with no economies": (_CLUSTERED, False, 60),
}


def _study(model: core.TraceModel, thrifty: bool, seed: int) -> core.Study:
    traces = core.simulate_traces(WINDOW, model, seed=seed)
    network = core.Network.from_lines(traces.lines, WINDOW, tolerance=1e-6, sets=traces.set)
    subjects = subjects_of(network, list(network.sets.names), {}, seed, silent)[0]
    return core.study(subjects, seed=seed, thrifty=thrifty)


def main(*only: str) -> None:
    print_head("Maps", "Count", "p ≤ 0.05", "p ≤ 0.01", "Mean number of simulations")
    for name in chosen(CASES, only):
        model, thrifty, count = CASES[name]
        studies = (_study(model, thrifty, seed) for seed in range(count))
        p_values, made = np.array([(s.p_value, s.parts[0].curves.simulations) for s in studies]).T
        rates = (f"{100 * np.mean(p_values <= level):.1f} %" for level in (0.05, 0.01))
        print_row(name, str(count), *rates, f"{made.mean():.0f}")
