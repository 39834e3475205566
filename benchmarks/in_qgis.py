"""Run an algorithm as Processing does."""

from __future__ import annotations

from functools import cache
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any

from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeedback

from fracpattern.algorithms import ALGORITHMS

from .sources import SCRATCH


@cache
def application() -> QgsApplication:
    application = QgsApplication([], False)
    application.initQgis()
    return application


@cache
def _scratch() -> TemporaryDirectory[str]:
    """It is removed when the process ends."""
    return TemporaryDirectory(dir=SCRATCH)


def geopackages(*names: str) -> dict[str, str]:
    """Name files in a new folder, as to replace a table costs more than to write one."""
    folder = mkdtemp(dir=_scratch().name)
    return {name: f"{folder}/{name}.gpkg" for name in names}


def run(name: str, **parameters: Any) -> dict[str, Any]:
    application()
    algorithm = next(one for one in ALGORITHMS if name == one.ID)().create()
    log = QgsProcessingFeedback()
    results, has_worked = algorithm.run(parameters, QgsProcessingContext(), log)
    if not has_worked:
        raise SystemExit(log.textLog())
    return dict(results)
