"""The sequential process, beside the paper's literal algorithm."""

from __future__ import annotations

from functools import partial

import numpy as np

from fracpattern import core

from ..sources import from_tests
from . import peers
from .timing import best_time, heading, peak_memory, row

SEQUENCES, SAMPLED = 1000, 5


def literal_time(model: core.DiscModel, discs: core.Discs) -> float:
    """A sequence's cost grows evenly with the fractures placed, so a few spread evenly will do."""
    one_sequence, times = from_tests("literal_process").one_sequence, []
    for placed in ((np.arange(SAMPLED) + 0.5) / SAMPLED * len(discs)).astype(int):
        state = discs.centre[:placed], discs.size[:placed] / 2, discs.normal[:placed]
        work = partial(one_sequence, model, *state, np.random.default_rng(0))
        times.append(best_time(work, budget=0.1)[0])
    return SEQUENCES * float(np.mean(times))


def main() -> None:
    heading("Sequential process", "The literal algorithm")
    box = core.Density.over([0] * 3, [90] * 3)
    model = core.DiscModel(box, rule=core.Sequential(SEQUENCES, 100, 100), p30=10_000 / box.volume)
    with peak_memory() as memory:
        ours, discs = best_time(lambda: core.simulate_discs(model))
    work = f"10,000 fractures, 1,000 sequences, {memory[0]} (literal scaled from {SAMPLED})"
    row(work, ours, literal_time(model, discs) if peers.are_wanted() else None)
