"""Lilstock, the largest real map, as GeoPackages that are made once and kept in build/."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from osgeo import ogr, osr
from shapely.geometry import LineString

from fracpattern import core

from ..sources import SCRATCH, lilstock_edges

#: As published, 349,087 edges from node to node; and joined into some 100,000 traces.
FORMS = ("edges", "joined")
_BRITISH_GRID = 27700


def geopackage(form: str, *, tenth: bool = False) -> str:
    """Return the file of one form: all of it, or the tenth of its lines nearest the middle."""
    if not _path(form, tenth).exists():
        edges = lilstock_edges()
        lines = {"edges": lambda: edges, "joined": lambda: core.join_segments(edges).lines}[form]()
        away = np.abs(lines.first - np.median(edges.first, axis=0)).max(axis=1)
        is_kept = away <= np.quantile(away, 0.1 if tenth else 1)
        _write(_path(form, tenth), [xy for xy, kept in zip(lines.to_arrays(), is_kept) if kept])
    return str(_path(form, tenth))


def _path(form: str, tenth: bool) -> Path:
    return SCRATCH / "lilstock" / f"{form}{'-tenth' * tenth}.gpkg"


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
        feature.SetGeometryDirectly(ogr.CreateGeometryFromWkb(LineString(xy).wkb))
        layer.CreateFeature(feature)
    layer.CommitTransaction()
    del layer, file  # which closes it
    unfinished.replace(path)
