"""A model of sets of discs in a box, and its simulation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import generator_of
from ..inference.laws import PowerLaw
from ..scanlines.orientation import poles
from ..simulation.density import Density
from ..simulation.sequential import Sequential, place_sequentially, sequence_numbers
from ..simulation.trace_sets import Angles, Size, sizes_at
from .network import Discs, plane_axes

#: In one network, and in all the realisations of a run.
MOST_DISCS, _MOST_SIMULATED = 2_000_000, 50_000_000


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


def check_total(fractures: float) -> None:
    if fractures > _MOST_SIMULATED:
        raise FracPatternError(
            f"This would make {fractures:,.0f} fractures in all, and the limit is "
            f"{_MOST_SIMULATED:,}."
        )
