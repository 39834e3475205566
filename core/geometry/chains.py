"""Choose which ends to link, and put the linked pieces into order."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.arrays import Bools, Ints, run_ends, run_starts
from .graphs import components
from .lines import Lines


@dataclass(frozen=True, eq=False)
class Chains:
    """Pieces in order, chain after chain. Piece k has the ends 2k and 2k + 1."""

    piece: Ints
    reverse: Bools
    opens_chain: Bools

    @classmethod
    def link(cls, count: int, first: Ints, second: Ints) -> Chains:
        """Chain `count` pieces, given the pairs of ends that are joined. A ring is opened."""
        label = components(count, first // 2, second // 2)
        link_label = label[first // 2]
        is_ring = np.bincount(link_label, minlength=count) == np.bincount(label, minlength=count)
        in_ring = np.flatnonzero(is_ring[link_label])
        opened = in_ring[np.unique(link_label[in_ring], return_index=True)[1]]
        first, second = np.delete(first, opened), np.delete(second, opened)

        # Leaving through each end, find the chain's last end by doubling the stride.
        ends = np.arange(2 * count)
        ahead, steps = ends.copy(), np.zeros(2 * count, dtype=np.intp)
        ahead[first], ahead[second] = second ^ 1, first ^ 1
        moving = np.concatenate([first, second])
        steps[moving] = 1
        while len(moving):
            steps[moving] += steps[ahead[moving]]
            ahead[moving] = ahead[ahead[moving]]
            moving = moving[steps[ahead[moving]] > 0]

        reverse = ahead[1::2] < ahead[::2]
        backwards = ends[::2] + reverse
        head = ahead[backwards]
        size = np.bincount(head, minlength=2 * count)
        piece = np.empty(count, dtype=np.intp)
        piece[(np.cumsum(size) - size)[head] + steps[backwards]] = np.arange(count)
        return cls(piece, reverse[piece], run_starts(head[piece]))

    def joined(self, lines: Lines) -> Lines:
        """Return one line for each chain, given the pieces."""
        return lines.take(self.piece, reverse=self.reverse).joined(self.opens_chain)

    @property
    def chain(self) -> Ints:
        """The chain at each place in the order."""
        return np.cumsum(self.opens_chain) - 1

    @property
    def outer_ends(self) -> Ints:
        """The piece ends at which each chain starts and stops, as an (n, 2) array."""
        entry = 2 * self.piece + self.reverse
        return np.column_stack([entry[self.opens_chain], entry[run_ends(self.opens_chain)] ^ 1])


def best_pairs(first: Ints, second: Ints, ends: int) -> tuple[Ints, Ints]:
    """Take pairs, which come best first, so that no end is used twice."""
    taken, used = [np.empty((2, 0), dtype=np.intp)], np.zeros(ends, dtype=bool)
    while len(first):
        both = np.column_stack([first, second]).ravel()
        order = np.argsort(both, kind="stable")
        is_best = np.bincount(order[run_starts(both[order])] // 2, minlength=len(first)) == 2
        taken.append(np.array([first[is_best], second[is_best]]))
        used[taken[-1]] = True
        free = ~used[first] & ~used[second]
        first, second = first[free], second[free]
    first, second = np.hstack(taken)
    return first, second
