"""How a new trace sits among the older ones, as amounts that add up over a generation.

The same traits are measured on the map's traces and on proposed ones, so they can be matched.
"""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..base.arrays import Floats, Ints, distinct, run_ends, run_starts, sums
from .grids import Scanlines
from .parts import Family
from .plane import Points, as_rows, heading, unit
from .rock import Batch, Rock
from .site import CROWDING_SCALES

#: The limits between classes of the gap to the next trace of the family, in its spacings.
GAP_LIMITS = np.array([1 / 16, 1 / 8, 1 / 4, 1 / 2, 3 / 4, 1.25, 2])
#: The same for the next trace of any family, in units of 1 / P21.
ROOM_LIMITS = np.array([0.15, 0.4, 0.8, 1.4, 2.2, 3.5])
#: Added to each share of the ground, so that a rare class is not all noise.
_LEAST_OFFER = 0.015
_RIM_POINTS = 10_000
ARRAY_STEPS = 2
#: In units of 1 / P21: how near a tip a relay lies, and how far ahead and aside a trace is in line.
RELAY, _AHEAD, _IN_LINE = 0.5, 0.7, np.array([0.12, 0.35])
#: A row for each amount, and a column for each trace.
Traits = dict[str, Floats]


def trait_sizes(families: int) -> dict[str, int]:
    """Say how many amounts each trait has."""
    return {
        "length": 1,
        "direction": 2,
        "free_tips": 1,
        "abutments": families,
        "crossings": families,
        "abutting_twice": 1,
        "isolated": 1,
        "joins": 1,
        "hosts": 3,
        "gaps": len(GAP_LIMITS) + 1,
        "room": len(ROOM_LIMITS) + 1,
        "crowding": len(CROWDING_SCALES),
        "solitude": len(CROWDING_SCALES),
        "swarming": len(CROWDING_SCALES),
        "in_line": len(_IN_LINE),
        "relays": 1,
        "links": 3,
        "in_corridors": 1,
        "in_arrays": ARRAY_STEPS + 1,
    }


def sample_step(family: Family, p21: float) -> float:
    """Return how far apart along a trace its surroundings are looked at."""
    return min(family.spacing, 2 / p21)


def traits_of(batch: Batch, family: int, rock: Rock) -> Traits:
    count, rule = len(batch.first), rock.site.families[family]

    def per_trace(at_samples: np.ndarray | float) -> Floats:
        return sums(batch.sample_trace, batch.sample_length * at_samples, count)

    length, along = per_trace(1.0), unit(batch.last - batch.first)
    doubled = (along * heading(rule.strike).conj()) ** 2
    mean = max(rock.length / rock.site.window.area, 1e-300)
    crowding = [
        one.at(amounts, batch.samples) / mean
        for one, amounts in zip(rock.site.crowdings, rock.crowds)
    ]
    traits = {
        "length": length[None],
        "direction": np.array([1 - doubled.real, doubled.imag]) * length,
        **_contact_traits(batch, along, rock),
        "links": _links(batch, along, rock),
        **{
            name: _gaps(batch, rule.strike, *gauge, rock)
            for name, gauge in _gauges(family, rock).items()
        },
        "crowding": np.array([per_trace(np.sqrt(one)) for one in crowding]),
        "solitude": np.array([per_trace(np.exp(-3 * one)) for one in crowding]),
        "swarming": _swarming(batch, rock),
        "in_line": _in_line(batch, along, family, rock),
    }
    in_corridors = rock.corridors[family]
    traits["in_corridors"] = per_trace(in_corridors(batch.samples) if in_corridors else 0.0)[None]
    traits["in_arrays"] = _array_neighbours((batch.first + batch.last) / 2, family, rock)
    return traits


def _contact_traits(batch: Batch, along: Points, rock: Rock) -> Traits:
    count, families = len(along), len(rock.site.families)
    trace, host, place, is_abutment = batch.contacts
    row = rock.family.take(host) + families * is_abutment
    crossings, abutments = np.bincount(row * count + trace, minlength=2 * families * count).reshape(
        2, families, count
    )
    abutting, contacts = abutments.sum(axis=0), np.bincount(trace, minlength=count)
    hosts = max(len(rock), 1)
    clusters = np.bincount(
        distinct(trace * hosts + rock.cluster.take(host)) // hosts, minlength=count
    )

    trace, host, place = trace[is_abutment], host[is_abutment], place[is_abutment]
    first = rock.first.take(host)
    chord = rock.last.take(host) - first
    size = np.maximum(np.abs(chord), 1e-9 / rock.site.p21)
    off_centre = np.minimum(np.abs(2 * ((place - first) * chord.conj()).real / size**2 - 1), 1)
    obliquity = ((along.take(trace) * chord.conj()).real / size) ** 2
    outwards = np.sign(((place - first) * chord.conj()).real - size**2 / 2) * chord / size
    onwards = (unit((batch.first + batch.last).take(trace) / 2 - place) * outwards.conj()).real
    to_tip = (1 - off_centre) * size / 2
    is_relay = (onwards > 0.5) & (to_tip < RELAY / rock.site.p21)
    shortness = 1 / (1 + size * rock.site.p21 / 3)
    return {
        "free_tips": np.maximum(batch.tips - abutting, 0)[None] * 1.0,
        "abutments": abutments * 1.0,
        "crossings": crossings * 1.0,
        "abutting_twice": (abutting > 1)[None] * 1.0,
        "isolated": ((contacts == 0) & (batch.tips == 2))[None] * 1.0,
        "joins": np.maximum(clusters - 1, 0)[None] * 1.0,
        "relays": sums(trace, is_relay, count)[None],
        "hosts": np.array(
            [sums(trace, one, count) for one in (obliquity, off_centre**4, shortness)]
        ),
    }


def _swarming(batch: Batch, rock: Rock) -> Floats:
    """Return the density of older centres about each one's centre, over their mean density."""
    centres, site = (batch.first + batch.last) / 2, rock.site
    mean = max(rock.swarms[0].sum(), 1) / site.window.area
    near = np.array([one.at(counts, centres) for one, counts in zip(site.crowdings, rock.swarms)])
    return (near / mean) ** 0.75 * site.contains(centres)


def _links(batch: Batch, along: Points, rock: Rock) -> Floats:
    """Return the length between each trace's outermost contacts, and the dead ends it links."""
    trace, host, place, _ = batch.contacts
    count, on_host = len(along), rock.along(host, place)
    dead = np.maximum(rock.low.take(host) - on_host, on_host - rock.high.take(host))
    dead = np.where(np.isfinite(dead), dead, 0).clip(0)
    own = ((place - batch.first.take(trace)) * along.take(trace).conj()).real
    order = np.argsort(trace + own / (4 * np.abs(own).max(initial=1e-300)))
    opens = run_starts(trace.take(order))
    first, last = order[opens], order[run_ends(opens)]
    found = np.zeros((3, count))
    is_link = first != last
    found[:, trace.take(first)] = (
        own.take(last) - own.take(first),
        (dead.take(first) + dead.take(last)) * is_link,
        np.minimum(dead.take(first), dead.take(last)) * is_link,
    )
    return found


def _gauges(family: int, rock: Rock) -> dict[str, tuple[Scanlines, Floats]]:
    return {
        "gaps": (rock.scanlines[family], GAP_LIMITS * rock.site.families[family].spacing),
        "room": (rock.all_scanlines[family], ROOM_LIMITS / rock.site.p21),
    }


def offered(family: int, rock: Rock) -> dict[str, Floats]:
    """Return the shares of the ground in each class of `gaps` and of `room`."""
    found, points = {}, rock.site.probes
    across = _sideways(rock.site.families[family].strike)
    for name, (scanlines, limits) in _gauges(family, rock).items():
        gaps = scanlines.gaps(points)[rock.site.contains(points + across * limits[-1])]
        counts = np.bincount(limits.searchsorted(gaps), minlength=len(limits) + 1)
        found[name] = counts / max(len(gaps), 1) + _LEAST_OFFER
    return found


def rim_shares(family: int, rock: Rock) -> Floats:
    """Return the shares of the ground from which `gaps` and `room` cannot be measured."""
    site = rock.site
    if family not in site.rim_shares:
        points, across = site.spread[:_RIM_POINTS], _sideways(site.families[family].strike)
        reaches = [limits[-1] for _, limits in _gauges(family, rock).values()]
        seen = [site.contains(points + across * one).mean() for one in reaches]
        site.rim_shares[family] = 1 - np.array(seen)
    return site.rim_shares[family]


def _sideways(strike: float) -> Points:
    """Return the directions to the left of a strike, and below it to the right."""
    return 1j * heading(strike) * np.array([[1], [-1]])


def _gaps(batch: Batch, strike: float, scanlines: Scanlines, limits: Floats, rock: Rock) -> Floats:
    """Share out the length by the gap on each side, where the window shows that far."""
    count = len(batch.first)
    reach = _sideways(strike) * limits[-1]
    weight = rock.site.contains(batch.samples + reach) * (batch.sample_length / 2)
    cell: Ints = limits.searchsorted(scanlines.gaps(batch.samples)) * count
    cell += batch.sample_trace
    return sums(cell.ravel(), weight.ravel(), (len(limits) + 1) * count).reshape(-1, count)


def _in_line(batch: Batch, along: Points, family: int, rock: Rock) -> Floats:
    """Count the tips ahead of which an older trace of the family runs on."""
    unit_length = 1 / rock.site.p21
    step = along * _AHEAD * unit_length
    ahead = np.array([batch.first - step, batch.last + step])
    aside = rock.scanlines[family].gaps(ahead).min(axis=0)
    aside[~rock.site.contains(ahead)] = np.inf
    return (aside < _IN_LINE[:, None, None] * unit_length).sum(axis=1) * 1.0


def _array_neighbours(centres: Points, family: int, rock: Rock) -> Floats:
    """Count the older centres in each trace's own place, one step away, and so on."""
    found = np.zeros((ARRAY_STEPS + 1, len(centres)))
    rule = rock.site.families[family].arrays
    if rule and len(older := rock.centres(family)):
        steps = np.arange(-ARRAY_STEPS, ARRAY_STEPS + 1)
        places = centres + steps[:, None] * rule.step * heading(rule.azimuth)
        miss = cKDTree(as_rows(older)).query(as_rows(places), distance_upper_bound=rule.step / 4)[0]
        np.add.at(found, np.abs(steps), np.isfinite(miss).reshape(places.shape))
    return found
