"""Networks of disc-shaped fractures in a box."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import generator_of
from ..geometry.vectors import require_finite
from ..inference.laws import PowerLaw
from ..network.sets import label_text
from ..scanlines.orientation import poles
from .density import Density
from .sequential import Sequential, place_sequentially, sequence_numbers
from .trace_sets import Angles, Size, sizes_at

MOST_DISCS = 2_000_000
_CORNERS = 32


@dataclass(frozen=True, eq=False)
class Discs:
    centre: Floats
    #: Unit vectors that point up.
    normal: Floats
    #: The diameter.
    size: Floats
    box: Density
    set: np.ndarray
    #: Counted from 1; 0 for a disc that was added outside the box.
    sequence: Ints

    @classmethod
    def from_outlines(
        cls,
        outlines: Sequence[Floats],
        box: Density | None = None,
        sets: Sequence[object] | None = None,
    ) -> tuple[Discs, int]:
        """Replace closed (x, y, z) rings by discs of equal area; also count those far from round.

        The box defaults to that of the centres.
        """
        centre, area, radii = np.empty((len(outlines), 3)), np.empty((len(outlines), 3)), []
        for number, ring in enumerate(outlines):
            centre[number] = ring[:-1].mean(axis=0)
            x, y, z = (spoke := ring - centre[number]).T
            area[number] = [a[:-1] @ b[1:] - a[1:] @ b[:-1] for a, b in ((y, z), (z, x), (x, y))]
            radii.append((spoke**2).sum(axis=1).max())
        require_finite(centre, "A fracture has no heights, or")
        twice = np.linalg.norm(area, axis=1)
        if not twice.all():
            raise FracPatternError(f"Fracture {np.argmin(twice) + 1} has no area.")
        size = np.sqrt(2 * twice / np.pi)
        normal = area / (twice * np.where(area[:, 2] < 0, -1, 1))[:, None]
        box = box or Density.over(centre.min(axis=0), centre.max(axis=0))
        labels = np.array(
            [label_text(name) or None for name in sets or [None] * len(size)], dtype=object
        )
        discs = cls(centre, normal, size, box, labels, np.ones(len(size), dtype=np.intp))
        return discs, int(np.count_nonzero(np.sqrt(radii) > 0.55 * size))

    def __len__(self) -> int:
        return len(self.size)

    @property
    def dip(self) -> Floats:
        return np.degrees(np.arccos(np.clip(self.normal[:, 2], -1, 1)))

    @property
    def dip_direction(self) -> Floats:
        return np.degrees(np.arctan2(self.normal[:, 0], self.normal[:, 1])).round(9) % 360

    @property
    def is_in_box(self) -> np.ndarray:
        return ((self.centre >= self.box.low) & (self.centre <= self.box.high)).all(axis=1)

    @property
    def p30(self) -> float:
        return float(self.is_in_box.sum() / self.box.volume)

    @property
    def p32(self) -> float:
        """The whole area of the fractures centred in the box, over its volume."""
        return float(np.pi / 4 * (self.size[self.is_in_box] ** 2).sum() / self.box.volume)

    @property
    def percolation_parameter(self) -> float:
        return float((self.size[self.is_in_box] ** 3).sum() / self.box.volume)

    def outlines(self, some: slice | Ints = slice(None)) -> Floats:
        """Return closed regular polygons with the discs' areas, as (disc, corner, axis)."""
        turn = 2 * np.pi / _CORNERS
        angle = turn * (np.arange(_CORNERS + 1) % _CORNERS)[:, None]
        strike, up_dip = plane_axes(self.normal[some])
        radius = self.size[some, None, None] / 2 * np.sqrt(turn / np.sin(turn))
        return self.centre[some, None] + radius * (
            np.cos(angle) * strike[:, None] + np.sin(angle) * up_dip[:, None]
        )


def plane_axes(normal: Floats) -> tuple[Floats, Floats]:
    """Return unit vectors along the strike and up the dip; east and north for a level plane."""
    strike = np.cross([0.0, 0.0, 1.0], normal)
    strike[np.linalg.norm(strike, axis=1) < 1e-12] = (1, 0, 0)
    strike /= np.linalg.norm(strike, axis=1)[:, None]
    return strike, np.cross(normal, strike)


@dataclass(frozen=True)
class Fisher:
    """Poles that scatter alike in all directions about that of a mean plane."""

    dip: float
    dip_direction: float
    kappa: float

    @property
    def pole(self) -> Floats:
        return poles(self.dip, self.dip_direction)[0]

    def sample(self, count: int, rng: np.random.Generator) -> Floats:
        if not (self.kappa > 0 and np.isfinite(self.dip + self.dip_direction)):
            raise FracPatternError("A Fisher law needs a mean plane, and a kappa above zero.")
        miss = -np.log1p(rng.random(count) * np.expm1(-2 * self.kappa))[:, None] / self.kappa
        turn = rng.uniform(0, 2 * np.pi, (count, 1))
        strike, up_dip = plane_axes(self.pole[None])
        across = np.cos(turn) * strike + np.sin(turn) * up_dip
        return (1 - miss) * self.pole + np.sqrt(np.maximum(miss * (2 - miss), 0)) * across


def size_moment(size: Size, power: int) -> float:
    """Return the mean of a power of the size."""
    share = 1 - np.geomspace(1, 1e-9, 4001)
    return float(np.diff(share) @ sizes_at(size, (share[:-1] + share[1:]) / 2) ** power)


@dataclass(frozen=True)
class DiscSet:
    """The plane dips to the right of its strike. Without angles, the set is isotropic."""

    name: str = "all"
    strike: Angles | None = None
    dip: Angles | None = None
    size: Size = field(default_factory=lambda: PowerLaw(1.8, 1.0, 30.0))
    share: float = 1.0
    #: It takes the place of `strike` and `dip`. A released default must print as it did.
    fisher: Fisher | None = field(default=None, repr=False)

    def normals(self, count: int, rng: np.random.Generator) -> Floats:
        normal = self.fisher.sample(count, rng) if self.fisher else self._by_angles(count, rng)
        return np.where(normal[:, 2:] < -1e-12, -normal, normal)

    def _by_angles(self, count: int, rng: np.random.Generator) -> Floats:
        strike = (
            rng.uniform(0, 360, count) if self.strike is None else self.strike.sample(count, rng)
        )
        dip = (
            np.degrees(np.arccos(rng.random(count)))
            if self.dip is None
            else self.dip.sample(count, rng)
        )
        return poles(dip, strike + 90)


@dataclass(frozen=True)
class DiscModel:
    box: Density
    sets: Sequence[DiscSet] = (DiscSet(),)
    rule: Sequential = field(default_factory=Sequential)
    #: Exactly so many fractures, unless `p30` is given, which makes the number Poisson.
    count: int = 10_000
    p30: float | None = None

    @property
    def expected_count(self) -> float:
        return self.count if self.p30 is None else self.p30 * self.box.volume

    def moment(self, power: int) -> float:
        """Return the mean of a power of the size."""
        means = [size_moment(one.size, power) for one in self.sets]
        return float(np.average(means, weights=[one.share for one in self.sets]))


def simulate_discs(
    model: DiscModel, *, seed: int | np.random.Generator = 1, progress: Progress = silent
) -> Discs:
    """Place the fractures in sequences. One sequence is a Poisson process."""
    expected = model.expected_count
    shares = np.array([one.share for one in model.sets], dtype=float)
    if not 0 < expected <= MOST_DISCS:
        raise FracPatternError(
            f"This would make {expected:,.0f} fractures, and the number must be 1 to "
            f"{MOST_DISCS:,}."
        )
    if not (shares.min() >= 0 and shares.sum() > 0):
        raise FracPatternError("Shares cannot be negative, and one must be above zero.")
    rng = generator_of(seed)
    count = model.count if model.p30 is None else int(rng.poisson(expected))
    member = rng.choice(len(shares), count, p=shares / shares.sum())
    size, normal = np.empty(count), np.empty((count, 3))
    for number, one in enumerate(model.sets):
        own = np.flatnonzero(member == number)
        size[own], normal[own] = (
            sizes_at(one.size, rng.random(len(own))),
            one.normals(len(own), rng),
        )
    # The sizes were drawn independently, so as they stand they are in random order.
    order = np.argsort(-size, kind="stable") if model.rule.largest_first else np.arange(count)
    size, normal = np.maximum(size[order], 1e-9 * size.max(initial=0)), normal[order]
    sequence = sequence_numbers(count, model.rule.sequences, None if model.p30 is None else rng)
    centre = place_sequentially(model.rule, model.box, size / 2, normal, sequence, rng, progress)
    names = np.array([one.name for one in model.sets], dtype=object)
    return Discs(centre, normal, size, model.box, names[member[order]], sequence + 1)
