"""A Markov chain of zones along a hole, and what the counts say about its hidden states.

Arrays have the states first and the intervals last.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Chain:
    """Zones of exponential length, which look alike whether read up or down the hole."""

    mean_lengths: Floats
    #: How common a contact is between each two kinds: symmetric, with an empty diagonal.
    contacts: Floats

    @cached_property
    def shares(self) -> Floats:
        lengths = self.mean_lengths * self.contacts.sum(axis=1)
        return lengths / lengths.sum()

    @cached_property
    def symmetric_generator(self) -> Floats:
        """The rates of change Q, as D Q / D with D the square roots of the shares."""
        root = np.sqrt(self.mean_lengths * self.contacts.sum(axis=1))
        return self.contacts / np.outer(root, root) - np.diag(1 / self.mean_lengths)

    def transitions(self, steps: Floats) -> Floats:
        """Return the chance of each state (second axis) some way below each one (first axis)."""
        decay, modes = np.linalg.eigh(self.symmetric_generator)
        # The last mode is the steady state, which does not decay.
        decay, modes, root = decay[:-1], modes[:, :-1], np.sqrt(self.shares)
        parts = (modes / root[:, None])[:, None] * (modes * root[:, None])
        change = parts @ np.expm1(-np.abs(decay)[:, None] * steps)
        return np.abs(np.eye(len(root))[..., None] + change)

    def draw(self, steps: Floats, rng: np.random.Generator) -> Ints:
        """Draw a state for each step, of which the first is infinite."""
        limits = self.transitions(steps).cumsum(axis=1)[:, :-1]
        follows = (rng.random(len(steps)) > limits).sum(axis=1)
        # Compose the steps, twice as many each time, until where they started no longer matters.
        reach = 1
        while reach < len(steps) and (follows != follows[0]).any():
            follows[:, reach:] = np.take_along_axis(follows[:, reach:], follows[:, :-reach], axis=0)
            reach *= 2
        return follows[0]


def infer(transitions: Floats, log_chances: Floats) -> tuple[float, Floats]:
    """Return the log-likelihood, and the chance of each pair of states before and after each step.

    The chance of a count may depend on both states. The first step must forget the one before it.
    """
    peak = log_chances.max(axis=(0, 1))
    matrices = transitions * np.exp(log_chances - peak)
    before, after = _messages(matrices)
    forward = before[:, None] * matrices
    pairs = forward * after
    log_likelihood = peak.sum() + np.log(forward.sum(axis=(0, 1))).sum()
    return float(log_likelihood), pairs / pairs.sum(axis=(0, 1))


def _messages(matrices: Floats) -> tuple[Floats, Floats]:
    """Return the scaled products of the matrices before each one, and after it, as vectors.

    Multiplying neighbours halves the problem, so numpy does in a few steps what a loop would.
    """
    size, _, count = matrices.shape
    if count == 1:
        return np.full((size, 1), 1 / size), np.ones((size, 1))
    if count % 2:
        matrices = np.concatenate([matrices, np.eye(size)[..., None]], axis=2)
    first, second = matrices[..., ::2].copy(), matrices[..., 1::2].copy()
    products = np.einsum("ijn,jkn->ikn", first, second)
    before, after = np.empty((2, size, matrices.shape[2]))
    before[:, ::2], after[:, 1::2] = outer = _messages(products / products.sum(axis=(0, 1)))
    before[:, 1::2] = np.einsum("in,ijn->jn", outer[0], first)
    after[:, ::2] = np.einsum("ijn,jn->in", second, outer[1])
    return (before / before.sum(axis=0))[:, :count], (after / after.sum(axis=0))[:, :count]
