"""Read a map's portrait: the ground first, then each set on its own ground."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np
from shapely.ops import unary_union

from ..base.arrays import Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, generator
from ..base.text import counted
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.surface import checked_scale
from ..geometry.vectors import LEAST_ALIGNMENT, azimuth_difference, mean_azimuth, norm, resultant
from ..geometry.window import Window
from ..inference.p_values import FEWEST_SIMULATIONS
from ..network.continuations import is_fragmented
from ..network.network import Network
from ..network.objects import Objects
from ..network.relations import set_relations
from ..network.sets import ALL
from ..repair.joining import join_segments
from .ages import age_ranks, coeval_pairs, orders_of
from .fabric import read_fabric
from .portrait import CORRIDOR, DOMAIN, EMPTY, Portrait, Zone
from .set_portrait import SetPortrait, weighted_median, with_arrangement
from .spacing import FEWEST_TRACES, Estimate
from .unevenness import Unevenness, read_unevenness
from .voids import Void, find_voids

MOST_TRACES = 10_000_000


def portrait(
    network: Network,
    *,
    set_windows: Mapping[str, Window] | None = None,
    trend_scale: float | None = None,
    simulations: int = 99,
    seed: int = 1,
    progress: Progress = silent,
) -> Portrait:
    """Say how each set is spaced and arranged, where the map is uneven, and which set is older.

    Parameters
    ----------
    set_windows
        Confines the named sets to these parts of the window, in place of the domains found.
    trend_scale
        The standard deviation of the kernel that smooths each set's intensity. By default, a fifth
        of the root of the window's area, less its empty patches.
    simulations
        With fewer than 19, the arrangement across and along the strike is not tested.
    """
    set_windows = dict(set_windows or {})
    check_portrait(network, set_windows, trend_scale, simulations, seed)
    network, warnings = _whole_traces(network, stage(progress, 0, 0.05))
    voids = find_voids(network.traces.lines, network.window, stage(progress, 0.05, 0.1))
    mapped = network.window
    if voids:
        mapped = Window(mapped.polygon.difference(unary_union([one.polygon for one in voids])))
    scale = checked_scale(mapped, trend_scale)

    groups = {name: network.traces.in_set(name) for name in (ALL, *network.sets.names)}
    groups = {name: traces for name, traces in groups.items() if len(traces)}
    # The strike of all the traces counts only where they are not divided into sets.
    azimuths = {
        name: common_direction(traces) if name != ALL or len(groups) == 1 else np.nan
        for name, traces in groups.items()
    }
    strikes = {name: azimuth for name, azimuth in azimuths.items() if np.isfinite(azimuth)}
    lines = {name: traces.lines for name, traces in groups.items()}
    uneven = read_unevenness(lines, strikes, mapped, stage(progress, 0.1, 0.2))
    relations = set_relations(network)
    orders = orders_of(network, relations)
    ranks = age_ranks(orders)

    abutments = np.bincount(network.abutments.other, minlength=len(network.traces))

    sets = []
    for number, (name, traces) in enumerate(groups.items()):
        share = stage(progress, *(0.2 + 0.8 * (number + k) / len(groups) for k in (0, 1)))
        share(0.0)
        ground = _ground(uneven[name], mapped) if name in strikes else mapped
        if name in set_windows:
            ground = _mapped_part(name, set_windows[name], network.window, mapped)
        p21 = _p21(traces.lines, ground)
        has_sets = name == ALL and len(groups) > 1
        is_measured = p21 > 0 and len(traces) >= FEWEST_TRACES and not has_sets
        one = SetPortrait(
            set=name,
            count=len(traces),
            share=float(traces.length.sum() / network.traces.length.sum()),
            length=float(np.median(traces.length)),
            long_length=weighted_median(traces.length),
            p21=p21,
            abutting=_abutting(traces, abutments),
            ground=ground,
            strike=(traces.strike or 0.0) if name in strikes else np.nan,
            unevenness=uneven[name],
            age_rank=ranks.get(name),
            # A line of random direction meets 2 P21 / pi traces in each unit of its length.
            spacing_estimate=Estimate(np.pi / 2 / p21) if is_measured else Estimate(),
        )
        if name in strikes:
            one = with_arrangement(
                one, traces.lines, strikes[name], scale, simulations, (seed, number), share
            )
        sets.append(one)
    if simulations < FEWEST_SIMULATIONS:
        warnings += (
            f"With fewer than {FEWEST_SIMULATIONS} simulations, the arrangement of the sets is "
            "not tested.",
        )
    return Portrait(
        network=network,
        sets=tuple(sets),
        zones=tuple(_zones(sets, voids, lines)),
        voids=tuple(voids),
        relations=tuple(relations),
        orders=tuple(orders),
        coeval=tuple(coeval_pairs(network, relations)),
        fabric=read_fabric(network, mapped.area, azimuths, orders),
        trend_scale=scale,
        resolution=_resolution(network),
        simulations=simulations,
        seed=seed,
        warnings=warnings,
    )


def check_portrait(
    network: Network,
    set_windows: Mapping[str, Window],
    trend_scale: float | None,
    simulations: int,
    seed: int,
) -> None:
    check_simulations(simulations)
    generator(seed)
    if len(network.traces) > MOST_TRACES:
        raise FracPatternError(
            f"The map has {len(network.traces):,} traces, and the limit of a portrait is "
            f"{MOST_TRACES:,}, so give a smaller window."
        )
    for name in set_windows:
        network.sets.number_of(name)
    checked_scale(network.window, trend_scale)


def _whole_traces(network: Network, progress: Progress) -> tuple[Network, tuple[str, ...]]:
    """Join a map of short pieces, which would otherwise all seem to be lined up."""
    if not is_fragmented(network.topology, network.tolerance + network.window.noise):
        return network, network.warnings
    joined = join_segments(
        network.traces.lines, tolerance=network.tolerance, progress=stage(progress, 0, 0.3)
    )
    sets = network.sets
    whole = Network.from_lines(
        joined.lines,
        network.window,
        tolerance=network.tolerance,
        sets=sets.rule if sets.ranges else sets.labels[joined.source],
        progress=stage(progress, 0.3, 1),
    )
    note = (
        f"The portrait reads the {counted(len(network.traces), 'line')} joined into "
        f"{counted(len(whole.traces), 'trace')}, by their straightest continuations."
    )
    return whole, (*network.warnings, note)


def _resolution(network: Network) -> float:
    lines = network.traces.lines
    steps = lines.segments.length[lines.counts[lines.segment_line] > 2]
    return max(2 * network.tolerance, float(np.quantile(steps, 0.1)) if len(steps) else 0.0)


def common_direction(traces: Objects) -> float:
    """Return the mean azimuth about the commonest one; NaN if the traces have no common strike."""
    strike, weight = traces.strike, norm(traces.chord)
    if strike is None or abs(resultant(traces.azimuth, weight)) < LEAST_ALIGNMENT * weight.sum():
        return np.nan
    is_near = np.abs(azimuth_difference(traces.azimuth, strike)) <= 15
    return mean_azimuth(traces.azimuth, weight * is_near) if is_near.any() else strike


def _ground(uneven: Unevenness, mapped: Window) -> Window:
    """Return the domain that holds most of a set."""
    domain = uneven.domain
    if domain is None:
        return mapped
    return Window(domain.dense if domain.dense_share >= 0.5 else domain.sparse)


def _mapped_part(name: str, part: Window, window: Window, mapped: Window) -> Window:
    if not window.intersection(part).polygon.intersection(mapped.polygon).area > 0:
        raise FracPatternError(f"The window of the set '{name}' lies on ground with no traces.")
    return mapped.intersection(part)


def _abutting(traces: Objects, abutments: Ints) -> float:
    tips = np.count_nonzero(~traces.censored_end)
    return min(float(abutments[traces.trace].sum() / tips), 1.0) if tips else np.nan


def _p21(lines: Lines, window: Window) -> float:
    return float(clip(lines, window)[0].length.sum() / window.area)


def _zones(
    sets: list[SetPortrait], voids: list[Void], lines: Mapping[str, Lines]
) -> Iterator[Zone]:
    for one in sets:
        if (domain := one.unevenness.domain) and not one.unevenness.is_shared:
            yield Zone(DOMAIN, one.set, domain.dense, domain.dense_p21)
            if one.set == ALL:
                yield Zone(DOMAIN, ALL, domain.sparse, domain.sparse_p21)
    for void in voids:
        yield Zone(EMPTY, ALL, void.polygon, _p21(lines[ALL], Window(void.polygon)))
    for one in sets:
        for polygon in one.corridors.polygons:
            yield Zone(CORRIDOR, one.set, polygon, _p21(lines[one.set], Window(polygon)))
