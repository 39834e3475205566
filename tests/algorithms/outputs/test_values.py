"""Numbers come back from a file as they went in."""

import numpy as np
import pytest
from output_tools import NEW, Writer, keys, tables, write
from qgis.core import QgsProcessingContext, QgsProcessingUtils, QgsVectorLayer
from qgis_tools import MEMORY, Log, column

from fracpattern.core.tables import Column


def stored(values, destination, monkeypatch):
    columns = [Column("row", "Row", np.arange(len(values))), Column("k", "Key", values)]
    monkeypatch.setattr(Writer, "compute", lambda _, run: run.outputs.layer("TABLE", columns))
    context = QgsProcessingContext()
    made = write(Log(), context, TABLE=destination)["TABLE"]
    return column(QgsProcessingUtils.mapLayerFromString(made, context), "k")


@pytest.mark.parametrize("large", [5_000_000_000, 2**31, -(2**31) - 1, 2**31 - 1])
@pytest.mark.parametrize("file", [MEMORY, "a.gpkg", "project.gpkg|layername=a", "a.dbf", "a.xlsx"])
def test_large_whole_numbers(large, file, folder, monkeypatch):
    values = np.ma.array([1, 7, large], mask=[False, True, False], dtype=np.int64)
    assert stored(values, file, monkeypatch) == [1, None, large]


def test_a_column_with_no_value(folder, monkeypatch):
    assert stored(np.ma.masked_all(2, dtype=np.int64), "a.gpkg", monkeypatch) == [None, None]


def test_small_numbers_in_a_shapefile(folder, monkeypatch):
    values = [1.2345678e-18, -3.5e-12, 0.0, -98765.4321]
    found = stored(np.array([*values, np.nan]), "a.dbf", monkeypatch)
    assert found[:-1] == pytest.approx(values, rel=1e-8, abs=0) and found[-1] is None


@pytest.mark.parametrize("name", ["MAP.TAB", "(1) map.gpkg", "gpkg_map.gpkg", "Åland 北.GPKG"])
def test_awkward_names_can_be_written_again(name, folder):
    for _ in range(2):
        assert keys(write(LINES=name)["LINES"]) == NEW


def test_a_saved_style_does_not_move_the_result_to_another_table(folder):
    layer = QgsVectorLayer(write(LINES="a.v2.gpkg", rows=1)["LINES"])
    layer.saveStyleToDatabase("mine", "", True, "")
    del layer
    write(LINES="a.v2.gpkg")
    assert {name: len(rows) for name, rows in tables("a.v2.gpkg").items()} == {
        "a": 3,
        "layer_styles": 1,
    }
