"""Cores whose truth is known, made fracture by fracture without the models under test."""

import numpy as np

from fracpattern.core import CountLog


def zoned_positions(rng, length, rates, mean_lengths, shape=1.0):
    """Return fractures, and the contacts between zones that take turns, the first kind first."""
    turns = int(3 * length / sum(mean_lengths)) + 20
    lengths = rng.exponential(np.tile(mean_lengths, turns))
    contacts = np.append(0, np.cumsum(lengths))
    expected = np.append(0, np.cumsum(lengths * np.tile(rates, turns)))
    steps = np.cumsum(rng.gamma(shape, 1 / shape, int(expected[-1] * 1.2) + 50))
    positions = np.interp(steps, expected, contacts)
    return positions[positions < length], contacts


def counts_of(positions, length):
    return np.histogram(positions, np.arange(length + 1))[0]


def log_of(values):
    """Return a log of one hole, with a value for each metre."""
    return CountLog.from_rows(np.arange(len(values)), np.arange(len(values)) + 1, list(values))


def in_classes(counts):
    return [str(n) if n < 3 else "3-5" if n <= 5 else "6-10" if n <= 10 else ">10" for n in counts]
