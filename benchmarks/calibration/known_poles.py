"""Poles whose sets are known, as a hole or a whole rock face shows them."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fracpattern.core.base.arrays import Floats, Ints
from fracpattern.core.poles.axes import axes_about, unit_vectors
from fracpattern.core.scanlines.orientation import poles

#: Dip, dip direction, kappa (0 for uniform poles) and share.
Law = tuple[float, float, float, float]
#: Stavropoulou et al., Table 1. They give no kappa.
MARBLE: list[Law] = [(37, 58, 40, 1), (70, 250, 40, 1), (80, 159, 40, 1)]


def fisher_poles(rng: np.random.Generator, law: Law, count: int) -> Floats:
    dip, direction, kappa, _ = law
    if not kappa:
        return unit_vectors(rng.normal(size=(count, 3)))
    pole = poles(dip, direction)[0]
    cosine = 1 + np.log1p(rng.random(count) * np.expm1(-2 * kappa)) / kappa
    turn, (first, second) = rng.uniform(0, 2 * np.pi, count), axes_about(pole)
    aside = np.outer(np.cos(turn), first) + np.outer(np.sin(turn), second)
    return np.outer(cosine, pole) + np.sqrt(1 - cosine**2)[:, None] * aside


def known_poles(
    rng: np.random.Generator, laws: Sequence[Law], count: int, hole: Floats | None = None
) -> tuple[Floats, Ints]:
    """Return poles and the law of each. A hole meets each in proportion to |n.t|."""
    drawn, shares = count if hole is None else 40 * count, np.array([law[3] for law in laws])
    truth = rng.choice(len(laws), drawn, p=shares / shares.sum())
    normals = np.empty((drawn, 3))
    for k, law in enumerate(laws):
        normals[truth == k] = fisher_poles(rng, law, int((truth == k).sum()))
    met = np.ones(drawn, bool) if hole is None else rng.random(drawn) < np.abs(normals @ hole)
    return normals[met][:count], truth[met][:count]
