"""Where proposed traces are put: at random, but often where the map's traces tend to lie.

Such places are too rare to be found by chance. How many traces end up in them is decided later.
"""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, sums
from .corridor_bands import Bands
from .outcrop import FREE, Outcrop
from .parts import Generation
from .paths import FLATTEST
from .plane import Points, as_points, heading, unit
from .traits import RELAY


class Starts:
    """Each trace passes through a `place`, at a `share` of its length."""

    def __init__(
        self, place: Points, share: Floats, outcrop: Outcrop, rng: np.random.Generator
    ) -> None:
        self.place, self.share, self._outcrop, self._rng = place, share, outcrop, rng
        #: Whether it runs along its azimuth or against it.
        self.sense = np.where(rng.random(len(place)) < 0.5, 1.0, -1.0)
        #: The segment that its first tip abuts, and the share along that.
        self.host, self.along_host = np.full(len(place), FREE), np.zeros(len(place))

    def gather_in_corridors(self, generation: Generation) -> None:
        if isinstance(bands := self._outcrop.rock.corridors[generation.family], Bands):
            some = self._some(generation.rates["in_corridors"][0] / generation.p21)
            self.place[some] = bands.moved_into(self.place[some], self._rng)

    def join_arrays(self, generation: Generation) -> None:
        """Put some centres one or two steps from an older one."""
        rock, rng = self._outcrop.rock, self._rng
        rule = rock.site.families[generation.family].arrays
        if not rule:
            return
        older, rates = rock.centres(generation.family), generation.rates["in_arrays"][1:]
        if len(older) and rates.any():
            some = self._some(min(rates.sum() / generation.p20, 0.8))
            steps = rng.choice(len(rates), len(some), p=rates / rates.sum()) + 1
            steps = steps * self.sense[some] + as_points(rng.normal(0, 0.06, (len(some), 2)))
            self.place[some] = rng.choice(older, len(some)) + steps * rule.step * heading(
                rule.azimuth
            )
            self.share[some] = 0.5

    def abut(self, some: Ints, generation: Generation) -> None:
        """Start anywhere on older traces, and on each family as often as the map does."""
        outcrop, rates = self._outcrop, generation.rates["abutments"]
        family, length = outcrop.rock.family.take(outcrop.segment_trace), outcrop.segment_length
        older = sums(family, length, len(rates))
        reached = np.cumsum(length * (rates / np.where(older > 0, older, 1)).take(family))
        if len(reached) and reached[-1] > 0:
            for _ in range(2):  # a segment may leave the window
                hosts = reached.searchsorted(self._rng.random(len(some)) * reached[-1], "right")
                self._put_on(some, hosts, self._rng.uniform(0.002, 0.998, len(some)))
                some = some[~outcrop.rock.site.contains(self.place[some])]

    def continue_tips(self, movable: Bools, abuts: Bools, generation: Generation) -> None:
        """Start near free tips of the family and run on from them, in line or as a relay."""
        outcrop, rates, rng = self._outcrop, generation.rates, self._rng
        rock, scale = outcrop.rock, 1 / outcrop.rock.site.p21
        tips = np.flatnonzero(
            np.tile(rock.family == generation.family, 2) & (outcrop.host.ravel() == FREE)
        )
        tips = tips[rock.site.contains(rock.tips.take(tips))]
        if not len(tips):
            return
        relaying = 1.5 * rates["relays"][0] / max(rates["abutments"].sum(), 1e-300)
        share = np.where(abuts, relaying, 0.5 * rates["in_line"][1] / generation.p20)
        some = self._some(np.minimum(share, 0.5) * movable * (self.share != 0.5))
        tips = rng.choice(tips, len(some))
        segment, outwards = outcrop.tip_segments(tips)
        strike = heading(rock.site.families[generation.family].strike)
        self.sense[some] = np.where((outwards * strike.conj()).real < 0, -1.0, 1.0)
        offset = rng.uniform(-0.5, 1, len(some)) + 0.2j * rng.standard_normal(len(some))
        self.place[some], self.share[some] = rock.tips.take(tips) + outwards * offset * scale, 0.0
        back = np.minimum(RELAY * scale / np.abs(outcrop.grid.vector.take(segment)), 0.9)
        back *= rng.uniform(0.05, 1, len(some))
        on = abuts.take(some)
        self._put_on(some[on], segment[on], np.where(tips < len(rock), back, 1 - back)[on])

    def are_steep(self, along: Points) -> Bools:
        """Say which would not run along the trace that they start on."""
        steep, some = np.ones(len(along), dtype=bool), np.flatnonzero(self.host >= 0)
        side = unit(self._outcrop.grid.vector.take(self.host.take(some)))
        steep[some] = np.abs((along.take(some).conj() * side).imag) > FLATTEST
        return steep

    def _some(self, share: Floats | float) -> Ints:
        return np.flatnonzero(self._rng.random(len(self.place)) < share)

    def _put_on(self, some: Ints, segment: Ints, along: Floats) -> None:
        grid = self._outcrop.grid
        self.host[some], self.along_host[some], self.share[some] = segment, along, 0.0
        self.place[some] = grid.start.take(segment) + along * grid.vector.take(segment)
