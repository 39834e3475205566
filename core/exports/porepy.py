"""PorePy's two CSV layouts."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.progress import Progress
from .export_format import ExportFormat, joined
from .pieces import Pieces
from .polygons import convex


class PorePy(ExportFormat):
    key, label, extension = "porepy", "PorePy", "csv"

    def prepared(self, pieces: Pieces, progress: Progress) -> Pieces:
        return pieces if pieces.is_flat else convex(pieces)

    def advice(self, pieces: Pieces) -> list[str]:
        return [
            "The file has no place for sets, apertures or the shift: the table of pieces lists "
            "them in the same order."
        ]

    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterator[str]:
        if pieces.is_flat:
            yield "FID,START_X,START_Y,END_X,END_Y"
            for number, ends in enumerate(pieces.vertex_texts("{:.15g},{:.15g}", progress), 1):
                yield f"{number},{','.join(ends)}"
        else:
            yield joined(np.append(pieces.low, pieces.high), ",")
            yield from map(",".join, pieces.vertex_texts("{:.15g},{:.15g},{:.15g}", progress))
