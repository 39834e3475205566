"""The runs that a new record holds. Together they must make every output of every algorithm."""

from __future__ import annotations

from typing import Any

#: An algorithm or a saved model, its values, and the results to hold, which need no random numbers.
Run = tuple[str, dict[str, Any], str]

_AREA = {"EXTENT": "500000,500020,7000000,7000020 [EPSG:3067]"}
_WIDER = {"EXTENT": "500000,500030,7000000,7000020 [EPSG:3067]"}
_BOX = {**_AREA, "Z_MIN": 0, "Z_MAX": 20, "LENGTH_LAW": 2, "LENGTHS": "6"}
_MAP = {"INPUT": "saved/traces.gpkg", "WINDOW": "saved/window.shp"}
_SETS = {**_MAP, "SET_FIELD": "set"}
_FEW = {"SIMULATIONS": 19}
_QUICK_FIT = {"TRIALS": 0, "SIMULATIONS": 0}
_CURVE = {**_FEW, "DISTANCES": "1, 2, 3, 4"}
_CENTRES = {**_MAP, "INPUT": "saved/centres.gpkg"}
_NODES = {**_MAP, "INPUT": "saved/nodes.shp"}
_CROSSINGS = {"INPUT": "saved/crossings.gpkg"}
_DISCS = {"INPUT": "saved/discs.gpkg"}
_COUNTS = {"INPUT": "saved/counts.csv", "FROM_FIELD": "from", "TO_FIELD": "to", "COUNT_FIELD": "n"}

#: These save the files that the others read.
SAVING: list[Run] = [
    (
        "simulatetraces",
        {
            **_AREA,
            "P20": 0.25,
            "AZIMUTHS": "20, 110",
            "AZIMUTH_SPREAD": 5,
            "LENGTH": 4,
            "LENGTH_LAW": 2,
            "ABUTMENT": 0.5,
            "OUTPUT": "saved/traces.gpkg",
            "OUTPUT_WINDOW": "saved/window.shp",
        },
        "",
    ),
    ("simulatetraces", {**_WIDER, "P20": 0.1, "OUTPUT_WINDOW": "saved/wider.gpkg"}, ""),
    ("topology", {**_SETS, "NODES": "saved/nodes.shp"}, ""),
    ("centres", {**_SETS, "OUTPUT": "saved/centres.gpkg"}, ""),
    ("scanlinesample", {**_SETS, "COUNT": 2, "OUTPUT": "saved/crossings.gpkg"}, ""),
    ("scanlinesample", {**_SETS, "COUNT": 2, "OUTPUT": "saved/crossings.csv"}, ""),
    ("exportfracpaq", {"INPUT": "saved/traces.gpkg", "OUTPUT": "saved/traces.txt"}, ""),
    ("simulate3d", {**_BOX, "COUNT": 150, "SEQUENCES": 1, "OUTPUT": "saved/discs.gpkg"}, ""),
    ("fittraces", {**_SETS, **_QUICK_FIT, "MODEL": "saved/model2d.json"}, ""),
    ("fit3d", {**_SETS, "SIMULATIONS": 0, "MODEL": "saved/model3d.json"}, ""),
    ("borehole3d", {**_DISCS, "OUTPUT": "saved/picks.gpkg"}, ""),
]

RUNS: list[Run] = [
    ("analyse", {**_SETS, "SIMULATIONS": 2}, "N_I N_Y N_X P21"),
    ("topology", _SETS, "N_I N_Y N_X N_E BRANCH_COUNT TRACES.set"),
    ("centres", _SETS, "POINT_COUNT OUTPUT.length"),
    ("summary", _SETS, "P20 P21 C_BRANCH"),
    ("importtraces", {"INPUT": "saved/traces.txt"}, "TRACE_COUNT"),
    ("traceimage", {"INPUT": "saved/picture.pgm"}, "TRACE_COUNT PIXEL_SIZE"),
    ("checktraces", _MAP, "FAULT_COUNT"),
    ("repairtraces", _MAP, "OUTPUT.length"),
    ("joinsegments", {"INPUT": "saved/traces.gpkg"}, "TRACE_COUNT"),
    ("exportfracpaq", {"INPUT": "saved/traces.gpkg"}, "TRACE_COUNT"),
    ("exportnetwork", _SETS, "PIECE_COUNT SHIFT_X PIECES.set"),
    ("lengths", _MAP, "HISTOGRAM.count"),
    ("sets", _MAP, "RANGES"),
    ("stationarity", _SETS, "OUTPUT.count"),
    ("intensitymap", {**_SETS, "CELL_SIZE": 5}, "CELL_COUNT OUTPUT.p21"),
    ("sampleareas", {**_SETS, "AREAS": "saved/window.shp"}, "OUTPUT.p21"),
    ("distanceprofile", {**_SETS, "FROM": "saved/window.shp", "STEP": 2}, "OUTPUT.p21"),
    ("connectivity", _SETS, "BLOCK_COUNT BACKBONE_SHARE"),
    (
        "permeability",
        {**_SETS, "SIMULATIONS": 2, "CELL_SIZE": 5},
        "SPANS CHANNEL_SHARE K1_AZIMUTH ANISOTROPY",
    ),
    ("sliptendency", {"INPUT": "saved/traces.gpkg", "SH_AZIMUTH": 50}, "MEAN_SLIP OUTPUT.dilation"),
    ("paircorrelation", {**_CENTRES, **_CURVE, "BANDWIDTH": 0.5, "AZIMUTHS": "20"}, "OUTPUT.value"),
    ("polarcorrelation", {**_MAP, **_CURVE, "BANDWIDTH": 0.5}, "POINT_COUNT"),
    ("kfunction", {**_NODES, **_CURVE}, "POINT_COUNT OUTPUT.value"),
    (
        "markcorrelation",
        {**_CENTRES, **_CURVE, "BANDWIDTH": 0.5, "MARK_FIELD": "length"},
        "OUTPUT.value",
    ),
    (
        "crosscorrelation",
        {**_CENTRES, **_CURVE, "GROUP_FIELD": "set", "STATISTIC": 1},
        "OUTPUT.value",
    ),
    ("localk", {**_NODES, "DISTANCES": "2"}, "OUTPUT.count"),
    ("correlationdimension", {**_NODES, "FIT_FROM": 1, "FIT_TO": 4}, "DIMENSION"),
    ("scanlinesample", {**_SETS, "COUNT": 2}, "P10 OUTPUT.position"),
    ("scanlinespacing", {**_CROSSINGS, **_FEW}, "P10 CV OUTPUT.group"),
    ("scanlinespacing", {"INPUT": "saved/crossings.csv", **_FEW}, "P10 CV OUTPUT.group"),
    ("scanlinek", {**_CROSSINGS, **_CURVE}, "OUTPUT.value"),
    ("scanlineclusters", _CROSSINGS, "LOCAL.position"),
    ("scanlinereconstruct", {**_CROSSINGS, "ITERATIONS": 200, "REALISATIONS": 1}, "OUTPUT.group"),
    ("corespacing", {**_COUNTS, **_FEW}, "MODELS.model"),
    ("simulatetraces", {**_AREA, "P20": 0.1}, ""),
    ("simulatetraces", {**_AREA, "MODEL": "saved/model2d.json"}, ""),
    ("fittraces", {**_SETS, **_QUICK_FIT, "SIMULATIONS": 2}, ""),
    (
        "fillgaps",
        {**_SETS, "TARGET": "saved/wider.gpkg", "MODEL": "saved/model2d.json"},
        "GAP_AREA",
    ),
    ("goodnessoffit", {**_SETS, **_FEW}, "OUTPUT.statistic"),
    ("reconstructtraces", {**_SETS, "ITERATIONS": 50}, "SET_COUNT"),
    ("simulate3d", {**_BOX, "COUNT": 50}, ""),
    ("fit3d", {**_SETS, **_FEW}, "SET_COUNT OUTPUT.traces"),
    ("simulate3d", {**_AREA, "MODEL": "saved/model3d.json"}, ""),
    ("section3d", _DISCS, "P21 TRACE_COUNT"),
    ("borehole3d", _DISCS, "P10 OUTPUT.dip"),
    ("stereonet", {**_DISCS, "SET_FIELD": "set"}, "SET_COUNT OUTPUT.kappa"),
    ("placefractures", {"INPUT": "saved/picks.gpkg"}, "POINT_COUNT OUTPUT.z PATHS.length"),
    ("connectivity3d", _DISCS, "P32 INTERSECTION_COUNT CLUSTER_COUNT"),
    ("percolation3d", {**_BOX, "LEVELS": "1, 4", "REALISATIONS": 2}, ""),
    ("ensemble3d", {**_BOX, "COUNT": 300, "REALISATIONS": 2}, ""),
    ("saved/bonneau-and-stoyan.model3", {**_MAP, "SIMULATIONS": 2}, "step3:Curves.group"),
    ("saved/node-k-functions.model3", {**_MAP, "SIMULATIONS": 2}, "step2:Nodes.degree"),
    ("saved/scanline-to-clusters.model3", {**_MAP, "SIMULATIONS": 2}, "step1:Crossings.position"),
    ("saved/simulate-section-compare.model3", {"COUNT": 1000, "SIMULATIONS": 2}, ""),
    ("saved/map-to-permeability.model3", {**_MAP, "SIMULATIONS": 0, "CELL_SIZE": 5}, ""),
    ("saved/map-to-realisations.model3", {**_MAP, **_QUICK_FIT}, ""),
    (
        "saved/holes-to-network.model3",
        {**_AREA, "INPUT": "saved/picks.gpkg", "LENGTHS": "5", "SIMULATIONS": 0},
        "",
    ),
]
