"""Simulate a map of straight traces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..base.arrays import Floats, Ints, rows
from ..base.errors import FracPatternError
from ..base.progress import Progress, stage
from ..geometry.clip import clip
from ..geometry.index import near_pairs_between
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.vectors import azimuth_of, direction_of
from ..geometry.window import Window
from .density import Density
from .sequential import Sequential, place_sequentially, sequence_numbers
from .trace_sets import Clustered, TraceSet, sizes_at

MOST_TRACES = 5_000_000
_MOST_GROWTH = 5.0
#: The longest traces come from far outside. Their shares are taken in these classes.
_TAIL = 1 - 0.1 * 0.25 ** np.arange(12)


@dataclass(frozen=True, eq=False)
class SimulatedTraces:
    """The visible pieces of simulated traces."""

    lines: Lines
    window: Window
    azimuth: Floats
    #: The name of each piece's set, such as `N130`.
    set: np.ndarray
    #: Whether the window cut each piece.
    censored: np.ndarray


class Recipe(Protocol):
    """What drawing needs of a `TraceModel`."""

    @property
    def sets(self) -> Sequence[TraceSet]: ...

    @property
    def placement(self) -> Clustered | Sequential | None: ...

    @property
    def abutment(self) -> float: ...

    @property
    def density(self) -> Density | None: ...


def straight_traces(
    window: Window, model: Recipe, rng: np.random.Generator, progress: Progress
) -> SimulatedTraces:
    if not 0 <= model.abutment <= 1:
        raise FracPatternError("The probability of abutment must be from 0 to 1.")
    field = _Field(window, model)
    p20s = [one.first_p20 for one in model.sets]
    segments, member, kept = field.grow(p20s, rng, stage(progress, 0, 0.4))
    if model.abutment:
        # What abutment takes from a set depends on the older ones, so they are corrected in turn.
        for number, one in enumerate(model.sets):
            if one.p21 is not None and kept[number] < 1:
                p20s[number] /= kept[number]
                segments, member, kept = field.grow(p20s, rng, stage(progress, 0.4, 0.7))
    lines, source = Lines.from_ends(segments.start, segments.end).without_repeats()
    lines, piece_of, is_cut = clip(lines, window, stage(progress, 0.7, 1))
    if not len(lines):
        raise FracPatternError("No simulated trace fell in the window, so raise P20.")
    source, names = source[piece_of], np.array([one.name for one in model.sets])
    azimuth = azimuth_of(rows(segments.vector, source))
    return SimulatedTraces(lines, window, azimuth, names[member[source]], is_cut.any(axis=1))


class _Field:
    """The box in which most centres lie: the window's, widened by half of most lengths."""

    def __init__(self, window: Window, model: Recipe) -> None:
        self.window, self.model = window, model
        self.margin = max(float(sizes_at(one.length, _TAIL[:1])[0]) for one in model.sets) / 2
        if isinstance(model.placement, Clustered):
            self.margin += 3 * model.placement.standard_deviation
        self.prior = Density.over(window.low - self.margin, window.high + self.margin)
        #: Over the box and beyond, the density in units of its mean over the window.
        self.scale = 1.0
        if model.density is not None:
            cells = self.prior.refined(250_000)
            centres = cells.low + (np.argwhere(cells.values) + 0.5) * cells.step
            values, inside = model.density.at(centres), window.contains(centres)
            if not values[inside].any():
                raise FracPatternError("The density is zero, or has no data, all over the window.")
            self.prior = Density.over(cells.low, cells.high, values.reshape(cells.values.shape))
            self.scale = float(values.mean() / values[inside].mean())

    def grow(
        self, p20s: Sequence[float], rng: np.random.Generator, progress: Progress
    ) -> tuple[Segments, Ints, Floats]:
        """Return the traces, their sets, and the share of each set's length that abutment left."""
        model, means = self.model, np.array(p20s) * self.scale * self.prior.volume
        if means.sum() > MOST_TRACES:
            raise FracPatternError(
                f"This would make about {means.sum():,.0f} traces, and the limit is "
                f"{MOST_TRACES:,}, so lower P20 or use a smaller window."
            )
        centres = [self._centres(mean, rng) for mean in means]
        member = np.repeat(np.arange(len(means)), [len(some) for some in centres])
        length = np.concatenate(
            [sizes_at(one.length, rng.random(len(xy))) for one, xy in zip(model.sets, centres)]
        )
        along = direction_of(
            np.concatenate(
                [one.azimuths.sample(len(xy), rng) for one, xy in zip(model.sets, centres)]
            )
        )
        centre = np.vstack(centres)
        if isinstance(model.placement, Sequential):
            order = (
                np.argsort(-length, kind="stable")
                if np.ptp(length) and model.placement.largest_first
                else rng.permutation(len(length))
            )
            sequence = sequence_numbers(len(order), model.placement.sequences)
            normal = along[order, ::-1] * (1, -1)
            radius = np.maximum(length[order] / 2, 1e-12 * self.margin)
            centre[order] = place_sequentially(
                model.placement, self.prior, radius, normal, sequence, rng, progress
            )

        older, members, kept = Segments(np.empty((0, 2)), np.empty((0, 2))), [], np.ones(len(means))
        for number, (one, p20) in enumerate(zip(model.sets, p20s)):
            progress(number / len(means))
            half, mine = (
                along[member == number] * length[member == number, None] / 2,
                centre[member == number],
            )
            own = Segments(mine - half, mine + half).followed_by(self._from_afar(one, p20, rng))
            own = own[own.length > self.window.noise]
            if model.abutment and len(older) and len(own):
                own, kept[number] = self._abutting(own, older, one.is_final_length, rng)
            older = older.followed_by(own)
            members.append(np.full(len(own), number))
        return older, np.concatenate(members), kept

    def _centres(self, mean: float, rng: np.random.Generator) -> Floats:
        rule = self.model.placement
        if not isinstance(rule, Clustered):
            return self.prior.sample(int(rng.poisson(mean)), rng)
        if mean / rule.traces_per_cluster > MOST_TRACES:
            raise FracPatternError("There would be too many clusters, so put more traces in each.")
        parents = self.prior.sample(int(rng.poisson(mean / rule.traces_per_cluster)), rng)
        centres = parents.repeat(rng.poisson(rule.traces_per_cluster, len(parents)), axis=0)
        return centres + rng.normal(0, rule.standard_deviation, centres.shape)

    def _from_afar(self, one: TraceSet, p20: float, rng: np.random.Generator) -> Segments:
        """Return the long traces that have their centres outside the box, placed at random."""
        centres, lengths = [np.empty((0, 2))], [np.empty(0)]
        for low, high, longest in zip(_TAIL[:-1], _TAIL[1:], sizes_at(one.length, _TAIL[1:])):
            corners = self.window.low - longest / 2, self.window.high + longest / 2
            mean = p20 * (high - low) * np.prod(corners[1] - corners[0])
            if mean > MOST_TRACES:
                raise FracPatternError(
                    f"Such long traces would need about {mean:,.0f} more from outside the window, "
                    "so lower the longest length."
                )
            count = int(rng.poisson(mean)) if longest / 2 > self.margin else 0
            xy = rng.uniform(*corners, (count, 2))
            centres.append(xy[((xy < self.prior.low) | (xy > self.prior.high)).any(axis=1)])
            lengths.append(sizes_at(one.length, rng.uniform(low, high, len(centres[-1]))))
        centre, length = np.vstack(centres), np.concatenate(lengths)
        half = direction_of(one.azimuths.sample(len(length), rng)) * length[:, None] / 2
        return Segments(centre - half, centre + half)

    def _abutting(
        self, young: Segments, older: Segments, keep_mean: bool, rng: np.random.Generator
    ) -> tuple[Segments, float]:
        """Grow each trace both ways from its centre, stopping by chance at the older ones.

        To `keep_mean`, they grow on until their mean length is as it was. Also return the share of
        the length that is left.
        """
        centre, most = (young.start + young.end) / 2, _MOST_GROWTH if keep_mean else 1.0
        half = young.vector * (most / 2)
        probes = Segments(centre - half, centre + half)
        own, other = near_pairs_between(probes, older, 0.0)
        hit, share, _ = probes[own].crossings(older[other], self.window.noise)
        stops = rng.random(len(hit)) < self.model.abutment
        # How far each trace can grow backwards and forwards, in halves of its own length.
        room, share = np.full((2, len(young)), most), share[stops]
        np.minimum.at(room, (1 * (share > 0.5), own[hit][stops]), most * np.abs(2 * share - 1))
        weight = young.length * (self.window.locator.contains(centre) + 1e-9)
        growths = np.linspace(1, most, 41 if keep_mean else 1)
        left = [
            np.average(np.minimum(room, growth).mean(axis=0), weights=weight) for growth in growths
        ]
        back, ahead = np.minimum(room, np.interp(1, left, growths))[..., None] * young.vector / 2
        return Segments(centre - back, centre + ahead), float(np.clip(1, left[0], left[-1]))
