"""The sizes of map that can be fitted and grown. The plugin loads this without scipy."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..base.errors import FracPatternError
from ..base.text import counted, rounded

if TYPE_CHECKING:
    from ..network.network import Network

#: How many maps a fit usually grows. A larger map's trials lie in a smaller copy of its window.
USUAL_TRIALS, MOST_IN_A_TRIAL = 96, 7000
_FEWEST_MAPPED, _MOST_MAPPED, _MOST_SETS = 30, 500_000, 12
#: Rates are met over the whole of a window, so a small one is cut from ground with so many traces.
FEWEST_GROWN = 400
#: In one realisation, and in all that are asked for at once.
_MOST_GROWN, _MOST_IN_ALL = 1_000_000, 5_000_000


def check_map(network: Network) -> None:
    count, sets = len(network.traces), len(network.sets.names)
    if count < _FEWEST_MAPPED:
        raise FracPatternError(
            f"The map has {counted(count, 'trace')}, and a model needs at least {_FEWEST_MAPPED}."
        )
    if count > _MOST_MAPPED:
        raise FracPatternError(
            f"The map has {count:,} traces, and the limit of a fit is {_MOST_MAPPED:,}, so give a "
            "smaller window. The model can fill a larger one."
        )
    if sets > _MOST_SETS:
        raise FracPatternError(
            f"The map has {sets} sets, and a model can have at most {_MOST_SETS}."
        )


def check_size(traces: float, count: int, mapped: int = 0) -> None:
    """Refuse `count` realisations of so many simulated traces, and so many `mapped` ones."""
    if count < 0:
        raise FracPatternError("The number of realisations cannot be negative.")
    if traces > _MOST_GROWN:
        raise FracPatternError(
            f"A realisation would have about {rounded(traces)} traces, and the limit is "
            f"{_MOST_GROWN:,}, so use a smaller area."
        )
    if (each := max(traces, FEWEST_GROWN) + mapped) * count > _MOST_IN_ALL:
        raise FracPatternError(
            f"These realisations would take about {rounded(each * count)} traces, and the "
            f"limit is {_MOST_IN_ALL:,}, so ask for at most {int(_MOST_IN_ALL / each):,}."
        )
