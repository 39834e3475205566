"""The pages that set a map beside its look-alikes."""

from __future__ import annotations

import numpy as np

from .. import tables
from ..base.arrays import run_ends, run_starts
from ..base.text import counted, listed, rounded
from ..figures import comparison as plots
from ..simulation.comparison import Comparison
from ..simulation.reconstruction import ReconstructedNetwork
from .page import UNNAMED, Page, Source
from .reading import p_text, sentence


def comparison_page(result: Comparison, source: Source = UNNAMED) -> Page:
    page = Page("Goodness of fit", source, result.warnings)
    if result.simulations < 19:
        page.warnings.append(
            f"With {counted(result.simulations, 'realisation')}, nothing can be significant at 5 %."
        )
    verdict = "differs" if result.differences else "does not differ significantly"
    verdict = "cannot be told, in so few runs," if result.simulations < 19 else verdict
    page.findings.append(
        f"The map {verdict} from {result.against} {p_text(result.p_value)}, allowing for the "
        f"{len(result.curves)} statistics compared."
    )
    page.findings += [sentence(_difference(name, result, source)) for name in result.differences]
    page.section("Figures")
    page.table(
        f"The map beside {result.against}.", tables.comparison_columns(result, figures_only=True)
    )
    page.section("Curves")
    caption = f"A map like {result.against} leaves a band, anywhere, 1 time in 20."
    page.figure(
        caption, plots.comparison_curves, result, source.axis("Length"), source.axis("Distance")
    )
    page.methods.append(
        "Each statistic gets the extreme rank length test of Myllymäki et al. (2017). A model is "
        "simulated in the map's own window. One that was fitted to the map matches its P21, "
        "directions and lengths by design, so the test is lenient there. Two maps are compared by "
        "dealing their blocks out anew between them, which assumes that blocks are much larger "
        "than most traces."
    )
    return page


def _difference(name: str, result: Comparison, source: Source) -> str:
    curve = result.curves[name]
    if np.isnan(curve.r[0]):
        ours, theirs = rounded(curve.value[0]), rounded(curve.expected[0])
        return f"{name} is {ours}, where {result.against} has {theirs}"
    places, verdict = [], curve.verdict
    opens = run_starts(verdict)
    for first, last in zip(np.flatnonzero(opens), np.flatnonzero(run_ends(opens))):
        if verdict[first] in (curve.statistic.above, curve.statistic.below):
            side = "higher" if verdict[first] == curve.statistic.above else "lower"
            start = "at" if first == last else f"from {rounded(curve.r[first], 2)} to"
            places.append(f"{side} {start} {source.length(curve.r[last], 2)}")
    subject = "share of shorter traces" if name == "trace lengths" else name
    return f"the {subject} is {listed(places) or 'different'}"


def network_reconstruction_page(result: ReconstructedNetwork, source: Source = UNNAMED) -> Page:
    page = Page("Reconstructed network", source, result.original.warnings)
    mapped, shuffled, made = (
        listed([f"{network.nodes.count(kind):,} {kind}" for kind in "IYX"])
        for network in (result.original, result.shuffled, result.network)
    )
    page.findings += [
        f"The reconstruction has {made} nodes. The map has {mapped}, and shuffled "
        f"traces {shuffled}.",
        f"The misfit of the directional g fell from {rounded(result.g_misfit[0], 2)} to "
        f"{rounded(result.g_misfit[1], 2)}. Two maps from one random process differ by about 2.",
    ]
    page.section("The networks")
    page.figure("The same traces in three arrangements.", plots.three_networks, result)
    page.figure("The misfit of g and of the node counts together.", plots.misfit_history, result)
    page.methods.append(
        "From shuffled traces, one trace is moved at a time, and its tips may snap onto others. A "
        "move is kept if it brings the counts of Y and X nodes, and of pairs of centres by set, "
        "distance and direction, closer to the map's."
    )
    return page
