"""What tracing a photograph costs. `images:4,40` picks the megapixels."""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np
from osgeo import gdal

from fracpattern import core

from .. import in_qgis
from ..markdown import print_head, print_row
from ..sources import SCRATCH, from_tests
from . import peers
from .timing import heading, peak_memory, row

_SIDE = 1000


def _megapixel() -> np.ndarray:
    """Return a photograph that is about as densely fractured as our maps are at 1 cm."""
    window = core.Window.rectangle(0, 0, _SIDE, _SIDE)
    lines = core.simulate_traces(window, p20=1e-4, length=140, seed=1).lines
    return np.asarray(from_tests("pictures").photograph(lines, (_SIDE, _SIDE), 1))


def _write(path: Path, patch: np.ndarray, side: int) -> None:
    """Fill a colour GeoTIFF with mirrored copies, so that fractures run on across their edges."""
    made = gdal.GetDriverByName("GTiff").Create(str(path), side, side, 3, options=["TILED=YES"])
    made.SetGeoTransform((500_000, 0.01, 0, 7_000_000, 0, -0.01))
    strip = np.pad(patch, [(0, 0), (0, max(side - _SIDE, 0))], mode="symmetric")[:, :side]
    for top in range(0, side, _SIDE):
        rows = strip[:: -1 if top // _SIDE % 2 else 1][: side - top]
        made.WriteRaster(0, top, side, len(rows), rows.tobytes() * 3)
        made.FlushCache()


def _beside_scikit_image(patch: np.ndarray) -> None:
    theirs = peers.scikit_image(patch) if peers.are_wanted() else None
    times = []
    for _ in range(3):
        start = time.process_time()
        core.trace_image(core.ArrayPicture(patch))
        times.append(time.process_time() - start)
    heading("Tracing, in processor time", "scikit-image")
    row("A megapixel to a network, beside Sato's filter and a skeleton", min(times), theirs)


def main(*megapixels: str) -> None:
    _beside_scikit_image(patch := _megapixel())
    print_head("Megapixels", "Traces", "Time", "Processor time a megapixel", "Memory")
    path, files = SCRATCH / "photograph.tif", in_qgis.geopackages("OUTPUT", "OUTPUT_WINDOW")
    for size in map(float, megapixels or (4, 40, 400)):
        _write(path, patch, round(1000 * size**0.5))
        with peak_memory() as memory:
            start, used = time.perf_counter(), time.process_time()
            page = str(SCRATCH / "photograph.html")
            made = in_qgis.run("traceimage", INPUT=str(path), OUTPUT_HTML=page, **files)
            seconds, used = time.perf_counter() - start, time.process_time() - used
        path.unlink()
        times = f"{seconds:.3g} s", f"{used / size:.2f} s"
        print_row(f"{size:g}", f"{made['TRACE_COUNT']:,}", *times, memory[0])
