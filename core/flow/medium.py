"""Fractured ground, and its permeability under either boundary condition."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Bools, Floats
from ..base.progress import Progress, silent, stage
from ..geometry.inner_rectangle import Rectangle
from ..geometry.window import Window
from .conduits import Conduits
from .matrix import Lattice, lattice_step
from .steady import Rock, Steady, steady_flow


@dataclass(frozen=True, eq=False)
class Solution:
    tensor: Floats
    #: The directions of the two unit gradients, as rows. The arrays have a column for each.
    gradients: Floats
    #: The mean flow in each conduit, in m² times the map's unit, and the head at each node.
    flow: Floats
    head: Floats
    #: Each conduit's part of the mean permeability.
    part: Floats
    #: With a matrix: its lattice, and the head there beyond the uniform gradient.
    lattice: Lattice | None
    disturbance: Floats | None


@dataclass(frozen=True, eq=False)
class Medium:
    conduits: Conduits
    window: Window
    tolerance: float
    matrix_k: float = 0.0
    #: The steps of the matrix's lattice across a square of the window's area.
    resolution: int = 0

    def within(self, window: Window) -> Medium:
        if window is self.window:
            return self
        return replace(self, conduits=self.conduits.within(window, self.tolerance), window=window)

    def solve(self, rectangle: Rectangle | None = None, progress: Progress = silent) -> Solution:
        """Hold the head all round or, if the window is this `rectangle`, on opposite sides."""
        return self._across(rectangle, progress) if rectangle else self._all_round(progress)

    def _lattice(self, frame: Rectangle) -> Lattice | None:
        if not self.matrix_k:
            return None
        return Lattice.over(frame, lattice_step(self.window, frame, self.resolution))

    def _all_round(self, progress: Progress) -> Solution:
        conduits, rock = self.conduits, None
        if self.matrix_k and (lattice := self._lattice(Rectangle.about(self.window))):
            rock = Rock(self.matrix_k, lattice, lattice.inside(self.window))
        level = conduits.xy - self.window.low
        steady = steady_flow(conduits, conduits.on_boundary, level, rock, progress)
        tensor = steady.flow.T @ steady.drop / self.window.area
        return self._solution(tensor, np.eye(2), [steady], rock.lattice if rock else None)

    def _across(self, frame: Rectangle, progress: Progress) -> Solution:
        lattice, found = self._lattice(frame), []
        for axis, is_held in enumerate(self.held_on_sides(frame).T):
            level, side = frame.local(self.conduits.xy)[:, [axis]], frame.sides[axis]
            level[is_held] = side * (level[is_held] > side / 2)
            rock = None
            if lattice:
                is_free = lattice.index[:, axis] % lattice.steps[axis] > 0
                rock = Rock(self.matrix_k, lattice, is_free)
            share = stage(progress, axis / 2, (axis + 1) / 2)
            found.append(
                steady_flow(self.conduits, is_held, level, rock, share, frame.axes[[axis]])
            )
        along = np.array([(one.flow * one.drop).sum() for one in found]) / frame.area
        # The mean flux across the gradient, which no tensor could have beyond this bound.
        aside = [one.flow[:, 0] @ one.span @ axis for one, axis in zip(found, frame.axes[::-1])]
        bound = np.sqrt((along + self.matrix_k).prod())
        cross = np.clip(np.mean(aside) / frame.area, -bound, bound)
        tensor = frame.axes.T @ np.array([[along[0], cross], [cross, along[1]]]) @ frame.axes
        return self._solution(tensor, frame.axes, found, lattice)

    def held_on_sides(self, frame: Rectangle) -> Bools:
        """Say for each node whether it lies on a side that each axis runs to."""
        local = frame.local(self.conduits.xy)
        distance = np.abs(np.minimum(local, frame.sides - local))
        slack = self.tolerance + 4 * self.window.noise
        return self.conduits.on_boundary[:, None] & (distance <= distance[:, ::-1] + slack)

    def _solution(
        self, tensor: Floats, gradients: Floats, found: list[Steady], lattice: Lattice | None
    ) -> Solution:
        flows, spent = zip(*(one.in_conduits(len(self.conduits)) for one in found))
        in_rock = [one.disturbance for one in found if one.disturbance is not None]
        return Solution(
            tensor=(tensor + tensor.T) / 2 + self.matrix_k * np.eye(2),
            gradients=gradients,
            flow=np.hstack(flows),
            head=np.hstack([one.head for one in found]),
            part=np.sum(spent, axis=0) / (2 * self.window.area),
            lattice=lattice,
            disturbance=np.hstack(in_rock) if in_rock else None,
        )
