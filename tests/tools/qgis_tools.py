"""Make layers, run algorithms and read what comes out."""

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsGeometry,
    QgsProcessingFeedback,
    QgsVectorLayer,
)

from fracpattern.algorithms.gis.attributes import plain

MEMORY = "TEMPORARY_OUTPUT"


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.warnings, self.infos, self.errors = [], [], []

    def pushWarning(self, text):
        self.warnings.append(text)

    def pushInfo(self, text):
        self.infos.append(text)

    def reportError(self, text, fatal=False):
        self.errors.append(text)


def run(algorithm, log=None, context=None, **parameters):
    import processing

    name = algorithm if ":" in algorithm else f"fracpattern:{algorithm}"
    return processing.run(name, parameters, feedback=log or Log(), context=context)


def layer(kind, shapes, crs="EPSG:3067", name="test", /, **columns):
    """Make a memory layer from WKT, or from the vertices of points or lines."""
    types = {int: "integer", float: "double", str: "string"}
    columns = {key: np.asarray(cells, dtype=object).tolist() for key, cells in columns.items()}
    fields = "&".join(
        f"field={key}:{types[type(next(cell for cell in cells if cell is not None))]}"
        for key, cells in columns.items()
    )
    made = QgsVectorLayer(f"{kind}?{fields}", name, "memory")
    made.setCrs(QgsCoordinateReferenceSystem(crs))
    features = []
    for number, shape in enumerate(shapes):
        feature = QgsFeature(made.fields())
        if shape is not None and not isinstance(shape, str):
            vertices = ",".join(" ".join(map(repr, xy)) for xy in np.atleast_2d(shape).tolist())
            shape = f"{kind}({vertices})"
        if shape is not None:
            feature.setGeometry(QgsGeometry.fromWkt(shape))
        feature.setAttributes([cells[number] for cells in columns.values()])
        features.append(feature)
    assert made.dataProvider().addFeatures(features)[0]
    made.updateExtents()
    return made


def table(**columns):
    return layer("None", [None] * len(next(iter(columns.values()))), **columns)


def square(side=10, crs="EPSG:3067"):
    return layer("Polygon", [f"Polygon((0 0,{side} 0,{side} {side},0 {side},0 0))"], crs)


def reprojected(source, crs):
    return run("native:reprojectlayer", INPUT=source, TARGET_CRS=crs, OUTPUT=MEMORY)["OUTPUT"]


def opened(output):
    return QgsVectorLayer(str(output)) if not isinstance(output, QgsVectorLayer) else output


def rows(output):
    source = opened(output)
    names = source.fields().names()
    return [dict(zip(names, map(plain, feature.attributes()))) for feature in source.getFeatures()]


def column(output, name):
    return [row[name] for row in rows(output)]


def node_counts(results):
    return [results[f"N_{kind}"] for kind in "IYXE"]
