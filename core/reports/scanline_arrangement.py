"""The verdict on a scanline, in words."""

from __future__ import annotations

import numpy as np

from ..base.text import counted, percent, rounded
from ..scanlines.arrangement import FEWEST_FOR_RANDOM, ScanlineArrangement
from ..scanlines.trend import END_SHARE, Trend
from .page import Source
from .wording import p_text

METHOD = (
    "A trend is a rise or fall that stands out from the scatter of blocks about it; its size is "
    f"the fitted frequency in the densest {percent(END_SHARE)} of the line over that in "
    "the sparsest. Net of it, clusters show in the counts of close pairs, and regularity in "
    "Gini's index of the spacings. The three tests share a false-alarm rate of 5 % for each line."
)
_EDGES = {
    "sharp": ", with sharp edges",
    "gradual": ", in a repeating pattern: the spacing widens gradually away from each",
    "": "",
}


def arrangement_finding(one: ScanlineArrangement, source: Source) -> str:
    """Return sentences with neither a capital at the start nor a stop at the end."""
    if one.trend is None:
        return _net(one, source)
    return f"{_trend(one.trend, one.net == 'clustered', source)}. Net of it, {_net(one, source)}"


def _trend(trend: Trend, is_rough: bool, source: Source) -> str:
    seen = trend.line.observed
    digits = int(np.clip(np.log10(np.abs([seen.start, seen.end]).max() / seen.length) + 3.9, 3, 9))
    start, end = (float(f"{x:.{digits}g}") for x in (seen.start[0], seen.end[-1]))
    size = "at least" if trend.is_lower_bound else "very roughly" if is_rough else "about"
    return (
        f"the fractures follow a trend: their frequency {'rises' if trend.rises else 'falls'} "
        f"{size} {rounded(float(f'{trend.ratio:.2g}'), 2)}-fold from position "
        f"{rounded(start, digits)} to {source.length(end, digits)} {p_text(trend.p_value)}"
    )


def _net(one: ScanlineArrangement, source: Source) -> str:
    line, evidence = one.line, p_text(one.net_p_value)
    if one.net == "undecided":
        return (
            f"the arrangement is undecided: with {counted(len(line), 'fracture')}, only a strong "
            f"pattern would show, and it takes {FEWEST_FOR_RANDOM} to call a line random"
        )
    if one.net == "clustered":
        return _clusters(one, source)
    spacing = line.spacings.mean() if len(line.spacings) else line.length / len(line)
    apart = f"{source.length(spacing, 2)} apart on average"
    if one.net == "regular":
        cv = f"is {one.cv:.2f}," if np.isfinite(one.cv) else "is lower than"
        return (
            f"the fractures are regularly spaced, {apart}. The Cv of their spacing {cv} "
            f"where chance gives 1 {evidence}"
        )
    absent = "clusters or regularity" if one.trend else "trend, clusters or regularity"
    return f"the fractures lie at random, {apart}. No {absent} stand out {evidence}"


def _clusters(one: ScanlineArrangement, source: Source) -> str:
    within = ". Neighbours still keep their distance" * one.is_even
    if one.repeat:
        return (
            f"the fractures are clustered, in regularly spaced clusters about "
            f"{source.length(one.width, 2)} wide and {source.length(one.period, 2)} apart"
            f"{_EDGES[one.repeat.edges]}. They are {rounded(one.repeat.contrast, 2)} times as "
            f"dense as the rock between {p_text(one.repeat.p_value)}{within}"
        )
    size = (
        f"in clusters about {source.length(one.width, 2)} wide, with no period that stands out"
        if np.isfinite(one.width)
        else "in zones too broad for this line to show their width"
    )
    return (
        f"the fractures are clustered, {size}. Close neighbours are {rounded(one.excess, 2)} "
        f"times as common as chance gives {p_text(one.net_p_value)}{within}"
    )
