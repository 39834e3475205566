"""VTK's legacy unstructured grid, for ParaView and meshio."""

from __future__ import annotations

from collections.abc import Iterator
from urllib.parse import quote

from ..base.progress import Progress
from .export_format import ExportFormat, quotable
from .pieces import Pieces

_LINE, _POLYGON = "3", "7"


class Vtk(ExportFormat):
    key, label, extension = "vtk", "VTK", "vtk"

    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterator[str]:
        count, offsets = len(pieces), pieces.offsets.tolist()
        # In older versions, meshio drops the data of polygons.
        yield from ("# vtk DataFile Version 5.1", f"Fractures. {origin}".strip(), "ASCII")
        yield "DATASET UNSTRUCTURED_GRID"
        # meshio reads no arrays of text, so each set's name is that of an array with its number.
        yield f"FIELD FieldData {len(pieces.set_names)}"
        for number, name in enumerate(quotable(pieces.set_names), start=1):
            yield from (f"set:{quote(name, safe='')} 1 1 int", str(number))
        yield f"POINTS {len(pieces.xyz)} double"
        for vertices in pieces.vertex_texts("{:.15g} {:.15g} {:.15g}", progress):
            yield from vertices
        yield from (f"CELLS {count + 1} {len(pieces.xyz)}", "OFFSETS vtktypeint64")
        yield from map(str, offsets)
        yield "CONNECTIVITY vtktypeint64"
        for start, stop in zip(offsets, offsets[1:]):
            yield " ".join(map(str, range(start, stop)))
        yield f"CELL_TYPES {count}"
        yield from [_LINE if pieces.is_flat else _POLYGON] * count
        arrays = {
            "set": ("int", pieces.set_number),
            "fracture": ("int", pieces.source + 1),
            "aperture": ("double", pieces.aperture),
            "transmissivity": ("double", pieces.transmissivity),
        }
        yield from (f"CELL_DATA {count}", f"FIELD FieldData {len(arrays)}")
        for name, (kind, values) in arrays.items():
            yield f"{name} 1 {count} {kind}"
            yield from map(str, values.tolist())
