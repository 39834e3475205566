"""The colours that layers and reports share.

Those of sets are Okabe and Ito's, safe for all eyes.
"""

from __future__ import annotations

_SETS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#B8A800")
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


def set_colour(index: int) -> str:
    """Return the colour of a set by its place among the sets; -1 is no set."""
    return UNASSIGNED if index < 0 else _SETS[index % len(_SETS)]
