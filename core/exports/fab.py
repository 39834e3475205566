"""FracMan's FAB file."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.progress import Progress
from ..flow.fluid import GRAVITY, WATER
from .export_format import ExportFormat, joined, quotable
from .pieces import Pieces

_PROPERTIES = ("Transmissivity", "Storativity", "Aperture")
#: Density times gravity times compressibility, for water, in 1/m.
_STORAGE = WATER.density * GRAVITY * 4.6e-10


class Fab(ExportFormat):
    key, label, extension = "fab", "FracMan FAB", "fab"
    takes_traces = False

    def advice(self, pieces: Pieces) -> list[str]:
        return [
            "Transmissivity follows from the aperture by the cubic law, and storativity from the "
            "compressibility of the water in it."
        ]

    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterator[str]:
        settings = {
            "Format": "Ascii",
            "Length_Unit": "M",
            "XAxis": "East",
            "Scale": f"{pieces.span:.6g}",
            "No_Fractures": len(pieces),
            "No_TessFractures": 0,
            "No_Nodes": len(pieces.xyz),
            "No_Properties": len(_PROPERTIES),
        }
        sections = {
            "FORMAT": (f"{key} = {value}" for key, value in settings.items()),
            "PROPERTIES": (
                f'Prop{k} = (Real*4) "{name}"' for k, name in enumerate(_PROPERTIES, start=1)
            ),
            "SETS": (
                f'Set{k} = "{name}"' for k, name in enumerate(quotable(pieces.set_names), start=1)
            ),
            "FRACTURE": self._fractures(pieces, progress),
            "TESSFRACTURE": (),
        }
        for name, rows in sections.items():
            yield f"BEGIN {name}"
            yield from (f"    {row}" for row in rows)
            yield from (f"END {name}", "")

    def _fractures(self, pieces: Pieces, progress: Progress) -> Iterator[str]:
        rows = zip(
            pieces.vertex_texts("{:.15g} {:.15g} {:.15g}", progress),
            pieces.set_number,
            pieces.transmissivity,
            pieces.aperture,
            pieces.normals,
        )
        for number, (vertices, member, flow, aperture, normal) in enumerate(rows, start=1):
            properties = f"{flow:.7g} {_STORAGE * aperture:.7g} {aperture:.7g}"
            yield f"{number} {len(vertices)} {member} {properties}"
            yield from (f"    {k} {vertex}" for k, vertex in enumerate(vertices, start=1))
            yield f"    0 {joined(normal)}"
