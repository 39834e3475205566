from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import Any

from ... import core
from .. import support
from ..support import definitions as shared
from ..support import parameters as define
from ..support.base import ARRANGEMENT, Algorithm


class KFunction(Algorithm):
    """Counts the neighbours within each distance, and compares that with chance: Ripley's K.

    Normalised K is 1 for random points, above 1 for clustered ones and below 1 for anticlustered
    ones. K accumulates, so it needs no bandwidth but blurs single distances; the pair correlation
    shows those better.
    """

    ID = "kfunction"
    TITLE = "K-function"
    GROUP = ARRANGEMENT
    TAGS = "Ripley, L-function, clustering, point pattern, nodes"

    def definitions(self) -> Iterable[Any]:
        return [
            *shared.curve_parameters(15.0),
            *define.advanced(shared.correction_parameter()),
            *shared.curve_outputs(),
        ]

    def compute(self, run: support.Run) -> None:
        azimuths, correction = (
            support.read_azimuths(run),
            shared.CORRECTIONS[run.choice("CORRECTION")],
        )
        patterns = support.Patterns.read(run, run.progress(0, 0.1))
        options = support.read_options(run, patterns, for_rings=False)
        ask = partial(core.k_question, azimuths=azimuths, correction=correction, **options)
        support.run_study(run, patterns, patterns.subjects(ask))
