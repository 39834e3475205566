"""The pages that set a map beside its look-alikes."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..base.text import counted, rounded
from ..figures import comparison as plots
from ..figures import look_alikes
from ..simulation.map_measures import ACROSS
from ..simulation.reconstruction import ReconstructedNetwork
from ..simulation.verdict import Comparison
from ..tables.comparison import by_kind, difference_columns
from .page import UNNAMED, Page, Source
from .verdict import verdict_findings
from .wording import node_counts

#: The chart and the curves stay legible for a map of many sets, and the table has them all.
_MOST_CHARTED, _MOST_CURVES = 60, 9


def add_verdict(page: Page, result: Comparison) -> None:
    """Add a comparison's findings, warnings, maps, table and curves to a page, after its own."""
    page.warnings += [text for text in result.warnings if text not in page.warnings]
    page.findings += verdict_findings(result, page.source)
    _add_maps(page, result)
    page.section("The differences")
    if sizes := by_kind(result)[:_MOST_CHARTED]:
        page.figure(
            f"How far {result.against} lies from the map. A difference beyond the axis is drawn at "
            "its end.",
            plots.difference_chart,
            sizes,
        )
    page.table(
        f"The map beside {result.against}. Points are hundredths of a share. A curve's difference "
        "is the root mean square over its distances. "
        + "The second p-value allows for all the measures."
        * result.is_tested,
        difference_columns(result),
    )
    _add_curves(page, result)
    page.methods.append(
        "A difference is large if the mean of the look-alikes misses the map's value by more than "
        "a tolerance, which is a convention. The largest cluster and the backbone are shares of "
        "the length. Permeability is per unit of transmissivity, with equal apertures and a "
        "uniform gradient held all round; its single figure is the geometric mean of k1 and k2. "
        "Spacing and Cv are taken across the map's strike, on the whole window."
    )
    if result.is_tested:
        page.methods.append(
            "Each measure gets the extreme rank length test of Myllymäki et al. (2017). What was "
            "fitted to the map matches it by design, so the test is lenient there."
        )


def _add_maps(page: Page, result: Comparison) -> None:
    if not result.maps:
        return
    page.section("The maps")
    side, unit = look_alikes.close_up_side(result.maps), page.source.unit
    caption = "All at one scale, with north up." + " The squares are enlarged below." * bool(side)
    page.figure(caption, look_alikes.whole_maps, result.maps, unit)
    if side:
        caption = f"A square of {page.source.length(side, 2)} from each."
        page.figure(caption, look_alikes.close_ups, result.maps, side, unit)


def _add_curves(page: Page, result: Comparison) -> None:
    names = [name for name, curve in result.curves.items() if np.isfinite(curve.r[0])]
    across = [one.name for one in result.sizes.values() if one.measure.kind == ACROSS]
    band = f" A map like {result.against} leaves a band, anywhere, 1 time in 20." * result.is_tested
    labels = page.source.axis("Length"), page.source.axis("Distance")
    groups = {
        "Neighbours across the strike of each set: below 1 is a shadow, above 1 a cluster.": across,
        "Lengths, and the arrangement of centres.": [one for one in names if one not in across],
    }
    if names:
        page.section("Curves")
    for caption, some in groups.items():
        if some:
            has_band = result.curves[some[0]].envelope is not None
            figure = plots.comparison_curves, result, some[:_MOST_CURVES], *labels
            page.figure(caption + band * has_band, *figure)


def comparison_page(result: Comparison, source: Source = UNNAMED) -> Page:
    page = Page("Goodness of fit", source)
    add_verdict(page, result)
    if not result.is_tested:
        page.warnings.append(
            f"With {counted(result.simulations, 'realisation')}, nothing can be significant at 5 %."
        )
    page.methods.append(
        "A model is simulated in the map's own window. Two maps are compared by dealing their "
        "blocks out anew between them, which assumes that blocks are much larger than most "
        "traces; what is no sum over blocks has a size but no test."
    )
    return page


def network_reconstruction_page(result: ReconstructedNetwork, source: Source = UNNAMED) -> Page:
    page = Page("Reconstructed network", source, result.original.warnings)
    if comparison := result.comparison:
        maps = dict(comparison.maps)
        if len(maps) < 4:
            maps["Shuffled"] = result.shuffled
        add_verdict(page, replace(comparison, maps=maps))
    mapped, shuffled, made = (
        node_counts(network, "IYX")
        for network in (result.original, result.shuffled, result.network)
    )
    page.section(
        "The search",
        f"The first reconstruction has {made} nodes. The map has {mapped}, and shuffled traces "
        f"{shuffled}. The misfit of the directional g fell from {rounded(result.g_misfit[0], 2)} "
        f"to {rounded(result.g_misfit[1], 2)}; two maps from one random process differ by about 2. "
        "These are what the search fits, so they do not show that the network is like the map.",
    )
    page.figure("The misfit of g and of the node counts together.", plots.misfit_history, result)
    page.methods.append(
        "From shuffled traces, one trace is moved at a time, and its tips may snap onto others. A "
        "move is kept if it brings the counts of Y and X nodes, and of pairs of centres by set, "
        "distance and direction, closer to the map's."
    )
    return page
