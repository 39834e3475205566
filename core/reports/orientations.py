"""The page on sets and their orientations."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tables
from ..base.text import percent
from ..figures.network import roses
from ..inference.p_values import LEVEL
from ..network.network import Network
from ..network.orientations import Orientation
from .page import UNNAMED, Page, Source
from .wording import p_text


def isotropy_finding(row: Orientation) -> str:
    if np.isnan(row.p_value):
        return "There are too few traces to test for a preferred orientation."
    verdict = (
        "have preferred orientations" if row.p_value <= LEVEL else "show no preferred orientation"
    )
    return f"The traces {verdict} {p_text(row.p_value)}."


def sets_page(network: Network, rows: Sequence[Orientation], source: Source = UNNAMED) -> Page:
    page = Page("Sets and rose", source, network.warnings)
    page.findings.append(isotropy_finding(rows[0]))
    page.findings += [
        f"{row.set} has {percent(row.share)} of the length, with a mean azimuth of "
        f"{row.azimuth:.0f}° and a standard deviation of {row.spread:.0f}°."
        for row in rows
        if row.set in network.sets.names and np.isfinite(row.azimuth)
    ]
    page.section("Orientations")
    page.figure(
        "A petal's area is its share of the length. Colours are sets, and grey is none.",
        roses,
        {"": network.traces},
    )
    page.table("Azimuths of the chords, weighted by length.", tables.orientation_columns(rows))
    page.methods.append(
        "Means and deviations are those of the doubled angle. The test of isotropy sums the first "
        "four harmonics, so sets at right angles do not cancel; it takes traces to be independent."
    )
    return page
