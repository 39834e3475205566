"""The pages on 3D networks."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import tables
from ..base.text import counted, rounded
from ..discs.connectivity import DiscConnectivity
from ..discs.ensemble import Ensemble
from ..discs.network import Discs
from ..discs.percolation import Percolation
from ..discs.sweeps import SETTINGS, Sweep, dimension_response
from ..figures import discs as plots
from ..figures import sweeps
from ..figures.points import dimension_plot
from ..tables.sweeps import response_columns
from .page import UNNAMED, Page, Source
from .wording import sentence

_MOST_CASES, _MOST_MAPPED = 12, 4
_SUBJECTS = {
    **SETTINGS,
    "sequences": "the number of sequences",
    "shadow_b": "the shadow across a fracture",
    "zone_a": "the concentration zone in its plane",
}
_SEQUENTIAL = (
    "Fractures are discs, placed by the sequential process of Bonneau et al. (2016): in sequences, "
    "each in proportion to the prior times (1 + g Nacc)/(1 + h Nshad)."
)
_PERCOLATION = (
    "Intersections are exact, and count only inside the box. A network percolates if one cluster "
    "touches all six faces. The percolation parameter is the sum of the cubed diameters "
    "over the volume."
)


def disc_connectivity_page(result: DiscConnectivity, source: Source = UNNAMED) -> Page:
    page, discs = Page("Connectivity in 3D", source), result.discs
    page.findings.append(
        f"The {counted(len(discs), 'fracture')} have {counted(len(result.pairs), 'intersection')}. "
        f"The largest cluster holds {np.count_nonzero(result.cluster == 0):,} of them. The network "
        f"{'percolates' if result.percolates else 'does not percolate'}, at a "
        f"percolation parameter of {rounded(discs.percolation_parameter)}."
    )
    red = "percolating" if result.percolates else "largest"
    page.section("Clusters")
    page.figure(f"{_view_caption(discs)} The {red} cluster is red.", plots.largest_cluster, result)
    page.section("Intersections against size")
    if len(result.pairs):
        caption = "The mean number of intersections, in classes of size."
        page.figure(caption, plots.intersections_by_size, result, source.axis("Diameter"))
    page.table("The classes of size.", tables.size_class_columns(result))
    page.methods.append(_PERCOLATION)
    return page


def percolation_page(result: Percolation | Sweep[Percolation], source: Source = UNNAMED) -> Page:
    page = Page("Percolation in 3D", source)
    sweep = result if isinstance(result, Sweep) else Sweep((), ((),), (result,))
    for case, one in enumerate(sweep.results[:_MOST_CASES]):
        side = "below" if one.percolates.mean() > 0.5 else "above"
        text = (
            f"half of the networks percolate at a percolation parameter of {rounded(one.threshold)}"
            if np.isfinite(one.threshold)
            else f"the threshold lies {side} the levels tried"
        )
        page.findings.append(sentence(_in_case(sweep, case, text)))
    page.section("Probability of percolation")
    page.figure(
        "Left: independent realisations at each level. Right: the networks of the lowest level at "
        "which half percolate, or else of the highest, in classes of size.",
        sweeps.percolation_curves,
        sweep,
        source.axis("Diameter"),
    )
    if sweep.varied:
        page.table("Each case.", tables.percolation_sweep_columns(sweep))
    page.table("Each level.", tables.swept_columns(sweep, tables.percolation_columns))
    page.methods += [_SEQUENTIAL, _PERCOLATION]
    return page


def _in_case(sweep: Sweep[Any], case: int, text: str) -> str:
    return f"with {sweep.title(case)}: {text}" if sweep.varied else text


def ensemble_page(result: Ensemble | Sweep[Ensemble], source: Source = UNNAMED) -> Page:
    page = Page("Ensemble of 3D networks", source)
    sweep = result if isinstance(result, Sweep) else Sweep((), ((),), (result,))
    first = sweep.results[0]
    mean, spread = first.dimension_mean_and_spread
    text = (
        f"over {counted(len(first.p30), 'realisation')}, the correlation dimension is "
        f"{rounded(mean)} ± {rounded(spread, 2)}; random centres give 3"
        if np.isfinite(mean)
        else "the realisations have too few fractures for a correlation dimension"
    )
    page.findings.append(sentence(_in_case(sweep, 0, text)))
    if np.isfinite(first.correlation):
        page.findings.append(
            f"The mean density has a correlation of {first.correlation:.2f} with the prior."
        )
    if sweep.varied:
        _add_sweep(page, sweep)
    _add_first_realisation(page, sweep)
    is_cut = len(sweep.results) > _MOST_MAPPED
    page.section("Dimension and density", f"The first {_MOST_MAPPED} cases are drawn." * is_cut)
    for case, one in enumerate(sweep.results[:_MOST_MAPPED]):
        caption = _in_case(sweep, case, "the maps are seen from above, with north up")
        page.figure(sentence(caption), plots.ensemble_plots, one)
    page.table("Each realisation.", tables.swept_columns(sweep, tables.ensemble_columns))
    page.methods.append(
        f"{_SEQUENTIAL} The dimension is fitted with the translation edge correction."
    )
    return page


def _add_first_realisation(page: Page, sweep: Sweep[Ensemble]) -> None:
    first = sweep.results[0]
    if first.first is None or not len(first.first):
        return
    page.section("The first realisation" + f", with {sweep.title(0)}" * bool(sweep.varied))
    caption = f"{_view_caption(first.first)} Right: a level section through the middle."
    page.figure(caption, plots.view_and_section, first.first, first.first_section)
    if first.first_fit:
        caption = "The share of pairs of centres within each distance, and its slope."
        page.figure(caption, dimension_plot, first.first_fit, page.source.axis("Distance"))


def _view_caption(shown: Discs) -> str:
    most = plots.MOST_IN_A_VIEW
    which = f"The {most:,} largest fractures" if len(shown) > most else "The fractures"
    return f"{which}, seen from the south-south-east."


def _add_sweep(page: Page, sweep: Sweep[Ensemble]) -> None:
    page.findings += filter(None, (_response_finding(sweep, name) for name in sweep.varied))
    page.section("The sweep")
    page.figure(
        "Each setting alone, with a line fitted to its logarithm. Bars are one standard deviation "
        "of the realisations, and the dashes mark random centres.",
        sweeps.responses,
        sweep,
    )
    page.table("The fitted lines.", response_columns(sweep))
    if len(sweep.varied) > 1:
        page.figure("Every combination.", sweeps.every_series, sweep)
    page.table("Each case.", tables.ensemble_sweep_columns(sweep))
    titled = [
        (
            f"{sweep.title(case)}\ndimension {rounded(one.dimension_mean_and_spread[0])}",
            one.first_section,
        )
        for case, one in enumerate(sweep.results[:_MOST_CASES])
    ]
    across = len(sweep.series(sweep.varied[-1])[0])
    page.figure(
        "A level section through the first realisation of each case."
        + f" The first {_MOST_CASES} are drawn." * (len(sweep.results) > _MOST_CASES),
        plots.section_grid,
        titled,
        across if across <= 4 else 3,
    )


def _response_finding(sweep: Sweep[Ensemble], setting: str) -> str:
    cases, response = sweep.series(setting)[0], dimension_response(sweep, setting)
    (low, start), (high, end) = (
        (sweep.value(case, setting), sweep.results[case].dimension_mean_and_spread[0])
        for case in (cases[0], cases[-1])
    )
    if not np.isfinite(start + end):
        return ""
    text = (
        f"As {_SUBJECTS[setting]} goes from {low:,g} to {high:,g}, the dimension goes from "
        f"{start:.2f} to {end:.2f}"
    )
    if response and np.isfinite(response.error):
        text += (
            f": {response.slope:+.3f} for each tenfold step (standard error {response.error:.3f})"
        )
    return f"{text}."
