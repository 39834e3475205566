"""The groups of parameters and outputs that several algorithms share."""

from __future__ import annotations

from typing import Any

from . import parameters as define

#: What can be taken from a trace map: its name, and the objects or node classes.
POINT_KINDS = {
    "trace centres": "traces",
    "branch centres": "branches",
    "I nodes": "I",
    "Y nodes": "Y",
    "X nodes": "X",
    "connecting nodes": "YX",
}
POINT_LABELS = [name[0].upper() + name[1:] for name in POINT_KINDS]
CORRECTIONS = ("translation", "area", "none")
NULL_MODELS = {
    "Random points": "random points",
    "Random labelling": "random labelling",
    "Shuffled traces": "shuffled traces",
    "Automatic": None,
    "Shifted groups": "shifted groups",
}


def window_parameter() -> define.Parameter:
    return define.layer(
        "WINDOW",
        "Mapped area",
        "The window: polygons around the ground that was mapped, with holes where it was covered. "
        "Without them the convex hull is used, which counts covered ground as unfractured.",
        define.POLYGONS,
        optional=True,
    )


def tolerance_parameter(parent: str = "INPUT") -> define.Parameter:
    return define.distance(
        "TOLERANCE",
        "Snapping tolerance",
        "Ends, crossings and touches this close form one node. By default, a thousandth of the "
        "median trace length.",
        parent,
    )


def sets_parameter(default: str) -> define.Parameter:
    return define.text(
        "SETS",
        "Sets",
        "auto finds sets from the azimuths, and none makes no sets. Or give ranges, with or "
        "without names: N50:35-75, 120-145, 160-20.",
        default,
    )


def set_window_parameters() -> list[define.Parameter]:
    return define.advanced(
        define.layer(
            "SET_WINDOWS",
            "Windows of single sets",
            "For a set or group that covers only part of the map: polygons around that part. "
            "Its curves are then estimated there alone.",
            define.POLYGONS,
            optional=True,
        ),
        define.field(
            "SET_WINDOW_FIELD",
            "Field that names each window's set",
            "By default, the field 'set'.",
            parent="SET_WINDOWS",
        ),
    )


def traces_parameter() -> define.Parameter:
    return define.layer("INPUT", "Fracture traces", "One line for each fracture.", define.LINES)


def checking_parameters() -> list[define.Parameter]:
    return [
        traces_parameter(),
        window_parameter(),
        define.distance(
            "DISTANCE",
            "Search distance",
            "A tip this near a trace or the boundary is a near miss. By default, a fiftieth of "
            "the median trace length.",
        ),
        *define.advanced(tolerance_parameter()),
    ]


def network_parameters() -> list[define.Parameter]:
    return [
        traces_parameter(),
        window_parameter(),
        sets_parameter("auto"),
        define.field(
            "SET_FIELD", "Set field", "A field that names each trace's set; it overrides Sets."
        ),
        *define.advanced(tolerance_parameter()),
    ]


def topology_outputs(usual: str) -> list[define.Parameter]:
    """Traces and branches cover each other, so only the `usual` one is made by default."""
    lines = {
        "TRACES": "The traces, clipped to the mapped area.",
        "BRANCHES": "The stretches between nodes.",
    }
    return [
        *(
            define.sink(name, name.capitalize(), help, define.LINES, usual=name == usual)
            for name, help in lines.items()
        ),
        define.sink(
            "NODES",
            "Nodes",
            "Free tips (I), abutments (Y), crossings (X), ends on the boundary (E) and end-to-end "
            "joins (V).",
            define.POINTS,
        ),
    ]


def key_figures() -> list[Any]:
    return define.numbers(
        TRACE_COUNT="Traces",
        BRANCH_COUNT="Branches",
        SET_COUNT="Sets",
        P20="P20",
        P21="P21",
        N_I="I nodes",
        N_Y="Y nodes",
        N_X="X nodes",
        N_E="E nodes",
        C_TRACE="Connections per trace",
        C_BRANCH="Connections per branch",
    )


def pattern_parameters(sets: str = "none") -> list[define.Parameter]:
    return [
        define.layer(
            "INPUT",
            "Points or fracture traces",
            "Any point layer, or lines from which points are taken.",
            define.POINTS,
            define.LINES,
        ),
        window_parameter(),
        define.choice(
            "POINTS",
            "Points to take from lines",
            "Centres are the midpoints of the chords. Connecting nodes are Y and X together.",
            POINT_LABELS,
        ),
        define.field("GROUP_FIELD", "Group field", "Each value, such as a set, is analysed apart."),
        *define.advanced(sets_parameter(sets), tolerance_parameter()),
        *set_window_parameters(),
    ]


def distance_parameters() -> list[define.Parameter]:
    return [
        define.distance(
            "MAX_DISTANCE",
            "Largest distance",
            "By default about half the window's width, or less where the points are very many.",
        ),
        *define.advanced(
            define.integer(
                "STEPS",
                "Number of distances",
                "Up to the largest. By default 50, or up to 200 if rings would leave gaps.",
                None,
                1,
                2000,
            ),
            define.choice(
                "SPACING",
                "Spacing of the distances",
                "Logarithmic distances start at a hundredth of the largest.",
                ["Linear", "Logarithmic"],
            ),
            define.text(
                "DISTANCES",
                "List of distances",
                "Such as 0.5, 1, 2. It overrides the largest distance, the number and the spacing.",
            ),
        ),
    ]


def azimuths_parameter() -> define.Parameter:
    return define.text(
        "AZIMUTHS",
        "Azimuths",
        "Directions that get a curve of their own, in degrees from north, such as 40, 130. The "
        "curve for all directions is always given.",
    )


def testing_parameters(tolerance: float | None) -> list[define.Parameter]:
    return [
        define.simulations(),
        *define.advanced(
            define.number(
                "AZIMUTH_TOLERANCE",
                "Azimuth tolerance (°)",
                "A pair counts for an azimuth if its line lies within this angle of it."
                + " By default, 15 for K and 5 for g." * (tolerance is None),
                tolerance,
                high=90,
            ),
            define.choice(
                "NULL_MODEL",
                "Null model",
                "What chance means. Random points: as many points, anywhere in the window. Random "
                "labelling: the same points, with marks or groups permuted. Shuffled traces: the "
                "same traces at random positions. Shifted groups: one whole group moved against "
                "the other, for a cross statistic. Automatic takes shuffled traces for lines and "
                "random points for points; but for points and trace centres, random labelling for "
                "marks and shifted groups between two groups.",
                list(NULL_MODELS),
                3,
            ),
            define.seed(),
        ),
    ]


def curve_parameters(tolerance: float | None, sets: str = "none") -> list[define.Parameter]:
    return [
        *pattern_parameters(sets),
        azimuths_parameter(),
        *distance_parameters(),
        *testing_parameters(tolerance),
    ]


def bandwidth_parameter() -> list[define.Parameter]:
    return define.advanced(
        define.text(
            "BANDWIDTH",
            "Bandwidth",
            "The half-width of the ring at each distance; wider is smoother. By default, a tenth "
            "of the points' typical spacing. Three values, such as 0.05, 0.2, 1, give one "
            "half-width below the distance 1 and another above.",
        )
    )


def correction_parameter() -> define.Parameter:
    return define.choice(
        "CORRECTION",
        "Edge correction of K",
        "Points near the boundary lack neighbours. Translation weights each pair by how seldom the "
        "window can hold it. Area scales each point's count by the part of its disc "
        "that was mapped.",
        [name.capitalize() for name in CORRECTIONS],
    )


def reading_output() -> define.Parameter:
    return define.sink(
        "READING",
        "Significant features",
        "A row for each range of repulsion or clustering, each maximum and each alignment.",
        usual=False,
    )


def findings_outputs() -> list[Any]:
    return [define.report(), *define.texts(FINDINGS="The findings in words")]


def curve_outputs() -> list[Any]:
    return [
        *findings_outputs(),
        define.sink("OUTPUT", "Curves", "A row for each group, azimuth and distance."),
        reading_output(),
        *define.numbers(P_VALUE="p-value, allowing for all the curves", POINT_COUNT="Points"),
    ]
