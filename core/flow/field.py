"""The flow and the head under one gradient."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Bools, Floats, rows, sums
from ..base.progress import Progress, silent
from ..geometry.graphs import components
from ..geometry.lines import Lines
from ..geometry.raster import Raster
from ..geometry.vectors import direction_of, norm
from .fluid import WATER, Fluid
from .permeability import Permeability
from .solver import differences, settle

#: The channels are the busiest conduits that together carry this share of the flow.
CHANNELLED = 0.9
_PIXELS = 200
#: Beside the greatest flow, less than this is rounding in a dead end.
_STILL = 1e-11


@dataclass(frozen=True, eq=False)
class FlowField:
    """Arrays have a value for each conduit. The head falls by a metre in each metre."""

    result: Permeability
    fluid: Fluid
    #: How much of each of the solution's two gradients makes this one.
    mix: Floats

    @property
    def gradient(self) -> Floats:
        return self.mix @ self.result.solution.gradients

    @property
    def azimuth(self) -> float:
        """The way in which the head falls, from 0 to 360."""
        return round(float(np.degrees(np.arctan2(*self.gradient))), 6) % 360

    @cached_property
    def _signed(self) -> Floats:
        flow = self.result.solution.flow @ self.mix
        scale = np.abs(self.result.solution.flow).max(initial=0)
        return np.where(np.abs(flow) > _STILL * scale, flow, 0.0)

    @property
    def lines(self) -> Lines:
        """The conduits, each drawn downstream."""
        lines = self.result.medium.conduits.lines
        return lines.take(np.arange(len(lines)), reverse=self._signed < 0)

    @property
    def flow(self) -> Floats:
        """In m³/s for each metre of the fracture's height."""
        return np.abs(self._signed) * self.result.fractures.unit * self.fluid.conductivity

    @property
    def relative(self) -> Floats:
        """Each flow over the greatest."""
        return np.abs(self._signed) / (np.abs(self._signed).max(initial=0) or 1)

    @property
    def _end_heads(self) -> Floats:
        # Between opposite sides, a node may have a head under one gradient only.
        used = self.mix != 0
        head = self.result.solution.head[:, used] @ self.mix[used]
        return head[self.result.medium.conduits.ends]

    @property
    def heads(self) -> Floats:
        """In metres, upstream and downstream; NaN where nothing leads to the boundary."""
        heads = self._metres(self._end_heads)
        return np.where(self._signed[:, None] < 0, heads[:, ::-1], heads)

    @cached_property
    def concentration(self) -> tuple[Floats, Floats]:
        """From the busiest conduit down: the shares of the length, and of flow times length."""
        order = np.argsort(-self.relative, kind="stable")
        length = self.result.medium.conduits.length[order]
        passed = (np.append(0, np.cumsum(one)) for one in (length, length * self.relative[order]))
        length, carried = (one / (one[-1] or 1) for one in passed)
        return length, carried

    @property
    def channel_share(self) -> float:
        """The least share of the length that carries 90 % of the flow; NaN if nothing flows."""
        length, carried = self.concentration
        return float(np.interp(CHANNELLED, carried, length)) if carried[-1] else float("nan")

    @property
    def is_channel(self) -> Bools:
        relative, carried = self.relative, self.concentration[1]
        if not carried[-1]:
            return relative > 0
        # Conduits in series carry the same flow, but for rounding.
        return relative >= np.sort(relative)[-carried.searchsorted(CHANNELLED)] * (1 - 1e-9)

    def _level(self, xy: Floats) -> Floats:
        rectangle = self.result.rectangle
        origin = rectangle.corner if rectangle else self.result.medium.window.low
        return (xy - origin) @ self.gradient

    def _metres(self, head: Floats) -> Floats:
        """Count heads from zero at the far end of the window."""
        lowest = self._level(self.result.medium.window.rings.xy).max()
        return (head + lowest) * self.result.fractures.unit

    def head_map(self, progress: Progress = silent) -> tuple[Raster, Floats]:
        """Return pixels, and the head at each in metres; NaN outside the window."""
        window, solution = self.result.medium.window, self.result.solution
        raster = Raster(window, float(np.sqrt(window.area)) / _PIXELS)
        if solution.lattice is None:
            disturbance = self._spread(raster, progress)
        else:
            in_rock = solution.lattice.interpolation(raster.centres) @ solution.disturbance
            disturbance = in_rock @ self.mix
        head = self._metres(disturbance - self._level(raster.centres)).reshape(raster.shape)
        return raster, np.where(raster.inside, head, np.nan)

    def _spread(self, raster: Raster, progress: Progress) -> Floats:
        """Fill in between the fractures, as rock of vanishing permeability would."""
        conduits, rectangle = self.result.medium.conduits, self.result.rectangle
        count, inside = len(raster.centres), raster.inside.ravel()
        heads = self._end_heads
        wet = np.flatnonzero(np.isfinite(heads[:, 0]))
        lines = conduits.lines.take(wet)
        xy, weight, line = lines.samples(raster.side / 2)
        gone, left = (norm(xy - rows(end, line)) for end in (lines.first, lines.last))
        first, last = heads[wet[line]].T
        sampled = first + (last - first) * gone / np.maximum(gone + left, 1e-300) + self._level(xy)
        pixel = raster.pixel_of(xy)
        wetted = sums(pixel, weight, count)
        known = sums(pixel, weight * sampled, count) / np.maximum(wetted, 1e-300)

        number = np.arange(count).reshape(raster.shape)
        ends = np.vstack(
            [np.column_stack([one[:-1].ravel(), one[1:].ravel()]) for one in (number, number.T)]
        )
        ends = rows(ends, inside[ends].all(axis=1))
        if rectangle:
            level, side = np.abs(self._level(raster.centres)), np.abs(self.mix) @ rectangle.sides
            is_rim = np.minimum(level, side - level) < raster.side
        else:
            is_rim = np.bincount(ends.ravel(), minlength=count) < 4
        is_held, patch = is_rim | (wetted > 0), components(count, *ends.T)
        is_free = ~is_held & np.isin(patch, patch[is_held])
        links = differences(ends, count)
        imposed = -(links @ known)[:, None]
        return known + settle(links, np.ones(len(ends)), imposed, is_free, progress)[0][:, 0]


def flow_field(
    result: Permeability, azimuth: float | None = None, *, fluid: Fluid = WATER
) -> FlowField:
    """Return the flow when the head falls towards an azimuth, by default that of easiest flow.

    With opposite sides, it falls along the side of the rectangle that is nearest to that.
    """
    gradients = result.solution.gradients
    if azimuth is None:
        azimuth = result.k1_azimuth if np.isfinite(result.k1_azimuth) else 90.0
        if result.rectangle and result.k1:
            along = np.round(np.degrees(np.arctan2(*gradients.T)), 6) % 180
            azimuth = along[result.along(along).argmax()]
    mix = gradients @ direction_of(np.array([azimuth]))[0]
    if result.rectangle:
        mix = np.sign(mix) * (np.arange(2) == np.abs(mix).argmax())
    return FlowField(result, fluid, mix)
