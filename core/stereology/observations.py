"""What a 3D model is fitted to: logged holes, and trace maps on planes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from shapely.affinity import affine_transform, translate

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..boreholes.paths import HolePath, hole_directions, hole_title
from ..boreholes.placing import PlacedHole
from ..discs.network import Discs, plane_axes
from ..discs.sections import Borehole
from ..geometry.lines import Lines
from ..network.network import Network
from ..network.sets import ALL, REST, label_text
from ..poles.axes import unit_vectors
from ..scanlines.orientation import poles

#: A log is cut into so many straight stretches.
_STRETCHES = 200
_STEEPEST_PLAN = 80


def own_name(name: str) -> str:
    """Undo the renaming by `Sets`, since a fitted model has sets called `all` or `unassigned`."""
    return {f"{one} (set)": one for one in (ALL, REST)}.get(name, name)


@dataclass(frozen=True, eq=False)
class HoleLog:
    """The fractures along one hole. Make one with `along`, `of_placed` or `of_borehole`."""

    name: str
    #: For each fracture: its depth, its unit normal (NaN if unknown) and the hole's direction.
    depth: Floats
    normals: Floats
    directions: Floats
    #: Its set, or `unassigned`; None if the sets are to be found.
    labels: np.ndarray | None
    #: The depths between which it was logged, and the direction of equal stretches of that.
    start: float
    end: float
    stretches: Floats
    #: Whether nothing said where the log starts and ends, so that the fractures had to.
    is_open: bool = False

    @classmethod
    def along(
        cls,
        path: HolePath,
        depth: ArrayLike,
        normals: ArrayLike,
        start: float = np.nan,
        end: float = np.nan,
        labels: Sequence[object] | np.ndarray | None = None,
    ) -> HoleLog:
        """A log that starts or ends at a fracture is taken to go on for one mean spacing."""
        along, axes = np.asarray(depth, dtype=float).ravel(), unit_vectors(normals)
        hole = hole_title(path.name)
        if len(axes) != len(along) or (labels is not None and len(labels) != len(along)):
            raise FracPatternError(f"In {hole}, each depth needs one plane, and one label if any.")
        if not np.isfinite(along).all():
            raise FracPatternError(f"In {hole}, a fracture has no depth.")
        limits, is_open = np.array([start, end], dtype=float), np.zeros(2, dtype=bool)
        if len(along):
            outer, slack = np.array([along.min(), along.max()]), 1e-9 * np.abs(along).max()
            if outer[0] < start - slack or outer[1] > end + slack:
                raise FracPatternError(f"In {hole}, a fracture lies outside the logged depths.")
            is_open = ~(np.abs(limits - outer) > slack)
            limits = np.where(is_open, outer, limits)
        if not limits[1] > limits[0]:
            raise FracPatternError(f"The log of {hole} has no length: give its start and end.")
        spacing = np.ptp(limits) / (len(along) + 1 - is_open.sum())
        start, end = (limits + is_open * spacing * np.array([-1, 1])).tolist()
        middles = start + (end - start) * (np.arange(_STRETCHES) + 0.5) / _STRETCHES
        names = (
            None if labels is None else np.array([label_text(x) or REST for x in labels], object)
        )
        directions, stretches = path.at(along)[1], path.at(middles)[1]
        return cls(
            path.name, along, axes, directions, names, start, end, stretches, bool(is_open.any())
        )

    @classmethod
    def of_placed(cls, hole: PlacedHole, labels: Sequence[object] | None = None) -> HoleLog:
        return cls.along(hole.path, hole.depth, hole.normals, *hole.logged, labels)

    @classmethod
    def of_borehole(cls, discs: Discs, hole: Borehole, *, with_sets: bool = False) -> HoleLog:
        line, down = hole.line, hole_directions(hole.azimuth, 90 - hole.plunge)
        path = HolePath(line.name, np.zeros(1), down, np.zeros((1, 3)), np.zeros(1))
        labels = discs.set[hole.disc] if with_sets else None
        limits = line.observed.start[0], line.observed.end[0]
        return cls.along(path, line.positions, discs.normal[hole.disc], *limits, labels)

    @property
    def title(self) -> str:
        return hole_title(self.name)

    @property
    def length(self) -> float:
        return self.end - self.start

    @property
    def has_plane(self) -> Bools:
        return np.isfinite(self.normals).all(axis=1)

    @property
    def oriented_share(self) -> float:
        """Fractures with no plane are taken to be like the others, as if less had been logged."""
        return float(self.has_plane.mean()) if len(self.depth) else 1.0

    def scaled(self, factor: float) -> HoleLog:
        start, end = factor * self.start, factor * self.end
        return replace(self, depth=factor * self.depth, start=start, end=end)

    def oriented(self) -> HoleLog:
        known = self.has_plane
        return replace(
            self,
            depth=self.depth[known],
            normals=self.normals[known],
            directions=self.directions[known],
            labels=None if self.labels is None else self.labels[known],
        )


@dataclass(frozen=True, eq=False)
class Outcrop:
    """A trace map on a plane.

    A level one has y to the north. On a dipping one, y runs up the dip and x along the strike, to
    the right of someone who faces the plane from the side that it dips to.
    """

    network: Network
    dip: float = 0.0
    dip_direction: float = 0.0
    #: The length below which traces were not all mapped.
    shortest: float = 0.0
    #: Whether the network's sets hold for each trace, or only say where to look for sets.
    has_given_sets: bool = False
    name: str = "the map"

    def __post_init__(self) -> None:
        if not (0 <= self.dip <= 90 and np.isfinite(self.dip_direction) and self.shortest >= 0):
            raise FracPatternError(
                "A map's dip must be 0 to 90 degrees, and its shortest length not negative."
            )

    def seen_from_above(self) -> Outcrop:
        """Take the map for a plan with north up, and stretch it onto its dipping plane."""
        if self.dip > _STEEPEST_PLAN:
            raise FracPatternError(
                f"A map that is seen from above cannot dip more than {_STEEPEST_PLAN} degrees."
            )
        network, matrix = self.network, np.linalg.inv(self.axes[:2, :2])
        lines, low = network.traces.lines, network.window.low
        window = affine_transform(
            translate(network.window.polygon, *-low), [*matrix.T.ravel(), 0, 0]
        )
        stretched = Network.from_lines(
            Lines((lines.xy - low) @ matrix, lines.offsets),
            window,
            tolerance=network.tolerance + network.window.noise,
            sets=network.sets.labels if self.has_given_sets else "auto",
        )
        return replace(self, network=stretched)

    @cached_property
    def axes(self) -> Floats:
        """Rows of the map's x, its y and its normal."""
        normal = poles(self.dip, self.dip_direction)
        return np.vstack([*plane_axes(normal), normal])

    @cached_property
    def used(self) -> Ints:
        """The traces that have a direction, which a closed ring has not."""
        return np.flatnonzero(np.isfinite(self.network.traces.azimuth))

    @property
    def azimuth(self) -> Floats:
        return self.network.traces.azimuth[self.used]

    @property
    def length(self) -> Floats:
        return self.network.traces.length[self.used]

    @property
    def cut_ends(self) -> Ints:
        return self.network.traces.censored_end[self.used].sum(axis=1)

    @property
    def labels(self) -> np.ndarray | None:
        sets = self.network.sets
        if not (self.has_given_sets and sets.names):
            return None
        return np.array([*map(own_name, sets.names), REST], dtype=object)[sets.index[self.used]]

    def pole_of(self, azimuth: float, angle: float = 90.0) -> Floats:
        """Return the pole of a plane with such a trace, which dips to its right at `angle`."""
        a, b = np.radians([azimuth + 90, angle])
        return np.array([np.sin(b) * np.sin(a), np.sin(b) * np.cos(a), np.cos(b)]) @ self.axes

    def azimuth_of(self, pole: Floats) -> float:
        """Return the direction of a plane's trace, clockwise from the map's y."""
        x, y, _ = self.axes @ pole
        return float(np.degrees(np.arctan2(x, y)) - 90) % 180
