"""The portrait of a map, then the workflow of Bonneau and Stoyan (2022), with tests."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..arrangement.portrait import Portrait
from ..arrangement.reading import check_portrait, portrait
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.turns import in_turns
from ..flow.direction import EasiestFlow, easiest_flow
from ..geometry.window import Window
from ..intensity.cell_maps import CellMap, grid_map
from ..intensity.intervals import Interval, intervals
from ..intensity.stationarity import Stationarity, stationarity
from ..network.connectivity import Connectivity, connectivity
from ..network.lengths import Lengths, length_statistics
from ..network.network import Network
from ..network.orientations import Orientation, orientations
from ..network.relations import Relation, set_relations
from ..network.sets import ALL
from ..network.summary import SummaryRow, summarise
from ..points.dimension import Dimension, correlation_dimension
from ..points.local import LocalK, local_k
from ..points.statistics import FEW_POINTS
from ..points.study import Study, study
from ..repair.near_misses import sensitivity_warning
from .curves import sets_with_curves, subjects_of

_MOST_BRANCHES_FOR_BLOCKS = 200_000


@dataclass(frozen=True, eq=False)
class Analysis:
    network: Network
    summary: list[SummaryRow]
    study: Study
    #: Of the trace centres; None if there are too few.
    local: LocalK | None
    dimension: Dimension | None
    #: The sets that were analysed in a part of the window.
    set_windows: Mapping[str, Window]
    warnings: tuple[str, ...]
    intervals: list[Interval]
    orientations: list[Orientation]
    stationarity: Stationarity
    #: Of all the traces, then of each set that has curves.
    lengths: list[Lengths]
    #: Its blocks are left out on very large maps.
    connectivity: Connectivity
    relations: list[Relation]
    intensity_map: CellMap
    #: `analyse` always gives it.
    portrait: Portrait | None = None
    flow: EasiestFlow | None = None


def analyse(
    network: Network,
    *,
    set_windows: Mapping[str, Window] | None = None,
    trend_scale: float | None = None,
    simulations: int = 99,
    seed: int = 1,
    skip_foregone: bool = False,
    progress: Progress = silent,
) -> Analysis:
    """Give a network's portrait and figures, and the curves of its traces, branches and nodes.

    `set_windows` confines the named sets to the parts where each is evenly spread. With
    `skip_foregone`, a larger map's nodes and branches get no test that abutment alone decides.
    """
    set_windows = dict(set_windows or {})
    options: dict[str, Any] = {"set_windows": set_windows, "simulations": simulations, "seed": seed}
    check_portrait(network, trend_scale=trend_scale, **options)
    names, notes = sets_with_curves(network)
    # Those with the most bulk work come first, so that the others have something to run beside.
    (curves, samples), rock, (figures, gaps), flow = in_turns(
        [
            lambda share: _curves(network, names, skip_foregone, progress=share, **options),
            lambda share: portrait(network, trend_scale=trend_scale, progress=share, **options),
            partial(_figures, network, names, seed),
            lambda share: easiest_flow(network, progress=share),
        ],
        progress,
        _costs(network, simulations),
    )
    if flow.is_sample:
        gaps.append("To save time, flow is solved in squares spread over the whole map.")
    return Analysis(
        network=network,
        study=curves,
        set_windows=set_windows,
        warnings=(*rock.warnings, *notes, *samples, *gaps, *curves.warnings),
        portrait=rock,
        flow=flow,
        **figures,
    )


def _costs(network: Network, simulations: int) -> list[float]:
    """Return about the seconds that each part of an analysis takes, for its progress."""
    runs, size = (simulations + 1) / 100, len(network.branches) / 100_000
    return [runs * min(1 + 12 * size, 12), 0.3 + 0.7 * runs + 0.5 * size, 0.6 + size, min(size, 4)]


def _curves(
    network: Network,
    names: list[str],
    skip_foregone: bool,
    set_windows: Mapping[str, Window],
    simulations: int,
    seed: int,
    progress: Progress,
) -> tuple[Study, list[str]]:
    choosing = stage(progress, 0, 0.05)
    subjects, notes = subjects_of(network, names, set_windows, seed, choosing, skip_foregone)
    options: dict[str, Any] = {"allow_none": True, "thrifty": True, "seed": seed}
    testing = stage(progress, 0.05, 1)
    return study(subjects, simulations=simulations, progress=testing, **options), notes


def _figures(
    network: Network, names: list[str], seed: int, progress: Progress
) -> tuple[dict[str, Any], list[str]]:
    """Return the fields of an analysis that need no simulations, and notes on what they lack."""
    centres, notes = network.traces.centres(), []
    local = dimension = None
    if len(centres) >= FEW_POINTS:
        local = local_k(centres, progress=stage(progress, 0, 0.15))
        try:
            dimension = correlation_dimension(centres, progress=stage(progress, 0.15, 0.55))
        except FracPatternError as error:
            notes.append(str(error))
    notes += filter(None, [sensitivity_warning(network, stage(progress, 0.55, 0.6))])
    with_blocks = len(network.branches) <= _MOST_BRANCHES_FOR_BLOCKS
    if not with_blocks:
        notes.append(
            "To save time on so large a map, blocks are left to the connectivity algorithm."
        )
    measure = partial(length_statistics, progress=stage(progress, 0.7, 0.7))
    return {
        "local": local,
        "dimension": dimension,
        "summary": summarise(network),
        "intervals": intervals(network, seed=seed),
        "orientations": orientations(network),
        "stationarity": stationarity(network, progress=stage(progress, 0.65, 0.7)),
        "lengths": [
            measure(network.traces.in_set(name), with_tail=name == ALL) for name in (ALL, *names)
        ],
        "connectivity": connectivity(
            network, with_blocks=with_blocks, progress=stage(progress, 0.8, 0.95)
        ),
        "relations": set_relations(network),
        "intensity_map": grid_map(network, progress=stage(progress, 0.95, 1)),
    }, notes
