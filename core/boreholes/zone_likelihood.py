"""The likelihood of zones along a log, and what the counts say about where they lie."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import Callable, NamedTuple

import numpy as np

from ..base.arrays import Floats, Ints
from .contacts import Contact, Straddling
from .count_log import CountLog
from .count_models import Poisson, StationaryModel
from .hidden_chain import infer
from .zone_model import Zoned


class Hidden(NamedTuple):
    log_likelihood: float
    #: The chance that each interval (last axis) holds each of the model's parts.
    parts: Floats
    #: The chance of each pair of kinds before and after the step to it.
    pairs: Floats


class ZoneLikelihood:
    """Works on the distinct counts and steps, which in most logs are few."""

    def __init__(self, log: CountLog, keep_alive: Callable[[], None] = lambda: None) -> None:
        self._log, self._keep_alive = log, keep_alive
        self._kinds, self._row = log.distinct
        self._chance = lru_cache(64)(lambda law: law.log_chance(*self._kinds))
        # Nothing is known of the top of an interval that opens a run, so it is of one kind.
        self._column = self._row + self._kinds.shape[1] * log.opens_run
        self._steps: dict[bool, tuple[Floats, Ints]] = {}

    def _chances(self, laws: Sequence[StationaryModel | Contact]) -> Floats:
        return np.array([self._chance(law) for law in laws])

    def _indices(self, model: Zoned) -> tuple[Ints, Ints]:
        """Return each interval's place in the two tables."""
        if model.straddles not in self._steps:
            self._steps[model.straddles] = np.unique(model.steps(self._log).round(9), False, True)
        return self._steps[model.straddles][1], self._column if model.straddles else self._row

    def _tables(self, model: Zoned) -> tuple[Floats, Floats]:
        """Return the transitions, and the log-chances of the counts for each pair of kinds."""
        moves = model.chain.transitions(self._steps[model.straddles][0])
        chances = self._chances(model.parts)
        if not model.straddles:
            return moves, chances[None]
        within = Straddling(model.chain, self._kinds[2]).log_chances(chances)
        whole = np.broadcast_to(chances[: len(moves)], within.shape)
        return moves, np.concatenate([within, whole], axis=2)

    def _infer(self, model: Zoned) -> tuple[float, Floats]:
        self._keep_alive()
        step, column = self._indices(model)
        moves, chances = self._tables(model)
        return infer(moves.take(step, axis=2), chances.take(column, axis=2))

    def hidden(self, model: Zoned) -> Hidden:
        value, pairs = self._infer(model)
        parts, log = pairs.sum(axis=0), self._log
        if model.straddles:
            chances = self._chances(model.parts)[:, self._row]
            within = Straddling(model.chain, log.length).parts_given(pairs, chances)
            whole = np.vstack([parts, 0 * within[len(parts) :]])
            parts = np.where(log.opens_run, whole, within)
        return Hidden(value, parts, pairs)

    def value_and_changes(self, model: Zoned, nearby: list[Zoned]) -> tuple[float, list[float]]:
        """A small change in a hidden model does, on average, what it would with known states."""
        (value, pairs), (step, column) = self._infer(model), self._indices(model)
        moves, chances = self._tables(model)
        by_step = _totals(pairs, step, moves.shape[2])
        by_count = _totals(pairs, column, chances.shape[2])
        return value, [
            float((by_step * (new_moves / moves - 1)).sum())
            + float((by_count * _difference(new_chances, chances)).sum())
            for new_moves, new_chances in map(self._tables, nearby)
        ]

    def gains(self, laws: Sequence[StationaryModel], parts: Floats) -> Floats:
        """Return how much better than Poisson's each kind's law suits the intervals that it has."""
        poisson = self._chances([Poisson(law.rate) for law in laws])
        change = _difference(self._chances(laws), poisson)
        return (parts[: len(laws)] * change[:, self._row]).sum(axis=1)


def _totals(pairs: Floats, index: Ints, size: int) -> Floats:
    return np.array([[np.bincount(index, one, size) for one in row] for row in pairs])


def _difference(new: Floats, old: Floats) -> Floats:
    """Subtract log-chances. What is impossible has no weight, so its difference does not matter."""
    return np.subtract(new, old, out=np.zeros(new.shape), where=np.isfinite(new + old))


def shares_of_kinds(model: Zoned, parts: Floats, log: CountLog, *, whole: bool = False) -> Floats:
    """Return how much of each interval is expected to be of each kind.

    One with a contact is shared out by its count. With `whole`, it all goes to the nearer rate.
    """
    rates, frequency = model.rates, log.middle / log.length
    shares = parts[: len(rates)].copy()
    for chance, pair in zip(parts[len(rates) :], zip(*np.tril_indices(len(rates), -1))):
        low, high = sorted(pair, key=rates.__getitem__)
        dense = ((frequency - rates[low]) / (rates[high] - rates[low] + 1e-12)).clip(0, 1)
        dense = frequency**2 > rates[low] * rates[high] if whole else dense
        shares[high] += chance * dense
        shares[low] += chance * (1 - dense)
    return shares
