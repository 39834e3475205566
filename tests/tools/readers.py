"""Read exported files with the programs that they are for, which have their own environment.

That environment runs this file, and prints what each reader found as JSON.
"""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np

HOME = Path(__file__).parents[2] / ".cache" / "readers"


def read_back(*jobs):
    """Run (reader, path) pairs in one process."""
    import pytest
    from prerequisites import require

    require((HOME / "ready").exists(), "run make .cache/readers/ready")
    if not (HOME / "lib" / "python{}.{}".format(*sys.version_info)).exists():
        pytest.skip("the readers were installed for another Python")
    command = [HOME / "bin" / "python", "-I", __file__, *(one for job in jobs for one in job)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout.splitlines()[-1])


def with_andfn(path):
    from andfn.io import import_fractures_from_fab

    names = ("radius", "center", "normal", "aperture", "t")
    found = import_fractures_from_fab(path)
    return {name: [np.asarray(getattr(one, name)).tolist() for one in found] for name in names}


def with_meshio(path):
    import meshio

    mesh = meshio.read(path)
    found = {name: np.concatenate(blocks).tolist() for name, blocks in mesh.cell_data.items()}
    return {
        **found,
        "cells": [mesh.points[cell].tolist() for block in mesh.cells for cell in block.data],
    }


def with_vtk(path):
    from vtkmodules.vtkIOLegacy import vtkUnstructuredGridReader

    reader = vtkUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    arrays = map(grid.GetFieldData().GetArray, range(grid.GetFieldData().GetNumberOfArrays()))
    return {
        "header": reader.GetHeader(),
        "count": grid.GetNumberOfCells(),
        "names": {one.GetName(): one.GetValue(0) for one in arrays},
        "apertures": grid.GetCellData().GetArray("aperture").GetRange(),
    }


def with_gmsh(path):
    """Mesh it. Give each group's size, and how many of its elements are no face of the rock's."""
    from itertools import combinations

    import gmsh

    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.logger.start()
    gmsh.open(path)
    model, top = gmsh.model, gmsh.model.getDimension()
    model.mesh.generate(top)
    tags, xyz, _ = model.mesh.getNodes()
    points = np.zeros((int(tags.max()) + 1, 3))
    points[tags] = xyz.reshape(-1, 3)

    def elements(dimension, entities):
        nodes = [one for tag in entities for one in model.mesh.getElements(dimension, tag)[2]]
        return np.sort(np.concatenate(nodes).reshape(-1, dimension + 1), axis=1)

    faces = {face for cell in elements(top, [-1]).tolist() for face in combinations(cell, top)}
    found = {"problems": [one for one in gmsh.logger.get() if one.startswith("Error")]}
    for dimension, tag in model.getPhysicalGroups():
        cells = elements(dimension, model.getEntitiesForPhysicalGroup(dimension, tag))
        edges = points[cells[:, 1:]] - points[cells[:, :1]]
        sizes = np.sqrt(np.abs(np.linalg.det(edges @ edges.transpose(0, 2, 1))))
        found[model.getPhysicalName(dimension, tag) or str(tag)] = {
            "size": sizes.sum() / [1, 1, 2, 6][dimension],
            "loose": sum(tuple(cell) not in faces for cell in cells.tolist()) * (dimension < top),
            "elements": len(cells),
        }
    gmsh.finalize()
    return found


if __name__ == "__main__":
    readers = {"andfn": with_andfn, "meshio": with_meshio, "vtk": with_vtk, "gmsh": with_gmsh}
    results = [readers[name](path) for name, path in zip(sys.argv[1::2], sys.argv[2::2])]
    print(f"\n{json.dumps(results)}")
