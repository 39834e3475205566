"""One axis of a sketch: its limits and its ticks, chosen much as matplotlib chooses them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Callable

import numpy as np

from ..base.arrays import Floats

#: A figure's ticks are these many times a power of ten apart.
STEPS = (1, 2, 5, 10)


def short_number(value: float, _: object = None) -> str:
    """Write a tick's label in few characters, so that it stays clear of the axis's name."""
    if value and not 1e-3 <= abs(value) < 1e5:
        mantissa, exponent = f"{value:.2e}".split("e")
        return f"{float(mantissa):g}e{int(exponent)}"
    return f"{value:g}"


def round_ticks(low: float, high: float, bins: int) -> list[float]:
    """Return at least two round values between the limits, about `bins` steps from end to end."""
    least = (high - low) / bins
    power = 10.0 ** math.floor(math.log10(least))
    steps = [power * one / 10 for one in STEPS[:-1]] + [power * one for one in STEPS]
    widest = next(k for k, step in enumerate(steps) if step >= least * (1 - 1e-9))
    for step in steps[widest::-1]:
        numbers = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
        if len(numbers) > 1:
            break
    return [number * step for number in numbers]


def plain_numbers(ticks: Sequence[float]) -> list[str]:
    """Write evenly spaced ticks in full, with the decimals that tell them apart."""
    decimals = max(-math.floor(math.log10(ticks[1] - ticks[0]) + 0.01), 0)
    return [f"{one:.{decimals}f}".replace("-", "−") for one in ticks]


class Scale:
    def __init__(self) -> None:
        self.name, self.name_at = "", (0.0, 0.0)
        self.bins, self.margin = 5, 0.05
        self.is_log = self.is_plain = False
        #: Values, such as the foot of a histogram, at which the margin stops.
        self.floors: list[float] = []
        self._shown: list[Floats] = []
        self._fixed: tuple[float, float] | None = None
        self._formatter: Callable[..., str] | None = None

    def set_label_coords(self, x: float, y: float) -> None:
        self.name_at = x, y

    def set_major_formatter(self, formatter: Callable[..., str]) -> None:
        self._formatter = formatter

    def include(self, values: Floats | Sequence[float]) -> None:
        self._shown.append(np.asarray(values, dtype=float))

    def fix(self, low: float | None, high: float | None) -> None:
        """Set the limits. One that is None stays as it is now."""
        if low is None or high is None:
            now = self.limits()
            low, high = now[0] if low is None else low, now[1] if high is None else high
        self._fixed = float(low), float(high)

    def limits(self) -> tuple[float, float]:
        if self._fixed and (not self.is_log or min(self._fixed) > 0):
            return self._apart(*self._fixed)
        values = np.concatenate([[], *self._shown])
        values = values[np.isfinite(values) & ((values > 0) | (not self.is_log))]
        if not len(values):
            return (1.0, 10.0) if self.is_log else (0.0, 1.0)
        low, high = self._apart(float(values.min()), float(values.max()))
        if self.is_log:
            factor = (high / low) ** self.margin
            return low / factor, high * factor
        margin = self.margin * (high - low)
        return max([low - margin, *(one for one in self.floors if one <= low)]), high + margin

    def _apart(self, low: float, high: float) -> tuple[float, float]:
        if abs(high - low) > 1e-13 * abs(high):
            return low, high
        if self.is_log:
            return low / 10, high * 10
        half = 0.05 * (abs(low) or 1)
        return low - half, high + half

    def share(self, values: Floats | Sequence[float]) -> Floats:
        """Return how far along the axis each value lies."""
        values, (low, high) = np.asarray(values, dtype=float), self.limits()
        if self.is_log:
            return np.log(np.maximum(values, 1e-300) / low) / math.log(high / low)
        return (values - low) / (high - low)

    def ticks(self, room: int) -> dict[float, str]:
        """Return the ticks with their labels, where there is room for about so many."""
        low, high = sorted(self.limits())
        if self.is_log:
            return {one: short_number(one) for one in _log_ticks(low, high, room)}
        ticks = round_ticks(low, high, self.bins)
        is_short = self.is_plain or 1e-4 < max(abs(low), abs(high)) < 1e6
        if formatter := self._formatter or (None if is_short else short_number):
            return {one: formatter(one, None) for one in ticks}
        return dict(zip(ticks, plain_numbers(ticks)))


def _log_ticks(low: float, high: float, room: int) -> list[float]:
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    stride = (len(powers) - 2) // min(max(room, 2), 9) + 1
    factors = (1, 2, 5) if high / low < 100 else (1,)
    ticks = [one * 10.0**power for power in powers if not power % stride for one in factors]
    ticks = [one for one in ticks if low * (1 - 1e-9) <= one <= high * (1 + 1e-9)]
    return ticks if len(ticks) > 1 else round_ticks(low, high, 4)
