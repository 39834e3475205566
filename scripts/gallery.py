"""Simulate the data of the gallery's examples, whose truth is known, and leave them in a folder."""

from __future__ import annotations

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any, Callable

import numpy as np
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback, QgsVectorLayer
from shapely.geometry import LineString, Point, box, mapping

from benchmarks.calibration import known_zones
from benchmarks.sources import from_tests
from fracpattern import core

from .example import FOLDER, ORIGIN

Values = dict[str, Any]
_CRS = "EPSG:32631"


def run(tool: str, **values: Any) -> Values:
    algorithm = QgsApplication.processingRegistry().createAlgorithmById(f"fracpattern:{tool}")
    given = {key: str(one) if isinstance(one, Path) else one for key, one in values.items()}
    return dict(algorithm.run(given, QgsProcessingContext(), QgsProcessingFeedback(), {}, False)[0])


def _layer(path: Path, shapes: Iterable[Any]) -> Path:
    features = []
    for shape in shapes:
        geometry = dict(mapping(shape))
        geometry["coordinates"] = (np.array(geometry["coordinates"]) + ORIGIN).tolist()
        features.append({"type": "Feature", "properties": {}, "geometry": geometry})
    crs = {"type": "name", "properties": {"name": _CRS}}
    content = {"type": "FeatureCollection", "crs": crs, "features": features}
    path.with_suffix(".geojson").write_text(json.dumps(content), encoding="utf-8")
    return path.with_suffix(".geojson")


def photograph(folder: Path) -> Values:
    """The example's north-western part, at 2 cm to a pixel."""
    pictures = from_tests("pictures")
    features = json.loads((FOLDER / "traces.geojson").read_text(encoding="utf-8"))["features"]
    low, high = ORIGIN + np.array([(-16, 0), (0, 10)])
    frame = box(*low, *high)
    seen = [LineString(one["geometry"]["coordinates"]).intersection(frame) for one in features]
    lines = core.Lines.from_arrays([np.array(one.coords) for one in seen if one.length])
    drawn, (rows, columns), _ = pictures.in_pixels(lines, low, high, 0.02)
    pixels = pictures.photograph(drawn, (rows, columns), 1, widths=(1.5, 3.5))
    path = folder / "photograph.pgm"
    path.write_bytes(f"P5 {columns} {rows} 255\n".encode() + pixels.tobytes())
    return {"INPUT": path, "FIGURE_WIDTH": 230}


def fault(folder: Path) -> Values:
    lines = known_zones.zoned(known_zones.SHAPES["exponential"], 3000, np.random.default_rng(1))
    return {
        "INPUT": _layer(folder / "fault-traces", map(LineString, lines.to_arrays())),
        "WINDOW": _layer(folder / "fault-window", [box(-30, -30, 30, 30)]),
        "FROM": _layer(folder / "fault", map(LineString, known_zones.FAULT)),
    }


def outcrops(folder: Path) -> Values:
    """Twelve circles, of which the four in the east have twice the traces."""
    rng = np.random.default_rng(1)
    centres = known_zones.scattered(5000, rng)
    lines = known_zones.sticks(
        centres[(centres[:, 0] > 10) | (rng.random(len(centres)) < 0.5)], rng
    )
    circles = [Point(x, y).buffer(7) for x in (-20, 0, 20) for y in (22.5, 7.5, -7.5, -22.5)]
    return {
        "INPUT": _layer(folder / "outcrop-traces", map(LineString, lines.to_arrays())),
        "AREAS": _layer(folder / "outcrops", circles),
        "SIMULATIONS": 0,
    }


def stress(_folder: Path) -> Values:
    return {"INPUT": FOLDER / "traces.geojson", "SH_AZIMUTH": 5, "PORE_PRESSURE": 15}


def holes(folder: Path) -> tuple[Values, float]:
    """Drill three holes in two sets of discs, and return their three tables and the true P32."""
    discs, picks = folder / "discs.gpkg", ["hole,depth,dip,dip_dir"]
    cube = {"EXTENT": f"0,60,0,60 [{_CRS}]", "Z_MAX": 60, "COUNT": 8000, "MARGIN": True}
    sets = {"STRIKES": "20, 110", "DIPS": "75, 30", "KAPPAS": "30", "LENGTH_LAW": 2, "LENGTHS": "5"}
    p32 = run("simulate3d", **cube, **sets, SEQUENCES=1, OUTPUT=discs)["P32"]
    survey, collars = ["hole,depth,azimuth,inclination"], ["hole,x,y,z,log_from,log_to"]
    for name, x, y, azimuth in (("A", 55, 30, 270), ("B", 5, 45, 120), ("C", 30, 5, 0)):
        hole = {"X": x, "Y": y, "Z": 60, "PLUNGE": 50, "HOLE_AZIMUTH": azimuth, "LENGTH": 70}
        met = run("borehole3d", INPUT=discs, **hole, OUTPUT=folder / f"{name}.gpkg")["OUTPUT"]
        layer = QgsVectorLayer(met)
        picks += [f"{name},{f['position']},{f['dip']},{f['dip_dir']}" for f in layer.getFeatures()]
        survey.append(f"{name},0,{azimuth},40")
        collars.append(f"{name},{x},{y},60,0,70")
    tables = {"INPUT": picks, "SURVEY": survey, "COLLARS": collars}
    files = dict(zip(tables, (folder / f"{name}.csv" for name in ("picks", "survey", "collars"))))
    for key, rows in tables.items():
        files[key].write_text("\n".join(rows), encoding="utf-8")
    return files, p32


def placed(folder: Path) -> Values:
    tables, _ = holes(folder)
    return {"INPUT": run("placefractures", **tables, OUTPUT=folder / "placed.gpkg")["OUTPUT"]}


#: For each tool, in the gallery's order: its values, and the figure that is shown.
EXAMPLES: dict[str, tuple[Callable[[Path], Values], str]] = {
    "traceimage": (photograph, "figure-2"),
    "distanceprofile": (fault, "figure-1"),
    "sampleareas": (outcrops, "figure-1"),
    "sliptendency": (stress, "map"),
    "stereonet": (placed, "figure-1"),
}
