"""The example models that chain several tools give what the tools give, or what is known."""

import json
from pathlib import Path

import numpy as np
import pytest
from qgis_tools import MEMORY, column, layer, run, square

from fracpattern import core
from scripts import gallery


def run_model(name, provider, **values):
    """Return its outputs by their labels."""
    model = provider.algorithm(name)
    outputs = {one.name(): one.description() for one in model.destinationParameterDefinitions()}
    results = run(model.id(), **dict.fromkeys(outputs, MEMORY), **values)
    return {label: results[key] for key, label in outputs.items()}


def test_a_map_of_parallel_fractures_gets_the_permeability_of_the_cubic_law(provider):
    traces = layer("LineString", [[(x + 0.5, -1), (x + 0.5, 11)] for x in range(10)])
    values = {"INPUT": traces, "WINDOW": square(), "APERTURE": 2e-4, "CELL_SIZE": 5}
    made = run_model("From a map to permeability", provider, **values, SIMULATIONS=0)
    assert column(made["Cells"], "kyy") == pytest.approx([2e-4**3 / 12] * 4, rel=1e-6, abs=0)


def test_realisations_fill_the_target_with_the_maps_intensity(provider):
    lines = core.simulate_traces(core.Window.rectangle(0, 0, 20, 20), p20=0.4, length=2).lines
    values = {"INPUT": layer("LineString", lines.to_arrays()), "WINDOW": square(20)}
    values |= {"TARGET": square(30), "REALISATIONS": 2, "TRIALS": 0, "SIMULATIONS": 0}
    grown = run_model("From a map to realisations", provider, **values)["Realisations"]
    length = sum(one.geometry().length() for one in grown.getFeatures())
    assert len(set(column(grown, "run"))) == 2
    assert length / 2 / 30**2 == pytest.approx(lines.length.sum() / 20**2, rel=0.15)


def test_holes_give_a_network_with_the_p32_that_was_drilled(provider, tmp_path):
    tables, p32 = gallery.holes(tmp_path)
    made = run_model(
        "From holes to an exported network",
        provider,
        **{key: str(path) for key, path in tables.items()},
        **{"LENGTHS": "5", "EXTENT": "0,30,0,30", "FORMAT": 3, "SIMULATIONS": 0},
    )
    sets = json.loads(Path(made["Model"]).read_text(encoding="utf-8"))["sets"]
    # About a hundred picks give a standard error of 10 %.
    assert np.sum([one["p32"] for one in sets]) == pytest.approx(p32, rel=0.2)
    assert set(column(made["Pieces"], "set")) == {"J1", "J2"}
    assert Path(made["Network"]).read_text(encoding="utf-8").startswith("# vtk")
