"""Grow the generations of a model in turn."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Callable, NamedTuple

import numpy as np

from ..base.arrays import Bools, Floats, Ints, expand, run_starts, sums
from ..base.progress import Progress
from ..geometry.window import Window
from .choice import Tilt
from .outcrop import Outcrop
from .parts import Generation
from .paths import Proposals
from .plane import Points, as_rows, heading
from .proposing import proposed
from .rock import Rock
from .site import Site
from .traits import offered, rim_shares, traits_of

#: These traits mislead in a gap, where a trace and its continuation are apart.
_OF_WHOLE_HOSTS = ("joins", "links", "hosts")
#: Shadows are looked for at so many places, however long the traces are.
_MOST_CROSSINGS = 300_000
#: Shadows give way if they leave room for less than this share of a generation's length.
_LEAST_CLEAR = 0.85


class Local(NamedTuple):
    """What is known where a gap is filled."""

    gap: Window
    #: How much more common than usual a generation's traces are at each place.
    abundance: Callable[[Points], Floats]


def grown(
    site: Site, generations: Sequence[Generation], rng: np.random.Generator, progress: Progress
) -> Outcrop:
    outcrop = Outcrop(site, rng)
    for number, generation in enumerate(generations):
        progress(number / len(generations))
        found, chosen, _ = chosen_traces(generation, outcrop, rng)
        add_chosen(outcrop, number, generation.family, found, chosen)
    return outcrop


def chosen_traces(
    generation: Generation,
    outcrop: Outcrop,
    rng: np.random.Generator,
    local: Local | None = None,
) -> tuple[Proposals, Ints, Tilt | None]:
    found, odds = proposed(generation, outcrop, rng)
    usable, rock = np.flatnonzero(odds), outcrop.rock
    if not len(usable):
        return found, usable, None
    batch = found.batch.only(usable)
    traits = traits_of(batch, generation.family, rock)
    length, odds = traits["length"][0], odds.take(usable)
    middle = batch.samples[run_starts(batch.sample_trace)]
    # The map's preference for wide or narrow gaps holds, whatever gaps this rock happens to offer.
    on_offer = offered(generation.family, rock)
    rates = {name: values * on_offer.get(name, 1.0) for name, values in generation.rates.items()}
    area = rock.site.window.area
    if local:
        odds, area = odds * local.abundance(middle), area * local.abundance(rock.site.probes).mean()
        # Or else the gap would lose traces to the mapped ground, or gain them, for being unlike it.
        inside = local.gap.locator.contains(as_rows(batch.samples))
        traits = {name: values for name, values in traits.items() if name not in _OF_WHOLE_HOSTS}
        traits["in_gap"] = sums(batch.sample_trace, batch.sample_length * inside, len(odds))[None]
        rates["in_gap"] = traits["in_gap"] @ odds / (length @ odds) * generation.p21
    else:
        # No gap is measured near the boundary, where traces would gather to escape the rates.
        traits["in_rim"] = np.array([length - traits[name].sum(axis=0) for name in on_offer])
        rates["in_rim"] = rim_shares(generation.family, rock) * generation.p21
    tilt = Tilt(traits, odds, rates, area)
    # They are chosen blind to each other, so they are spread evenly across their strike.
    family = rock.site.families[generation.family]
    along = heading(family.strike)
    chosen = tilt.drawn(np.argsort((middle * along.conj()).imag), rng)
    if family.shadow and len(chosen) > 1:
        queue = _with_spares(chosen, tilt.chances, family.has_lanes, rng)
        is_clear = _out_of_shadows(found, usable.take(queue), generation.family, rock)
        chosen = _clear_first(queue, is_clear, length, length.take(chosen).sum(), family.has_lanes)
    return found, usable.take(chosen), tilt


def add_chosen(outcrop: Outcrop, number: int, family: int, found: Proposals, chosen: Ints) -> None:
    hosts = found.host[:, chosen], found.along_host[:, chosen]
    outcrop.add(number, family, found.batch.only(chosen), found.segments(chosen), *hosts)


def _with_spares(chosen: Ints, chances: Floats, has_lanes: bool, rng: np.random.Generator) -> Ints:
    """Queue the chosen in random order, and after them others that can replace the shaded."""
    spare = np.ones(len(chances)) if has_lanes else chances.copy()
    spare[chosen] = 0
    return np.append(
        rng.permutation(chosen), _by_lot(spare, len(spare if has_lanes else chosen), rng)
    )


def _clear_first(
    queue: Ints, is_clear: Bools, length: Floats, wanted: float, has_lanes: bool
) -> Ints:
    """Take the `wanted` length from those outside the shadows; in lanes, take all of those."""
    taken = queue[is_clear]
    if has_lanes:
        return taken
    if length.take(taken).sum() < _LEAST_CLEAR * wanted:
        taken = np.append(taken, queue[~is_clear])
    return taken[np.cumsum(length.take(taken)) - length.take(taken) / 2 < wanted]


def _by_lot(chances: Floats, count: int, rng: np.random.Generator) -> Ints:
    some = np.flatnonzero(chances > 1e-3 * chances.max())
    return some.take(np.argsort(rng.exponential(size=len(some)) / chances.take(some))[:count])


def _out_of_shadows(found: Proposals, queue: Ints, family: int, rock: Rock) -> Bools:
    """Traces of one generation were chosen blind to each other, so the later of two gives way."""
    start, vector, trace = found.segments(queue)
    segment, place = rock.scanlines[family].crossings(
        start, vector, max(_MOST_CROSSINGS, 20 * len(queue))
    )
    order = np.argsort(place)
    trace, place = trace.take(segment.take(order)), place.take(order)
    after = np.arange(1, len(place) + 1)
    close = expand(
        after, place.searchsorted(place + rock.site.families[family].shadow).clip(after) - after
    )
    a, b = (trace.take(side) for side in close)
    earlier, later = np.minimum(a, b)[a != b], np.maximum(a, b)[a != b]
    is_kept = np.ones(len(queue), dtype=bool)
    for _ in range(5):  # an odd number, which errs towards keeping too few
        is_kept = np.bincount(later[is_kept.take(earlier)], minlength=len(queue)) == 0
    return is_kept
