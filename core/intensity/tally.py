"""What a network has in each of some cells. Everything in a tally can be added up."""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Callable

import numpy as np

from ..base.arrays import Floats, Ints, rows, sums
from ..network.network import Network

#: Given points, returns (point, cell) for each cell that holds each point.
Locate = Callable[[Floats], tuple[Ints, Ints]]


@dataclass(frozen=True, eq=False)
class Tally:
    """Arrays have a row for each cell. Sets are columns, with the unassigned last."""

    #: The part of the cell that was mapped.
    area: Floats
    length: Floats
    southern_ends: Floats
    #: I, Y, X and E.
    nodes: Floats

    @classmethod
    def count(cls, network: Network, area: Floats, length: Floats, locate: Locate) -> Tally:
        traces, nodes = network.traces, network.nodes
        inside = traces.southern_end_inside
        end, cell = locate(rows(traces.southern_end, inside))
        ends = by_set(network, cell, traces.sets.index[inside][end], np.ones(len(cell)), len(area))
        node, cell = locate(nodes.xy)
        counts = [sums(cell, nodes.kind[node] == kind, len(area)) for kind in "IYXE"]
        return cls(area, length, ends, np.column_stack(counts))

    def combined(self, weights: Floats) -> Tally:
        """Return sums of cells: one for each row of weights."""
        return Tally(
            *(np.einsum("kc,c...->k...", weights, getattr(self, f.name)) for f in fields(self))
        )

    def figures(self) -> dict[str, Floats]:
        """Return the statistics of each cell, by their field names; NaN where undefined."""
        length, (i, y, x, e) = self.length.sum(axis=1), self.nodes.T
        traces, branches, p21 = (i + y) / 2, (i + 3 * y + 4 * x) / 2, ratio(length, self.area)
        return {
            "area": self.area,
            "total_len": length,
            "p20": ratio(self.southern_ends.sum(axis=1), self.area),
            "p21": p21,
            "p22": p21 * ratio(length, traces),
            "b22": p21 * ratio(length, branches),
            "p20_nodes": ratio(traces, self.area),
            "b20": ratio(branches, self.area),
            "n_i": i,
            "n_y": y,
            "n_x": x,
            "n_e": e,
            "p_i": ratio(i, i + y + x),
            "p_y": ratio(y, i + y + x),
            "p_x": ratio(x, i + y + x),
            "c_trace": ratio(2 * (y + x), traces),
            "c_branch": ratio(3 * y + 4 * x, branches),
            "c_freq": ratio(y + x, self.area),
        }


def by_set(network: Network, cell: Ints, member: Ints, values: Floats, cells: int) -> Floats:
    columns = len(network.sets.names) + 1
    return sums(cell * columns + member % columns, values, cells * columns).reshape(cells, columns)


def length_by_set(network: Network, branch: Ints, cell: Ints, drawn: Floats, cells: int) -> Floats:
    """Add up pieces of branches. Snapping moved their ends, so they are scaled to true length."""
    branches = network.branches
    scale = branches.length / np.maximum(branches.lines.length, 1e-300)
    return by_set(network, cell, branches.sets.index[branch], drawn * scale[branch], cells)


def ratio(numerator: Floats, denominator: Floats) -> Floats:
    return numerator / np.where(denominator > 0, denominator, np.nan)
