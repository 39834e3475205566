"""Write an output into a temporary folder, and make sure that it reads back."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Callable

from osgeo import gdal
from qgis.core import (
    QgsProcessingContext,
    QgsProcessingUtils,
    QgsVectorFileWriter,
    QgsVectorLayer,
)

from ....core.base.progress import Progress
from ..gdal_calls import UPDATE, index_of, layers_of, opened, raising, reason, require
from .datasets import DATABASES, sidecars
from .destinations import Destination
from .features import Features
from .geopackages import clone_empty
from .plans import Plan, main_file
from .sinks import add_features
from .table_filling import fill_table

#: With less free space than this, a driver may have lost the end of a file without saying so.
_FULL_DISK = 8192


class Stage:
    """One output's folder. The file has its final name, which some formats write into it."""

    def __init__(self, destination: Destination) -> None:
        self.destination = destination
        path = destination.path
        name = main_file(destination, path).name if path else Path(destination.text).name
        with self.writing():
            self.folder = Path(tempfile.mkdtemp(dir=QgsProcessingUtils.tempFolder()))
        self.main = self.folder / name

    @contextmanager
    def writing(self) -> Iterator[None]:
        try:
            yield
            if shutil.disk_usage(QgsProcessingUtils.tempFolder()).free < _FULL_DISK:
                raise OSError("the disk of QGIS's temporary folder is full")
        except (OSError, RuntimeError) as error:
            raise self.destination.refusal(reason(error)) from None

    def made(self) -> list[str]:
        """Name the files that the driver really made, the main one first."""
        return sorted(os.listdir(self.folder), key=lambda name: (name != self.main.name, name))

    def upload(self) -> str:
        """Copy the files to one of GDAL's virtual folders, where nothing can be renamed."""
        folder = self.destination.text.rpartition("/")[0]
        for name in self.made():
            data = (self.folder / name).read_bytes()
            with self.writing(), raising():
                file = gdal.VSIFOpenL(f"{folder}/{name}", "wb")
                require(file is not None)
                written = gdal.VSIFWriteL(data, 1, len(data), file)
                require(gdal.VSIFCloseL(file) == 0 and written == len(data))
        return self.destination.text

    def remove(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)

    def write_layer(
        self, plan: Plan, features: Features, context: QgsProcessingContext, progress: Progress
    ) -> None:
        driver = self.destination.driver
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.layerName = driver, plan.table
        encoding = self.destination.settings.createOptions.get("fileEncoding")
        options.fileEncoding = encoding or context.defaultEncoding() or "system"
        options.datasourceOptions = QgsVectorFileWriter.defaultDatasetOptions(driver)
        options.layerOptions = [
            "LAUNDER=NO" if driver in DATABASES and one.startswith("LAUNDER") else one
            for one in QgsVectorFileWriter.defaultLayerOptions(driver)
        ]
        if driver in DATABASES:  # whose own extension may be anything
            self.main = self.folder / f"table.{driver.lower()}"
        elif self.main.suffix.lower() == ".dbf":
            self.main = self.main.with_suffix(".shp")
        elif self.main.suffix.lower() == ".mif":
            options.driverName = "MapInfo MIF"
        is_direct = driver == "GPKG" and features.need_no_conversion()
        writer = QgsVectorFileWriter.create(
            str(self.main), *features.schema, context.transformContext(), options
        )
        try:
            if writer.hasError():
                raise self._unfit(writer.errorMessage())
            if not is_direct:
                add_features(writer, features.batches(progress), self._unfit)
        finally:
            del writer  # closes the file
        if is_direct:
            fill_table(self.main, features, progress)
        if not self.main.exists() and (made := self.made()):
            self._find_main(made)
        if features.count and driver != "PGDUMP":  # a script, which nothing here reads
            self._read_back(features.count)

    def append(self, plan: Plan, add: Callable[[str], int]) -> None:
        """Let `add` append to a stand-in for the table, whose URI it gets, and count the rows."""
        if plan.is_transaction:
            self.main = self.folder / "table.gpkg"
            clone_empty(plan.main, plan.table, self.main)
        else:
            for file in (plan.main, *sidecars(plan.main)):
                shutil.copyfile(file, self.folder / file.name)
        uri = f"{self.main}|layername={plan.table}" if plan.table else str(self.main)
        if not QgsVectorLayer(uri, "", "ogr").isValid():
            raise self.destination.refusal(f"{plan.main} has no such layer to append to")
        before = self._count()
        self._read_back(before + add(f"ogr://{uri}"))

    def _find_main(self, made: list[str]) -> None:
        """QGIS adds an extension of its own to some names, and a plain table has no .shp."""
        if self.destination.driver.startswith("GeoJSON"):
            (self.folder / made[0]).rename(self.main)
        else:
            ends = (self.main.suffix.lower(), ".shp", ".dbf", "")
            mains = (one for end in ends for one in made if one.endswith(end))
            self.main = self.folder / next(mains)

    def _count(self) -> int:
        made = self.made()
        with opened(self.main, gdal.OF_VECTOR) as dataset:
            count = sum(max(layer.GetFeatureCount(), 0) for layer in layers_of(dataset))
            if count and self.destination.driver == "ESRI Shapefile":  # it counts from a header
                with raising():
                    count -= dataset.GetLayer(0).GetFeature(count - 1) is None
        for name in set(self.made()) - set(made):
            (self.folder / name).unlink()
        return count

    def _read_back(self, count: int) -> None:
        try:
            found = self._count()
        except RuntimeError:
            raise self._unfit("the file does not read back") from None
        if found < count:
            raise self._unfit(f"the file keeps only {found:,} of {count:,} rows")

    def _unfit(self, cause: str) -> Exception:
        cause = reason(RuntimeError(cause.replace(f"{self.folder}{os.sep}", "")))
        is_safest = self.destination.driver == "GPKG"
        return self.destination.refusal(cause + ("" if is_safest else "; a GeoPackage is safest"))


def put_sheet(staged: Path, workbook: Path, sheet: str) -> None:
    """Put a sheet of a staged workbook into another, in place of one of that name."""
    with opened(staged, gdal.OF_VECTOR) as source, opened(workbook, UPDATE) as dataset, raising():
        if (index := index_of(dataset, sheet)) is not None:
            dataset.DeleteLayer(index)
        dataset.CopyLayer(source.GetLayer(index_of(source, sheet) or 0), sheet)
        dataset.FlushCache()
    with opened(workbook, gdal.OF_VECTOR) as dataset:
        require(dataset.GetLayerCount() > 0)
