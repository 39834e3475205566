"""Give traces random positions at which they abut and cross about as they did.

Lines are placed in rounds, roughly from long to short. Each takes the best of some random places:
one where the ends that abutted do so again, and where it crosses as many of the placed lines as it
did on the map. A line that finds no good place waits for the next round, and is then less choosy.
"""

from __future__ import annotations

import numpy as np
from scipy.ndimage import gaussian_filter

from ..base.arrays import Bools, Floats, Ints, batches, rows, run_starts, sums
from ..base.progress import Progress, stage
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.window import Window
from .movables import FREE, Movables
from .placements import Placer, Places

#: Each of the first rounds brings in an equal share of the length. The others are for stragglers.
_FIRST_ROUNDS, _ROUNDS = 10, 14
#: How much the order departs from that of length, as the standard deviation of its logarithm.
_DISORDER = 0.5
#: The tries for each line, and the most that the few lines of an early round get.
_TRIES, _MOST_TRIES = 16, 100
#: Counted in wrong crossings: sliding by a whole length, a loose end, and one line too many nearby.
_SLIDE, _LOOSE, _CROWDING = 2.0, 0.9, 0.8
#: The misfit that a line accepts, and how that grows with each round that it has waited.
_GOOD, _PATIENCE = 0.6, 0.5


def abutting_lines(
    movables: Movables, window: Window, rng: np.random.Generator, progress: Progress
) -> Lines:
    layout, length = _Layout(movables, window, rng), movables.lines.length
    order = np.argsort(-length * rng.lognormal(0, _DISORDER, len(length)))
    first_round = (_FIRST_ROUNDS * (np.cumsum(length[order]) - length[order])) // length.sum()
    for number in range(_ROUNDS):
        waits = (first_round <= number) & ~layout.is_placed[order]
        if waits.any():
            share = stage(progress, number / _ROUNDS, (number + 1) / _ROUNDS)
            layout.play(order[waits], number - first_round[waits], number == _ROUNDS - 1, share)
    layout.placer.lengthen(*np.nonzero(layout.is_loose))
    return movables.as_traces(layout.placer.xy)


class _Layout:
    def __init__(self, movables: Movables, window: Window, rng: np.random.Generator) -> None:
        self._movables, self._rng, count = movables, rng, len(movables.lines)
        self.placer = Placer(movables, window)
        self.is_placed = np.zeros(count, dtype=bool)
        self.is_loose = np.zeros((count, 2), dtype=bool)
        self._crossings = 0
        self._half_chord = (movables.lines.last - movables.lines.first) / 2
        self._raster = Raster(window, 0.4 * self.placer.spacing)
        self._random = self._raster.totals(window.sample(count, rng), np.ones(count))
        self._centres = np.zeros_like(self._random)

    def play(self, waiting: Ints, waited: Floats, is_last: bool, progress: Progress) -> None:
        """Place those of the waiting lines that find a good place."""
        limit = np.full(len(self.is_placed), np.inf)
        if self.is_placed.any() and not is_last:
            limit[waiting] = _GOOD + _PATIENCE * waited
        wanted, crowding = self._wanted_crossings(waiting), self._crowding()
        tries, found = self._tries(waiting, waited), []
        for some in batches(tries * self._movables.lines.counts[waiting], 2**17):
            progress(some.start / len(waiting))
            places = self.placer.offer(np.repeat(waiting[some], tries[some]), self._rng)
            misfit = self._misfit(places, wanted[places.line])
            crowded = crowding.take(self._raster.pixel_of(self._centre(places)))
            order = np.lexsort((misfit + _CROWDING * crowded, places.line))
            best = order[run_starts(places.line[order])]
            found.append(places.take(best[misfit[best] <= limit[places.line[best]]]))
        chosen = Places(*map(np.concatenate, zip(*found)))
        if len(chosen.line):
            self._settle(chosen, is_last)

    def _tries(self, waiting: Ints, waited: Floats) -> Ints:
        few = min(_TRIES * len(self.is_placed) / _FIRST_ROUNDS / len(waiting), _MOST_TRIES)
        held_ends = (rows(self._movables.ends, waiting) != FREE).sum(axis=1)
        tries = np.maximum(_TRIES * 1.5 ** np.minimum(waited, 4), few) * 2.0 ** (held_ends - 1)
        return tries.astype(np.intp)

    def _mapped_crossings(self, among: Bools) -> int:
        return int(np.count_nonzero(among[self._movables.crossings].all(axis=1)))

    def _wanted_crossings(self, waiting: Ints) -> Floats:
        """Count each line's crossings with the placed ones on the map, less past errors."""
        (first, second), placed = self._movables.crossings.T, self.is_placed
        wanted = sums(first, placed[second], len(placed)) + sums(second, placed[first], len(placed))
        surplus = self._crossings - self._mapped_crossings(placed)
        able = waiting[wanted[waiting] > 0 if surplus > 0 else wanted[waiting] < 2]
        wanted[self._rng.permutation(able)[: abs(surplus)]] -= np.sign(surplus)
        return wanted

    def _crowding(self) -> Floats:
        """Return how many more centres lie about each pixel than a random pattern has there.

        Lines that seek hosts would otherwise heap up where others are, and leave holes.
        """
        excess = self._centres - self.is_placed.mean() * self._random
        return gaussian_filter(excess, 2) * (self.placer.spacing / self._raster.side) ** 2

    def _centre(self, places: Places) -> Floats:
        return places.anchor + rows(self._half_chord, places.line)

    def _misfit(self, places: Places, wanted: Floats) -> Floats:
        return (
            np.abs(places.crossed - wanted) / np.maximum(wanted / 5, 1)
            + _SLIDE * np.abs(places.slide) / self._movables.lines.length[places.line]
            + _LOOSE * places.is_loose[:, 1]
        )

    def _settle(self, chosen: Places, is_last: bool) -> None:
        """Take the places, but for those that would cross each other more than the map allows."""
        i, j = self.placer.crossings_among(chosen)
        keep, after = np.ones(len(chosen.line), dtype=bool), self.is_placed.copy()
        after[chosen.line] = True
        spare = self._mapped_crossings(after) - self._crossings - chosen.crossed.sum()
        if not is_last:
            length = self._movables.lines.length[chosen.line]
            shorter = np.where(length[i] < length[j], i, j)
            keep[self._rng.permutation(shorter)[max(spare, 0) :]] = False
        chosen = chosen.take(keep)
        self.placer.take(chosen)
        self.is_placed[chosen.line], self.is_loose[chosen.line] = True, chosen.is_loose
        self._crossings += int(chosen.crossed.sum()) + np.count_nonzero(keep[i] & keep[j])
        self._centres += self._raster.totals(self._centre(chosen), np.ones(len(chosen.line)))
