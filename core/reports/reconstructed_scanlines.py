"""The page on reconstructed scanlines."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.text import counted, rounded
from ..figures import reconstructed_scanlines as plots
from ..scanlines.filling import is_filled
from ..scanlines.reconstruct import Reconstruction
from ..scanlines.scanline import Scanline
from .page import UNNAMED, Page, Source
from .scanlines import K_METHOD, about, add_heading, described


def reconstruction_page(results: Sequence[Reconstruction], source: Source = UNNAMED) -> Page:
    page = Page(
        "Reconstructed scanlines", source, [text for one in results for text in one.warnings]
    )
    reasons = {
        "misfit": "it reached the target misfit",
        "iterations": "it ran out of moves",
        "stagnation": "no move helped any more",
    }
    for one in described(page, results):
        worst = max(one.realisations, key=lambda made: np.nan_to_num(made.misfit))
        text = (
            f"{counted(len(one.realisations), 'realisation')} of "
            f"{counted(len(worst.line), 'fracture')}. The worst matches K to "
            f"{rounded(100 * worst.misfit, 2)}\u00a0% (root mean square), and stopped because "
            f"{reasons[worst.stopped_by]}"
        )
        if np.isnan(worst.misfit):
            text = "fewer than three fractures were missing, so any were placed at random"
        if one.reference:
            text += f". {_reference_finding(one.reference, one.observed, source)}"
        page.findings.append(about(one.observed, text))
        add_heading(page, one.observed)
        page.figure(
            "The observed line, the stages of the first realisation, and the results. Simulated "
            "fractures are in colour." + " The blue bar marks the reference." * bool(one.reference),
            plots.reconstructed_sticks,
            one,
            source.axis("Position"),
        )
        page.figure(
            "The first realisation beside the observed line. Only K is fitted; the "
            "spacings follow.",
            plots.reconstruction_plots,
            one,
            source.axis("Spacing"),
            source.axis("Scale h"),
        )
        if is_filled(one):
            page.figure(
                "Left: the filled parts of the first realisation beside the observed ones. Right: "
                "reading a gap as unfractured rock makes the line look more clustered than it is.",
                plots.filling_plots,
                one,
                source.axis("Scale h"),
            )
    page.methods.append(
        f"{K_METHOD} From random positions, one fracture is moved at a time, and a "
        "move is kept if it lowers the weighted relative misfit of K. Observed "
        "fractures never move."
    )
    return page


def _reference_finding(reference: Scanline, line: Scanline, source: Source) -> str:
    return (
        f"Simulated fractures imitate the reference, which has "
        f"{counted(len(reference), 'fracture')} in {source.length(reference.length)}: "
        f"{source.per_length(len(reference) / reference.length)}, where all the observed rock has "
        f"{rounded(len(line) / line.length)}"
    )
