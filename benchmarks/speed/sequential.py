"""The sequential process, beside the paper's literal algorithm."""

from __future__ import annotations

from functools import partial

import numpy as np

from fracpattern import core

from ..sources import from_tests
from .timing import best_time, heading, peak_memory, row

SEQUENCES, SAMPLED = 1000, 5


def main() -> None:
    heading("Sequential process", "The literal algorithm")
    one_sequence = from_tests("literal_process").one_sequence
    box = core.Density.over([0] * 3, [90] * 3)
    model = core.DiscModel(box, rule=core.Sequential(SEQUENCES, 100, 100), p30=10_000 / box.volume)
    with peak_memory() as memory:
        ours, discs = best_time(lambda: core.simulate_discs(model))
    # A sequence's cost grows evenly with the fractures placed, so evenly spread ones stand for all.
    theirs = 0.0
    for placed in ((np.arange(SAMPLED) + 0.5) / SAMPLED * len(discs)).astype(int):
        state = discs.centre[:placed], discs.size[:placed] / 2, discs.normal[:placed]
        theirs += best_time(
            partial(one_sequence, model, *state, np.random.default_rng(0)), budget=0.1
        )[0]
    work = f"10,000 fractures, 1,000 sequences, {memory[0]} (literal scaled from {SAMPLED})"
    row(work, ours, theirs * SEQUENCES / SAMPLED)
