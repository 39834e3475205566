"""The page of a distance profile."""

from __future__ import annotations

import numpy as np

from .. import tables
from ..base.text import listed, percent, rounded
from ..figures import profiles as plots
from ..network.sets import ALL, group_title
from ..profiles.features import BOTH, LEFT, RIGHT
from ..profiles.profile import DistanceProfile
from ..profiles.shapes import EDGE, EXPONENTIAL, Decay
from ..profiles.zones import NONE, OPEN, TOO_FEW, ZONE, DamageZone
from .page import UNNAMED, Page, Source
from .wording import compass_point, p_text

_MOST_PANELS, _MOST_FINDINGS = 9, 6
#: A law with so much of the support is said to fit better.
_CLEAR = 0.9
_LENGTHS = "distance near far total_len width width_lo width_hi decay_len core"
_POWERS = {
    **dict.fromkeys(_LENGTHS.split(), 1),
    **dict.fromkeys(["p21", "background"], -1),
    "area": 2,
}


def distance_profile_page(profile: DistanceProfile, source: Source = UNNAMED) -> Page:
    page = Page("Distance profile", source, (*profile.network.warnings, *profile.warnings))
    page.findings += [*_main_findings(profile, source), *_further_findings(profile, source)]
    caption = "The traces, and in red what distances are measured from."
    caption += " The damage zone is shaded." * (profile.zone.verdict == ZONE)
    page.front_figure(caption, plots.zone_map, profile, source.unit)
    labels = source.axis("Distance"), source.axis("P21", -1)

    def table(caption: str, columns: list[tables.Column], left_out: str = "") -> None:
        shown = [one for one in columns if one.name not in left_out.split()]
        page.table(caption, [source.labelled(one, _POWERS.get(one.name, 0)) for one in shown])

    page.section("Intensity against distance")
    caption = f"P21 of all the traces, in bands of {source.length(np.diff(profile.edges)[0], 2)}."
    page.figure(caption, plots.main_profile, profile, *labels)
    names = profile.network.sets.row_names
    if len(profile.bands) > 1:
        caption = "Each set and side." + f" The first {_MOST_PANELS} are drawn." * (
            len(names) > _MOST_PANELS
        )
        page.figure(caption, plots.side_profiles, profile, names[:_MOST_PANELS], *labels)
    table(
        f"The width is the distance at which P21 has fallen to {EDGE} times the background.",
        tables.damage_zone_columns(profile),
    )
    if any(zone.fits for zone in profile.zones):
        page.section("How it falls")
        if profile.zone.fits:
            page.figure(
                "Both laws, on plain and logarithmic axes.", plots.fitted_laws, profile, *labels
            )
        table(
            "The exponential is background + scale × exp(−distance / decay length). The power law "
            "is scale × distance^−exponent, until it meets the background.",
            tables.decay_columns(profile),
            "core",
        )
    page.start_appendix()
    page.section("Every band")
    table("P21 by set, side and band.", tables.profile_columns(profile), "near far rel_p21 in_zone")
    page.methods += [
        "Distance is to the nearest feature, so bands bend round its tips. Left and right are as "
        "seen along the nearest line. P21 is the length in a band over its mapped area. Intervals "
        "count each trace as one whole, and widen if parts of bands scatter more than that gives.",
        "A zone is claimed if the ground near the features holds more length than its area is due, "
        "beyond what whole traces, patches and swarms along the features give by chance. The "
        "p-values allow for all the widths, sets and sides that were tried.",
        "The width is the median over fitted shapes, from a step to an exponential and a power "
        "law, each weighted by how well it fits. Neither it nor the fits depend on the bands.",
    ]
    return page


def _interval(lower: float, upper: float) -> str:
    if not np.isfinite(upper):
        return f"at least {rounded(lower, 2)}"
    return f"{rounded(lower, 2)} to {rounded(upper, 2)}"


def _where(profile: DistanceProfile, side: str) -> str:
    if side not in (LEFT, RIGHT):
        return {BOTH: "", "outside": "", "inside": " inside the polygons"}[side]
    azimuth = profile.features.left_azimuth + 180 * (side == RIGHT)
    return f" on the {side}" + (f" ({compass_point(azimuth)})" if np.isfinite(azimuth) else "")


def _zone_text(zone: DamageZone, source: Source) -> str:
    times = "far above" if np.isinf(zone.ratio) else f"{rounded(zone.ratio, 2)} times"
    if zone.verdict == OPEN:
        return (
            f"P21 falls with distance, but the map shows no background to "
            f"measure a width against. Within {source.length(zone.within, 2)} it is {times} that "
            f"beyond {p_text(zone.p_value)}."
        )
    return (
        f"damage zone reaches {source.length(zone.width, 2)} out (95 % interval "
        f"{_interval(zone.lower, zone.upper)}). P21 in it is {times} that beyond "
        f"{p_text(zone.p_value)}."
    )


def _main_findings(profile: DistanceProfile, source: Source) -> list[str]:
    zone, where = profile.zone, _where(profile, profile.zone.side)
    if zone.verdict == TOO_FEW:
        return ["There are too few traces, or too little ground, to look for a damage zone."]
    if zone.verdict == NONE:
        first = f"No damage zone shows in the traces as a whole{where}."
        if np.isfinite(zone.ratio):
            first += (
                f" At best, P21 within {source.length(zone.within, 2)} is {rounded(zone.ratio, 2)} "
                f"times that beyond {p_text(zone.p_value)}."
            )
    else:
        lead = {ZONE: "The ", OPEN: ""}[zone.verdict]
        first = f"Measured{where}, {lead.lower()}" if where else lead
        first += _zone_text(zone, source)
    findings = [first]
    if np.isfinite(zone.background):
        limits = _interval(zone.background_lower, zone.background_upper)
        findings.append(
            f"The background P21 is {source.per_length(zone.background, 2)} ({limits})."
        )
    if zone.fits:
        best, other = sorted(zone.fits, key=lambda fit: -fit.support)
        findings.append(
            f"Of the two laws, {_law(best, source)} fits better than {_law(other, source)}."
            if best.support >= _CLEAR
            else f"The data cannot choose between {_law(best, source)}, with "
            f"{percent(best.support)} of the support, and {_law(other, source)}."
        )
    return findings


def _law(fit: Decay, source: Source) -> str:
    limits = _interval(fit.lower, fit.upper)
    if fit.law == EXPONENTIAL:
        return f"an exponential with a decay length of {source.length(fit.rate, 2)} ({limits})"
    return f"a power law with an exponent of {rounded(fit.rate, 2)} ({limits})"


def _further_findings(profile: DistanceProfile, source: Source) -> list[str]:
    """Word the sides of all the traces, and each set on both sides, or else on its one side."""
    main, claimed = profile.zone, [one for one in profile.zones if one.verdict in (ZONE, OPEN)]
    whole = {one.set for one in claimed if one.side == main.side}
    findings = []
    for one in claimed:
        if one is not main and (one.set == ALL or one.side == main.side or one.set not in whole):
            subject = f"For the {group_title('traces', one.set)}{_where(profile, one.side)},"
            findings.append(f"{subject} {'the ' * (one.verdict == ZONE)}{_zone_text(one, source)}")
    findings = findings[:_MOST_FINDINGS]
    if main.verdict == ZONE:
        sets = {one.set for one in claimed}
        without = [
            f"{_where(profile, one.side).strip()}" if one.set == ALL else f"in {one.set}"
            for one in profile.zones
            if one.verdict == NONE
            and (
                one.set == ALL
                or (
                    one.side == main.side
                    and one.set not in sets
                    and one.set in profile.network.sets.names
                )
            )
        ]
        findings += [f"No zone shows {listed(without)}."] * bool(without)
    return findings
