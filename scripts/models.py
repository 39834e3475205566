"""Write the example models in resources/models. Run it on the oldest QGIS that is supported."""

from __future__ import annotations

from typing import Any

from qgis.core import (
    QgsApplication,
)

from fracpattern.algorithms.framework import parameters as define
from fracpattern.algorithms.subjects.trace_layers import traces_parameter
from fracpattern.algorithms.subjects.windows import window_parameter

from .in_qgis import loaded_provider
from .model_builder import Model


def _on_a_map(name: str, description: str) -> Model:
    return Model(
        name,
        description,
        traces_parameter(),
        window_parameter(),
        define.simulations(),
    )


def _map_of(model: Model) -> dict[str, Any]:
    return {name: model.inputs[name] for name in ("INPUT", "WINDOW")}


def bonneau_and_stoyan() -> None:
    model = _on_a_map(
        "Bonneau and Stoyan workflow",
        "Finds the sets and tests their stationarity, then gives each set's polar map of g and the "
        "mark correlation of its lengths.",
    )
    on_map = _map_of(model)
    sets = (model.step("Find the sets", "sets", {"OUTPUT_HTML": "Sets"}, **on_map), "RANGES")
    model.step(
        "Test stationarity", "stationarity", {"OUTPUT_HTML": "Stationarity"}, SETS=sets, **on_map
    )
    outputs = {"OUTPUT_HTML": "Pair correlation", "OUTPUT": "Curves"}
    model.step("Map g of each set", "polarcorrelation", outputs, SETS=sets, **model.inputs)
    model.step(
        "Correlate lengths",
        "markcorrelation",
        {"OUTPUT_HTML": "Mark correlation"},
        SETS=sets,
        **model.inputs,
    )
    model.save("bonneau-and-stoyan")


def node_k_functions() -> None:
    model = _on_a_map(
        "K-functions of nodes",
        "Checks the traces and, at the suggested tolerance, tests the free tips and the connecting "
        "nodes against shuffled traces.",
    )
    on_map = _map_of(model)
    tolerance = (
        model.step("Suggest a tolerance", "checktraces", {}, **on_map),
        "SUGGESTED_TOLERANCE",
    )
    model.step("Find the nodes", "topology", {"NODES": "Nodes"}, TOLERANCE=tolerance, **on_map)
    for choice, name in ((2, "free tips"), (5, "connecting nodes")):
        outputs = {"OUTPUT_HTML": f"K of {name}"}
        model.step(
            f"Test the {name}",
            "kfunction",
            outputs,
            POINTS=choice,
            TOLERANCE=tolerance,
            **model.inputs,
        )
    model.save("node-k-functions")


def scanline_to_clusters() -> None:
    model = _on_a_map(
        "From scanlines to clusters",
        "Samples a map along parallel lines, tests their K, and draws their clusters on the map.",
    )
    on_map = _map_of(model)
    crossings = (
        model.step("Sample the map", "scanlinesample", {"OUTPUT": "Crossings"}, **on_map),
        "OUTPUT",
    )
    model.step(
        "Test K",
        "scanlinek",
        {"OUTPUT_HTML": "K along the lines"},
        INPUT=crossings,
        SIMULATIONS=model.inputs["SIMULATIONS"],
    )
    model.step(
        "Find clusters",
        "scanlineclusters",
        {"OUTPUT": "Clusters", "OUTPUT_HTML": "Local K"},
        INPUT=crossings,
    )
    model.save("scanline-to-clusters")


def simulate_section_compare() -> None:
    model = Model(
        "Simulate, section and compare",
        "Simulates a sequential 3D network, cuts it level, and tests the section against the same "
        "sets at random positions.",
        define.integer("COUNT", "Number of fractures", "In a cube of side 90.", 10000, 1),
        define.simulations(),
    )
    fractures = model.step("Simulate in 3D", "simulate3d", {}, COUNT=model.inputs["COUNT"])
    cut = model.step(
        "Cut a section", "section3d", {"OUTPUT": "Section"}, INPUT=(fractures, "OUTPUT")
    )
    model.step(
        "Compare with random traces",
        "goodnessoffit",
        {"OUTPUT_HTML": "Comparison"},
        INPUT=(cut, "OUTPUT"),
        WINDOW=(cut, "OUTPUT_WINDOW"),
        SIMULATIONS=model.inputs["SIMULATIONS"],
    )
    model.save("simulate-section-compare")


def _as_in(algorithm: str, *names: str) -> list[Any]:
    """Return these parameters of a tool, with their labels and help, as inputs of a model."""
    tool = QgsApplication.processingRegistry().algorithmById(f"fracpattern:{algorithm}")
    return [tool.parameterDefinition(name).clone() for name in names]


def _check(model: Model) -> tuple[str, str]:
    """Add a check of the map, and return the tolerance that it suggests."""
    on_map = _map_of(model)
    step = model.step("Check the traces", "checktraces", {"OUTPUT_HTML": "Check"}, **on_map)
    return step, "SUGGESTED_TOLERANCE"


def map_to_permeability() -> None:
    model = Model(
        "From a map to permeability",
        "Checks the traces and, at the suggested tolerance, solves for the flow through the whole "
        "map and through each cell of a grid.",
        *_as_in("permeability", "INPUT", "WINDOW", "APERTURE", "MATRIX_K", "CELL_SIZE"),
        *_as_in("permeability", "SIMULATIONS"),
    )
    outputs = {"OUTPUT_HTML": "Permeability", "BRANCHES": "Flow", "CELLS": "Cells"}
    model.step("Solve for flow", "permeability", outputs, TOLERANCE=_check(model), **model.inputs)
    model.save("map-to-permeability")


def map_to_realisations() -> None:
    model = Model(
        "From a map to realisations",
        "Checks the traces and, at the suggested tolerance, fits a model, tests it against the "
        "map, and grows new maps from it.",
        *_as_in("fittraces", "INPUT", "WINDOW", "TARGET", "REALISATIONS", "TRIALS", "SIMULATIONS"),
    )
    outputs = {"OUTPUT_HTML": "Fit", "MODEL": "Model", "OUTPUT": "Realisations"}
    model.step("Fit and grow", "fittraces", outputs, TOLERANCE=_check(model), **model.inputs)
    model.save("map-to-realisations")


def holes_to_network() -> None:
    (traces,) = _as_in("fit3d", "INPUT")
    traces.setName("TRACES")
    groups = [
        _as_in("placefractures", "INPUT", "SURVEY", "COLLARS"),
        [traces, *_as_in("fit3d", "WINDOW", "SIMULATIONS")],
        _as_in("simulate3d", "LENGTHS", "EXTENT", "Z_MIN", "Z_MAX"),
        _as_in("exportnetwork", "FORMAT", "APERTURE"),
    ]
    (diameters, *_) = groups[2]
    diameters.setFlags(diameters.flags() & ~diameters.Flag.FlagAdvanced)
    diameters.setHelp("Holes show no sizes. Give one value, or one for each set, or else a map.")
    model = Model(
        "From holes to an exported network",
        "Places the picks of boreholes, finds their sets, fits a 3D model, simulates it and writes "
        "the network for another program. Holes show no sizes, so give a level trace map or a "
        "mean diameter. The tables' fields need their usual names, such as depth, dip and dip_dir.",
        *(one for group in groups for one in group),
    )
    holes, fit, box, file = ({one.name(): model.inputs[one.name()] for one in g} for g in groups)
    fit["INPUT"] = fit.pop("TRACES")
    placed = model.step("Place the picks", "placefractures", {"PATHS": "Holes"}, **holes)
    sets = model.step(
        "Find the sets", "stereonet", {"OUTPUT_HTML": "Stereonet"}, INPUT=(placed, "OUTPUT")
    )
    fitted = model.step(
        "Fit a model",
        "fit3d",
        {"OUTPUT_HTML": "Fit", "MODEL": "Model"},
        FRACTURES=(sets, "FRACTURES"),
        PATHS=(placed, "PATHS"),
        **fit,
    )
    discs = model.step("Simulate it", "simulate3d", {}, MODEL=(fitted, "MODEL"), MARGIN=True, **box)
    outputs = {"OUTPUT": "Network", "PIECES": "Pieces"}
    model.step("Export it", "exportnetwork", outputs, INPUT=(discs, "OUTPUT"), **file)
    model.save("holes-to-network")


if __name__ == "__main__":
    with loaded_provider():
        for write in (
            bonneau_and_stoyan,
            node_k_functions,
            scanline_to_clusters,
            simulate_section_compare,
            map_to_permeability,
            map_to_realisations,
            holes_to_network,
        ):
            write()
