"""Put a permeability into words."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..arrangement.evidence import Evidence
from ..base.text import counted, listed, percent, rounded
from ..figures.flow import flow_map
from ..flow.controls import FlowControls
from ..flow.direction import NOTABLE, EasiestFlow
from ..flow.field import FlowField, flow_field
from ..flow.permeability import Permeability
from ..flow.sample_size import SampleSizes
from ..geometry.vectors import azimuth_of
from .finding import MOST_NAMED, Finding
from .page import Source
from .wording import degrees, p_text

_SMALL_MAP = 3.2


def _m2(value: float) -> str:
    return f"{value:.3g}\u00a0m²"


def _times(ratio: float) -> str:
    return f"{rounded(ratio, 3 if 1 <= ratio < NOTABLE else 2)} times"


def _direction_text(result: Permeability, evidence: Evidence | None, proviso: str = "") -> str:
    """Without `evidence`, describe the map and claim nothing of the rock."""
    ratio = result.anisotropy
    if ratio < NOTABLE:
        rock = f"Flow is about equally easy in every direction{proviso}"
        return f"{rock}: the anisotropy is {ratio:.2f}."
    size = f"an anisotropy of {rounded(ratio, 2)}" if ratio < 1e3 else "next to no flow across"
    easiest = f"is easiest along {degrees(result.k1_azimuth)}, with {size}{proviso}"
    if evidence is None:
        return f"In this map, flow {easiest}."
    if evidence:
        return f"{'Weak: ' * evidence.is_weak}Flow {easiest} {p_text(evidence.p_value)}."
    doubt = f"chance may give that {p_text(evidence.p_value)}"
    if evidence.p_value <= 0.05:
        doubt = "its parts do not bear that out firmly"
    return f"Flow has no sure direction in the rock: the map has {size}, but {doubt}."


def easiest_flow_finding(found: EasiestFlow, source: Source) -> Finding | str:
    """Return a finding, or else the reason why there is none."""
    result, evidence = found.result, found.evidence
    if not result.spans:
        return f"No direction of easiest flow. {_why_not_spanning(result)}"
    text = _direction_text(result, evidence, ", if apertures are alike")
    field = flow_field(result)
    caption = (
        f"Flow towards {field.azimuth:.0f}°{' in sample squares' * found.is_sample}, with all "
        "apertures alike. Darker branches carry more."
    )
    strength = float(np.log(min(result.anisotropy, 10))) if evidence else 0.0
    figure = flow_map, field, source.unit, _SMALL_MAP
    return Finding(text, strength, not evidence or evidence.is_weak, caption, figure)


def _why_not_spanning(result: Permeability) -> str:
    reach = result.reach.shares
    if result.rectangle:
        ways = [
            f"along {degrees(azimuth)} (at most {percent(share)} of the way)"
            for azimuth, share in zip(azimuth_of(result.rectangle.axes), reach)
            if share < 1
        ]
        verdict = "spans one way only" if result.spans else "does not span"
        return f"The network {verdict}: no chain joins the opposite sides {listed(ways)}."
    if not result.mapped.conduits.on_boundary.any():
        return "The network does not span the map: no trace reaches the boundary."
    if not reach[0]:
        return "The network does not span the map: no chain of fractures meets the boundary twice."
    return (
        "The network does not span the map: chains of fractures lead from boundary to boundary "
        f"over at most {percent(max(reach[0], 0.01))} of its width."
    )


def spanning_warnings(result: Permeability) -> Iterator[str]:
    if result.spans and not (result.rectangle and result.reach.shares.min() < 1):
        return
    why = _why_not_spanning(result)
    if result.medium.matrix_k:
        yield f"{why} Fluid must pass through the matrix."
    elif result.spans:
        yield f"{why} So the permeability is zero that way."
    else:
        yield f"The permeability is zero. {why} A permeable matrix would let the fractures count."


def findings(field: FlowField, controls: FlowControls | None) -> Iterator[str]:
    result = field.result
    if not result.k1:
        yield f"The permeability is zero. {_why_not_spanning(result)}"
    else:
        yield _value_text(field)
        yield _direction_text(result, controls.direction if controls else None)
        if np.isfinite(share := field.channel_share):
            yield (
                f"{percent(max(share, 0.01))} of the length carries 90\u00a0% of the flow in the "
                f"fractures, when the head falls towards {field.azimuth:.0f}°."
            )
        if controls:
            yield from _sets(controls)
            if controls.sizes:
                yield _size_text(controls.sizes, result.fractures.unit)
    if controls and not np.isnan(controls.over_shuffled):
        yield _shuffle_text(controls)
    yield _oda_text(result)


def _value_text(field: FlowField) -> str:
    result, matrix = field.result, field.result.medium.matrix_k
    text = f"The permeability is {_m2(result.mean)} on average over all directions"
    if np.isfinite(result.k1_azimuth):
        text += f" ({_m2(result.k1)} along {degrees(result.k1_azimuth)}, {_m2(result.k2)} across)"
    if matrix:
        text += f", or {_times(result.mean / matrix)} that of the matrix"
        text += "" if result.spans else ", as the fractures alone do not span the map"
    conductivity = result.mean * field.fluid.conductivity
    return f"{text}. For {field.fluid}, that is a conductivity of {conductivity:.2g}\u00a0m/s."


def _sets(controls: FlowControls) -> Iterator[str]:
    parts = sorted(controls.sets, key=lambda one: -one.flow_share)[:MOST_NAMED]
    if parts:
        first, *others = parts
        text = (
            f"{first.set} carries {percent(first.flow_share)} of the flow, with "
            f"{percent(first.length_share)} of the length; "
            f"{listed([f'{one.set} {percent(one.flow_share)}' for one in others])}."
        )
        key = min(controls.sets, key=lambda one: np.nan_to_num(one.left_if_sealed, nan=2))
        yield f"{text} If {key.set} were sealed, {percent(key.left_if_sealed)} would be left."


def _size_text(sizes: SampleSizes, unit: float) -> str:
    verdict = "is large enough" if sizes.is_large_enough else "is too small"
    return (
        f"The map, some {rounded(sizes.size[0] * unit, 2)}\u00a0m across, {verdict} to stand for "
        f"the rock: about {percent(sizes.excess)} of its value all round is due to the boundary, "
        f"and another map of this size would differ by some {percent(sizes.error)}."
    )


def _shuffle_text(controls: FlowControls) -> str:
    ratio, count = controls.over_shuffled, len(controls.shuffled)
    others = "the same traces at random places"
    evidence = p_text(controls.p_value) if count >= 39 else f"(from {counted(count, 'shuffle')})"
    if not controls.result.mean:
        return f"With {others}, some fluid would pass {evidence}."
    if np.isinf(ratio):
        return f"The map carries flow, where {others} carry none {evidence}."
    verdict = "helps flow" if ratio > 1 else "hinders flow"
    verdict = verdict if controls.differs else "makes no clear difference"
    size = f"{_times(ratio)} as much as {others}"
    return f"The arrangement {verdict}: the map carries {size} {evidence}."


def _oda_text(result: Permeability) -> str:
    text = "The Oda sum, as in FracPaQ, ignores how fractures connect, and gives "
    text += _m2(result.oda.mean)
    added = result.mean - result.medium.matrix_k
    if added > 0:
        what = "what the fractures add" if result.medium.matrix_k else "the solved value"
        text += f", or {_times(result.oda.mean / added)} {what}"
    return f"{text}."
