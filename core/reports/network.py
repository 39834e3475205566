"""The sections on a network's map, sets, topology and lengths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.text import counted, listed, percent, rounded
from ..figures import maps
from ..figures import network as plots
from ..intensity.intervals import Interval
from ..network.network import Network
from ..network.sets import ALL, REST
from ..network.summary import SummaryRow
from ..tables import summary_columns
from .intensity import add_intervals
from .page import UNNAMED, Page, Source

#: The power of length in the unit of each figure that has one.
_POWERS = {"p20": -2, "p20_nodes": -2, "p21": -1, "area": 2}


def summary_page(
    network: Network,
    summary: Sequence[SummaryRow],
    source: Source = UNNAMED,
    intervals: Sequence[Interval] = (),
) -> Page:
    page = Page("Fracture network summary", source, network.warnings)
    page.findings += [
        f"{_abundance(summary[0], source)} {_sets(summary)}".strip(),
        _connectivity(summary[0]),
    ]
    page.section("Map and sets")
    caption = "Traces in the window, by set." if network.sets.names else "Traces in the window."
    page.figure(caption, maps.trace_map, network, source.unit)
    add_first_order(page, network, summary)
    roses = {"Traces": network.traces, "Branches": network.branches}
    page.figure("Azimuths of the chords. They differ where traces curve.", plots.roses, roses)
    if intervals:
        add_intervals(page, intervals)
    return page


def add_first_order(page: Page, network: Network, summary: Sequence[SummaryRow]) -> None:
    source = page.source
    page.section("Nodes, azimuths and visible lengths")
    page.figure(
        "Nodes: free tips (I), abutments (Y), crossings (X), ends on the boundary (E) and "
        "end-to-end joins (V).",
        maps.node_map,
        network,
        source.unit,
    )
    page.figure(
        "Left: azimuths of the traces; a petal's area is its share of their length. "
        "Right: shares of the node classes, in steps of 20 %.",
        plots.rose_and_triangle,
        network,
        summary,
    )
    page.figure(
        "Visible lengths, in logarithmic classes, with a box for their quartiles. A trace that the "
        "boundary cuts is longer than it appears.",
        plots.lengths,
        network,
        source.axis("Length"),
    )
    columns = [
        source.labelled(column, _POWERS.get(column.name, int(column.name.endswith("_len"))))
        for column in summary_columns(summary)
    ]
    page.table(
        "First-order statistics. P20 is number per area, and P21 length per area. A node that two "
        "sets share counts half for each.",
        columns,
        headings=2,
    )
    page.parameters["Snapping tolerance"] = source.length(network.tolerance)
    page.parameters["Sets"] = network.sets.description
    page.methods.append(
        "Traces were clipped to the window. Ends, crossings and touches within the tolerance form "
        "one node, and a branch joins two nodes (Sanderson and Nixon 2015). Following Bonneau and "
        "Stoyan (2022), P20 counts the southern ends inside the window, and mean length is total "
        "length over that count, so the boundary biases neither."
    )


def _abundance(row: SummaryRow, source: Source) -> str:
    per_area = f"\u00a0{source.unit}/{source.unit}²" if source.unit else " per map unit"
    return (
        f"The window of {source.area(row.area)} holds {counted(row.count, 'trace')}, with an "
        f"intensity (P21) of {rounded(row.p21)}{per_area} and a median length of "
        f"{source.length(row.median_len)}."
    )


def _sets(summary: Sequence[SummaryRow]) -> str:
    rows = [row for row in summary if row.objects == "traces" and row.set not in (ALL, REST)]
    if not rows:
        return "They are not divided into sets."
    if len(rows) > 8:
        return f"They form {len(rows)} sets."
    shares = [f"{row.set} ({percent(row.total_len / summary[0].total_len)})" for row in rows]
    return f"By length, {'the sets are' if len(rows) > 1 else 'the one set is'} {listed(shares)}."


def _connectivity(row: SummaryRow) -> str:
    if not np.isfinite(row.p_i):
        return "No trace ends or meets another inside the window."
    i, y, x = (percent(share) for share in (row.p_i, row.p_y, row.p_x))
    text = f"Of the nodes, {i} are free tips, {y} abutments and {x} crossings."
    if np.isfinite(row.c_trace):
        text += f" A trace has {row.c_trace:.2f} connections on average."
    return text
