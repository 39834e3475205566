"""Which laws of a mixture make one set. An oval or lopsided set takes several to describe."""

from __future__ import annotations

from itertools import combinations

import numpy as np

from ..base.arrays import Floats, Ints
from .axes import axes_about, unit_vectors
from .mixture import Mixture

#: Uniform poles that a hole has sampled look like a set with a kappa of 3 to 4.
LEAST_KAPPA = 5.0
#: Two laws are one set unless the density between them falls below this share of the lower peak,
_SADDLE = 0.8
#: and each further hump raises the log-likelihood of their poles by this much, over one oval.
_LEAST_GAIN = 7.0
#: Sets that lie further apart, in degrees, are no oval.
_LONGEST_OVAL = 90.0
_LEAST_VARIANCE = 1e-5


def assigned(mixture: Mixture, group: Ints, axes: Floats) -> Ints:
    """Give each axis to the group of laws that most likely made it; -1 is the background."""
    group = np.append(group, -1)
    kinds = np.unique(group)
    return kinds[(mixture.densities(axes) @ (group[:, None] == kinds)).argmax(axis=1)]


def peaks(mixture: Mixture, axes: Floats) -> Ints:
    """Return the group of each law; -1 for those so broad that they are background."""
    group = _hills(mixture)
    while True:
        member = assigned(mixture, group, axes)
        parts = {kind: axes[member == kind] for kind in np.unique(member[member >= 0]).tolist()}
        gains = {
            some: _gain_of_humps([parts[kind] for kind in some]) / (size - 1)
            for size in (2, 3, 4)
            for some in combinations(parts, size)
        }
        if min(gains.values(), default=np.inf) >= _LEAST_GAIN:
            return group
        merged = min(gains, key=gains.__getitem__)
        group[np.isin(group, merged)] = merged[0]


def _gain_of_humps(parts: list[Floats]) -> float:
    """Compare a normal law for each group of poles with one oval law for them all."""
    means = np.array([np.linalg.eigh(part.T @ part)[1][:, -1] for part in parts])
    middle = np.linalg.eigh(means.T @ means)[1][:, -1]
    if np.abs(means @ middle).min() < np.cos(np.radians(_LONGEST_OVAL / 2)):
        return np.inf
    axes = np.vstack(parts)
    height = axes @ middle
    xy = (
        axes
        @ np.transpose(axes_about(middle))
        * (np.sign(height) / np.sqrt(1 + np.abs(height)))[:, None]
    )
    held = np.repeat(np.eye(len(parts)), [len(part) for part in parts], axis=0)
    return _log_likelihood(xy, held, 15) - _log_likelihood(xy, np.ones((len(xy), 1)), 1)


def _log_likelihood(xy: Floats, held: Floats, steps: int) -> float:
    """Fit normal laws by EM, from the share of each point that each holds."""
    for _ in range(steps):
        count = held.sum(axis=0) + 1e-9
        off = xy - (held.T @ xy / count[:, None])[:, None]
        scatter = (off * held.T[:, :, None]).transpose(0, 2, 1) @ off
        # Drawn towards their common value, so that no hump shrinks onto a few poles.
        common = scatter.sum(axis=0) / len(xy) + _LEAST_VARIANCE * np.eye(2)
        variance = (scatter + 20 * common) / (count + 20)[:, None, None]
        squares = ((off @ np.linalg.inv(variance)) * off).sum(axis=2).T
        density = count / np.sqrt(np.linalg.det(variance)) * np.exp(-squares / 2) + 1e-300
        held = density / density.sum(axis=1, keepdims=True)
    return float(np.log(density.sum(axis=1)).sum())


def _hills(mixture: Mixture) -> Ints:
    """Join each law to the nearest higher one that it reaches without crossing a valley."""
    poles, steps = mixture.poles, np.linspace(0, 1, 41)[:, None]
    height = mixture.densities(poles).sum(axis=1)
    group = np.full(len(poles), -1, np.intp)
    for law in np.argsort(-height):
        if mixture.kappa[law] < LEAST_KAPPA:
            continue
        higher = np.flatnonzero(group >= 0)
        ends = poles[higher] * np.where(poles[higher] @ poles[law] < 0, -1, 1)[:, None]
        saddles = [
            mixture.densities(unit_vectors(poles[law] + steps * (end - poles[law]))).sum(1).min()
            for end in ends
        ]
        joins = np.array(saddles) > _SADDLE * height[law]
        nearest = np.argmax(np.where(joins, ends @ poles[law], -1)) if joins.any() else None
        group[law] = law if nearest is None else group[higher[nearest]]
    return group
