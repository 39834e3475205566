"""The page and section on clusters, blocks and the ages of sets."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .. import tables
from ..base.text import counted, listed, percent
from ..figures import connectivity as plots
from ..network.connectivity import Connectivity
from ..network.relations import Relation
from .page import UNNAMED, Page, Source


def _age_findings(relations: Sequence[Relation]) -> list[str]:
    orders = [f"{one.younger} is younger than {one.older}" for one in relations if one.younger]
    mutual = [
        f"{one.first} with {one.second} ({one.first_abuts:,} against {one.second_abuts:,})"
        for one in relations
        if not one.younger and min(one.first_abuts, one.second_abuts) >= 20
    ]
    findings = {"By their abutments,": orders, "Abutments show no clear order of": mutual}
    return [f"{lead} {listed(some[:10])}." for lead, some in findings.items() if some]


def connectivity_finding(result: Connectivity, source: Source) -> str:
    ways = [
        name
        for name, spans in zip(("west to east", "south to north"), result.spans.any(axis=0))
        if spans
    ]
    text = (
        f"The largest of {counted(len(result.length), 'cluster')} has "
        f"{percent(result.largest_share)} of the length. The network "
        f"{f'joins {listed(ways)}' if ways else 'spans the map in neither direction'}, and "
        f"{percent(result.backbone_share)} of it is backbone."
    )
    area = result.block_area[~result.block_is_cut]
    if len(area):
        text += (
            f" It encloses {counted(len(area), 'block')}, with a median area of "
            f"{source.area(np.median(area))}, which cover "
            f"{percent(area.sum() / result.network.window.area)} of the map."
        )
    return text


def connectivity_page(
    result: Connectivity, relations: Sequence[Relation], source: Source = UNNAMED
) -> Page:
    page = Page("Connectivity", source, result.network.warnings)
    page.findings += [connectivity_finding(result, source), *_age_findings(relations)]
    page.section("Clusters, blocks and sets")
    add_connectivity(page, result, relations)
    return page


def add_connectivity(page: Page, result: Connectivity, relations: Sequence[Relation]) -> None:
    caption = "The backbone is what lies on some path from one place on the boundary to another."
    page.figure(caption, plots.backbone_map, result, page.source.unit)
    if np.count_nonzero(~result.block_is_cut) >= 5:
        caption = "Enclosed blocks. Large ones often reach the boundary, and are missed."
        page.figure(caption, plots.block_sizes, result, page.source.axis("Area", 2))
    page.methods.append(
        "A cluster is a connected group of branches (Sanderson and Nixon 2015). It spans if it "
        "reaches opposite sides of the map. A block is enclosed by branches alone."
    )
    if relations:
        page.table("Which set abuts or crosses which.", tables.relation_columns(relations))
        page.methods.append(
            "The abutting trace is taken to be the younger. Where two sets that grew together "
            "meet, either is as likely to stop. An age is given if a binomial test, adjusted for "
            "the number of pairs, rejects that, and one set abuts at least twice as often as the "
            "other, and more often than tips fall within the tolerance by accident."
        )
