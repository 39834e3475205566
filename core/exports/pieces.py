"""A network as flat pieces: what every export format is written from."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints, owners, sums
from ..base.errors import FracPatternError
from ..base.progress import Progress
from ..flow.fluid import WATER
from ..geometry.lines import Lines
from ..network.sets import ALL, REST, Sets

_MOST_VERTICES = 10_000_000


@dataclass(frozen=True, eq=False)
class Pieces:
    """Straight segments in the plane, or flat polygons in space, whose rings are not closed."""

    #: Piece k has the vertices `xyz[offsets[k]:offsets[k + 1]]`.
    xyz: Floats
    offsets: Ints
    #: For each piece, the input line or polygon that it is part of, counted from 0.
    source: Ints
    sets: Sets
    #: In metres.
    aperture: Floats
    #: The corners of the domain.
    low: Floats
    high: Floats
    #: The window's rings, each with the window on its left. Only segments have them.
    rings: Lines | None = None
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        check_size(len(self.xyz))

    def __len__(self) -> int:
        return len(self.source)

    @property
    def is_flat(self) -> bool:
        return self.rings is not None

    @property
    def span(self) -> float:
        return float((self.high - self.low).max())

    @property
    def set_names(self) -> list[str]:
        return self.sets.row_names[1:] or [ALL]

    @property
    def set_number(self) -> Ints:
        """Each piece's place in `set_names`, counted from 1."""
        return np.where(self.sets.index < 0, len(self.sets.names), self.sets.index) + 1

    @property
    def set_labels(self) -> np.ndarray:
        return np.array([*self.sets.names, REST if self.sets.names else ALL], object)[
            self.sets.index
        ]

    @property
    def transmissivity(self) -> Floats:
        """In m²/s, by the cubic law."""
        return WATER.conductivity * self.aperture**3 / 12

    @property
    def centres(self) -> Floats:
        return np.add.reduceat(self.xyz, self.offsets[:-1]) / np.diff(self.offsets)[:, None]

    @property
    def following(self) -> Ints:
        """The next vertex round each piece."""
        following = np.arange(1, len(self.xyz) + 1)
        following[self.offsets[1:] - 1] = self.offsets[:-1]
        return following

    @property
    def area_vectors(self) -> Floats:
        piece = owners(self.offsets)
        spoke = self.xyz - self.centres[piece]
        twice = np.cross(spoke, spoke[self.following])
        return np.column_stack([sums(piece, axis, len(self)) for axis in twice.T]) / 2

    @property
    def normals(self) -> Floats:
        area = self.area_vectors
        return area / np.linalg.norm(area, axis=1)[:, None]

    def outlines(self) -> list[Floats]:
        return np.split(self.xyz, self.offsets[1:-1])

    def with_outlines(self, outlines: list[Floats], piece: ArrayLike) -> Pieces:
        """Return other polygons, each with the attributes of one of these."""
        rows = np.asarray(piece, dtype=np.intp)
        return replace(
            self,
            xyz=np.vstack(outlines),
            offsets=np.cumsum([0, *map(len, outlines)]),
            source=self.source[rows],
            sets=self.sets[rows],
            aperture=self.aperture[rows],
        )

    def noting(self, note: str) -> Pieces:
        return replace(self, notes=(*self.notes, note))

    def moved(self, shift: Floats, scale: float = 1.0) -> Pieces:
        """Subtract `shift`, then multiply by `scale`."""
        rings = self.rings and Lines((self.rings.xy - shift[:2]) * scale, self.rings.offsets)
        xyz, low, high = ((one - shift) * scale for one in (self.xyz, self.low, self.high))
        return replace(self, xyz=xyz, low=low, high=high, rings=rings)

    def vertex_texts(self, pattern: str, progress: Progress) -> Iterator[list[str]]:
        """Yield each piece's vertices, written by a pattern with places for x, y and z."""
        for number, outline in enumerate(self.outlines()):
            if not number % 1000:
                progress(number / len(self))
            yield [pattern.format(*vertex) for vertex in outline.tolist()]


def check_size(vertices: int) -> None:
    if vertices > _MOST_VERTICES:
        raise FracPatternError(
            f"The file would hold {vertices:,} vertices, and the limit is {_MOST_VERTICES:,}."
        )


def apertures_of(aperture: ArrayLike, source: Ints, count: int | None = None) -> Floats:
    """Take one aperture, or one for each of the input's lines or polygons."""
    values = np.asarray(aperture, dtype=float)
    if not (np.isfinite(values) & (values >= 0)).all():
        raise FracPatternError("An aperture must be a number that is not negative.")
    if not values.ndim:
        return np.full(len(source), values)
    if values.ndim > 1 or len(values) <= source.max() or count not in (None, len(values)):
        raise FracPatternError("Give one aperture, or one for each fracture.")
    return values[source]
