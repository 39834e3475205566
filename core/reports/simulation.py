"""The pages on simulated networks."""

from __future__ import annotations

import numpy as np

from .. import tables
from ..base.text import counted, rounded
from ..figures import simulation as plots
from ..simulation.ensemble import Ensemble
from ..simulation.percolation import DiscConnectivity, Percolation
from .page import UNNAMED, Page, Source

_SEQUENTIAL = (
    "Fractures are discs, placed by the sequential process of Bonneau et al. (2016): the largest "
    "first, each in proportion to the prior times (1 + g Nacc)/(1 + h Nshad)."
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
    page.section("Intersections against size")
    if len(result.pairs):
        caption = "The mean number of intersections, in classes of size."
        page.figure(caption, plots.intersections_by_size, result, source.axis("Diameter"))
    page.table("The classes of size.", tables.size_class_columns(result))
    page.methods.append(_PERCOLATION)
    return page


def percolation_page(result: Percolation, source: Source = UNNAMED) -> Page:
    page = Page("Percolation in 3D", source)
    side = "below" if result.percolates.mean() > 0.5 else "above"
    page.findings.append(
        f"Half of the networks percolate at a percolation parameter of {rounded(result.threshold)}."
        if np.isfinite(result.threshold)
        else f"The threshold lies {side} the levels tried."
    )
    page.section("Probability of percolation")
    page.figure("Independent realisations at each level.", plots.percolation_plot, result)
    page.table("Each level.", tables.percolation_columns(result))
    page.methods += [_SEQUENTIAL, _PERCOLATION]
    return page


def ensemble_page(result: Ensemble, source: Source = UNNAMED) -> Page:
    page = Page("Ensemble of 3D networks", source)
    mean, spread = result.dimension_mean_and_spread
    page.findings.append(
        f"Over {counted(len(result.p30), 'realisation')}, the correlation dimension is "
        f"{rounded(mean)} ± {rounded(spread, 2)}; random centres give 3."
        if np.isfinite(mean)
        else "The realisations have too few fractures for a correlation dimension."
    )
    if np.isfinite(result.correlation):
        page.findings.append(
            f"The mean density has a correlation of {result.correlation:.2f} with the prior."
        )
    page.section("Dimension and density")
    page.figure("The maps are seen from above, with north up.", plots.ensemble_plots, result)
    page.table("Each realisation.", tables.ensemble_columns(result))
    page.methods.append(
        f"{_SEQUENTIAL} The dimension is fitted with the translation edge correction."
    )
    return page
