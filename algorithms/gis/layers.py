"""Read a layer's geometry and attributes into arrays."""

from __future__ import annotations

from pathlib import PurePath
from typing import Any, Callable

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeatureRequest,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)

from ...core.base.arrays import Floats, Ints, run_starts
from ...core.base.errors import FracPatternError
from ...core.base.progress import Progress, silent, stage
from ...core.base.text import counted
from ...core.geometry.lines import Lines
from .attributes import Attributes
from .numbering import feature_numbers
from .records import Records, fetch
from .shapes import lines_in, outlines_of, parts_in, paths_of, points_of, rings_of
from .stored_records import fetch_stored

_MOST_FEATURES = 10_000_000
_COMPARED = 20
_FAMILIES = {
    QgsWkbTypes.GeometryType.PointGeometry: "points",
    QgsWkbTypes.GeometryType.LineGeometry: "lines",
    QgsWkbTypes.GeometryType.PolygonGeometry: "polygons",
}


class Layer:
    """The features of `source`, which are only some of the layer `whole`, unless `is_whole`."""

    def __init__(
        self,
        source: QgsProcessingFeatureSource,
        warn: Callable[[str], None],
        whole: QgsVectorLayer | None,
        *,
        is_whole: bool,
    ) -> None:
        self._source, self._warn, self._whole, self._is_whole = source, warn, whole, is_whole
        self.crs = source.sourceCrs()
        if (
            self.crs.description().startswith("Undefined")
            or '["Undefined ' in self.crs.toWkt()[:30]
        ):
            self.crs = QgsCoordinateReferenceSystem()  # how a GeoPackage says that it has none
        name = source.sourceName()
        # A file that is not in the project is named by its path, which a report should not show.
        is_path = name.startswith(("/", "\\\\")) or name[1:3] in (":/", ":\\")
        self.name: str = PurePath(name.split("|")[0]).stem if is_path else name
        self.family = _FAMILIES.get(QgsWkbTypes.geometryType(source.wkbType()), "")
        self.has_z = bool(QgsWkbTypes.hasZ(source.wkbType()))

    def lines(self, progress: Progress) -> tuple[Lines, Attributes]:
        """Return every part as a flat line. Curves become fine polylines."""
        records = self._records("lines", stage(progress, 0, 0.8))
        lines, feature = lines_in(records.shapes, stage(progress, 0.8, 1))
        return lines, self._attributes("lines", records, feature)

    def points(self, progress: Progress) -> tuple[Floats, Attributes]:
        """Return (x, y, z) for every part, with NaN for no height."""
        parts, attributes = self._parts("points", points_of, progress)
        return np.array(parts), attributes

    def polygons(self, progress: Progress) -> tuple[list[Lines], Attributes]:
        """Return the rings of every part, the outer one first."""
        return self._parts("polygons", rings_of, progress)

    def outlines(self, progress: Progress) -> tuple[list[Floats], Attributes]:
        """Return the (x, y, z) vertices of each polygon's outer ring."""
        if self.family == "polygons" and not self.has_z:
            raise FracPatternError(f"The polygons of '{self.name}' have no heights.")
        return self._parts("polygons", outlines_of, progress)

    def paths(self, progress: Progress) -> tuple[list[Floats], Attributes]:
        """Return the (x, y, z) vertices of each line, with NaN for no height."""
        return self._parts("lines", paths_of, progress)

    def table(self, progress: Progress) -> tuple[Attributes, Floats]:
        """Return every row, and its point (NaN if it has none)."""
        nowhere = [(np.nan, np.nan, np.nan)]
        parts, attributes = self._parts(
            self.family, lambda wkb: points_of(wkb)[:1] or nowhere, progress
        )
        return attributes, np.array(parts)[:, :2]

    def as_it_is(self, progress: Progress) -> tuple[QgsWkbTypes.Type, list[bytes], Attributes]:
        """Return the type of geometry, and every row with its well-known binary."""
        records = self._records(self.family, progress)
        attributes = self._attributes(self.family, records, np.arange(len(records.ids)))
        return self._source.wkbType(), records.shapes, attributes

    def _parts(
        self, family: str, parts_of: Callable[[bytes], list[Any]], progress: Progress
    ) -> tuple[list[Any], Attributes]:
        records = self._records(family, stage(progress, 0, 0.5))
        parts, feature = parts_in(records.shapes, parts_of, stage(progress, 0.5, 1))
        return parts, self._attributes(family, records, feature)

    def _records(self, family: str, progress: Progress) -> Records:
        if self.family not in (family, ""):
            raise FracPatternError(f"The layer '{self.name}' holds {self.family}, not {family}.")
        if (total := self._source.featureCount()) > _MOST_FEATURES:
            raise FracPatternError(
                f"The layer '{self.name}' has {total:,} features, and the limit is "
                f"{_MOST_FEATURES:,}."
            )
        request, whole = QgsFeatureRequest(), self._whole
        if whole is not None and self._is_whole and self.family == "lines":
            stored = fetch_stored(whole, progress)
            if stored is not None and self._starts_with(stored):
                return stored
        if whole is not None and whole.providerType() == "memory" and whole.selectedFeatureCount():
            request.addOrderBy("$id")  # or a selection would come in no order
        return fetch(self._source, request, progress)

    def _starts_with(self, stored: Records) -> bool:
        """Compare a few records with QGIS's own: the file may have changed since it was opened."""
        shown = fetch(self._source, QgsFeatureRequest().setLimit(_COMPARED), silent)
        ours, theirs = (lines_in(one.shapes[:_COMPARED])[0].xy for one in (stored, shown))
        cells = [column[:_COMPARED] for column in stored.cells]
        return cells == shown.cells and np.array_equal(ours, theirs)

    def _attributes(self, family: str, records: Records, feature: Ints) -> Attributes:
        """`feature` says which record each part came from."""
        if not len(feature):
            cause = f"holds no {family}" if records.ids else "is empty, or none of it is selected"
            raise FracPatternError(f"The layer '{self.name}' {cause}.")
        if skipped := len(records.ids) - np.count_nonzero(run_starts(feature)):
            self._warn(
                f"Left out: {counted(skipped, 'feature')} of '{self.name}' with no {family}."
            )
        numbering = feature_numbers(records.ids, self._whole)
        return Attributes(list(self._source.fields()), records.cells, feature, self.name, numbering)
