"""The pages on checking and repairing traces."""

from __future__ import annotations

from .. import tables
from ..base.text import counted, listed
from ..figures import repair as plots
from ..network.network import Network
from ..repair.digitising_errors import Faults
from ..repair.mending import Repair
from ..repair.near_misses import ToleranceCurve
from .page import UNNAMED, Page, Source


def _kinds(faults: Faults) -> str:
    return listed([f"{kind} ({count:,})" for kind, count in faults.counts().items()])


def check_page(
    network: Network, faults: Faults, curve: ToleranceCurve, source: Source = UNNAMED
) -> Page:
    page = Page("Check of the traces", source, network.warnings)
    page.findings += [
        f"Found {counted(len(faults), 'possible digitising error')}: {_kinds(faults)}."
        if len(faults)
        else "No digitising error was found.",
        f"The suggested tolerance is {source.length(curve.suggested, 2)}; this check used "
        f"{source.length(network.tolerance, 2)}.",
    ]
    if len(faults):
        page.section(
            "Digitising errors", "Some near misses are real: a tip can stop just short of a trace."
        )
        page.figure("Where the errors lie.", plots.error_map, network, faults, source.unit)
        page.table("Each kind.", tables.fault_count_columns(faults))
    page.section("Tolerance")
    caption = (
        "A step in the counts is the size of the digitising errors; choose a tolerance beyond it."
    )
    page.figure(caption, plots.tolerance_plot, curve, source.axis("Tolerance"))
    page.methods.append(
        "A near miss is a free tip within the search distance of a trace or of the boundary. The "
        "nodes (Sanderson and Nixon 2015) are counted again at each tolerance. A step is where "
        "doubling the tolerance removes over twice as many free tips as chance would."
    )
    return page


def repair_page(repair: Repair, source: Source = UNNAMED) -> Page:
    page, changes = Page("Repair of the traces", source), repair.changes
    before, after = (
        listed([f"{one.nodes.count(kind):,} {kind}" for kind in "IYXE"])
        for one in (repair.before, repair.after)
    )
    page.findings += [
        f"Mended within {source.length(repair.distance, 2)}: {_kinds(changes)}."
        if len(changes)
        else "Nothing needed mending.",
        f"The nodes were {before}, and are now {after}.",
    ]
    if len(changes):
        page.section("Changes")
        page.figure(
            "Where lines were changed.", plots.error_map, repair.after, changes, source.unit
        )
        page.table("Each kind.", tables.fault_count_columns(changes, with_advice=False))
    page.methods.append(
        "Tips are lengthened or cut back, and the rest of a line stays put. Crowded junctions, "
        "repeated crossings, and large loops and spikes need a geologist, and are left."
    )
    return page
