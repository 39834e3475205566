"""Pack boxes into the nodes of SQLite's R*Tree, which is far faster than inserting them.

The packing is sort-tile-recursive (Leutenegger, Lopez and Edgington 1997).
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from ....core.base.arrays import Floats, Ints, owners

_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])
_ROOT = 1


class PackedTree(NamedTuple):
    """The rows of the three tables behind an index."""

    #: The number of each node, its bytes, and its parent (0 for the root).
    numbers: Ints
    nodes: list[bytes]
    parents: Ints
    #: The node that holds each box.
    leaves: Ints


def outer_boxes(boxes: Floats) -> np.ndarray:
    """Round (min x, max x, min y, max y) outwards, to the single precision of an index."""
    with np.errstate(over="ignore"):
        single = boxes.astype(np.float32)
    outwards = np.array([-np.inf, np.inf] * 2, np.float32)
    is_within = np.where(outwards < 0, single > boxes, single < boxes)
    return np.where(is_within, np.nextafter(single, outwards), single)


def packed(ids: Ints, boxes: np.ndarray, node_size: int) -> PackedTree:
    """Take one or more `outer_boxes`."""
    capacity = (node_size - 4) // _CELL.itemsize
    layout = {
        "names": ["depth", "count", "cells"],
        "formats": [">u2", ">u2", (_CELL, capacity)],
        "itemsize": node_size,
    }
    numbers: list[Ints] = []
    holders: list[Ints] = []
    nodes: list[bytes] = []
    while not numbers or len(ids) > 1:
        count = -(-len(ids) // capacity)
        starts = np.arange(count + 1, dtype=np.intp) * len(ids) // count
        order, node = _in_tiles(boxes, starts), owners(starts)
        ids, boxes, slot = ids[order], boxes[order], np.arange(len(ids)) - starts[node]
        level = np.zeros(count, np.dtype(layout))  # type: ignore[call-overload]
        level["count"] = np.diff(starts)
        level["cells"]["id"][node, slot], level["cells"]["box"][node, slot] = ids, boxes
        if count == 1:
            level["depth"], ids = len(numbers), np.array([_ROOT])
        else:
            ids = _ROOT + 1 + len(nodes) + np.arange(count)
        numbers.append(ids)
        holders.append(np.empty_like(order))
        holders[-1][order] = ids[node]
        nodes += [row.tobytes() for row in level.view(np.uint8).reshape(count, node_size)]
        ends: list[Any] = [np.minimum, np.maximum] * 2
        boxes = np.column_stack(
            [end.reduceat(boxes[:, k], starts[:-1]) for k, end in enumerate(ends)]
        )
    parents = np.concatenate([*holders[1:], [0]])
    return PackedTree(np.concatenate(numbers), nodes, parents, holders[0])


def _in_tiles(boxes: np.ndarray, starts: Ints) -> Ints:
    """Order boxes in strips from west to east, and each strip from south to north."""
    x, y = (boxes[:, k].astype(float) + boxes[:, k + 1] for k in (0, 2))
    edges = np.append(starts[: -1 : int(np.ceil(np.sqrt(len(starts) - 1)))], starts[-1])
    strips = np.split(np.argsort(x), edges[1:-1])
    return np.concatenate([strip[np.argsort(y[strip])] for strip in strips])
