import re

import numpy as np
import pytest
from readers import read_back
from shapely.geometry import Polygon, box

from fracpattern import core

FAR = np.array([500_000.0, 7_000_000.0, -40.0])
BOX = core.Density.over(FAR, FAR + 20)
#: It would end a string, run a command, end a section, and be taken for the rock.
NAMES = ['a"); Abort; //\\', "Kluft ä\nEND SETS", "matrix"]


@pytest.fixture(scope="module")
def discs():
    sets = [core.DiscSet(name, size=size) for name, size in zip(NAMES, (9.0, 7.0, 5.0))]
    return core.simulate_discs(core.DiscModel(BOX, sets, core.Sequential(1), 12))


@pytest.fixture(scope="module")
def solid(discs):
    return core.polygon_pieces(discs.outlines(), BOX, discs.set, 1e-4 * (1 + np.arange(12)))


@pytest.fixture(scope="module")
def flat():
    """A bend, a crossing, a tip that stops short, a hole, a second part and a trace on the edge."""
    window = [box(0, 0, 10, 10).difference(box(7, 7, 9, 9)), box(12, 0, 14, 10)]
    lines = [
        [(1, 1), (3, 1), (5, 1), (8, 5)],
        [(2, 6), (2, 1.0004)],
        [(-1, 3), (4, 3)],
        [(5, 8), (13, 8)],
        [(3, 0), (6, 0)],
    ]
    far = [
        Polygon(
            np.add(one.exterior.coords, FAR[:2]), [np.add(h.coords, FAR[:2]) for h in one.interiors]
        )
        for one in window
    ]
    network = core.Network.from_lines(
        [np.add(line, FAR[:2]) for line in lines],
        core.Window(far),
        tolerance=0.001,
        sets=["bent", "short", None, "cut", "edge"],
    )
    return core.trace_pieces(network, [1e-4, 2e-4, 3e-4, 4e-4, 5e-4])


@pytest.fixture(scope="module")
def found(solid, flat, tmp_path_factory):
    folder = tmp_path_factory.mktemp("exports")
    jobs = {
        "fab": ("andfn", solid, "fab", {}),
        "walls": ("andfn", flat, "fab", {"height": 2}),
        "cells": ("meshio", solid, "vtk", {}),
        "lines": ("meshio", flat, "vtk", {}),
        "paraview": ("vtk", solid, "vtk", {}),
        "mesh": ("gmsh", solid, "gmsh", {"corners": 6}),
        "flat mesh": ("gmsh", flat, "gmsh", {}),
        "wall mesh": ("gmsh", flat, "gmsh", {"height": 2}),
    }
    paths = []
    for name, (reader, pieces, key, options) in jobs.items():
        path = folder / f"{name}.{key.replace('gmsh', 'geo')}"
        path.write_text(core.export_network(pieces, key, **options).text, encoding="utf-8")
        paths.append((reader, path))
    return dict(zip(jobs, read_back(*paths)))


def test_andfn_reads_the_discs_back(found, discs):
    read = found["fab"]
    np.testing.assert_allclose(read["radius"], discs.size / 2, rtol=1e-7)
    np.testing.assert_allclose(read["center"] + FAR, discs.centre, atol=1e-7, rtol=0)
    np.testing.assert_allclose(read["normal"], discs.normal, atol=1e-7)
    np.testing.assert_allclose(read["aperture"], 1e-4 * (1 + np.arange(12)))
    assert read["t"][0] == pytest.approx(8.15e-7, rel=0.01)


def test_traces_become_upright_walls(found):
    assert np.pi * np.square(found["walls"]["radius"]).sum() == pytest.approx(2 * 25)
    assert not np.array(found["walls"]["normal"])[:, 2].any()


def test_meshio_and_vtk_read_cells_sets_and_apertures(found, discs):
    read = found["cells"]
    np.testing.assert_allclose(read["cells"] + FAR, discs.outlines()[:, :-1], atol=1e-7, rtol=0)
    assert [NAMES[number - 1] for number in read["set"]] == discs.set.tolist()
    assert read["fracture"] == list(range(1, 13))
    assert found["paraview"]["names"] == {
        "set:a'); Abort; ///": 1,
        "set:Kluft ä END SETS": 2,
        "set:matrix": 3,
    }
    assert found["paraview"]["apertures"] == pytest.approx([1e-4, 12e-4])
    assert "500000 from x and 7000000 from y and -40 from z" in found["paraview"]["header"]
    assert found["lines"]["fracture"] == [1, 1, 2, 3, 4, 4, 4, 5]
    assert found["lines"]["aperture"] == pytest.approx(1e-4 * np.array(found["lines"]["fracture"]))


def test_gmsh_meshes_the_box_along_the_fractures(found, solid):
    mesh = dict(found["mesh"])
    assert mesh.pop("problems") == []
    assert not any(group["loose"] for group in mesh.values())
    assert (mesh["matrix"]["size"], mesh["zmax"]["size"]) == pytest.approx((8000, 400))
    # The area inside the box, by throwing points on the hexagons' six triangles.
    corners = core.export_network(solid, "vtk", corners=6).pieces.xyz.reshape(12, 6, 3)
    rng, area = np.random.default_rng(1), []
    for ring in corners:
        fan = np.stack([0 * ring + ring.mean(axis=0), ring, np.roll(ring, 1, axis=0)], axis=1)
        points = rng.dirichlet([1, 1, 1], (6, 5000)) @ fan
        whole = 3 * np.linalg.norm(np.cross(*(fan[0, 1:] - fan[0, 0])))
        area.append(whole * ((points >= 0) & (points <= 20)).all(axis=2).mean())
    assert [mesh[str(1001 + k)]["size"] for k in range(12)] == pytest.approx(area, rel=0.02)
    names = ["a'); Abort; ///", "Kluft ä END SETS", "matrix (2)"]
    by_set = np.bincount(solid.set_number, area)[1:]
    assert [mesh[name]["size"] for name in names] == pytest.approx(by_set, rel=0.02)


@pytest.mark.parametrize(("name", "height", "rock"), [("flat mesh", 1, 116), ("wall mesh", 2, 280)])
def test_gmsh_meshes_a_map_along_its_traces(found, name, height, rock):
    mesh = dict(found[name])
    assert mesh.pop("problems") == []
    assert not any(group["loose"] for group in mesh.values())
    sizes = {"bent": 9, "short": 5, "unassigned": 4, "cut": 4, "edge": 3, "xmin": 10, "xmax": 10}
    assert {key: mesh[key]["size"] / height for key in sizes} == pytest.approx(sizes)
    assert mesh["matrix"]["size"] == pytest.approx(rock)


def test_porepy_gets_segments_whose_abutments_touch(flat):
    lines = core.export_network(flat, "porepy").text.splitlines()
    assert lines[0] == "FID,START_X,START_Y,END_X,END_Y"
    rows = np.loadtxt(lines[1:], delimiter=",", comments=None)
    expected = [(1, 1, 1, 5, 1), (2, 5, 1, 8, 5), (3, 2, 6, 2, 1), (4, 0, 3, 4, 3)]
    np.testing.assert_allclose(rows[:4], expected, atol=1e-9)


def test_porepy_gets_the_box_and_open_rings(solid, discs):
    first, *rows = core.export_network(solid, "porepy").text.splitlines()
    assert first == "0,0,0,20,20,20"
    rings = np.loadtxt(rows, delimiter=",").reshape(12, 32, 3)
    np.testing.assert_allclose(rings + FAR, discs.outlines()[:, :-1], atol=1e-7, rtol=0)


def test_dfnworks_gets_a_centred_domain_of_convex_polygons_and_no_triangle():
    triangle = [(0, 0, 0), (4, 0, 0), (0, 4, 0)]
    dented = [(0, 0, 2), (4, 0, 2), (4, 4, 2), (2, 1, 2), (0, 4, 2), (0, 0, 2)]
    pieces = core.polygon_pieces([triangle, dented], core.Density.over((0, 0, 0), (4, 4, 2)))
    file = core.export_network(pieces, "dfnworks")
    head, *rows = file.text.splitlines()
    assert head == "nPolygons: 2"
    assert [row[0] for row in rows] == ["4", "4"]
    rings = [np.loadtxt(re.findall(r"\{(.*?)\}", row), delimiter=",") for row in rows]
    assert [Polygon(ring).area for ring in rings] == [8, 16]
    assert file.shift.tolist() == [2, 2, 1]
    assert "domainSize to 4, 4, 2" in file.advice[1]
    assert "convex hull" in file.warnings[0]
    # As its reader finds the normal: from the first, the second and the middle vertex.
    assert all(np.cross(ring[1] - ring[0], ring[2] - ring[0])[2] for ring in rings)


def test_a_name_cannot_break_out_of_a_fab_file(solid):
    lines = core.export_network(solid, "fab").text.splitlines()
    assert lines.count("END SETS") == 1
    assert [line.count('"') for line in lines if line.startswith("    Set")] == [2, 2, 2]


def test_a_warped_polygon_is_flattened_with_a_warning():
    warped = core.polygon_pieces([[(0, 0, 0), (1, 0, 0.2), (1, 1, 0), (0, 1, 0.2)]])
    file = core.export_network(warped, "vtk")
    assert file.pieces.xyz[:, 2] == pytest.approx(0.1)
    assert "flattened" in file.warnings[0]


@pytest.mark.parametrize(
    ("rings", "options", "cause"),
    [
        ([[(0, 0, 0), (1, 1, 1), (2, 2, 2)]], {}, "Fracture 1 has no area"),
        ([[(0, 0, 0), (1, 0, np.nan), (0, 1, 0)]], {}, "no heights"),
        ([[(0, 0, 0), (1, 0, 0), (0, 1, 0)]], {"aperture": -1}, "not negative"),
        ([[(0, 0, 0), (1, 0, 0), (0, 1, 0)]], {"box": BOX}, "No fracture lies inside"),
        ([], {}, "at least one"),
    ],
)
def test_what_cannot_be_exported_is_refused(rings, options, cause):
    with pytest.raises(core.FracPatternError, match=cause):
        core.export_network(core.polygon_pieces(rings, **options), "gmsh")
