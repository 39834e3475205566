"""Propose many more traces than a generation needs, of its lengths, azimuths and kinds of tip."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from ..base.arrays import Floats, sums
from .outcrop import Outcrop
from .parts import Generation
from .paths import LONGEST, Proposals, bent_paths, followed, places_on
from .plane import heading, unit
from .starts import Starts
from .traits import sample_step

#: Proposals for each trace that is wanted, and the fewest in all.
_CHOICE, _FEWEST = 7, 200
#: In units of 1 / P21.
_LARGE_BLOCK = 5.0


def proposed(
    generation: Generation, outcrop: Outcrop, rng: np.random.Generator
) -> tuple[Proposals, Floats]:
    """Also return the odds of each, before its traits are weighed."""
    site, shares = outcrop.rock.site, tip_shares(generation, len(outcrop.rock) > 0)
    # Many of those that are to abut twice will find no second host.
    tries = shares * (1, 1, 2)
    choice = _CHOICE * (3 if site.families[generation.family].has_lanes else 1)
    visible = generation.p20 * site.window.area + generation.p21 * np.sqrt(site.window.area)
    count = max(int(choice * tries.sum() * visible), _FEWEST)
    abutments = np.cumsum(tries / tries.sum())[:2].searchsorted(rng.random(count), "right")
    length = drawn_lengths(generation.lengths, rng.random(count))
    # Some reach further, or a block that was left too large by chance would never be split.
    is_long = (abutments == 2) & (length * site.p21 < _LARGE_BLOCK) & (rng.random(count) < 0.25)
    length[is_long] *= 2
    reach, every = np.where(abutments == 2, LONGEST, 1.0), np.arange(count)
    paths = bent_paths(length * reach, generation.shape, generation.lengths.mean(), rng)

    # A random point of each lies at a random point of the window, as a long trace would be met.
    starts = Starts(site.sample(count, rng), rng.random(count), outcrop, rng)
    starts.gather_in_corridors(generation)
    starts.join_arrays(generation)
    chords = starts.sense * heading(site.families[generation.family].strike) * length
    first_inside = site.contains(starts.place - starts.share * chords)
    starts.abut(np.flatnonzero((abutments > 0) & first_inside), generation)
    starts.continue_tips(first_inside, abutments > 0, generation)

    score = outcrop.grains[generation.family].scores(starts.place, rng)
    paths *= (starts.sense * heading(_azimuths_at(generation.azimuths, ndtr(score))))[:, None]
    paths += (starts.place - places_on(paths, every, starts.share / reach))[:, None]
    step = sample_step(site.families[generation.family], site.p21)
    found = followed(
        paths,
        (starts.host, starts.along_host),
        abutments == 2,
        stopping_chance(generation),
        step,
        outcrop,
        rng,
    )

    usable = (
        found.is_possible & starts.are_steep(unit(paths[:, 1] - paths[:, 0])) & (found.seen > 0)
    )
    weight = usable * np.where(is_long, 0.2, 1.0)
    weight *= (shares / np.maximum(sums(abutments, weight, 3), 0.2)).take(abutments)
    least = 0.1 * np.minimum(np.sqrt(site.window.area), length)
    return found, generation.p21 * site.window.area * weight / np.maximum(
        length * found.seen, least
    )


def tip_shares(generation: Generation, has_hosts: bool) -> Floats:
    """Return the shares of the traces that abut at no tip, at one, and at both."""
    abutting = generation.rates["abutments"].sum() * has_hosts
    traces = max(abutting + generation.rates["free_tips"][0], 1e-300) / 2
    twice = np.clip(generation.rates["abutting_twice"][0], abutting - traces, abutting / 2)
    return (np.array([traces - abutting + twice, abutting - 2 * twice, twice]) / traces).clip(0)


def stopping_chance(generation: Generation) -> float:
    """Where traces hardly ever cross, few random paths would be of use unless they stopped."""
    abutting, crossing = (generation.rates[name].sum() for name in ("abutments", "crossings"))
    return float((abutting / max(abutting + crossing, 1e-300)) ** 8)


def drawn_lengths(table: Floats, share: Floats) -> Floats:
    """Interpolate the logarithms, and carry their slope on to both ends."""
    logs = np.log(table)
    rims = np.concatenate([2 * logs[:1] - logs[1], logs, 2 * logs[-1:] - logs[-2]])
    rims = rims.clip(logs[0] - 1, logs[-1] + 0.3)
    return np.exp(np.interp(share * len(logs), np.arange(len(rims)) - 0.5, rims))


def _azimuths_at(table: Floats, share: Floats) -> Floats:
    """Spread each value towards the nearer of its neighbours, but never across a wide gap."""
    gaps = np.diff(table, prepend=-np.inf, append=np.inf)
    spread = np.minimum(np.minimum(gaps[:-1], gaps[1:]), 3.0)
    pick = np.minimum((share * len(table)).astype(np.intp), len(table) - 1)
    return table.take(pick) + spread.take(pick) * (share * len(table) - pick - 0.5)
