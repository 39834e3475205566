"""Run every algorithm that takes a trace map, with its defaults, and watch it as a user would.

`every_algorithm:topology,lengths` picks algorithms; `main` lists the other options.
Times are processor times, which a busy machine does not stretch. A run heeds a cancel whenever it
asks for one, so the longest gap between two such checks is the longest that a cancel can wait.
"""

from __future__ import annotations

import sys
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsRectangle,
    QgsVectorLayer,
)

from fracpattern.algorithms import ALGORITHMS

from ..in_qgis import application
from . import lilstock
from .timing import peak_memory

#: In seconds of processor time. A longer run is cancelled, and its row says how far it came.
PATIENCE = 900.0


class _Watch(QgsProcessingFeedback):
    """Notes the time and the progress whenever the run asks whether it is cancelled."""

    def __init__(self, patience: float) -> None:
        super().__init__()
        self._start, self._patience = time.process_time(), patience
        self.notes = [(0.0, 0.0)]
        self.refusal = ""

    def isCanceled(self) -> bool:
        self.notes.append((time.process_time() - self._start, self.progress() / 100))
        return self.notes[-1][0] > self._patience

    def reportError(self, error: str, fatalError: bool = False) -> None:
        self.refusal = error


def map_parameter(algorithm: QgsProcessingAlgorithm) -> str | None:
    """Return the name of the parameter that takes the trace map, if there is one."""
    names = {one.name() for one in algorithm.parameterDefinitions()}
    if "LAYERS" not in names:
        return None
    return "TEMPLATE" if "TEMPLATE" in names else "INPUT"


def _layer(kind: str, like: QgsVectorLayer, shapes: list[QgsGeometry]) -> QgsVectorLayer:
    layer = QgsVectorLayer(kind, kind, "memory")
    layer.setCrs(like.crs())
    for shape in shapes:
        feature = QgsFeature()
        feature.setGeometry(shape)
        layer.dataProvider().addFeature(feature)
    return layer


def _further_inputs(name: str, path: str) -> dict[str, Any]:
    """Make what an algorithm needs beside the map: four strips, a fault, or a covered patch."""
    traces = QgsVectorLayer(path)
    box = traces.extent()
    x, y, width = box.xMinimum(), box.yMinimum(), box.width()
    if name == "sampleareas":
        strips = [
            QgsRectangle(x + k * width / 4, y, x + (k + 1) * width / 4, box.yMaximum())
            for k in range(4)
        ]
        return {"AREAS": _layer("Polygon", traces, list(map(QgsGeometry.fromRect, strips)))}
    if name == "distanceprofile":
        ends = [QgsPointXY(x + 0.4 * width, y), QgsPointXY(x + 0.6 * width, box.yMaximum())]
        return {"FROM": _layer("LineString", traces, [QgsGeometry.fromPolylineXY(ends)])}
    if name == "fillgaps":
        patch = QgsGeometry.fromPointXY(box.center()).buffer(box.height() / 10, 8)
        return {"WINDOW": _layer("Polygon", traces, [QgsGeometry.fromRect(box).difference(patch)])}
    return {}


def _usual_outputs(algorithm: QgsProcessingAlgorithm, folder: str) -> dict[str, str]:
    return {
        one.name(): f"{folder}/{one.name()}."
        + ("gpkg" if one.type() == "sink" else one.defaultFileExtension())
        for one in algorithm.destinationParameterDefinitions()
        if one.createByDefault()
    }


def watch(name: str, path: str, given: dict[str, str], patience: float = PATIENCE) -> str:
    """Return a row of the table."""
    application()
    algorithm = next(one for one in ALGORITHMS if name == one.ID)().create()
    with TemporaryDirectory() as folder, peak_memory() as memory:
        parameters = {
            map_parameter(algorithm) or "INPUT": path,
            **_further_inputs(name, path),
            **_usual_outputs(algorithm, folder),
            **given,
        }
        seen = _Watch(patience)
        algorithm.run(parameters, QgsProcessingContext(), seen)
        was_cut_short = seen.isCanceled()
    spent, shown = np.array(seen.notes).T
    if seen.refusal:
        progress = f"refused: {seen.refusal}"
    elif was_cut_short:
        progress = f"cancelled at {100 * shown[-1]:.0f} %"
    else:
        progress = f"{100 * np.abs(shown - spent / spent[-1]).max():.0f} points"
    gap = np.diff(spent).max()
    return f"| `{name}` | {spent[-1]:.3g} s | {memory[0]} | {gap:.2f} s | {progress} |"


def main(*words: str) -> None:
    """The words are any of: ids, settings as `NAME=VALUE`, and maps as paths of GeoPackages.

    By default, every algorithm runs on both forms of Lilstock, for about an hour of one core.
    """
    given = dict(word.split("=", 1) for word in words if "=" in word)
    paths = [word for word in words if "=" not in word and word.endswith(".gpkg")]
    names = [word for word in words if "=" not in word and word not in paths]
    for path in paths or map(lilstock.geopackage, lilstock.FORMS):
        print(
            f"\n| {Path(path).stem} | Time | Memory | Longest wait for a cancel "
            "| Progress is off by at most |\n|---|---|---|---|---|"
        )
        for name in names or [one.ID for one in ALGORITHMS if map_parameter(one().create())]:
            # In a new process, whose peak of memory is then its own.
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                print(pool.submit(watch, name, path, given).result(), flush=True)


if __name__ == "__main__":
    application()
    main(*sys.argv[1:])
