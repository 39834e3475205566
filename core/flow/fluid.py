"""The fluid that turns a permeability into a hydraulic conductivity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import FracPatternError

GRAVITY = 9.80665


@dataclass(frozen=True)
class Fluid:
    """By default, fresh water at 20 °C."""

    #: In kg/m³ and in Pa s.
    density: float = 998.2
    viscosity: float = 1.002e-3

    def __post_init__(self) -> None:
        if not (0 < self.density < np.inf and 0 < self.viscosity < np.inf):
            raise FracPatternError("The fluid's density and viscosity must be above zero.")

    @property
    def conductivity(self) -> float:
        """The hydraulic conductivity, in m/s, of a permeability of 1 m²."""
        return self.density * GRAVITY / self.viscosity

    def __str__(self) -> str:
        name = "water at 20\u00a0°C" if self == WATER else "a fluid"
        return f"{name} ({self.density:g}\u00a0kg/m³, {self.viscosity:g}\u00a0Pa\u00a0s)"


WATER = Fluid()
