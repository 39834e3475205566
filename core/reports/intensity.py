"""The pages and sections on how intensity varies across a map."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .. import tables
from ..base.text import counted, listed, percent, rounded
from ..figures import intensity as plots
from ..intensity.cell_maps import CellMap
from ..intensity.intervals import Interval
from ..intensity.stationarity import EVEN, PATCHY, REPRESENTATIVE_CV, TREND, Stationarity
from ..network.sets import ALL
from ..tables.intensity import LABELS
from .page import UNNAMED, Page, Source


def add_intervals(page: Page, rows: Sequence[Interval]) -> None:
    named = [replace(row, figure=LABELS[row.figure]) for row in rows]
    page.table(
        "How much the figures would vary on another map like this one.",
        tables.interval_columns(named),
    )
    page.methods.append("Intervals come from resampling about 16 blocks of the map.")


def stationarity_page(result: Stationarity, source: Source = UNNAMED) -> Page:
    page = Page("Stationarity", source, result.network.warnings)
    page.findings += _stationarity_findings(result, source)
    _add_evenness(page, result)
    _add_sample_sizes(page, result)
    return page


def _stationarity_findings(result: Stationarity, source: Source) -> list[str]:
    words = {
        TREND: "Perhaps drifting, but that can be chance among so many sets",
        PATCHY: "More patchy than random traces, with no overall trend",
        EVEN: "Evenly spread in number",
        None: "Too few to test",
    }
    drifts = "Drifting across the map, so that curves in the whole window mislead"
    names: dict[str, list[str]] = {phrase: [] for phrase in (drifts, *words.values())}
    drifting = result.drifting
    for one in result.sets:
        phrase = drifts if one.set in drifting else words[one.verdict]
        names[phrase].append("all the traces" if one.set == ALL else one.set)
    findings = [f"{phrase}: {listed(some)}." for phrase, some in names.items() if some]
    return [*findings, _sample_size_finding(result, source)]


def _sample_size_finding(result: Stationarity, source: Source) -> str:
    area, limit = result.representative_area, percent(REPRESENTATIVE_CV)
    if np.isfinite(area):
        return (
            f"In samples of {source.area(area)} or more, P21 typically varies by {limit} or less."
        )
    return (
        f"No sample that fits well into this map is large enough for P21 to vary by under {limit}."
    )


def add_intensity(page: Page, result: Stationarity, cells: CellMap) -> None:
    source = page.source
    page.section("Intensity across the map", _sample_size_finding(result, source))
    label = source.axis("P21", -1)
    page.figure("Length of trace per area.", plots.cell_picture, cells, "p21", label, source.unit)


def _add_evenness(page: Page, result: Stationarity) -> None:
    page.section("Is the map evenly fractured?")
    page.figure(
        "The number of traces in each block, over that of an even spread.",
        plots.evenness_maps,
        result,
    )
    page.table("Tests for each set alone.", tables.evenness_columns(result))
    page.methods.append(
        "Southern ends are counted in about 36 blocks. A trend is a quadratic surface "
        "that explains more than the scatter about it (an F-test), which allows for clusters "
        "much smaller than a block. Patchiness is the chi-squared test against random traces. "
        "A set is said to drift if its trend holds among all the sets, at a false discovery rate "
        "of 5 % (Benjamini and Hochberg 1995)."
    )


def _add_sample_sizes(page: Page, result: Stationarity) -> None:
    source = page.source
    if len(result.samples) > 1:
        caption = "P21 in square samples, against their size."
        page.figure(
            caption, plots.sample_sizes, result, source.axis("Area", 2), source.axis("P21", -1)
        )


def map_page(cells: CellMap, source: Source = UNNAMED) -> Page:
    page, figures = (
        Page("Maps of the fracture network", source, cells.network.warnings),
        cells.figures,
    )
    mapped = figures["coverage"] >= min(0.5, float(np.nanmax(figures["coverage"])))
    low, median, high = np.percentile(figures["p21"][mapped], [5, 50, 95])
    page.findings.append(
        f"In {counted(len(mapped), 'cell')}, the median P21 is "
        f"{source.per_length(median)}; 9 in 10 of the well-mapped cells lie between "
        f"{rounded(low)} and {rounded(high)}."
    )
    page.section("Maps")
    for name, caption, label in (
        ("p21", "Length of trace per area.", source.axis("P21", -1)),
        ("p20", "Number of traces per area.", source.axis("P20", -2)),
        ("c_branch", "Connections per branch, from 0 for isolated traces to 2.", "Connections"),
    ):
        page.figure(caption, plots.cell_picture, cells, name, label, source.unit)
    page.methods.append(
        "The topology is built once for the whole map, so the cells' outlines make no "
        "nodes. A cell that the window cuts uses its mapped area. Node shares and connections "
        "follow Sanderson and Nixon (2015)."
    )
    if "mauld_p21" in figures:
        page.methods.append("Circles also get the estimators of Mauldon et al. (2001).")
    return page
