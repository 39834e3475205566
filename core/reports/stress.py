"""The page on slip and dilation tendency."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.text import listed, percent, rounded
from ..figures import stress as plots
from ..flow.stress import SlipTendency
from .page import UNNAMED, Page, Source
from .wording import degrees


def slip_page(result: SlipTendency, source: Source = UNNAMED) -> Page:
    """The stresses are taken to be in MPa."""
    page = Page("Slip and dilation tendency", source, result.warnings)
    page.findings += _findings(result, source)
    page.front_figure("Each piece of each trace.", plots.slip_map, result, source.unit)
    page.section("Stress and strike")
    page.figure(
        "Left: Mohr's circle, with dots whose areas are lengths of trace. What lies above the "
        "line is critically stressed. Right: the strikes by length, with arrows along the "
        "greatest stress. The colours are those of the map.",
        plots.mohr_and_rose,
        result,
    )
    page.methods.append(
        "The horizontal stresses are resolved on each straight piece of each trace. Slip tendency "
        "is the shear over the effective normal stress. Dilation tendency is 1 where the normal "
        "stress is the least stress, and 0 where it is the greatest. A piece is critically "
        "stressed if its shear reaches the cohesion plus the friction times the effective normal "
        "stress, or if that stress is not above zero."
    )
    return page


def _findings(result: SlipTendency, source: Source) -> Iterator[str]:
    stress, tractions = result.stress, result.tractions
    critical = tractions.is_critical
    if critical.any():
        share = result.critical_share
        yield (
            f"{percent(share) if share >= 0.005 else 'Under 1 %'} of the length is critically "
            f"stressed, {source.length(result.length[critical].sum())} in all{_strikes(result)}."
        )
    else:
        first = tractions.margin.argmin()
        yield (
            "No fracture is critically stressed. The first would fail if the pore pressure rose by "
            f"{rounded(tractions.margin[first], 2)}\u00a0MPa"
            f"{f', where it strikes {degrees(result.strike[first])}' * bool(stress.radius)}."
        )
    if stress.radius:
        # Slip tendency grows without bound towards a strike that is forced open.
        if stress.pore_pressure < stress.sh_min:
            mean = result.mean(tractions.slip)
            yield (
                f"Slip tendency is {mean:.2f} on average and {np.nanmax(tractions.slip):.2f} at "
                f"most, beside a friction of {stress.friction:g}. This stress most favours slip "
                f"along {listed([degrees(one) for one in stress.first_to_slip])}."
            )
        yield (
            f"Dilation tendency is {result.mean(tractions.dilation):.2f} on average. It is above "
            f"0.75, within 30° of {degrees(stress.azimuth)}, along "
            f"{percent(result.mean(tractions.dilation > 0.75))} of the length."
        )
    yield (
        "The fractures are taken as vertical, and the stress that you supplied as the same "
        "everywhere. Dipping fractures also feel the vertical stress, which a map cannot resolve."
    )


def _strikes(result: SlipTendency) -> str:
    stress = result.stress
    angles = np.linspace(0, 90, 901)
    angles = angles[stress.on(stress.azimuth + angles).is_critical]
    if not len(angles) or np.ptp(angles) == 90:
        return ""
    least, most = angles[[0, -1]]
    within = f"{least:.0f}° to {most:.0f}° from" if least else f"within {most:.0f}° of"
    return f": whatever strikes {within} the greatest stress, at {degrees(stress.azimuth)}"
