"""Put the significant features of curves into words."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.text import counted, listed, rounded
from ..geometry.vectors import azimuth_difference
from ..inference.p_values import LEVEL
from ..points import features as kinds
from ..points.curves import PARALLELISM, Curve, Curves, G, K, NullModel
from ..points.features import Feature
from ..points.study import Part, Study
from .page import Source
from .wording import p_text, sentence

_MARK_PHRASES = {
    "larger": "{mark} is larger than usual in pairs",
    "smaller": "{mark} is smaller than usual in pairs",
    "similar": "{mark} is more alike than usual in pairs",
    "dissimilar": "{mark} differs more than usual in pairs",
    "parallel": "azimuths are more parallel than usual in pairs",
    "oblique": "azimuths are less parallel than usual in pairs",
}


def direction(part: Part, curve: Curve) -> str:
    strike, azimuth = part.subject.strike, curve.azimuth
    if azimuth is None:
        return "in all directions"
    turn = None if strike is None else round(abs(float(azimuth_difference(azimuth, strike))))
    if turn in (0, 90):
        return f"{'across' if turn else 'along'} strike ({azimuth:g}°)"
    return f"along {azimuth:g}°"


def statistic_name(part: Part) -> str:
    statistic = part.curves.isotropic.statistic
    name = f"cross {statistic.name}" if part.curves.is_cross else statistic.name
    name = "inhomogeneous " * part.curves.isotropic.is_inhomogeneous + name
    return f"{name} of {part.mark}" if part.mark and statistic is not PARALLELISM else name


def curve_reading(curve: Curve, source: Source, null_model: str, mark: str = "") -> str:
    """Say what one curve shows, or that it shows nothing."""
    test = curve.envelope
    if test is None:
        return "not tested"
    found = _phrases(curve, source, mark)
    if found:
        return f"{'; '.join(found)} {p_text(test.adjusted_p_value)}"
    p_value = p_text(test.p_value)
    if test.p_value > LEVEL:
        return f"no significant difference from {null_model} {p_value}"
    if test.adjusted_p_value > LEVEL:
        return f"differs on its own {p_value}, but that can be chance among so many curves"
    return f"differs from {null_model} {p_value}, at no distance in particular"


def _phrases(curve: Curve, source: Source, mark: str) -> list[str]:
    """Return a phrase for each kind of significant feature in a curve."""
    by_kind: dict[str, list[Feature]] = {}
    for feature in kinds.features(curve):
        by_kind.setdefault(feature.kind, []).append(feature)
    return [_phrase(kind, found, mark, curve, source) for kind, found in by_kind.items()]


def _phrase(kind: str, found: Sequence[Feature], mark: str, curve: Curve, source: Source) -> str:
    if kind in kinds.MAXIMA:
        peaks = [
            f"{source.length(one.r, 2)} (g\u00a0=\u00a0{rounded(one.value, 2)})" for one in found
        ]
        maxima = f"{'maxima' if len(peaks) > 1 else 'a maximum'} at {listed(peaks[:4])}"
        if kind == kinds.SHORT_RANGE:
            return f"short-range order, with {maxima}"
        gaps = np.diff([0, *(one.r for one in found[:3])])
        if np.ptp(gaps) > 0.25 * gaps[0]:
            return f"long-range order, with {maxima}"
        return (
            f"long-range order, periodic every {source.length(gaps.mean(), 2)} or so, with {maxima}"
        )
    if kind == kinds.REPULSION:
        return f"repulsion up to {source.length(found[-1].end, 2)}"
    ranges = _ranges(found, curve, source)
    if kind in _MARK_PHRASES:
        return f"{_MARK_PHRASES[kind].format(mark=mark)} {ranges}"
    if kind == kinds.ANTICLUSTERING:
        return f"too few pairs {ranges}"
    height = rounded(max(one.value for one in found), 2)
    return f"clustered {ranges} ({'normalised K' if curve.statistic is K else 'g'} up to {height})"


def _ranges(found: Sequence[Feature], curve: Curve, source: Source) -> str:
    def one_range(start: float, end: float) -> str:
        if start == curve.r[0] and len(curve.r) > 9:
            return f"up to {'at least ' * bool(end == curve.r[-1])}{source.length(end, 2)}"
        if rounded(start, 2) == rounded(end, 2):
            return f"at {source.length(end, 2)}"
        return f"from {rounded(start, 2)} to {source.length(end, 2)}"

    if len(found) > 2:
        return f"at several distances {one_range(found[0].start, found[-1].end)}"
    return listed([one_range(one.start, one.end) for one in found])


def _alignment_phrase(part: Part, source: Source) -> str:
    found, strike = part.alignment, part.subject.strike
    if found is None or found.azimuth is None:
        return ""
    where = f"{source.length(found.r, 2)} apart (g\u00a0=\u00a0{rounded(found.value, 2)})"
    if found.kind != kinds.EN_ECHELON or strike is None:
        along = direction(part, part.curves.along(found.azimuth))
        return f"lined up {along}, most clearly {where}"
    turn = float(azimuth_difference(found.azimuth, strike))
    return (
        f"en echelon, lined up along {found.azimuth:g}°, {abs(turn):.0f}° "
        f"{'clockwise' if turn > 0 else 'anticlockwise'} of the strike, most clearly {where}"
    )


def part_reading(part: Part, curve: Curve, source: Source) -> str:
    return curve_reading(curve, source, part.curves.null_model.value, part.mark)


def part_readings(part: Part, source: Source) -> list[str]:
    """Return a sentence on the alignment, if there is one, and on each main curve."""
    lines = [
        f"{direction(part, curve)}: {part_reading(part, curve, source)}"
        for curve in part.main_curves
    ]
    found = [sentence(line) for line in (_alignment_phrase(part, source), *lines) if line]
    if part.curves.is_foregone and part.curves.p_value <= LEVEL:
        found.append("Abutment alone can cause this, so it is no finding about the rock.")
    return found


def part_finding(part: Part, source: Source) -> str:
    """Say in one sentence what is significant; nothing if nothing is, or abutment explains it."""
    if part.curves.is_foregone:
        return ""
    said = [_alignment_phrase(part, source)]
    for curve in part.main_curves:
        found = _phrases(curve, source, part.mark)
        if found:
            lead = "" if len(part.curves) == 1 else f"{direction(part, curve)}, "
            said.append(lead + ", then ".join(found))
    if not any(said):
        return ""
    statistic = part.curves.isotropic.statistic
    title = part.subject.title
    if part.curves.is_cross and statistic in (G, K):
        title += " (one about the other)"
    title += ", net of the trend" * (part.curves.trend_scale is not None)
    return sentence(f"{title}: {'; '.join(filter(None, said))}")


def basis(curves: Curves) -> str:
    return f"{counted(curves.simulations, 'simulation')} of {curves.null_model.value}"


def testing_note(study: Study) -> str:
    """Say what the findings were compared with, and how many curves were tried."""
    moot = [part for part in study.parts if part.curves.is_foregone and study.simulations]
    tested = [part for part in study.parts if part.curves.p_value <= 1 and part not in moot]
    notes = [_verdict(study, tested)] if tested else []
    if moot:
        points = listed(list(dict.fromkeys(part.subject.points for part in moot)))
        notes.append(
            f"Any map with so many abutments differs from {moot[0].curves.null_model.value} in its "
            f"nodes and branches, so this test of the {points} gives no finding about the rock; "
            f"the null model '{NullModel.KEEP_ABUTMENT.value}' can."
        )
    return (
        " ".join(notes)
        or "No curve was tested, so nothing is said on whether the pattern differs from chance."
    )


def _verdict(study: Study, tested: Sequence[Part]) -> str:
    nulls = listed(list(dict.fromkeys(part.curves.null_model.value for part in tested)))
    runs = f"{counted(tested[0].curves.simulations, 'simulation')} of {nulls}"
    if study.tested_curves > 1:
        runs += f", allowing for the {study.tested_curves:,} curves tested"
    p_value = min(part.curves.p_value for part in tested)
    verdict = "differs" if p_value <= LEVEL else "does not differ significantly"
    subjects = {(statistic_name(part), part.subject.points) for part in tested}
    subject = "{} of the {}".format(*subjects.pop()) if len(subjects) == 1 else "arrangement"
    return f"The {subject} {verdict} from chance (p\u00a0=\u00a0{p_value:.2g}; {runs})."


def trend_note(study: Study, source: Source) -> str:
    """Say at what scale the trend was estimated, if it was."""
    if not study.trend_scales:
        return ""
    scales = listed(list(dict.fromkeys(source.length(one) for one in study.trend_scales)))
    return (
        f"The trend in intensity was estimated at a scale of {scales}. Clusters as large as that "
        "count as trend, and a sharper change of intensity counts as clustering."
    )
