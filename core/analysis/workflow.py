"""The portrait of a map, then the workflow of Bonneau and Stoyan (2022), with tests."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from itertools import combinations

import numpy as np

from ..arrangement.portrait import Portrait
from ..arrangement.reading import portrait
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import listed
from ..flow.direction import EasiestFlow, easiest_flow
from ..geometry.points import PointPattern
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
from ..points.scales import Steps, distance_holding
from ..points.statistics import FEW_POINTS, K_TOLERANCE, g_question, k_question, mark_question
from ..points.study import Study, Subject, fan, study
from ..repair.near_misses import sensitivity_warning

TRACE_CENTRES, BRANCH_CENTRES = "trace centres", "branch centres"
NODE_CLASSES = {"I": "I nodes", "YX": "connecting nodes"}
_MOST_TRACES, _MOST_BRANCHES_FOR_BLOCKS = 30_000, 200_000
_MOST_SETS, _MOST_CROSSED_SETS = 8, 4
#: A curve ends where its points have about this many ordered pairs, within limits per point.
_PAIRS, _NEIGHBOURS = 150_000, (30, 400)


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
    names, notes = _sets_with_curves(network)
    sample = _affordable(network, stage(progress, 0.15, 0.15))
    parts = {
        name: _affordable(
            network.within(part, stage(progress, 0.15, 0.15)), stage(progress, 0.15, 0.15)
        )
        for name, part in set_windows.items()
    }
    if sample is not network:
        notes.append(
            "To save time, the curves and their tests use a central square with about "
            f"{_MOST_TRACES:,} traces; the single algorithms, such as the pair correlation, use "
            "the whole map."
        )
    subjects = [*_whole_map(sample), *_between_sets(sample, names[:_MOST_CROSSED_SETS])]
    for name in network.sets.names:
        if name in names:
            subjects += _one_set(parts.get(name, sample), name)
    curves = study(
        subjects,
        simulations=simulations,
        seed=seed,
        allow_none=True,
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


def _affordable(network: Network, progress: Progress) -> Network:
    """Return the network or, if shuffling it a hundred times would be too slow, its middle."""
    if len(network.traces) <= 1.2 * _MOST_TRACES:
        return network
    xy = network.traces.lines.first
    middle = np.median(xy, axis=0)
    half = np.sort(np.abs(xy - middle).max(axis=1))[_MOST_TRACES]
    return network.within(Window.rectangle(*(middle - half), *(middle + half)), progress)


def _sets_with_curves(network: Network) -> tuple[list[str], list[str]]:
    """Return the sets that get curves of their own, the largest first, and notes on the rest."""
    size = {name: len(network.traces.in_set(name)) for name in network.sets.names}
    large = sorted((name for name in size if size[name] >= FEW_POINTS), key=lambda n: -size[n])
    notes = []
    if small := [name for name in size if name not in large]:
        notes.append(f"Sets of fewer than {FEW_POINTS} traces get no curves: {listed(small)}.")
    if len(large) > _MOST_SETS:
        notes.append(f"Only the {_MOST_SETS} largest sets get curves of their own.")
    if len(large) > _MOST_CROSSED_SETS:
        notes.append(f"Only the {_MOST_CROSSED_SETS} largest sets are compared with each other.")
    return large[:_MOST_SETS], notes


def _steps(points: PointPattern, pairs: float = _PAIRS) -> Steps:
    """Return steps that the default rings cover without gaps."""
    if not len(points):
        return Steps()
    top = distance_holding(float(np.clip(pairs / len(points), *_NEIGHBOURS)), points)
    return Steps(top, int(np.clip(5 * np.ceil(top * np.sqrt(points.intensity) / 0.6), 30, 100)))


def _whole_map(network: Network) -> Iterator[Subject]:
    traces = network.traces.centres()
    yield from _one_set(network, ALL)
    for classes, name in NODE_CLASSES.items():
        nodes = network.node_points(classes)
        yield Subject(name, ALL, partial(k_question, nodes, distances=_steps(nodes)))
    for mark, statistic in (("length", "variogram"), ("azimuth", "parallelism")):
        ask = partial(mark_question, traces, mark, statistic=statistic, distances=_steps(traces))
        yield Subject(TRACE_CENTRES, ALL, ask)


def _one_set(network: Network, name: str) -> Iterator[Subject]:
    members = network.traces.in_set(name)
    strike = None if name == ALL else members.strike
    traces, branches = members.centres(), network.branches.in_set(name).centres()
    along_and_across = [] if strike is None else [strike, strike + 90]
    for title, points, azimuths, steps in (
        (TRACE_CENTRES, traces, fan(strike or 0), _steps(traces, 2 * _PAIRS)),
        (BRANCH_CENTRES, branches, along_and_across, _steps(branches)),
    ):
        ask = partial(g_question, points, azimuths=azimuths, distances=steps)
        yield Subject(title, name, ask, strike)
    # Sectors as narrow as those of g would hold too few pairs for a mean.
    directed = partial(mark_question, azimuths=along_and_across, azimuth_tolerance=K_TOLERANCE)
    ask = partial(directed, traces, "length", distances=_steps(traces))
    yield Subject(TRACE_CENTRES, name, ask, strike)


def _between_sets(network: Network, names: list[str]) -> Iterator[Subject]:
    for first, second in combinations([one for one in network.sets.names if one in names], 2):
        points, other = (network.traces.in_set(name).centres() for name in (first, second))
        ask = partial(g_question, points, other, distances=_steps(max(points, other, key=len)))
        yield Subject(TRACE_CENTRES, f"{first} × {second}", ask)
