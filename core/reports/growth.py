"""The pages of a fitted model, and of a map whose gaps are filled."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrangement.portrait import Portrait
from ..base.text import counted, listed, percent, rounded
from ..figures import growth as plots
from ..growth.gaps import FilledMap
from ..growth.model import FittedModel
from ..network.sets import ALL
from ..simulation.verdict import Comparison
from ..tables.growth import generation_columns
from .comparison import add_verdict
from .page import UNNAMED, Page, Source

_SHOWN, _MOSTLY_CUT = 3, 0.5
#: A gap with this share of the map's P21 is suspect, if it has room for so many branches.
_SPARSE, _FEWEST_BRANCHES = 0.4, 20
_METHOD = (
    "The map's traces are put in order by length and by which set abuts which, and divided into "
    "generations. For each, the model keeps how its traces sit among the older ones: how often "
    "they abut and cross each set, the gaps that they leave, and how they link up, which gives "
    "shadows and concentration as in Bonneau et al. (2016). To grow a generation, many traces are "
    "proposed, and those are taken whose totals meet these rates. Trial maps, if any, then "
    "correct the rates. The model holds no position of any trace."
)


def model_page(
    model: FittedModel,
    portrait: Portrait,
    verdict: Comparison | None = None,
    source: Source = UNNAMED,
) -> Page:
    page = Page("Fitted model", source, [*portrait.warnings, *_beyond_the_model(portrait)])
    whole, *sets = str(model).split("\n")
    if verdict:
        add_verdict(page, verdict)
    page.findings.append(whole)
    page.section(
        "The model in words",
        f"{whole} Lengths allow for what the boundary hides, so they may exceed any on the map.",
    )
    page.bullets(sets)
    page.figure(
        "The generations in the order in which they grow, and the lengths of their traces.",
        plots.growth_order,
        model,
        portrait.network.sets,
        source.axis("Length"),
    )
    page.table("The generations, the oldest first.", generation_columns(model))
    page.methods.insert(0, _METHOD)
    return page


def _beyond_the_model(portrait: Portrait) -> list[str]:
    notes = []
    uneven = [one.set for one in portrait if one.unevenness.trend or one.unevenness.domain]
    if uneven:
        which = (
            "The map has"
            if uneven == [ALL]
            else f"In {listed([one for one in uneven if one != ALL])} the map has"
        )
        notes.append(
            f"{which} a trend or domains. The model is the same everywhere, so to keep them, fit "
            "each part on its own."
        )
    if (cut := portrait.network.topology.censored_end.mean()) > _MOSTLY_CUT:
        notes.append(
            f"The boundary hides {percent(cut)} of the tips, so the model's lengths are a guess, "
            "which may be far out in a wider area."
        )
    if portrait.voids:
        notes.append(
            "The map has ground without traces, which the model takes for unfractured rock. If it "
            "was covered, cut it out of the mapped area."
        )
    if portrait.fabric.kind == "polygonal":
        notes.append("The map is a mesh of polygons. The model's are less even in size and shape.")
    return notes


def filled_page(filled: Sequence[FilledMap], source: Source = UNNAMED) -> Page:
    first, page = filled[0], Page("Filled gaps", source, filled[0].mapped.warnings)
    mapped, gap = first.mapped, first.simulated.window
    p21 = np.array([one.simulated.lines.length.sum() for one in filled]) / gap.area
    usual = mapped.traces.length.sum() / mapped.window.area
    spread = (
        f", and from {rounded(p21.min())} to {rounded(p21.max())} in the {len(p21):,} realisations"
    )
    carried = np.mean([np.count_nonzero(one.continues >= 0) for one in filled])
    new = np.mean([np.count_nonzero(one.continues < 0) for one in filled])
    page.findings += [
        f"{source.area(gap.area)} of covered ground was filled, which is "
        f"{percent(gap.area / first.window.area)} of the whole.",
        f"In it lie about {counted(round(carried), 'continuation')} of mapped traces, and "
        f"{counted(round(new), 'new trace')}.",
        f"Its P21 is {source.per_length(p21.mean())}{spread * (len(p21) > 1)}. That of the mapped "
        f"ground is {rounded(usual)}.",
    ]
    if len(first.shortfall):
        page.findings.append(
            f"{counted(len(first.shortfall), 'mapped tip')} lie up to "
            f"{source.length(first.shortfall.max())} short of a gap, far more than chance would "
            "put there, so they run on as if it cut them."
        )
    if p21.mean() < _SPARSE * usual and gap.area * usual**2 > _FEWEST_BRANCHES:
        page.warnings.append(
            "The gaps came out far less fractured than the mapped ground. If the traces stop well "
            "short of them, draw the gaps out to the tips."
        )
    page.warnings.append(
        "What lies in a gap is one possibility, and no observation. Whether a result depends on it "
        "shows only in several realisations."
    )
    page.section("The maps")
    for marked, caption in (
        (True, "The gaps in blue, and the simulated traces in orange."),
        (False, "The same, unmarked. If a gap can be picked out, the model lacks something."),
    ):
        page.figure(caption, plots.filled_maps, filled[:_SHOWN], source.unit, marked)
    page.methods += [
        "Two traces that a gap cuts are joined across it with the odds that their headings and "
        "lengths give. The others run on by a length drawn from their set's. New traces grow "
        "among the mapped ones, as many as the ground nearby has, and those that would have "
        "shown on mapped ground are dropped. The idea is that of Shakiba et al. (2022), who "
        "fill gaps along a scanline.",
        _METHOD,
    ]
    return page
