"""The field data and reference values, which are kept beside the repository in `shared/`."""

import csv
from functools import cache
from pathlib import Path

import numpy as np
from prerequisites import require
from qgis.core import QgsVectorLayer
from shapely import wkb

from fracpattern.core import (
    CountLog,
    Lines,
    Network,
    PointPattern,
    Window,
    k_function,
    mark_correlation,
    pair_correlation,
)

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(pattern):
    found = sorted(SHARED.glob(pattern))
    require(found, f"shared/{pattern} is not beside the repository")
    return str(found[0])


def case(name):
    return shared(f"cases/{name}")


def map_files(name):
    return {"INPUT": shared(f"data/{name}/traces.*"), "WINDOW": shared(f"data/{name}/window.*")}


def shapes(path):
    layer = QgsVectorLayer(path)
    return [wkb.loads(bytes(feature.geometry().asWkb())) for feature in layer.getFeatures()]


@cache
def trace_map(name):
    traces, window = map_files(name).values()
    return Lines.from_arrays(shapes(traces)), Window(shapes(window))


@cache
def network(name, sets="auto"):
    return Network.from_lines(*trace_map(name), tolerance=0.001, sets=sets)


@cache
def reference(name):
    points, curves = (
        np.genfromtxt(shared(f"reference/{name}_{part}.csv"), delimiter=",", names=True)
        for part in ("points", "spatstat")
    )
    xy = np.column_stack([points["x"], points["y"]])
    marks = {"length": points["length"]}
    return PointPattern.from_points(xy, trace_map(name)[1], marks=marks), curves


def beside_spatstat(name, bandwidth):
    """Return our values and spatstat's, for each column of the reference."""
    points, theirs = reference(name)
    r = theirs["r"]
    k = k_function(points, distances=r, azimuths=[60])
    kernel = {"distances": r, "bandwidth": bandwidth}
    ours = {
        "k_translation": k.isotropic,
        "k_azimuth_60": k.along(60),
        "k_none": k_function(points, distances=r, correction="none")[0],
        "pcf": pair_correlation(points, **kernel)[0],
        "kmm": mark_correlation(points, **kernel)[0],
        "variogram": mark_correlation(points, statistic="variogram", **kernel)[0],
    }
    return {column: (curve.value, theirs[column]) for column, curve in ours.items()}


def well_depths():
    return np.loadtxt(shared("data/well/picks.csv"), delimiter=",", skiprows=1, usecols=0)


def counted_per_metre(positions, interval=1.0):
    edges = np.arange(np.floor(positions[0]), positions[-1] + interval, interval)
    return CountLog.from_rows(edges[:-1], edges[1:], np.histogram(positions, edges)[0].tolist())


def count_log(name):
    """Read a file whose last columns are from, to and count, after the hole if it has one."""
    with open(shared(name), encoding="utf-8", newline="") as file:
        *holes, top, base, values = zip(*list(csv.reader(file))[1:])
    return CountLog.from_rows(top, base, values, holes=holes[0] if holes else None)


def cdf_error(model, positions):
    spacings = np.sort(np.diff(positions))
    return np.abs(model.cdf(spacings) - (np.arange(len(spacings)) + 0.5) / len(spacings)).max()


@cache
def flow_benchmark(name):
    """Return the network, its aperture, and the permeabilities of its fractures and its matrix."""
    sides, *values = {"regular": ((1, 1), 1e-4, 1e4, 1), "sotra": ((700, 600), 1e-2, 1e-8, 1e-14)}[
        name
    ]
    table = np.loadtxt(shared(f"data/flow-benchmarks/{name}.csv"), delimiter=",", skiprows=1)
    lines = Lines.from_ends(table[:, 1:3], table[:, 3:])
    return Network.from_lines(lines, Window.rectangle(0, 0, *sides)), *values
