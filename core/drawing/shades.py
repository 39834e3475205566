"""Scales of colour for pictures."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats

#: The place in a palette of what has no value.
_BLANK = 255


def channels(colour: str) -> list[int]:
    """Return the red, green and blue of `#rrggbb`."""
    return list(bytes.fromhex(colour[1:7]))


@dataclass(frozen=True)
class Shades:
    colours: Sequence[str]
    #: Rising values that are evenly spread over the colours: the two ends, and maybe a middle.
    stops: Sequence[float]

    def share(self, values: Floats | Sequence[float]) -> Floats:
        """Return how far along the scale each value lies."""
        return np.interp(values, self.stops, np.linspace(0, 1, len(self.stops)))

    def indexed(self, values: Floats) -> tuple[np.ndarray, np.ndarray]:
        """Return each value's row in a palette, and that palette as RGBA."""
        share, along = self.share(values), np.linspace(0, 1, len(self.colours))
        index = np.where(np.isnan(share), _BLANK, share * (_BLANK - 1) + 0.5)
        palette = np.zeros((_BLANK + 1, 4), dtype=np.uint8)
        for k, levels in enumerate(zip(*([*channels(one), 255] for one in self.colours))):
            palette[:_BLANK, k] = np.interp(np.linspace(0, 1, _BLANK), along, levels) + 0.5
        return index.astype(np.uint8), palette
