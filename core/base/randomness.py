"""Random numbers that depend on the seed alone."""

from __future__ import annotations

import numpy as np

from .errors import FracPatternError

MOST_SIMULATIONS = 9999


def generator(seed: int, *stream: int) -> np.random.Generator:
    """Return an independent generator for each stream, whichever thread asks and when."""
    if not isinstance(seed, (int, np.integer)) or seed < 0:
        raise FracPatternError("The seed must be a whole number, zero or more.")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))


def generator_of(seed: int | np.random.Generator) -> np.random.Generator:
    return seed if isinstance(seed, np.random.Generator) else generator(seed)


def check_simulations(simulations: int) -> None:
    if not 0 <= simulations <= MOST_SIMULATIONS:
        raise FracPatternError(f"The number of simulations must be 0 to {MOST_SIMULATIONS:,}.")


def check_work(simulations: int, each: float, most: float, what: str) -> None:
    """Refuse simulations that take `each` of `what`, if together they would take over `most`."""
    if simulations * each > most:
        raise FracPatternError(
            f"These simulations would take about {simulations * each:.1e} {what}, and the limit is "
            f"{most:.0e}, so ask for at most {int(most // each):,} simulations."
        )
