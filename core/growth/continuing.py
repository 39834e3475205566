"""Carry the traces that a gap cuts on into it."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Bools, Floats, Ints, run_starts, sums
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.segments import Segments
from ..geometry.window import Window
from .choice import Tilt
from .cut_tips import CutTips
from .growing import add_chosen
from .outcrop import HELD, OWED, Outcrop
from .parts import Generation
from .paths import LONGEST, Proposals, bent_paths, followed
from .plane import as_rows
from .proposing import stopping_chance, tip_shares
from .traits import sample_step, traits_of

_TRIES = 16


def trespassing(found: Proposals, some: Ints, mapped: Window, tolerance: float) -> Bools:
    """Say which of some proposals enter the mapped ground, where all traces are known."""
    if not len(some):
        return np.zeros(0, dtype=bool)
    start, vector, trace = found.segments(some)
    lines = Lines.from_segments(
        Segments(as_rows(start), as_rows(start + vector)), run_starts(trace)
    )
    pieces, source, _ = clip(lines, mapped)
    return sums(source, pieces.length, len(some)) > tolerance


class Continuer:
    """It notes in `source` which cut tip each trace of the outcrop carries on."""

    def __init__(
        self,
        tips: CutTips,
        outcrop: Outcrop,
        mapped: Window,
        tolerance: float,
        rng: np.random.Generator,
    ) -> None:
        self._tips, self._outcrop, self._rng = tips, outcrop, rng
        self._mapped, self._tolerance = mapped, tolerance
        self.source: dict[int, int] = {}

    def bridge(self, first: Ints, second: Ints, number: int, generation: Generation) -> None:
        """Join pairs of tips by a bent path, or by a straight one if none stays in the gap."""
        start = self._tips.place[first].repeat(_TRIES)
        link = self._tips.place[second].repeat(_TRIES) - start
        paths = bent_paths(np.abs(link), generation.shape, float(np.abs(link).mean()), self._rng)
        paths[_TRIES - 1 :: _TRIES] = np.linspace(0, 1, paths.shape[1])
        paths *= (link / paths[:, -1])[:, None]
        found = self._followed(
            paths + start[:, None], np.zeros(len(link), dtype=bool), 0.0, generation
        )
        found.host[1] = HELD
        every = np.arange(len(link))
        is_out = trespassing(found, every, self._mapped, self._tolerance) & (
            every % _TRIES < _TRIES - 1
        )
        self._add(found, -1.0 * is_out, first, number, generation)

    def extend(
        self, tips: Ints, length: Floats, number: int, generation: Generation, tilt: Tilt | None
    ) -> None:
        """Grow tips on by about a length. Of some tries, one is taken as the generation would."""
        rng, rock, count = self._rng, self._outcrop.rock, _TRIES * len(tips)
        abuts = (rng.random(len(tips)) < tip_shares(generation, True) @ (0, 0.5, 1)).repeat(_TRIES)
        # A tip that is to abut must be free to stop at a host much nearer or further than that.
        change = rng.normal(0, np.where(abuts, 0.8, 0.15))
        reach = length.repeat(_TRIES) * np.exp(change) * np.where(abuts, LONGEST, 1)
        paths = bent_paths(reach, generation.shape, float(reach.mean()), rng)
        turn = np.exp(1j * np.radians(generation.shape.wander) * rng.standard_normal(count))
        paths *= (self._tips.heading[tips].repeat(_TRIES) * turn)[:, None]
        paths += self._tips.place[tips].repeat(_TRIES)[:, None]
        found = self._followed(paths, abuts, stopping_chance(generation), generation)
        found.host[1, ~found.is_possible] = OWED
        score = rng.gumbel(size=count) - ~found.is_possible * (3 + 4 * np.abs(change))
        if tilt:
            traits = {
                **traits_of(found.batch, generation.family, rock),
                "in_gap": np.zeros((1, count)),
            }
            score += tilt.favour(traits).clip(-30, 30)
        score[trespassing(found, np.arange(count), self._mapped, self._tolerance)] = -np.inf
        self._add(found, score, tips, number, generation)

    def _followed(
        self, paths: np.ndarray, abuts: Bools, stopping: float, generation: Generation
    ) -> Proposals:
        site, held = self._outcrop.rock.site, (np.full(len(paths), HELD), np.zeros(len(paths)))
        step = sample_step(site.families[generation.family], site.p21)
        return followed(paths, held, abuts, stopping, step, self._outcrop, self._rng)

    def _add(
        self, found: Proposals, score: Floats, tips: Ints, number: int, generation: Generation
    ) -> None:
        best = score.reshape(-1, _TRIES).argmax(axis=1) + _TRIES * np.arange(len(tips))
        has_way = np.isfinite(score[best])
        self.source.update(enumerate(tips[has_way].tolist(), start=len(self._outcrop.rock)))
        add_chosen(self._outcrop, number, generation.family, found, best[has_way])
