"""What a detector finds in a tile, and the rules by which its findings become traces."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

from ..base.arrays import Bools
from ..base.progress import Progress
from .picture import Pixels


@dataclass(frozen=True, eq=False)
class Marks:
    #: The pixels that may be fractures, and the evidence for each pixel, from 0 to 1.
    mask: Bools
    evidence: Pixels
    #: Values that are high on fractures, and by how much a fracture stands above its sides.
    relief: Pixels
    contrast: Pixels


@dataclass(frozen=True)
class Rules:
    """Lengths are in pixels. The support of a line is its evidence above `floor`, summed."""

    floor: float
    #: The least support of a piece that may be bridged, of a free branch, and of a cluster.
    piece: float
    branch: float
    cluster: float
    #: Free branches that reach less far beyond the side of their host are spurs.
    spur: float
    #: The longest gaps to close: from a tip to another trace, and between two tips in line.
    gap: float
    bridge: float
    #: How far a centre line may waver about the fracture, and how far its end may stray.
    slack: float
    stray: float
    #: Over how many widths the tip of a wide line curls towards one of its corners.
    curl: float
    #: Parallel fractures with less rock between them merge.
    parting: float


class Detector(Protocol):
    @property
    def rules(self) -> Rules: ...

    @property
    def margin(self) -> int:
        """How far from a pixel the picture can affect its centre lines."""

    @property
    def is_dark(self) -> bool:
        """Whether fractures have lower values than the rock."""

    def marks(self, values: Pixels, progress: Progress) -> Marks | None:
        """Return None if there is nothing to see."""
