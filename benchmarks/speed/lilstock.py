"""Lilstock, the largest real map, as GeoPackages that are made once and kept in build/."""

from __future__ import annotations

import struct
from functools import cache
from pathlib import Path

import numpy as np
from osgeo import ogr, osr

from fracpattern import core

from ..sources import SCRATCH, lilstock_edges

#: As published, 349,087 edges from node to node; and joined into some 100,000 traces.
FORMS = ("edges", "joined")
_BRITISH_GRID = 27700


@cache
def lines_of(form: str) -> core.Lines:
    if form not in FORMS:
        raise SystemExit(f"Lilstock has no form '{form}'; choose from: {' '.join(FORMS)}")
    return lilstock_edges() if form == "edges" else core.join_segments(lines_of("edges")).lines


def geopackage(form: str, *, tenth: bool = False) -> str:
    """Return the file of one form: all of it, or the tenth of its lines nearest the middle."""
    path = SCRATCH / "lilstock" / f"{form}{'-tenth' * tenth}.gpkg"
    if not path.exists():
        lines, middle = lines_of(form), np.median(lines_of("edges").first, axis=0)
        away = np.abs(lines.first - middle).max(axis=1)
        is_kept = away <= np.quantile(away, 0.1 if tenth else 1)
        _write(path, [xy for xy, kept in zip(lines.to_arrays(), is_kept) if kept])
    return str(path)


def _write(path: Path, lines: list[np.ndarray]) -> None:
    # It takes its name when it is whole, so that a run that is stopped leaves no half of a map.
    path.parent.mkdir(parents=True, exist_ok=True)
    (unfinished := path.with_name("unfinished.gpkg")).unlink(missing_ok=True)
    (crs := osr.SpatialReference()).ImportFromEPSG(_BRITISH_GRID)
    file = ogr.GetDriverByName("GPKG").CreateDataSource(str(unfinished))
    layer = file.CreateLayer("traces", crs, ogr.wkbLineString)
    layer.StartTransaction()
    for xy in lines:
        feature = ogr.Feature(layer.GetLayerDefn())
        wkb = struct.pack("<BII", 1, ogr.wkbLineString, len(xy)) + xy.astype("<f8").tobytes()
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(wkb))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    del layer, file  # which closes it
    unfinished.replace(path)
