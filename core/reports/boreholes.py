"""The page on spacings estimated from counts."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from .. import tables
from ..base.text import counted
from ..boreholes.core_spacing import CoreSpacing
from ..figures.boreholes import core_plots
from .page import UNNAMED, Page, Source

_MOST_DRAWN = 12


def core_spacing_page(sets: Mapping[str, CoreSpacing], source: Source = UNNAMED) -> Page:
    def about(name: str, text: str) -> str:
        return text if name == "all" else f"Set {name}: {text}"

    warnings = [about(name, text) for name, one in sets.items() for text in one.warnings]
    page = Page("Spacing from counts along cores", source, warnings)
    page.findings += [about(name, _finding(one, source)) for name, one in sets.items()]
    page.section("Models")
    page.table(
        "The misfit is the largest difference between the logged and the simulated shares of "
        "intervals. A model fits if its p-value is above 0.05. The counts do not fix the "
        "parameters of a degenerate fit, so it has none and is never recommended.",
        tables.core_model_columns(sets),
    )
    for name, one in list(sets.items())[:_MOST_DRAWN]:
        page.figure(
            about(name, "Left: the log beside each model's simulations. Right: the spacings that ")
            + "each implies. The first is recommended. Where models that fit disagree, "
            "counts cannot tell what happens within an interval.",
            core_plots,
            one,
            source.axis("Fractures per length", -1),
            source.axis("Apparent spacing"),
        )
    page.methods.append(
        "Stationary models are fitted to the counts by maximum likelihood, with values such as >20 "
        "as bounds. The model of Stavropoulou et al. is fitted to counts composited to 1 to 10 "
        "intervals. Each model is validated by simulating spacings and counting them in the logged "
        "intervals. Among those that fit, the one with the lowest BIC is recommended."
    )
    return page


def _finding(one: CoreSpacing, source: Source) -> str:
    best = one.candidates[0]
    low, high = (source.length(x, 2) for x in one.best.quantile(np.array([0.1, 0.9])))
    true = f" (true: {source.length(best.median * one.factor, 2)})" * bool(np.isfinite(one.factor))
    verdict = (
        "fits the counts and is recommended" if best.fits else "comes closest, but does not fit"
    )
    is_unresolved = best.median < 0.5 * np.median(one.log.length) and one.best.name != "Poisson"
    caveat = (
        " Counts cannot show how fractures lie within an interval: if they come in tight clusters, "
        "most spacings are much shorter."
    ) * bool(is_unresolved)
    return (
        f"In {counted(len(one.log), 'interval')}, the {one.best.name} model {verdict}. Its median "
        f"spacing is {source.length(best.median, 2)}{true}, and 8 in 10 spacings lie between {low} "
        f"and {high}.{caveat}"
    )
