"""How near each segment of a trace is to slipping or opening under the horizontal stresses."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import astuple, dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..geometry.lines import Lines
from ..geometry.vectors import require_finite
from .apertures import NARROWEST, SegmentApertures


@dataclass(frozen=True)
class Stress:
    """Total stresses, with compression positive, and the strength of the fractures, in one unit."""

    sh_max: float
    sh_min: float
    #: That of `sh_max`, in degrees.
    azimuth: float
    pore_pressure: float = 0.0
    friction: float = 0.6
    cohesion: float = 0.0

    def __post_init__(self) -> None:
        if not np.isfinite(astuple(self)).all():
            raise FracPatternError("The stresses, their azimuth and the strength must be numbers.")
        if self.sh_max < self.sh_min:
            raise FracPatternError(
                f"The greatest horizontal stress, {self.sh_max:g}, is less than the least, "
                f"{self.sh_min:g}; compression counts as positive."
            )
        if self.friction <= 0 or self.cohesion < 0:
            raise FracPatternError("The friction must be above zero, and the cohesion not below.")

    @property
    def radius(self) -> float:
        """That of Mohr's circle."""
        return (self.sh_max - self.sh_min) / 2

    @property
    def centre(self) -> float:
        """The mean effective stress."""
        return (self.sh_max + self.sh_min) / 2 - self.pore_pressure

    def on(self, strike: Floats) -> Tractions:
        """Resolve it on vertical planes."""
        twice = np.radians(2 * ((strike - self.azimuth) % 180))
        # Rounded, so that a plane along a principal stress has no shear at all.
        cosine, sine = np.cos(twice).round(15), np.sin(twice).round(15)
        return Tractions(self, self.centre - self.radius * cosine, -self.radius * sine)

    @property
    def first_to_slip(self) -> Floats:
        """The two strikes that a rise of pore pressure brings to slip first."""
        angle = 45 - np.degrees(np.arctan(self.friction)) / 2
        return np.sort((self.azimuth + np.array([-angle, angle])) % 180)


@dataclass(frozen=True, eq=False)
class Tractions:
    stress: Stress
    #: The effective normal stress, and the shear stress, which is positive if dextral.
    normal: Floats
    dextral: Floats

    @property
    def shear(self) -> Floats:
        return np.abs(self.dextral)

    @property
    def is_open(self) -> Bools:
        """Whether nothing presses the walls together."""
        return self.normal <= 0

    @property
    def slip(self) -> Floats:
        """Shear over effective normal stress; NaN where the plane is open."""
        return self.shear / np.where(self.is_open, np.nan, self.normal)

    @property
    def dilation(self) -> Floats:
        """1 across the least stress, 0 across the greatest; NaN if the two are equal."""
        stress = self.stress
        return (0.5 + (stress.centre - self.normal) / (2 * stress.radius or np.nan)).clip(0, 1)

    @property
    def margin(self) -> Floats:
        """The rise of pore pressure at which the plane slips or opens; negative if it is past."""
        stress = self.stress
        return self.normal - np.maximum(self.shear - stress.cohesion, 0) / stress.friction

    @property
    def is_critical(self) -> Bools:
        return self.margin <= 0

    @property
    def loading(self) -> Floats:
        """The shear over the strength; 2 for whatever is critical."""
        strength = self.stress.cohesion + self.stress.friction * self.normal
        return np.where(self.is_critical, 2, self.shear / np.where(self.is_critical, 1, strength))


@dataclass(frozen=True, eq=False)
class SlipTendency:
    """Arrays have a value for each segment that has a length."""

    lines: Lines
    stress: Stress
    #: The place of each among all the segments of `lines`.
    segment: Ints
    strike: Floats
    length: Floats
    warnings: tuple[str, ...]

    @cached_property
    def tractions(self) -> Tractions:
        return self.stress.on(self.strike)

    @property
    def pieces(self) -> Lines:
        """The segments, as lines of their own."""
        segments = self.lines.segments[self.segment]
        return Lines.from_ends(segments.start, segments.end)

    @property
    def critical_share(self) -> float:
        """The share of the length that is critically stressed."""
        return self.mean(self.tractions.is_critical)

    def mean(self, values: np.ndarray) -> float:
        """Weight by length, where the values are defined."""
        known = np.isfinite(values)
        return (
            float(np.average(values[known], weights=self.length[known])) if known.any() else np.nan
        )

    def apertures(
        self, closed: float = 5e-5, opened: float = 2e-4, *, if_critical: bool = False
    ) -> SegmentApertures:
        """Go from `closed` to `opened` with dilation tendency, or at once where it is critical."""
        if not NARROWEST <= closed <= opened < np.inf:
            raise FracPatternError(
                "The closed aperture must be above zero, and no wider than the open one."
            )
        tractions = self.tractions
        share = tractions.is_critical if if_critical else np.nan_to_num(tractions.dilation)
        values = np.full(len(self.lines.segments), float(closed))
        values[self.segment] += (opened - closed) * share
        return SegmentApertures(self.lines, values)


def slip_tendency(lines: Lines | Iterable[Any], stress: Stress) -> SlipTendency:
    """Resolve the stress on every segment, taking the fractures as vertical."""
    given = lines if isinstance(lines, Lines) else Lines.from_arrays(lines)
    require_finite(given.xy, "A line")
    vector, length = given.segments.vector, given.segments.length
    real = np.flatnonzero(length > 0)
    if not len(real):
        raise FracPatternError("There are no traces: the input holds no line with any length.")
    strike = np.degrees(np.arctan2(*vector[real].T)) % 180 % 180
    warnings = []
    if stress.sh_max < 0:
        warnings.append("Both stresses are read as tension, since compression counts as positive.")
    if stress.pore_pressure >= stress.sh_min:
        warnings.append(
            "The least stress is no more than the pore pressure, so fractures along the greatest "
            "are forced open. They count as critical, and have no slip tendency."
        )
    if not stress.radius:
        warnings.append("The two stresses are equal, so no direction is favoured.")
    if stress.friction > 1.5:
        warnings.append(
            f"A friction of {stress.friction:g} is far above the usual 0.6 to 1. If it is an "
            "angle, give its tangent."
        )
    return SlipTendency(given, stress, real, strike, length[real], tuple(warnings))
