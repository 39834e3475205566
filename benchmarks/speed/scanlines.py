"""Reconstruction of a scanline, beside recounting K after each move."""

from __future__ import annotations

import sys
from inspect import getmodule

import numpy as np

from fracpattern import core
from fracpattern.core.scanlines.k import local_terms

from ..sources import DATA
from . import peers
from .timing import best_time, heading, require_agreement, row

MOVES, RECOUNTED = 100_000, 2000


def recount(line: core.Scanline, h: np.ndarray, target: np.ndarray) -> None:
    rng = np.random.default_rng(0)
    x, least = line.observed.sample(len(line), rng), np.inf
    for _ in range(RECOUNTED):
        moved = x.copy()
        moved[rng.integers(len(x))] = line.observed.sample(1, rng)[0]
        moved.sort()
        misfit = np.sum(
            (local_terms(core.Scanline(moved, line.observed), h).mean(0) / target - 1) ** 2
        )
        if misfit < least:
            x, least = moved, misfit


def main() -> None:
    heading("Scanline reconstruction", "A recount after each move")
    depths = np.loadtxt(DATA / "well" / "picks.csv", delimiter=",", skiprows=1, usecols=0)
    line = core.Scanline.from_positions(np.sort(depths)[:916])
    # So that every move is made. An earlier commit has the limit in another module.
    reconstruct = core.reconstruct_scanline
    home = sys.modules.get("fracpattern.core.scanlines.search") or getmodule(reconstruct)
    vars(home)["_STAGNATION"] = MOVES
    ours, result = best_time(lambda: reconstruct(line, iterations=MOVES, tolerance=0))
    made = result.realisations[0]
    recounted = local_terms(made.line, result.scales).mean(axis=0)
    require_agreement("The updated and the recounted K", np.abs(made.k / recounted - 1).max(), 1e-9)
    theirs = None
    if peers.are_wanted():
        seconds, _ = best_time(lambda: recount(line, result.scales, result.target))
        theirs = seconds * MOVES / RECOUNTED
    work = f"{made.history[-1, 0]:,.0f} moves, 916 fractures (recount scaled from {RECOUNTED:,})"
    row(work, ours, theirs)
