"""Read a mask, a raster of classes or a raster of probabilities."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..base.progress import Progress
from .filters import without_holes
from .marks import Marks, Rules
from .picture import Pixels
from .tiles import Tile, Tiling

#: With no more values than this, a raster holds classes, and all but the rock are fractures.
_MOST_CLASSES = 12
_LARGEST_HOLE = 4


@dataclass(frozen=True)
class Mask:
    #: The values of sure rock and of a sure fracture. Rock is NaN if it was saved as no data.
    rock: float
    fracture: float
    has_classes: bool
    sensitivity: float
    margin = 128

    @classmethod
    def survey(
        cls, tiling: Tiling, is_dark: bool | None, sensitivity: float, progress: Progress
    ) -> Mask:
        """Unless told, take the fractures to be what covers less of the picture."""
        low, high, total, count = np.inf, -np.inf, 0.0, 0
        classes: Counter[float] = Counter()
        for least, most, summed, known, some in tiling.each(_tally, 0, progress):
            low, high, total, count = (
                min(low, least),
                max(high, most),
                total + summed,
                count + known,
            )
            if len(classes) <= _MOST_CLASSES:
                classes.update(some)
        if low == high != 0 and count < len(tiling.rows) * len(tiling.columns) / 3:
            return cls(np.nan, high, True, sensitivity)
        if not low < high:
            return cls(high, high, True, sensitivity)
        if len(classes) <= _MOST_CLASSES:
            rock = classes.most_common(1)[0][0] if is_dark is None else high if is_dark else low
            return cls(rock, low if rock == high else high, True, sensitivity)
        if low >= 0 and high <= 1:  # probabilities, which must not be stretched
            low, high = 0.0, 1.0
        if is_dark is None:
            is_dark = total / count > (low + high) / 2
        return cls(high, low, False, sensitivity) if is_dark else cls(low, high, False, sensitivity)

    @property
    def is_dark(self) -> bool:
        return self.fracture < self.rock

    @property
    def rules(self) -> Rules:
        eager = 4 ** (self.sensitivity - 0.5)
        return Rules(
            floor=0,
            piece=1.5 / eager,
            branch=0,
            cluster=4 / eager,
            spur=0.7,
            gap=1.5 * eager,
            bridge=7 * eager,
            slack=0.6,
            stray=0,
            parting=2,
        )

    def marks(self, values: Pixels, progress: Progress) -> Marks | None:
        known = np.isfinite(values)
        if self.has_classes:
            chance = (known & (values != np.float32(self.rock))).astype(np.float32)
        else:
            chance = (values - np.float32(self.rock)) / np.float32(self.fracture - self.rock)
            chance[~known] = 0
        mask = chance >= 0.9 - 0.8 * self.sensitivity
        if not mask.any():
            return None
        return Marks(without_holes(mask, _LARGEST_HOLE), chance, chance, chance)


def _tally(tile: Tile, _: Progress) -> tuple[float, float, float, int, dict[float, int]]:
    """Return the least and greatest value, the sum, the count, and the counts of a few values."""
    values = rest = tile.values[np.isfinite(tile.values)]
    classes: dict[float, int] = {}
    while len(rest) and len(classes) <= _MOST_CLASSES:
        others = rest[rest != rest[0]]
        classes[float(rest[0])], rest = len(rest) - len(others), others
    low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
    return float(low), float(high), float(values.sum(dtype=float)), len(values), classes
