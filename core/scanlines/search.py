"""The search that moves fractures until their K is the target's."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.progress import Progress
from .moves import MovingK
from .scanline import Scanline
from .stretches import Stretches

_BATCH = 64
#: The search gives up after so many moves in a row that did not help.
_STAGNATION = 30_000


@dataclass(frozen=True, eq=False)
class Realisation:
    line: Scanline
    #: Which of its fractures are observed ones, which never move.
    is_observed: Bools
    #: Of the simulated fractures alone; NaN if they are too few to fit.
    k: Floats
    #: The moves tried so far, and the misfit then.
    history: Floats
    #: `misfit`, `iterations` or `stagnation`.
    stopped_by: str
    #: The line at the start, and after some of the moves.
    snapshots: dict[int, Scanline]

    @property
    def misfit(self) -> float:
        return float(self.history[-1, 1])


@dataclass(frozen=True, eq=False)
class Search:
    name: str
    whole: Stretches
    free: Stretches
    fixed: Floats
    moving: Floats
    h: Floats
    target: Floats
    cost: Floats

    def line(self) -> Scanline:
        return Scanline(np.sort(np.concatenate([self.fixed, self.moving])), self.whole, self.name)

    def misfit(self, k: Floats) -> Floats:
        return np.sqrt((k - self.target) ** 2 @ self.cost)

    def run(
        self, iterations: int, tolerance: float, rng: np.random.Generator, progress: Progress
    ) -> Realisation:
        snapshots, moving = {0: self.line()}, self.moving
        if len(moving) < 3:
            return self._result(
                np.full(len(self.h), np.nan), [(0, np.nan)], "stagnation", snapshots
            )
        state = MovingK(Scanline(np.sort(moving), self.free), self.h)
        history = [(0, float(self.misfit(state.k)))]
        tried, next_snapshot = 0, 1000
        while True:
            misfit = history[-1][1]
            stops = {
                "misfit": misfit <= tolerance,
                "iterations": tried >= iterations,
                "stagnation": tried - history[-1][0] >= _STAGNATION,
            }
            if any(stops.values()):
                break
            progress(tried / iterations)
            which, new = self._proposals(min(_BATCH, iterations - tried), state.positions, rng)
            # Most moves fail, so a batch is screened at once. Those that pass are judged in turn.
            hopeful = self.misfit(state.k + state.changes(moving[which], new)) < misfit
            for move in np.flatnonzero(hopeful).tolist():
                old = moving[which[move]]
                change = state.changes(np.array([old]), new[move : move + 1])[0]
                if (after := float(self.misfit(state.k + change))) < history[-1][1]:
                    state.move(old, new[move], change)
                    moving[which[move]] = new[move]
                    history.append((tried + move + 1, after))
            tried += len(which)
            if tried >= next_snapshot:
                snapshots[tried], next_snapshot = self.line(), 10 * next_snapshot
        reason = next(reason for reason, holds in stops.items() if holds)
        return self._result(state.k, [*history, (tried, history[-1][1])], reason, snapshots)

    def _result(
        self,
        k: Floats,
        history: Sequence[tuple[int, float]],
        reason: str,
        snapshots: dict[int, Scanline],
    ) -> Realisation:
        order = np.argsort(np.concatenate([self.fixed, self.moving]), kind="stable")
        return Realisation(
            self.line(), order < len(self.fixed), k, np.array(history), reason, snapshots
        )

    def _proposals(
        self, count: int, positions: Floats, rng: np.random.Generator
    ) -> tuple[np.ndarray, Floats]:
        """Propose anywhere, beside another fracture, or nearby. Short scales need the last two."""
        which, kind = rng.integers(len(self.moving), size=count), rng.integers(3, size=count)
        anchor = np.where(kind == 1, rng.choice(positions, count), self.moving[which])
        near = anchor + rng.choice(self.h, count) * rng.uniform(-1, 1, count)
        anywhere = self.free.at_length(rng.random(count) * self.free.length)
        return which, np.where((kind > 0) & self.free.contains(near), near, anywhere)
