"""The colours that layers and reports share.

Those of series are Okabe and Ito's, safe for all eyes. Sets get theirs in `set_colours`.
"""

from __future__ import annotations

_SERIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#B8A800")
UNASSIGNED = "#999999"
#: From little to much.
SHADES = ("#ffffd9", "#41b6c4", "#081d58")
INK = "#222222"
#: Colour and shape of each node class, as in NetworkGT.
NODES = {
    "I": ("#1a9850", "circle"),
    "Y": ("#d7191c", "triangle"),
    "X": ("#2c5fc4", "square"),
    "E": ("#777777", "diamond"),
    "V": ("#E69F00", "cross"),
}
CONNECTIONS = {
    "C - C": "#2c5fc4",
    "C - I": "#E69F00",
    "I - I": "#1a9850",
    "C - E": "#777777",
    "I - E": "#999999",
    "E - E": "#bbbbbb",
}
VERDICTS = {"clustered": "#b2182b", "anticlustered": "#2166ac", "random": "#bbbbbb"}
ZONES = {"corridor": "#E69F00", "empty": "#777777", "domain": "#56B4E9"}
#: From little to much, and all light enough to draw on.
CELLS = ("#ffffd9", "#d6efb3", "#97d6b9", "#52bcc2", "#2897c1")
#: Flow over the greatest: up to which value, the colour, the width in mm, and the label.
FLOWS = (
    (0.0, "#b0b0b0", 0.15, "none"),
    (0.03, "#f6c177", 0.2, "up to 3 %"),
    (0.1, "#f79a45", 0.35, "3 to 10 %"),
    (0.25, "#e6550d", 0.6, "10 to 25 %"),
    (0.5, "#b2182b", 0.9, "25 to 50 %"),
    (1.0, "#560016", 1.3, "over 50 %"),
)
#: Likewise, for shear over strength. The last is for what is critically stressed.
SLIPS = (
    (0.25, "#b9c6d3", 0.25, "under 25 %"),
    (0.5, "#5ba3cf", 0.3, "25 to 50 %"),
    (0.75, "#e6c229", 0.4, "50 to 75 %"),
    (1.0, "#e67e00", 0.5, "over 75 %"),
    (2.0, "#b2182b", 0.8, "critical"),
)
#: Likewise, for the confidence in a trace. They stand out on grey rock, and on black and white.
CONFIDENCES = (
    (0.5, "#00b7ff", 0.3, "up to 0.5"),
    (0.75, "#ffb000", 0.35, "0.5 to 0.75"),
    (1.0, "#ff1f3d", 0.45, "over 0.75"),
)
#: Groups of sample areas. They are paler than the sets, which are drawn over them.
_GROUPS = (
    "#e78a8a",
    "#8fb4dd",
    "#a9d18e",
    "#f2c879",
    "#bfa2d6",
    "#7fd0c8",
    "#c9a889",
    "#f0a8d0",
    "#d4d97a",
    "#9aa3b0",
)


def group_colour(group: int) -> str:
    """Return the colour of a group by its number, from 1; 0 is no group."""
    return _GROUPS[(group - 1) % len(_GROUPS)] if group else "#dddddd"


def series_colour(index: int) -> str:
    """Return the colour of a series of curves or marks by its place among them."""
    return _SERIES[index % len(_SERIES)]
