"""Redraw a map's traces along their through-going courses. Nodes and branches stay as they are."""

from __future__ import annotations

import numpy as np

from ..base.arrays import pairs_within, run_ends
from ..geometry.chains import Chains, best_pairs
from ..network.network import Network
from .plane import inwards_from_ends

#: In degrees: the sharpest turn into a relay, and where lines only end, as polygons' edges do.
_RELAY_TURN, _CORNER_TURN = 45.0, 75.0
#: A course leaves its trace only for a way that is so many times as long.
_LOYALTY = 1.5


def relinked(network: Network) -> Network:
    """Join lines that meet end to end, and segments that take over from each other near a tip.

    Grown one by one, such segments would seldom make the long chains that they do in rock.
    """
    topology, kind = network.topology, network.nodes.kind
    node, trace = topology.end_node.ravel(), topology.end_trace.ravel()
    ends = np.flatnonzero(kind[node] != "E")
    ends = ends[np.argsort(node[ends], kind="stable")]
    a, b = (ends[side] for side in pairs_within(node[ends]))
    away = inwards_from_ends(topology.lines)
    turn = np.abs(np.angle(-away[a] * away[b].conj(), deg=True))

    is_dead = (kind == "I")[topology.end_node[:, ::-1].ravel()]
    way = np.where(is_dead, topology.length.repeat(2), network.traces.length[trace])
    is_own, is_fork = trace[a] == trace[b], kind[node[a]] == "Y"
    worth = np.minimum(way[a], way[b]) * np.where(is_own, _LOYALTY, is_fork & (turn < _RELAY_TURN))
    worth[is_own & ~(is_fork & (is_dead[a] | is_dead[b]))] = np.inf
    order = np.lexsort((turn, -worth))
    order = order[((worth > 0) | (turn < _CORNER_TURN))[order]]
    chains = Chains.link(len(topology.lines), *best_pairs(a[order], b[order], len(node)))

    longest = np.lexsort((topology.length[chains.piece], chains.chain))[
        run_ends(chains.opens_chain)
    ]
    sets = network.sets
    rule = sets.rule if sets.ranges else sets.labels[topology.trace[chains.piece[longest]]]
    lines = chains.joined(topology.lines)
    return Network.from_lines(lines, network.window, tolerance=network.tolerance, sets=rule)
