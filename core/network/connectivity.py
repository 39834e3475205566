"""Clusters of connected branches, the backbone, and the intact blocks between them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely import wkb
from shapely.geometry import Polygon
from shapely.ops import polygonize
from shapely.prepared import prep

from ..base.arrays import Bools, Floats, Ints, offsets_of, rows, sums
from ..base.progress import Progress, counted_off, silent, stage
from ..geometry.graphs import components
from ..geometry.window import Window, polygons_in
from .network import Network


@dataclass(frozen=True, eq=False)
class Connectivity:
    network: Network
    #: For each branch: its cluster, numbered from 0 by falling length, and whether it is backbone.
    cluster: Ints
    backbone: Bools
    #: For each cluster: its length, and whether it joins west to east, and south to north.
    length: Floats
    spans: Bools
    #: Shapely polygons that branches enclose wholly, and whether unmapped ground lies in each.
    blocks: list[Any]
    block_area: Floats
    block_is_cut: Bools

    @property
    def largest_share(self) -> float:
        return float(self.length[0] / self.length.sum())

    @property
    def backbone_share(self) -> float:
        return float(self.network.branches.length[self.backbone].sum() / self.length.sum())


def connectivity(
    network: Network, *, with_blocks: bool = True, progress: Progress = silent
) -> Connectivity:
    ends, nodes, window = network.topology.end_node, network.nodes, network.window
    label = components(len(nodes), *ends.T)
    length = sums(label[ends[:, 0]], network.branches.length, len(nodes))
    ranked = np.argsort(-length, kind="stable")[: np.count_nonzero(length)]
    cluster_of = np.full(len(nodes), -1)
    cluster_of[ranked] = np.arange(len(ranked))

    # The diagonals of the bounding box divide the outer boundary into four sides.
    outline = Window([Polygon(part.exterior) for part in polygons_in(window.polygon)])
    exits = np.flatnonzero(nodes.kind == "E")
    exits = exits[outline.near_boundary(rows(nodes.xy, exits), 2 * network.tolerance)]
    u, v = (2 * (rows(nodes.xy, exits) - window.low) / (window.high - window.low) - 1).T
    touches = np.zeros((len(ranked), 4), dtype=bool)
    touches[cluster_of[label[exits]], np.where(np.abs(u) >= np.abs(v), u > 0, 2 + (v > 0))] = True

    # Sides meet in an oblique window, so a cluster must also reach halfway across.
    low, high = np.ones((len(ranked), 2)), -np.ones((len(ranked), 2))
    np.minimum.at(low, cluster_of[label[exits]], np.column_stack([u, v]))
    np.maximum.at(high, cluster_of[label[exits]], np.column_stack([u, v]))

    backbone = backbone_of(network, stage(progress, 0, 0.1 if with_blocks else 1))
    blocks = _blocks(network, stage(progress, 0.1, 0.8)) if with_blocks else []
    mapped = prep(window.polygon.buffer(2 * network.tolerance + window.noise))
    is_cut = [not mapped.contains(one) for one in counted_off(blocks, stage(progress, 0.8, 1))]
    return Connectivity(
        network=network,
        cluster=cluster_of[label[ends[:, 0]]],
        backbone=backbone,
        length=length[ranked],
        spans=touches[:, ::2] & touches[:, 1::2] & (high - low >= 1),
        blocks=blocks,
        block_area=np.array([block.area for block in blocks]),
        block_is_cut=np.array(is_cut, dtype=bool),
    )


def without_dead_ends(ends: Ints, keep_nodes: Bools) -> Ints:
    """Return the branches left after some rounds of pruning, which is most of the work."""
    left = np.arange(len(ends))
    for _ in range(10):
        is_open = (np.bincount(ends[left].ravel(), minlength=len(keep_nodes)) > 1) | keep_nodes
        left = left[is_open[ends[left]].all(axis=1)]
    return left


def backbone_of(network: Network, progress: Progress = silent) -> Bools:
    """Mark the branches on some path between two exits that visits no node twice.

    With the exits joined to one outside node, those are the biconnected parts that hold that node.
    """
    ends, count = network.topology.end_node, len(network.nodes)
    exits = np.flatnonzero(network.nodes.kind == "E")
    branches = without_dead_ends(ends, np.bincount(exits, minlength=count) > 0)
    edges = np.vstack([ends[branches], np.column_stack([exits, np.full(len(exits), count)])])
    order = np.argsort(edges.ravel(), kind="stable")
    offsets = offsets_of(np.bincount(edges.ravel(), minlength=count + 1)).tolist()
    neighbour, edge_of = edges.ravel()[order ^ 1].tolist(), (order // 2).tolist()

    depth, low, cursor = [-1] * count + [0], [0] * (count + 1), offsets[:-1]
    on_path, path, steps = np.zeros(len(edges), dtype=bool), [(count, -1, 0)], 0
    met: list[int] = []
    while path:
        node, arrived_by, mark = path[-1]
        if (steps := steps + 1) % 50_000 == 0:
            progress(min(steps / (3 * len(edges)), 1))
        if cursor[node] < offsets[node + 1]:
            other, edge = neighbour[cursor[node]], edge_of[cursor[node]]
            cursor[node] += 1
            if depth[other] < 0:
                depth[other] = low[other] = len(path)
                path.append((other, edge, len(met)))
                met.append(edge)
            elif edge != arrived_by and depth[other] < depth[node]:
                low[node] = min(low[node], depth[other])
                met.append(edge)
            continue
        path.pop()
        if path:
            parent = path[-1][0]
            low[parent] = min(low[parent], low[node])
            if low[node] >= depth[parent]:
                on_path[met[mark:]] = parent == count
                del met[mark:]
    backbone = np.zeros(len(ends), dtype=bool)
    backbone[branches] = on_path[: len(branches)]
    return backbone


def _blocks(network: Network, progress: Progress) -> list[Any]:
    ends, lines = network.topology.end_node, network.branches.lines
    enclosing = without_dead_ends(ends, np.zeros(len(network.nodes), dtype=bool))
    # A block lies within one cluster, but another cluster may be an island in it.
    outlines = wkb.loads(lines.take(enclosing).to_wkb())
    progress(0.5)  # the middle of one long step
    return list(polygonize([outlines])) if len(enclosing) else []
