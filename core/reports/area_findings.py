"""What sets sample areas apart, in words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..areas.comparison import AreaComparison
from ..areas.differences import Measure
from ..areas.measures import CONNECTIONS, LENGTH, P21, SHARE
from ..base.text import counted, listed, listed_briefly, percent, rounded
from ..inference.p_values import LEVEL
from ..intensity.cell_maps import CellMap
from ..tables.areas import measure_title
from .page import Source
from .wording import p_text

_MOST_GROUPS, _MOST_MEASURES = 5, 4


def _called(name: str) -> str:
    """A bare number would read as one more measurement."""
    return f"area {name}" if name.isdigit() else name


def range_finding(names: Sequence[str], cells: CellMap, source: Source) -> str:
    p21 = cells.figures["p21"]
    least, most = int(np.nanargmin(p21)), int(np.nanargmax(p21))
    if len(names) == 1:
        return f"P21 is {source.per_length(p21[0])} in {_called(names[0])}."
    return (
        f"In {counted(len(names), 'area')}, P21 runs from {source.per_length(p21[least])} in "
        f"{_called(names[least])} to {rounded(p21[most])} in {_called(names[most])}."
    )


def area_findings(result: AreaComparison, source: Source) -> list[str]:
    findings, found = [range_finding(result.names, result.cells, source)], result.differences
    if len(result.mapped) < 2:
        return findings
    if not found.differs.any():
        findings.append(
            "No two areas differ by more than chance gives, in intensity, orientation, length or "
            f"connections {p_text(found.p_value.min())}.{_resolution(found.measures[0])}"
        )
        return [*findings, _flow_finding(result, source)]
    count, pairs = int(found.differs.sum()), len(found.first)
    findings.append(
        "The two areas differ."
        if pairs == 1
        else f"{count:,} of the {pairs:,} pairs of areas {'differ' if count > 1 else 'differs'}, "
        f"and the areas fall into {found.group.max()} groups."
    )
    telling = [one for one in found.measures if one.p_value.min() <= LEVEL]
    telling.sort(key=lambda one: one.p_value.min())
    if pairs > 1:
        groups = range(1, min(found.group.max(), _MOST_GROUPS) + 1)
        findings += [_group_finding(result, group, telling[:2], source) for group in groups]
    findings += [_difference(result, one, source) for one in telling[:_MOST_MEASURES]]
    return [*findings, _flow_finding(result, source)]


def _resolution(p21: Measure) -> str:
    """Say how large a difference could have gone unseen."""
    known = (p21.value > 0) & np.isfinite(p21.upper)
    if not known.any():
        return ""
    low, high = (
        rounded(np.median(one[known] / p21.value[known]), 2) for one in (p21.lower, p21.upper)
    )
    return f" A typical area's P21 could be {low} to {high} times what was measured."


def _value(measure: Measure, value: float, source: Source) -> str:
    return {
        P21: source.per_length(value, 2),
        LENGTH: source.length(value, 2),
        CONNECTIONS: rounded(value, 2),
        SHARE: percent(value),
    }.get(measure.kind, f"{value % 180:.0f}°")


def _trait(measure: Measure, value: str) -> str:
    return {
        P21: f"a P21 of {value}",
        LENGTH: f"traces {value} long",
        CONNECTIONS: f"{value} connections per branch",
        SHARE: f"{value} of the length in {measure.set}",
    }.get(measure.kind, f"{measure.set} striking {value}")


def _group_finding(
    result: AreaComparison, group: int, telling: Sequence[Measure], source: Source
) -> str:
    members = np.flatnonzero(result.differences.group == group)
    traits = [
        _trait(one, _value(one, float(np.nanmedian(one.value[members])), source))
        for one in telling
        if np.isfinite(one.value[members]).mean() > 0.5  # a set may be missing from most
    ]
    names = listed_briefly([result.names[k] for k in result.mapped[members]], 3)
    return f"Group {group}{', typically with ' * bool(traits)}{listed(traits)}: {names}."


def _difference(result: AreaComparison, measure: Measure, source: Source) -> str:
    found, pair = result.differences, int(np.argmax(measure.score))
    # An area without tips has traces too long to measure.
    value = np.nan_to_num(measure.value, nan=np.inf)
    low, high = sorted((found.first[pair], found.second[pair]), key=lambda k: value[k])
    a, b = (_called(result.names[result.mapped[k]]) for k in (high, low))
    size = _value(measure, value[high], source) if np.isfinite(value[high]) else "beyond measuring"
    title = measure_title(measure)
    lead = {P21: title, CONNECTIONS: f"The number of {title}"}.get(measure.kind, f"The {title}")
    text = f"{lead} is {size} in {a}, against {_value(measure, value[low], source)} in {b}"
    if measure.kind in (P21, LENGTH) and 0 < value[low] <= value[high] < np.inf:
        text += f": {rounded(value[high] / value[low], 2)} times as much"
    return f"{text} {p_text(measure.p_value[pair])}."


def _flow_finding(result: AreaComparison, source: Source) -> str:
    k1 = np.where(result.spans, result.flow[:, 0], 0)
    best, tight = int(np.argmax(k1)), len(result.mapped) - int(result.spans.sum())
    if not k1[best]:
        return "Joined fractures lead across none of the areas."
    if np.isfinite(result.transmissivity):
        size = f"{k1[best] * result.transmissivity:.1e}\u00a0m²"
    else:
        size = f"{source.per_length(k1[best], 2)} times a fracture's transmissivity"
    azimuth = result.flow[best, 2]
    return (
        f"The most permeable{' of those that fractures cross' * bool(tight)} is "
        f"{_called(result.names[best])}, with {size}"
        + f" along {azimuth:.0f}°" * bool(np.isfinite(azimuth))
        + "."
        + f" In {counted(tight, 'area')}, no joined fractures lead across." * bool(tight)
    )
