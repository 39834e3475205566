"""The pages on checking and repairing traces."""

from __future__ import annotations

from collections import Counter

from .. import tables
from ..base.text import counted
from ..figures import repair as plots
from ..network.network import Network
from ..repair.digitising_errors import KINDS, Faults
from ..repair.mending import Repair
from ..repair.tolerances import ToleranceCurve
from .page import UNNAMED, Page, Source
from .wording import node_counts, tallied


def check_page(
    network: Network, faults: Faults, curve: ToleranceCurve, source: Source = UNNAMED
) -> Page:
    page = Page("Check of the traces", source, network.warnings)
    page.findings += [
        f"Found {counted(len(faults), 'possible digitising error')}: {tallied(faults.counts())}."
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
    page.methods.append(
        "Two lines are side by side if they stay within the search distance of each other for "
        "eight times that distance, and draw together or apart by less than 2.5°. Twice that "
        "distance will do if the stretch is 50 times as long as their mean gap."
    )
    return page


def repair_page(repair: Repair, source: Source = UNNAMED) -> Page:
    page, changes, left = Page("Repair of the traces", source), repair.changes, repair.left
    page.findings += [*_outcome(repair, source), *_what_is_left(repair)]
    if len(changes) or len(left):
        page.section(
            "Found, changed and left",
            "The columns need not add up. One change can mend two errors, as when two tips miss "
            "each other, or call for another. Lines outside the window are tidied too.",
        )
        page.table("Each kind.", tables.repair_count_columns(repair))
    for faults, caption in ((changes, "Where lines were changed."), (left, "What was left.")):
        if len(faults):
            page.figure(caption, plots.error_map, repair.after, faults, source.unit)
    page.methods.append(
        "Tips are lengthened or cut back, and the rest of a line stays put. No line is split. The "
        "work is repeated until nothing changes, and what a check then finds is listed as left."
    )
    return page


def _outcome(repair: Repair, source: Source) -> list[str]:
    before, after = (node_counts(one, "IYXE") for one in (repair.before, repair.after))
    if not len(repair.changes):
        verdict = "No line was changed." if len(repair.left) else "Nothing needed mending."
        return [verdict, f"The nodes are {after}."]
    found, changed, left = (
        Counter(one.counts()) for one in (repair.found, repair.changes, repair.left)
    )
    others = sum((found - changed - left).values()) - repair.lapsed
    change = repair.length_change.round(12)
    added, removed = (source.length(one.clip(0).sum(), 2) for one in (change, -change))
    return [
        f"Mended within {source.length(repair.distance, 2)}: {tallied(repair.changes.counts())}.",
        *[f"That also resolved {counted(others, 'error')} nearby."] * (others > 0),
        f"The changes added a length of {added}, and removed {removed}.",
        f"The nodes were {before}, and are now {after}.",
    ]


def _what_is_left(repair: Repair) -> list[str]:
    counts, kinds = Counter(zip(repair.left.kind, repair.reasons)), list(KINDS)
    findings = [
        f"Left: {kind} ({counts[kind, reason]:,}). {reason}"
        for kind, reason in sorted(counts, key=lambda one: (kinds.index(one[0]), -counts[one]))
    ]
    if len(repair.changes) and not findings:
        findings.append("A check of the repaired lines finds nothing.")
    if repair.lapsed:
        findings.append(
            f"Also left: {counted(repair.lapsed, 'place')} that a check no longer finds, since the "
            "default search distance shifted with the lengths. Type a distance to keep it fixed."
        )
    return findings
