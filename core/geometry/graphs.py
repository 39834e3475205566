"""Find what hangs together."""

from __future__ import annotations

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from ..base.arrays import Ints


def components(count: int, first: Ints, second: Ints, *, directed: bool = False) -> Ints:
    """Label the connected components of a graph given by its edges.

    If it is `directed`, those in which each vertex can be reached from every other.
    """
    graph = coo_matrix((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return connected_components(graph, directed, "strong")[1].astype(np.intp)
