import numpy as np
import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransform, QgsPointXY, QgsProject
from qgis_tools import layer, square

from fracpattern.core import FracPatternError
from fracpattern.plugin.example import add_example
from fracpattern.plugin.suggestions import traces_for, window_for

# Finland, New Zealand, Fiji (across 180 degrees), Antarctica, California in feet, and the web.
CODES = [3067, 2193, 3460, 3031, 2227, 3857, 4326]


@pytest.mark.parametrize("code", CODES)
def test_it_is_drawn_in_shape_beside_the_users_own_layers(code, provider, tmp_path):
    project, crs = QgsProject(), QgsCoordinateReferenceSystem(f"EPSG:{code}")
    project.setCrs(crs)
    own = project.addMapLayer(square())
    traces = add_example(project, tmp_path)
    assert project.crs() == crs and project.mapLayer(own.id()) and traces.featureCount() > 500
    centre, transform = traces.extent().center(), QgsCoordinateTransform(traces.crs(), crs, project)
    origin, east, north = (
        np.array([*transform.transform(QgsPointXY(centre.x() + x, centre.y() + y))])
        for x, y in ((0, 0), (10, 0), (0, 10))
    )
    longest, shortest = np.linalg.svd([east - origin, north - origin], compute_uv=False)
    assert longest / shortest < 1.02
    assert window_for(traces, project).name() == "Example mapped area"
    project.clear()


def test_opening_it_again_adds_only_what_was_removed(provider, tmp_path):
    project = QgsProject()
    traces = add_example(project, tmp_path)
    project.removeMapLayer(window_for(traces, project))
    assert add_example(project, tmp_path) is traces
    (group,) = project.layerTreeRoot().children()
    shown = [one.name() for one in group.children() if one.itemVisibilityChecked()]
    assert shown == ["Example", "Example mapped area"] and len(group.children()) == 4
    project.clear()


def test_a_folder_that_cannot_be_made_is_named(provider, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(FracPatternError, match="cannot be written to"):
        add_example(QgsProject(), tmp_path / "file" / "folder")


def test_a_window_is_offered_only_if_its_name_and_place_leave_no_doubt(provider):
    project = QgsProject()
    traces = project.addMapLayer(layer("LineString", [[(0, 0), (10, 10)]]))

    def offered_after(name, side):
        project.addMapLayer(square(side)).setName(name)
        found = window_for(traces, project)
        return None if found is None else found.name()

    assert offered_after("geology", 10) is None
    assert offered_after("county boundary", 900) is None
    assert offered_after("quarry_area", 11) == "quarry_area"
    assert offered_after("old window", 10) is None
    assert traces_for(None, project) is traces
    other = project.addMapLayer(layer("LineString", [[(0, 0), (1, 1)]]))
    assert traces_for(None, project) is None and traces_for(other, project) is other
    project.clear()
