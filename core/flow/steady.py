"""Steady flow through conduits, and any rock between them, under unit gradients of head."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.sparse import bmat, identity

from ..base.arrays import Bools, Floats, Ints, rows, sums
from ..base.progress import Progress
from ..geometry.graphs import components
from .conduits import Conduits
from .matrix import Lattice, Links
from .solver import differences, settle


@dataclass(frozen=True, eq=False)
class Rock:
    """A matrix: its permeability, its lattice, and the nodes at which the head is not held."""

    permeability: float
    lattice: Lattice
    is_free: Bools


@dataclass(frozen=True, eq=False)
class Steady:
    """Arrays have a column for each gradient. Heads are in the map's unit.

    The rock's uniform flow is left out: the links hold only what the fractures add to it.
    """

    #: For each link: its conduit, or -1 in the rock; its middle; and the vector along it.
    conduit: Ints
    place: Floats
    span: Floats
    drop: Floats
    flow: Floats
    #: At the conduits' nodes. It is NaN where nothing leads to the boundary.
    head: Floats
    #: At the lattice's nodes, the head beyond the uniform gradient.
    disturbance: Floats | None = None

    def dissipation(self, group: Ints, count: int) -> Floats:
        """Return each group's part of the tensor, times the area."""
        parts = (self.flow[:, :, None] * self.drop[:, None, :]).reshape(-1, 4).T
        return np.column_stack([sums(group, one, count) for one in parts]).reshape(-1, 2, 2)

    def in_conduits(self, count: int) -> tuple[Floats, Floats]:
        """Return the mean flow along each conduit, and what it dissipates under all gradients."""
        own = np.flatnonzero(self.conduit >= 0)
        conduit, flow = self.conduit[own], rows(self.flow, own)
        parts = np.maximum(np.bincount(conduit, minlength=count), 1)
        mean = np.column_stack([sums(conduit, one, count) / parts for one in flow.T])
        return mean, sums(conduit, (flow * rows(self.drop, own)).sum(axis=1), count)


def steady_flow(
    conduits: Conduits,
    is_held: Bools,
    level: Floats,
    rock: Rock | None,
    progress: Progress,
    gradients: Floats | None = None,
) -> Steady:
    """Hold the head at minus `level` on some nodes.

    `level` is each node's distance down each gradient. Those are the rows of `gradients`, by
    default east and north.
    """
    if rock:
        directions = np.eye(2) if gradients is None else gradients
        return _with_rock(conduits, is_held, level, directions, rock, progress)
    count, held = len(level), np.flatnonzero(is_held)
    cluster = components(count, *conduits.ends.T)
    # Only a cluster that is held at two different heads carries anything.
    one_level = np.full(level.shape, np.nan)
    one_level[cluster[held]] = rows(level, held)
    differs = (rows(level, held) != rows(one_level, cluster[held])).any(axis=1)
    is_live = (np.bincount(cluster[held[differs]], minlength=count) > 0)[cluster]
    start, end = conduits.ends.T
    live = np.flatnonzero(is_live[start] & (start != end))
    ends = rows(conduits.ends, live)
    links = differences(ends, count)
    disturbance, drop, flow = settle(
        links, conduits.conductance[live], links @ level, is_live & ~is_held, progress
    )
    head = np.where(is_live[:, None], disturbance - level, -rows(one_level, cluster))
    return Steady(live, abs(links) @ conduits.xy / 2, links @ conduits.xy, drop, flow, head)


def _with_rock(
    conduits: Conduits,
    is_held: Bools,
    level: Floats,
    gradients: Floats,
    rock: Rock,
    progress: Progress,
) -> Steady:
    lattice, own = rock.lattice, len(level)
    parts = Links.of(conduits, lattice.step.min())
    xy = np.vstack([conduits.xy, parts.inner_xy])
    # The levels of the nodes between are measured from the start of their conduit.
    before = conduits.ends[parts.conduit[parts.ends[:, 0] >= own], 0]
    inner = rows(level, before) + (parts.inner_xy - rows(xy, before)) @ gradients.T
    level = np.vstack([level, inner])
    wetted = sums(parts.ends.ravel(), np.repeat(parts.length / 2, 2), len(xy))
    is_free = np.append(~is_held, np.ones(len(inner), dtype=bool)) & (wetted > 0)
    neighbours, shape = lattice.links(rock.is_free)
    along, between = differences(parts.ends, len(xy)), differences(neighbours, len(lattice.xy))
    leaks = [identity(len(xy)), -lattice.interpolation(xy)]
    links = bmat([[along, None], leaks, [None, between]], format="csr")
    leak = lattice.leak(np.maximum(wetted, conduits.shortest))
    conductance = np.append(parts.conductance, rock.permeability * np.append(leak, shape))
    imposed = np.zeros((len(conductance), len(gradients)))
    imposed[: len(parts.ends)] = along @ level
    disturbance, drop, flow = settle(
        links, conductance, imposed, np.append(is_free, rock.is_free), progress
    )
    return Steady(
        conduit=np.append(parts.conduit, np.full(len(xy) + len(shape), -1)),
        place=np.vstack([abs(along) @ xy / 2, xy, abs(between) @ lattice.xy / 2]),
        span=np.vstack([along @ xy, 0 * xy, between @ lattice.xy]),
        drop=drop,
        flow=flow,
        head=disturbance[:own] - level[:own],
        disturbance=disturbance[len(xy) :],
    )
