"""The page on permeability."""

from __future__ import annotations

import numpy as np

from .. import tables
from ..base.text import percent, rounded
from ..figures import flow as plots
from ..flow.controls import FlowControls
from ..flow.field import FlowField
from ..flow.permeability import Permeability
from ..flow.sample_size import GOOD_ENOUGH
from ..flow.tensors import Tensor
from . import flow_findings
from .page import UNNAMED, Page, Source

DIRECTION_METHOD = (
    "The direction of easiest flow is that of the tensor, from a balance of flow at every node. It "
    "is claimed for the rock only if squares of the map that are solved apart lean the same way, "
    "more than chance allows among squares and among traces (p ≤ 0.01), and the anisotropy is at "
    "least 1.2."
)
_SECTION = (
    "A map is only a section: fractures that are apart in it may meet above or below, and those "
    "that meet may soon end."
)


def permeability_page(
    field: FlowField, controls: FlowControls | None = None, source: Source = UNNAMED
) -> Page:
    result = field.result
    warnings = [
        *result.network.warnings,
        *result.warnings,
        *flow_findings.spanning_warnings(result),
    ]
    page = Page("Permeability", source, [*warnings, *(controls.warnings if controls else ())])
    page.findings += [*flow_findings.findings(field, controls), _aperture_text(result)]
    page.findings.append(_SECTION)
    caption = f"The flow in each branch when the head falls towards {field.azimuth:.0f}°."
    if result.medium.window is not result.network.window:
        caption += " It is solved inside the dashed line."
    page.front_figure(caption, plots.flow_map, field, source.unit)

    page.section("Permeability by direction")
    named: dict[str, Tensor] = {f"Solved, {result.boundary}": result}
    if controls and len(controls.shuffled):
        named["The same traces shuffled"] = Tensor(controls.shuffled.mean(axis=0))
    if result.k1:
        caption = "Left: the permeability in m² along each azimuth. Right: how few branches matter."
        page.figure(caption, plots.by_direction, dict(named), field)
    named["Oda sum, as in FracPaQ"] = result.oda
    named["Oda sum scaled by nodes, as in NetworkGT"] = result.networkgt
    caption = "The tensors, with x to the east and y to the north. The sums leave out any matrix."
    page.table(caption, tables.tensor_columns(named), headings=1)
    page.methods += _methods(result)
    if controls:
        _add_controls(page, controls)
    return page


def _aperture_text(result: Permeability) -> str:
    apertures = result.fractures.apertures * 1000
    low, high = rounded(apertures.min(), 2), rounded(apertures.max(), 2)
    size = f"{low}\u00a0mm" if low == high else f"{low} to {high}\u00a0mm"
    law = "the cube of the aperture", "twice as wide gives eight times as much"
    if result.fractures.permeability:
        law = "the aperture and the filling", "twice as wide gives twice as much"
    return (
        f"Flow in the fractures goes with {law[0]}, which you supplied ({size}) and the map does "
        f"not show: {law[1]}."
    )


def _add_controls(page: Page, controls: FlowControls) -> None:
    page.methods.append(DIRECTION_METHOD)
    if controls.sets:
        page.section(
            "Each set's part",
            "A set's share of the flow is its share of the work done on the fluid, over all "
            "directions. A set that carries little can still be the link between the others, "
            "which shows when it is sealed.",
        )
        page.table("The sets.", tables.set_flow_columns(controls.sets))
    if controls.sizes:
        page.section(
            "The size of the sample",
            "With the head held all round, every fracture that the boundary cuts counts as "
            "connected, so small samples lean high. The cells of the grid do too. A map is large "
            "enough once the curve has levelled off.",
        )
        label = page.source.axis("Side of the sample")
        page.figure("Squares of the map, each solved alone.", plots.by_size, controls.sizes, label)
        page.table("The samples.", tables.flow_size_columns(controls.sizes))
        page.methods.append(
            "The boundary's share is extrapolated from the map and its two coarsest divisions, to "
            "no held ends at all. The error adds that of the mean of those squares to that of a "
            f"random number of traces. A map is large enough if both are within "
            f"{percent(GOOD_ENOUGH)}."
        )
    if len(controls.shuffled) and not np.isnan(controls.over_shuffled):
        page.section(
            "The same traces shuffled",
            "Each trace keeps its shape, azimuth and aperture, and gets a random place. What the "
            "map carries beyond that is due to its arrangement, such as tips that abut.",
        )
        page.figure("The map beside its shuffles.", plots.beside_shuffles, controls)
        page.parameters |= {"Shuffles": str(len(controls.shuffled))}


def _methods(result: Permeability) -> list[str]:
    law = "permeability times aperture" if result.fractures.permeability else "aperture³/12"
    methods = [
        f"Each branch is a vertical slot whose transmissivity is its {law}, and flow balances at "
        "every node. The Oda sum is what the branches would carry if each felt the whole gradient."
    ]
    if result.rectangle:
        methods.append(
            "The head is held on two opposite sides of a rectangle, with the others closed, and "
            "then the other way. The term across is the mean sideways flux. Closed sides damp it, "
            "so the azimuth leans towards a side."
        )
    else:
        methods.append(
            "A uniform gradient of head is held wherever a fracture meets the boundary, holes "
            "included, first to the east and then to the north."
        )
    if lattice := result.solution.lattice:
        methods.append(
            f"The matrix is a lattice of {lattice.steps[0]:,} by {lattice.steps[1]:,} steps. The "
            "fractures are embedded in it: they keep their own nodes, and exchange fluid with it."
        )
    return methods
