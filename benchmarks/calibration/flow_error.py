"""The sampling error that the report on permeability states, beside the scatter of many maps."""

from __future__ import annotations

import numpy as np

from fracpattern import core
from fracpattern.core.base.progress import silent
from fracpattern.core.flow.sample_size import sample_sizes

from ..markdown import percent, print_head, print_row
from .flow_direction import MAPS

_KINDS = ("dense", "barely joined", "a few long traces", "power-law lengths", "in clumps")


def stated_and_true_error(results: list[core.Permeability]) -> tuple[float, float]:
    """Return the root of the mean square of what is stated, and the relative standard deviation."""
    sizes = [found for one in results if (found := sample_sizes(one, silent))]
    means, errors = np.array([(one.mean[0], one.error) for one in sizes]).T
    return float(np.sqrt(np.mean(errors**2))), float(means.std(ddof=1) / means.mean())


def main(runs: str | int = 60) -> None:
    print_head(f"Random map, {runs} runs", "Stated error", "Scatter")
    for number, kind in enumerate(_KINDS):
        draw, window, _ = MAPS[f"Random, {kind}"]
        maps = (draw(np.random.default_rng([16, number, run])) for run in range(int(runs)))
        networks = (core.Network.from_lines(one, window, sets="none") for one in maps)
        stated, true = stated_and_true_error([core.permeability(one) for one in networks])
        print_row(kind.capitalize(), percent(stated), percent(true))
