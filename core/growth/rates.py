"""Replay a map generation by generation, and measure what each adds to the rock."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats, Ints, run_starts
from ..base.progress import Progress
from ..geometry.lines import Lines
from ..geometry.vectors import azimuth_difference
from ..network.network import Network
from .history import Junctions, whole_lengths
from .parts import Generation
from .plane import as_points
from .rock import Batch, Contacts, Rock
from .shapes import shape_of
from .traits import offered, sample_step, traits_of

_LENGTHS, _AZIMUTHS = 8, 16


def measured_generations(
    network: Network,
    rock: Rock,
    family: Ints,
    generation: Ints,
    met: Junctions,
    kink: float,
    progress: Progress,
) -> list[Generation]:
    traces, whole, area = network.traces, whole_lengths(network), network.window.area
    place, found = np.full(len(traces), -1), []
    for number in range(generation.max() + 1):
        progress(number / (generation.max() + 1))
        own = np.flatnonzero(generation == number)
        member, lines = int(family[own[0]]), traces.lines.take(own)
        rule = rock.site.families[member]
        contacts = _contacts_with_older(met, own, place)
        place[own] = len(rock) + np.arange(len(own))
        tips = np.count_nonzero(~network.topology.censored_end[own], axis=1)
        batch = batch_of(lines, tips, sample_step(rule, rock.site.p21) / 2, contacts)
        rates = {
            name: one.sum(axis=1) / area for name, one in traits_of(batch, member, rock).items()
        }
        for name, shares in offered(member, rock).items():
            rates[name] /= shares
        rock.add(member, batch, as_points(lines.segments.start), as_points(lines.segments.vector))

        ending = met.ends & (generation[met.trace] == number)
        abutting = len(np.unique(met.node[ending] * len(traces) + met.trace[ending]))
        late = abutting / area - rates["abutments"].sum()
        branches = network.branches.lines.take(
            np.flatnonzero(generation[network.topology.trace] == number)
        )
        turn = azimuth_difference(np.nan_to_num(traces.azimuth[own]), rule.strike)
        found.append(
            Generation(
                member,
                _equal_shares(whole[own], lines.length, _LENGTHS),
                rule.strike + _equal_shares(turn, lines.length, _AZIMUTHS),
                shape_of(lines, branches, kink, rock.site.p21),
                rates,
                float(np.clip(late / max(rates["free_tips"][0], 1e-300), 0, 1)),
            )
        )
    return found


def batch_of(lines: Lines, tips: Ints, step: float, contacts: Contacts) -> Batch:
    xy, length, trace = lines.samples(step)
    first, last = as_points(lines.first), as_points(lines.last)
    return Batch(first, last, tips, as_points(xy), trace, length, contacts)


def _contacts_with_older(met: Junctions, own: Ints, place: Ints) -> Contacts:
    """`place` is that of each trace in the rock, or -1. At a node, a trace has one host."""
    number = np.full(len(place), -1)
    number[own] = np.arange(len(own))
    some = np.flatnonzero((number[met.trace] >= 0) & (place[met.other] >= 0) & ~met.other_ends)
    some = some[np.lexsort((place[met.other[some]], met.trace[some], met.node[some]))]
    some = some[run_starts(met.node[some], met.trace[some])]
    return Contacts(
        number[met.trace[some]], place[met.other[some]], met.place[some], met.ends[some]
    )


def _equal_shares(values: Floats, weights: Floats, count: int) -> Floats:
    order = np.argsort(values, kind="stable")
    reached = np.cumsum(weights[order]) / weights.sum()
    return values[order][reached.searchsorted((np.arange(count) + 0.5) / count)]
