"""dfnWorks' file of polygons by their coordinates."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.arrays import Floats
from ..base.progress import Progress
from .export_format import ExportFormat, joined
from .pieces import Pieces
from .polygons import convex, without_triangles


class DfnWorks(ExportFormat):
    key, label, extension = "dfnworks", "dfnWorks", "dat"
    takes_traces = False

    def shift(self, pieces: Pieces) -> Floats:
        """Its domain is centred on the origin."""
        return (pieces.low + pieces.high) / 2

    def prepared(self, pieces: Pieces, progress: Progress) -> Pieces:
        # It finds a triangle's normal from memory beyond the vertices.
        return without_triangles(convex(pieces))

    def advice(self, pieces: Pieces) -> list[str]:
        size = joined(2 * abs(pieces.low).clip(min=abs(pieces.high)).round(9), ", ")
        return [
            f"In dfnWorks, set domainSize to {size}. The file has no place for sets or apertures: "
            "the table of pieces lists them in the same order."
        ]

    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterator[str]:
        yield f"nPolygons: {len(pieces)}"
        for vertices in pieces.vertex_texts("{{{:.15g},{:.15g},{:.15g}}}", progress):
            yield f"{len(vertices)} {' '.join(vertices)}"
