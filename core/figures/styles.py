"""The colours and styles that several figures share. Those of layers are in `base.palette`."""

from __future__ import annotations

from typing import Any

#: The band of an envelope or an interval, and the bars of a histogram.
BAND, BARS = "#d5dae1", "#56789a"
#: A line to compare with, such as what chance gives.
GUIDE: dict[str, Any] = {"ls": "--", "color": "#666666", "lw": 0.9}
#: Two of ColorBrewer's scales, for pictures.
BLUE_TO_RED = (
    *("#053061", "#2166ac", "#4393c3", "#92c5de", "#d1e5f0", "#f7f7f7"),
    *("#fddbc7", "#f4a582", "#d6604d", "#b2182b", "#67001f"),
)
YELLOW_TO_BLUE = (
    *("#ffffd9", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4"),
    *("#1d91c0", "#225ea8", "#253494", "#081d58"),
)
