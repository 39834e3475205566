"""Read a mask, a raster of classes or a raster of probabilities."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from ..base.progress import Progress
from .filters import without_holes
from .marks import Marks, Rules
from .picture import Pixels
from .tiles import Tile, Tiling

#: With no more values than this, a raster holds classes, and all but the rock are fractures.
_MOST_CLASSES = 12
_LARGEST_HOLE = 4
#: In pixels. Data that are narrower than this on average are lines, and not a mapped area.
_THIN = 16
#: Ids make at least this share of their steps from zero. Values up to `_NOISE` do not count.
_SHEER, _NOISE = 0.8, 2


@dataclass(frozen=True)
class Mask:
    #: The values of sure rock and of a sure fracture. Rock is NaN if all data are fractures.
    rock: float
    fracture: float
    has_classes: bool
    sensitivity: float
    #: Whether the rock was saved as no data.
    is_bare: bool = False
    margin = 128

    @classmethod
    def survey(
        cls, tiling: Tiling, is_dark: bool | None, sensitivity: float, progress: Progress
    ) -> Mask:
        """Unless told, take the fractures to be what covers less of the picture."""
        seen = _Tally()
        for part in tiling.each(_Tally.of, 0, progress):
            seen.add(part)
        low, high, share = seen.low, seen.high, seen.count / len(tiling.rows) / len(tiling.columns)
        has_classes = len(seen.classes) <= _MOST_CLASSES
        # Lines that were burnt with their ids step straight up from zero; probabilities slope.
        has_ids = low >= 0 and seen.steps_from_zero > _SHEER * seen.steps
        is_thin = share < 1 / 2 and 2 * seen.count < _THIN * seen.edges
        if is_thin or (low == high != 0 and share < 1 / 3):
            if has_classes or has_ids or low < 0:
                return cls(np.nan, high, True, sensitivity, is_bare=True)
            low, high = (max(high, 1), 0) if is_dark else (0, max(high, 1))
            return cls(low, high, False, sensitivity, is_bare=True)
        if not low < high:
            return cls(high, high, True, sensitivity)
        if has_classes:
            rock = seen.classes.most_common(1)[0][0]
            rock = rock if is_dark is None else high if is_dark else low
            return cls(rock, low if rock == high else high, True, sensitivity)
        if has_ids and not is_dark:
            return cls(0, high, True, sensitivity)
        if low >= 0 and high <= 1:  # probabilities, which must not be stretched
            low, high = 0.0, 1.0
        if is_dark is None:
            is_dark = seen.total / seen.count > (low + high) / 2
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
            curl=1.2,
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


@dataclass
class _Tally:
    """What the values of a raster, or of a tile, say about how to read it."""

    low: float = np.inf
    high: float = -np.inf
    total: float = 0.0
    count: int = 0
    #: Counting stops once there are too many to be classes.
    classes: Counter[float] = field(default_factory=Counter)
    #: Between neighbours: sides that part data from no data, changes of value that are not noise,
    #: and those of them that start from zero or no data.
    edges: int = 0
    steps: int = 0
    steps_from_zero: int = 0

    @classmethod
    def of(cls, tile: Tile, _: Progress) -> _Tally:
        known = np.isfinite(tile.values)
        values = rest = tile.values[known]
        low, high = values.min(initial=np.inf), values.max(initial=-np.inf)
        found = cls(float(low), float(high), float(values.sum(dtype=float)), len(values))
        while len(rest) and len(found.classes) <= _MOST_CLASSES:
            others = rest[rest != rest[0]]
            found.classes[float(rest[0])], rest = len(rest) - len(others), others
        filled = np.where(known, tile.values, np.float32(0))
        for one, other in ((np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1])):
            found.edges += int(np.count_nonzero(known[one] != known[other]))
            differs = filled[one] != filled[other]
            a, b = filled[one][differs], filled[other][differs]
            lower = np.minimum(a, b)[np.maximum(a, b) > _NOISE]
            found.steps += len(lower)
            found.steps_from_zero += int(np.count_nonzero(lower == 0))
        return found

    def add(self, other: _Tally) -> None:
        self.low, self.high = min(self.low, other.low), max(self.high, other.high)
        self.total += other.total
        self.count += other.count
        self.edges += other.edges
        self.steps += other.steps
        self.steps_from_zero += other.steps_from_zero
        if len(self.classes) <= _MOST_CLASSES:
            self.classes.update(other.classes)
