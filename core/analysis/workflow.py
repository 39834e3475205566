"""The portrait of a map, then the workflow of Bonneau and Stoyan (2022), with tests."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

from ..arrangement.portrait import Portrait
from ..arrangement.reading import portrait
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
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
    progress: Progress = silent,
) -> Analysis:
    """Give a network's portrait and figures, and the curves of its traces, branches and nodes.

    `set_windows` confines the named sets to the parts where each is evenly spread.
    """
    set_windows = dict(set_windows or {})
    network.window.overlap(0.0, stage(progress, 0, 0.02))
    rock = portrait(
        network,
        set_windows=set_windows,
        trend_scale=trend_scale,
        simulations=simulations,
        seed=seed,
        progress=stage(progress, 0.02, 0.15),
    )
    names, notes = sets_with_curves(network)
    subjects, samples = subjects_of(network, names, set_windows, seed, stage(progress, 0.15, 0.2))
    notes += samples
    curves = study(
        subjects,
        simulations=simulations,
        seed=seed,
        allow_none=True,
        thrifty=True,
        progress=stage(progress, 0.15, 0.9),
    )
    centres = network.traces.centres()
    local = dimension = None
    if len(centres) >= FEW_POINTS:
        local = local_k(centres, progress=stage(progress, 0.9, 0.91))
        try:
            dimension = correlation_dimension(centres, progress=stage(progress, 0.91, 0.93))
        except FracPatternError as error:
            notes.append(str(error))
    evenness = stationarity(network, progress=stage(progress, 0.93, 0.94))
    notes += filter(None, [sensitivity_warning(network, stage(progress, 0.94, 0.94))])
    with_blocks = len(network.branches) <= _MOST_BRANCHES_FOR_BLOCKS
    if not with_blocks:
        notes.append(
            "To save time on so large a map, blocks are left to the connectivity algorithm."
        )
    measure = partial(length_statistics, progress=stage(progress, 0.94, 0.94))
    return Analysis(
        network=network,
        summary=summarise(network),
        study=curves,
        local=local,
        dimension=dimension,
        set_windows=set_windows,
        warnings=(*rock.warnings, *notes, *curves.warnings),
        intervals=intervals(network, seed=seed),
        orientations=orientations(network),
        stationarity=evenness,
        lengths=[
            measure(network.traces.in_set(name), with_tail=name == ALL) for name in (ALL, *names)
        ],
        connectivity=connectivity(
            network, with_blocks=with_blocks, progress=stage(progress, 0.95, 0.98)
        ),
        relations=set_relations(network),
        intensity_map=grid_map(network, progress=stage(progress, 0.98, 0.99)),
        portrait=rock,
        flow=easiest_flow(network, progress=stage(progress, 0.99, 1)),
    )
