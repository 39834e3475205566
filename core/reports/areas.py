"""The pages that compare sample areas."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from .. import tables
from ..areas.comparison import AreaComparison
from ..base.arrays import Ints
from ..figures import areas as plots
from ..figures.network import roses
from ..intensity.cell_maps import CellMap
from ..network.network import Network
from ..network.sets import ALL
from ..tables import Column
from .area_findings import area_findings, range_finding
from .page import UNNAMED, Page, Source

#: Beside the names, so many columns fit a printed page.
_COLUMNS, _MOST_PAIRS, _MOST_SETS = 8, 40, 8
_POWERS = {
    **dict.fromkeys(["total_len", "len_mean", "spacing", "shadow", "width"], 1),
    **dict.fromkeys(["p21", "k1_per_t", "k2_per_t"], -1),
    **dict.fromkeys(["p20", "p20_nodes", "b20", "c_freq"], -2),
    "area": 2,
}
_TOPOLOGY = "The topology is built once, so the outlines of the areas make no nodes."


def areas_page(
    names: list[str], cells: CellMap, parts: Mapping[str, Network], source: Source = UNNAMED
) -> Page:
    """List the areas, with the roses of `parts`. `area_comparison_page` also tests them."""
    page = Page("Sample areas", source, cells.network.warnings)
    page.findings.append(range_finding(names, cells, source))
    page.section("Comparison")
    panels = [
        plots.DotColumn(source.axis("P21", -1), cells.figures["p21"]),
        plots.DotColumn(source.axis("P20", -2), cells.figures["p20"]),
        plots.DotColumn("Connections per branch", cells.figures["c_branch"]),
    ]
    for some, part in _pages(np.arange(len(names)), plots.ROWS)[:4]:
        page.figure(
            f"The areas{part}.", plots.dot_rows, names, some, np.zeros(len(names), int), panels
        )
    traces = [(name, part.traces) for name, part in parts.items()]
    for start in range(0, len(traces), 16):
        page.figure("Roses of the areas.", roses, dict(traces[start : start + 16]))
    _add_wide_table(page, names, tables.cell_columns(cells))
    page.methods.append(_TOPOLOGY)
    return page


def area_comparison_page(result: AreaComparison, source: Source = UNNAMED) -> Page:
    page = Page("Sample areas", source, (*result.cells.network.warnings, *result.warnings))
    page.findings += area_findings(result, source)
    page.front_figure("The areas, coloured by group.", plots.group_map, result, source.unit)
    mapped, columns = result.mapped, {one.name: one for one in tables.area_columns(result)}
    order = mapped[np.lexsort((-result.cells.figures["p21"][mapped], result.group[mapped]))]

    page.section("Side by side")
    panels = _panels(result, columns, source)
    for some, part in _pages(order, plots.ROWS):
        caption = (
            f"The areas by group and P21{part}, with 95 % intervals. Permeability is the greatest "
            "(filled) and the least (hollow)."
        )
        page.figure(caption, plots.dot_rows, result.names, some, result.group, panels)
    for some, part in _pages(order, plots.ROSES):
        caption = f"Roses{part}, with north up. A petal's area is its share of the length."
        page.figure(caption, plots.rose_grid, result, some)
    if len(order) > 1:
        _add_differences(page, result, order)

    page.section("Each area")
    for caption, names in (
        ("Intensity.", "area_group n_differ area n_traces p21 p21_lo p21_hi p20"),
        ("Length and connections.", "len_mean len_lo len_hi c_branch c_br_lo c_br_hi"),
        (
            "Permeability, with the pressure held all round each area. Unless fractures lead "
            "across it, flow only cuts its corners. Transmissivity is the aperture³/12.",
            "k1_per_t k2_per_t k1_azimuth spans k1_m2 k2_m2",
        ),
    ):
        _add_table(page, caption, result.names, [columns[name] for name in names.split()])
    _add_portraits(page, result)
    page.start_appendix()
    page.section("All the figures of each area")
    _add_wide_table(page, result.names, tables.cell_columns(result.cells))
    page.methods += [
        f"The sets are found once, for the whole map. {_TOPOLOGY} Mean length is the length over "
        "half the tips. For its portrait and its permeability, an area is cut out as a map "
        "of its own.",
        "Areas are compared in P21, mean length, connections per branch, and the share and the "
        "strike of each set. Errors count each trace as one whole, and widen by how much the "
        "quarters and sixteenths of the areas scatter beyond that, which allows for clusters "
        "smaller than a quarter. The p-values are Tukey's, and allow for all pairs and measures.",
        "The most alike areas are joined first, as long as no two in a group differ. Two areas of "
        "different groups need not differ: along a gradient, the groups are steps of it.",
    ]
    return page


def _pages(order: Ints, most: int) -> list[tuple[Ints, str]]:
    parts = np.array_split(order, -(-len(order) // most))
    return [
        (some, f" (part {number} of {len(parts)})" * (len(parts) > 1))
        for number, some in enumerate(parts, start=1)
    ]


def _panels(
    result: AreaComparison, columns: Mapping[str, Column], source: Source
) -> list[plots.DotColumn]:
    def panel(label: str, names: str) -> plots.DotColumn:
        return plots.DotColumn(label, *(columns[name].values for name in names.split()))

    is_absolute = np.isfinite(result.transmissivity)
    label = (
        "Permeability (m²)" if is_absolute else source.axis("Permeability per transmissivity", -1)
    )
    k1, k2 = result.flow.T[:2] * (result.transmissivity if is_absolute else 1)
    return [
        panel(source.axis("P21", -1), "p21 p21_lo p21_hi"),
        panel(source.axis("Mean length"), "len_mean len_lo len_hi"),
        panel("Connections per branch", "c_branch c_br_lo c_br_hi"),
        plots.DotColumn(label, k1, second=k2),
    ]


def _add_differences(page: Page, result: AreaComparison, order: Ints) -> None:
    page.section("Which areas differ")
    page.figure(
        "Left: the shares of I, Y and X nodes. Right: what each pair of areas differs in most "
        "clearly. The areas are in the order of Figure 1, and lines part the groups.",
        plots.nodes_and_pairs,
        result,
        order,
    )
    *columns, differs = tables.area_difference_columns(result)
    count = int(differs.values.sum())
    if not count:
        caption, shown = "No pair differs by more than chance. These come nearest in P21.", 5
    else:
        caption, shown = "The differences, clearest first.", min(count, _MOST_PAIRS)
        caption += f" These are {shown} of {count:,}; the table of differences has all." * (
            shown < count
        )
    page.table(
        f"{caption} Units are those of the tables below; strikes are in degrees.",
        [replace(one, values=one.values[:shown]) for one in columns],
    )


def _add_portraits(page: Page, result: AreaComparison) -> None:
    if not any(result.portraits):
        return
    page.section(
        "Portraits", "Each set in each area. A dash is more than the area's traces can tell."
    )
    columns = {one.name: one for one in tables.area_portrait_columns(result)}
    sets = result.cells.network.sets.names
    shown = "count strike p21 spacing spacing_lo spacing_hi across along age_rank"
    tabled = [(name, shown) for name in sets[:_MOST_SETS] or (ALL,)]
    for name, fields in [*tabled, (ALL, "fabric trend trend_az")]:
        rows = np.flatnonzero(columns["set"].values == name)
        chosen = [replace(columns[one], values=columns[one].values[rows]) for one in fields.split()]
        if any(cell is not None for one in chosen for cell in one.cells()):
            caption = "All the traces." if name == ALL else f"The set {name}."
            names = columns["area_name"].values[rows].tolist()
            _add_table(page, caption, names, chosen, [result.names.index(one) for one in names])


def _add_wide_table(page: Page, names: Sequence[str], columns: Sequence[Column]) -> None:
    for some, part in _pages(np.arange(len(columns)), _COLUMNS):
        _add_table(page, f"Each area{part}.", names, [columns[k] for k in some])


def _add_table(
    page: Page,
    caption: str,
    names: Sequence[str],
    columns: Sequence[Column],
    numbers: Sequence[int] = (),
) -> None:
    def titled(one: Column) -> Column:
        if one.name.endswith(("_lo", "_hi")):
            return replace(one, label="95 % from" if one.name.endswith("_lo") else "to")
        power = _POWERS.get(one.name, -1 if one.name.startswith("p21_") else 0)
        return page.source.labelled(one, power)

    labels = [
        plots.label_of(k, name, 120).replace(". ", ".\u00a0", 1)
        for k, name in zip(numbers or range(len(names)), names)
    ]
    page.table(
        caption, [Column("name", "Area", np.array(labels, dtype=object)), *map(titled, columns)]
    )
