"""Steady flow in a network of links, as the pressures that dissipate least.

The pressure is a uniform gradient plus a disturbance, which is zero wherever it is fixed.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.sparse import csr_matrix, diags
from scipy.sparse.linalg import splu

from ..base.arrays import Bools, Floats, Ints
from ..base.progress import Progress, silent

#: The widest range of conductances that a factorisation in double precision resolves.
_CONTRAST = 1e12
_MOST_REFINEMENTS = 12


def differences(ends: Ints, count: int) -> Any:
    """Return the sparse operator that takes values at nodes to their rises along links."""
    signs = np.tile([-1.0, 1.0], len(ends))
    return csr_matrix((signs, ends.ravel(), 2 * np.arange(len(ends) + 1)), (len(ends), count))


def settle(
    links: Any, conductance: Floats, imposed: Floats, is_free: Bools, progress: Progress = silent
) -> tuple[Floats, Floats, Floats]:
    """Return the disturbance at the nodes, and the drop of pressure and the flow in each link.

    `imposed` is the drop that the gradient alone would give, with a column for each gradient.
    Every free node must be linked to a fixed one.
    """
    disturbance = np.zeros((len(is_free), imposed.shape[1]))
    if not is_free.any():
        return disturbance, imposed, conductance[:, None] * imposed
    links, top = links[:, np.flatnonzero(is_free)], conductance.max()
    while True:
        # Beyond the contrast, either the weakest links carry nothing or the strongest resist
        # nothing. The first is tried first, and the range is lowered until it holds.
        held = np.clip(conductance, top / _CONTRAST, top)
        disturbance[is_free], drop = _refined(links, held / top, imposed, progress)
        spent = held * (drop**2).sum(axis=1)
        if spent[held > conductance].sum() <= 1e-4 * spent.sum():
            return disturbance, drop, held[:, None] * drop
        top /= 100


def _refined(
    links: Any, weight: Floats, imposed: Floats, progress: Progress
) -> tuple[Floats, Floats]:
    gather = (diags(weight) @ links).T.tocsr()
    progress(0.1)
    factors = splu(
        (gather @ links).tocsc(),
        permc_spec="MMD_AT_PLUS_A",
        diag_pivot_thresh=0,
        # Networks fill in so little that wide panels only cost time.
        relax=1,
        panel_size=2,
        options={"SymmetricMode": True},
    )
    progress(0.8)
    disturbance, drop = np.zeros((links.shape[1], imposed.shape[1])), imposed.copy()
    imbalance = gather @ drop
    for _ in range(_MOST_REFINEMENTS):
        # The drops are corrected themselves: in a wide fracture they are too small to be found
        # as differences of pressures.
        step = factors.solve(imbalance)
        disturbance += step
        drop -= links @ step
        imbalance = gather @ drop
        if np.abs(imbalance).max() <= 1e-12 * np.abs(weight[:, None] * drop).max():
            break
    return disturbance, drop
