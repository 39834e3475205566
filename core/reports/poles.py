"""The page on the orientations of planes, and the section on each set's true spacing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from .. import tables
from ..base.arrays import Floats
from ..base.text import counted, percent, rounded
from ..boreholes.core_spacing import CoreSpacing
from ..figures import poles as plots
from ..figures.distributions import cumulative
from ..network.sets import ALL
from ..poles.fisher import MeanPole
from ..poles.net import Stereonet
from ..poles.peaks import LEAST_KAPPA
from ..poles.sets import PoleSets
from ..poles.true_spacing import SetSpacing
from .page import UNNAMED, Page, Source
from .wording import compass_point

_MOST_DESCRIBED = 12
#: A smaller share of a set in the blind zone is not worth a warning.
_NOTED_HIDDEN = 0.1
#: With fewer poles, finding no set says little.
_FEW = 30


def stereonet_page(
    net: Stereonet,
    source: Source = UNNAMED,
    *,
    mean_circles: bool = False,
    all_circles: bool = False,
) -> Page:
    sets = net.sets
    page, count = Page("Stereonet", source, _doubts(sets)), int(sets.is_used.sum())
    page.findings.append(_overview(sets))
    total = sets.weights[sets.is_used].sum()
    for name, mean in list(zip(sets.names, sets.means))[:_MOST_DESCRIBED]:
        share = f", or {percent(mean.weight / total)}{' once weighted' * net.is_weighted}"
        page.findings.append(
            f"{name} {_attitude(mean)}. It has {counted(mean.count, 'fracture')}{share}."
            + _scatter(mean)
        )
    page.section("Poles and sets")
    page.figure(
        "Equal-area nets of the lower hemisphere, with rings at dips of 30° and 60°. Left: the "
        f"poles. Right: their {'weighted ' * net.is_weighted}density. Diamonds are the sets' "
        "means, within their 95 % cones; the key gives dip direction/dip."
        + f" In the blind zone, planes lie within {sets.least_angle:.0f}° of the drilling."
        * (net.sine is not None)
        + f" {plots.MOST_POLES:,} of the poles are drawn." * (count > plots.MOST_POLES)
        + f" Great circles are drawn for {plots.MOST_CIRCLES:,} of the fractures."
        * (all_circles and count > plots.MOST_CIRCLES),
        plots.stereonets,
        net,
        mean_circles or all_circles,
        all_circles,
    )
    if sets.names:
        page.table("Each set.", tables.pole_set_columns(sets))
    if net.is_weighted:
        page.section("Sampling bias")
        page.figure(
            "A hole seldom meets the planes that lie along it. The weights make up for that, but "
            "only partly in the blind zone.",
            plots.bias_nets,
            net,
        )
    page.methods.append(
        "Poles are axes, so each is turned to the side of its set's mean before they are added. "
        "Kappa is (n − 1) / (n − R), with the effective number of weighted poles for n. The cone "
        "is Fisher's, widened for unequal weights and, where the hole's direction is known, for "
        "the blind zone's shift of the mean. It takes the fractures as independent, so it is "
        "too narrow if they come in parallel swarms. The density is smoothed by a Fisher kernel "
        f"with a kappa of {net.smoothing:.0f}."
    )
    if sets.is_found:
        page.methods.append(
            "Sets are the peaks of a mixture of Fisher laws over a uniform background, fitted by "
            "maximum likelihood as the holes would see it. Each fracture goes to its likeliest "
            "source."
        )
    return page


def _overview(sets: PoleSets) -> str:
    count, rest = int(sets.is_used.sum()), int((sets.is_used & (sets.index < 0)).sum())
    if not sets.names:
        few = " So few can show only a tight set." * (count < _FEW and sets.is_found)
        advice = " To part them all the same, ask for a number of sets." * sets.is_found
        return f"No set stands out among {counted(count, 'fracture')}.{few}{advice}"
    verb = "form" if sets.is_found else "are given as"
    others = f"; {rest:,} of them belong{'s' * (rest == 1)} to none" * bool(rest)
    return f"The fractures, {count:,} in all, {verb} {counted(len(sets.names), 'set')}{others}."


def _attitude(mean: MeanPole) -> str:
    strike = (mean.dip_direction - 90) % 180
    if mean.dip < 5:
        return f"lies about flat (dip {mean.dip:.0f}°)"
    dips = f"dips {mean.dip:.0f}° towards {round(mean.dip_direction) % 360:03d}°"
    if mean.dip > 85:
        return f"is about vertical and strikes {round(strike) % 180:03d}° (it {dips})"
    return f"{dips} ({compass_point(mean.dip_direction)})"


def _scatter(mean: MeanPole) -> str:
    if not np.isfinite(mean.kappa):
        return ""
    within = np.degrees(np.arccos(max(1 - np.log(3) / mean.kappa, 0)))
    return (
        f" About two in three lie within {rounded(within, 2)}° of the mean plane (kappa "
        f"{rounded(mean.kappa)}), which is known to {rounded(mean.cone, 2)}° (95\u00a0%)."
    )


def _doubts(sets: PoleSets) -> list[str]:
    found = []
    for name, mean, blind in list(zip(sets.names, sets.means, sets.blindness))[:_MOST_DESCRIBED]:
        if mean.kappa < LEAST_KAPPA:
            found.append(
                f"The planes of {name} scatter too widely to be one set (kappa {mean.kappa:.1f}), "
                "so their mean says little."
            )
        elif blind.hidden > _NOTED_HIDDEN:
            found.append(
                f"The drilling misses about {percent(blind.hidden)} of {name}, which the weights "
                "do not make up for, so its share is too low."
                + f" Its mean is some {blind.shift:.0f}° off, which the cone allows for."
                * (blind.shift >= 1)
            )
    return found


def _figure(page: Page, what: str, curves: list[tuple[str, Floats, Floats]]) -> None:
    page.figure(
        f"{what} Left: apparent, along the holes. Right: true, at right angles to the planes, with "
        "the apparent ones dotted.",
        plots.true_beside_apparent,
        curves,
        page.source.axis("Apparent spacing"),
        page.source.axis("True spacing"),
    )


def add_set_spacing(page: Page, sets: Sequence[SetSpacing]) -> None:
    """Add each set's true spacing, if any is known."""
    known, source = [one for one in sets if len(one.true)], page.source
    if not known:
        return
    for one in known[:_MOST_DESCRIBED]:
        name = "The set" if one.name == ALL else f"Set {one.name}"
        plane = f" ({one.mean.dip_direction:03.0f}/{one.mean.dip:02.0f})" if one.mean else ""
        if one.name != ALL:  # which each line's own finding covers
            page.findings.append(
                f"{name}{plane} has a true mean spacing of {source.length(one.true.mean())}, and "
                f"an apparent one of {source.length(one.apparent.mean())}, from "
                f"{counted(one.count, 'fracture')}."
            )
        if one.hidden > _NOTED_HIDDEN:
            page.warnings.append(
                f"{name} lies so nearly along the drilling that the weights miss about "
                f"{percent(one.hidden)} of it: its true mean spacing may be as little as "
                f"{source.length(one.true.mean() * (1 - one.hidden), 2)}."
            )
    page.section("True spacing of each set")
    curves = [(one.name, cumulative(one.apparent, 300), cumulative(one.true, 300)) for one in known]
    _figure(page, "The spacings of each set.", curves)
    page.table("Each set, over all the lines.", tables.set_spacing_columns(sets))
    page.methods.append(
        "True spacing is apparent spacing over the set's mean Terzaghi weight. Where a hole turns, "
        "each stretch counts by the angle at which it meets the set there."
    )


def add_true_spacing_of_counts(page: Page, sets: Mapping[str, CoreSpacing]) -> None:
    """Draw each set's recommended model in true spacings, as in Fig. 8 of Stavropoulou et al."""
    curves = []
    for name, one in sets.items():
        if one.factor > 0 and not one.candidates[0].flaw:
            along = np.column_stack([one.spacings, one.best.cdf(one.spacings)])
            along = along[: np.searchsorted(along[:, 1], 0.999) + 1]
            curves.append((name, along, along * (one.factor, 1)))
    if curves:
        page.section("True spacing of each set")
        _figure(page, "The spacings of each set's recommended model.", curves)
