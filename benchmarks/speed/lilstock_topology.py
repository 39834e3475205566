"""Reading Lilstock, its topology, and writing it. `lilstock_topology:joined` picks a form."""

from __future__ import annotations

import subprocess
import time
from dataclasses import dataclass
from functools import partial
from typing import Any
from unittest.mock import patch

from shapely.geometry import MultiLineString
from shapely.ops import unary_union

from fracpattern import core

from .. import in_qgis
from . import lilstock
from .timing import best_time, heading, require_agreement, row, uncached

_LAYERS = ("TRACES", "BRANCHES", "NODES")


@dataclass(frozen=True, order=True)
class _Stages:
    """The seconds of a run of `topology`: all, before the core builds the network, and after."""

    whole: float
    before: float
    after: float


def _through_processing(**parameters: str) -> _Stages:
    build, moments = core.Network.from_lines, [time.perf_counter()]

    def watched(*arguments: Any, **options: Any) -> core.Network:
        moments.append(time.perf_counter())
        network = build(*arguments, **options)
        moments.append(time.perf_counter())
        return network

    with patch.object(core.Network, "from_lines", watched):
        in_qgis.run("topology", **parameters)
    (start, read, *_, built), end = moments, time.perf_counter()
    return _Stages(end - start, read - start, end - built)


def _copy(files: dict[str, str]) -> None:
    for name, copy in in_qgis.geopackages(*files).items():
        subprocess.run(["ogr2ogr", "-f", "GPKG", copy, files[name]], check=True)


def compare(form: str) -> None:
    lines, path = lilstock.lines_of(form), lilstock.geopackage(form)
    in_core, network = best_time(lambda: core.Network.from_lines(uncached(lines)), budget=5)
    noding, noded = best_time(partial(unary_union, MultiLineString(lines.to_arrays())))
    row(f"{form}: topology in the core, beside `unary_union`", in_core, noding, cost=True)
    require_agreement("Length", abs(network.traces.length.sum() / noded.length - 1), 1e-3)
    del network, noded

    bare = min(_through_processing(INPUT=path) for _ in range(2))
    row(f"{form}: the same through Processing, with no layers", bare.whole, noding, cost=True)
    work = f"{form}: reading the layer, beside the topology in the core"
    row(work, bare.before, in_core, cost=True, target=1)

    files = in_qgis.geopackages(*_LAYERS)
    writing = _through_processing(INPUT=path, **files).after - bare.after
    work = f"{form}: writing traces, branches and nodes, beside `ogr2ogr` copying them"
    row(work, writing, best_time(partial(_copy, files))[0], cost=True, target=1)


def main(*forms: str) -> None:
    heading("The topology of all of Lilstock", "Beside")
    for form in forms or lilstock.FORMS:
        compare(form)
