"""`analyse` on all of Lilstock. `lilstock_analysis:joined` picks a form of the map."""

from __future__ import annotations

from . import lilstock
from .commits import RELEASE, RELEASE_NAME
from .first_run import first_run
from .timing import heading, require_agreement, row


def main(*forms: str) -> None:
    heading("`analyse` on Lilstock, from the layer to the report", "Beside")
    for form in forms or lilstock.FORMS:
        whole, tenth = ({"INPUT": lilstock.geopackage(form, tenth=one)} for one in (False, True))
        part = first_run("analyse", tenth)
        # The release runs before and after, as a machine's speed drifts.
        before = first_run("topology", whole, RELEASE)
        ours = first_run("analyse", whole)
        theirs = min(before, first_run("topology", whole, RELEASE))
        work = f"All, {form} ({ours}), beside `topology` of {RELEASE_NAME}"
        row(work, ours.seconds, theirs.seconds, cost=True, target=15)
        work = f"The same, beside a tenth ({part})"
        row(work, ours.seconds, part.seconds, cost=True, target=13)
        require_agreement(f"P21 of Lilstock, {form}", abs(ours.p21 / theirs.p21 - 1), 0.01)
