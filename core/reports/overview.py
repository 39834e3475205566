"""A group's points beside all their curves, and the simple form of a curve of marks."""

from __future__ import annotations

from .. import tables
from ..base.text import percent, rounded
from ..figures.overview import overview
from ..points.curves import Curve, K
from ..points.study import Part, Study
from . import reading
from .page import Page, Source

_MOST_OVERLAID = 6


def add_overview(page: Page, part: Part, uncorrected: Curve | None) -> None:
    shown = part.main_curves[:_MOST_OVERLAID]
    caption = f"The {part.subject.title}, with north up, and their curves together."
    caption += f" The first {len(shown)} are drawn." * (len(shown) < len(part.main_curves))
    if shown[0].statistic is K:
        caption += " In the middle is K itself, whose sectors hold fewer points than the disc."
    titled = [(reading.direction(part, curve), curve) for curve in shown]
    page.figure(caption, overview, part, titled, uncorrected, page.source.axis("Distance"))


def form_finding(part: Part, source: Source) -> str:
    form = part.form
    if form is None or form.flaw:
        return ""
    start, step = rounded(form.start, 2), form.level - form.start
    return (
        f"For the {part.subject.title}, the {part.curves.isotropic.statistic.name} "
        f"{'rises' if step > 0 else 'falls'} from {start} to {rounded(form.level, 2)} over "
        f"{source.length(form.range, 2)}, and is level beyond. Up to there it is about {start} "
        f"{'+' if step > 0 else '−'} {rounded(abs(step), 2)} (r/{rounded(form.range, 2)})^"
        f"{rounded(form.exponent, 2)}, which accounts for {percent(form.explained)} of the "
        "curve's variance."
    )


def add_forms(page: Page, study: Study) -> None:
    if not any(part.form for part in study.parts):
        return
    page.section("Fitted forms")
    page.table(
        "Up to the range, the curve for all directions is about start + (level − start) "
        "(r/range)^exponent. A form describes the curve, and is no test.",
        tables.mark_form_columns(study),
    )
    page.methods.append(
        "The form is that of equation 8 of Bonneau and Stoyan (2022), with its numbers left free. "
        "It is averaged over each ring as the curve is, and fitted by least squares."
    )
