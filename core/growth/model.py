"""A model that was fitted to a trace map. It prints, simulates, and can be saved and tested."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any, Callable

import numpy as np

from ..base.arrays import Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import generator
from ..base.text import rounded
from ..base.threads import in_threads
from ..geometry.clip import clip
from ..geometry.lines import Lines
from ..geometry.vectors import azimuth_of
from ..geometry.window import Window
from ..network.network import Network
from ..network.sets import ALL, REST, Sets
from ..simulation.map_measures import BRANCHES, KINDS, MARKS
from ..simulation.traces import SimulatedTraces
from .closing import closings
from .drawing import drawn
from .growing import grown
from .limits import FEWEST_GROWN, check_size
from .outcrop import Outcrop
from .parts import Family, Generation
from .site import Site
from .words import description

#: Smaller realisations gain nothing from threads, and larger ones take too much memory each.
_WORTH_THREADS, _MOST_IN_THREADS = 20_000, 250_000
#: In units of 1 / P21, or of the mean length if that is less. Narrower ground shows too little of
#: each trace to choose it by, so it is cut from ground with such a margin.
_LEAST_WIDTH, _STRIP_MARGIN = 2.5, 10.0
#: The area times the square of P21, which is about the number of branches where traces cross.
_MOST_BRANCHES = 10_000_000


@dataclass(frozen=True, eq=False)
class FittedModel:
    """Make one with `fit_traces`, or with `read_model` from a file."""

    families: tuple[Family, ...]
    #: The oldest first.
    generations: tuple[Generation, ...]
    #: The map's P21, whose inverse is the scale of many traits, and its area.
    p21: float
    area: float
    #: The map's snapping tolerance, and the azimuths of its sets unless they were given as labels.
    tolerance: float
    set_ranges: str = ""
    #: The mean angle by which a trace bends towards one that abuts it, in degrees.
    kink: float = 0.0
    #: The unit of length, such as `m`; empty if it is unknown.
    unit: str = ""
    #: The mean width of the map's window: twice its area over its perimeter.
    width: float = np.inf

    #: For `compare_with_model`.
    fitted_measures = frozenset(KINDS) - {BRANCHES, MARKS}

    def __str__(self) -> str:
        return "\n".join(description(self.families, self.generations, self.unit))

    @property
    def p20(self) -> float:
        return sum(one.p20 for one in self.generations)

    def simulate(
        self, window: Any, *, count: int = 1, seed: int = 1, progress: Progress = silent
    ) -> list[Network]:
        """Grow `count` maps in a `Window`, or in shapely polygons, of any size."""
        window = window if isinstance(window, Window) else Window(window)
        found = self.realisations(window, count=count, seed=seed, progress=stage(progress, 0, 0.85))
        networks: list[Network] = []
        for one in found:
            progress(0.85 + 0.15 * len(networks) / count)
            sets = self.set_ranges or one.set
            networks.append(
                Network.from_lines(one.lines, window, tolerance=self.tolerance, sets=sets)
            )
        return networks

    def realisations(
        self, window: Window, *, count: int = 1, seed: int = 1, progress: Progress = silent
    ) -> list[SimulatedTraces]:
        """Like `simulate`, but return the lines alone, of which a small window may have none."""
        check_size(self.p20 * window.area, count)
        traces = self.p20 * self.site(window).window.area if count else 0
        runs = in_threads(
            lambda run, share: self.draw(window, generator(seed, run), share),
            range(count),
            progress,
            small=not _WORTH_THREADS <= traces <= _MOST_IN_THREADS,
        )
        return list(runs)

    def draw(
        self, window: Window, rng: np.random.Generator, progress: Progress = silent
    ) -> SimulatedTraces:
        check_size(self.p20 * window.area, 1)
        return self.draw_at(self.site(window), window, rng, progress)

    def draw_at(
        self, site: Site, window: Window, rng: np.random.Generator, progress: Progress
    ) -> SimulatedTraces:
        outcrop = grown(site, self.generations, rng, stage(progress, 0, 0.9))
        return self.visible(self.finished(outcrop, rng), outcrop.rock.family, window)[0]

    def finished(
        self, outcrop: Outcrop, rng: np.random.Generator, closed_ground: Window | None = None
    ) -> Lines:
        """Close the tips, but not into `closed_ground`, and draw the traces."""
        if not len(outcrop.rock):
            return Lines.from_arrays([])
        closing, detail, roughness = np.transpose(
            [(one.closing, one.shape.detail, one.shape.roughness) for one in self.generations]
        )
        closed, own = closings(outcrop, closing, rng, closed_ground), outcrop.generation
        return drawn(outcrop, closed, detail[own], roughness[own], self.kink, rng)

    def visible(self, lines: Lines, family: Ints, window: Window) -> tuple[SimulatedTraces, Ints]:
        """Clip lines and name their sets. Also return the line that each piece is of."""
        lines, source = lines.without_repeats()
        is_cut = np.empty((0, 2), dtype=bool)
        if len(lines):
            lines, piece_of, is_cut = clip(lines, window)
            source = source[piece_of]
        chord = lines.last - lines.first
        if self.set_ranges:
            names = Sets.from_azimuths(self.set_ranges, azimuth_of(chord), lines.length).labels
        else:
            own = [None if one.set in (ALL, REST) else one.set for one in self.families]
            names = np.array(own, dtype=object)[family[source]]
        return SimulatedTraces(lines, window, azimuth_of(chord), names, is_cut.any(axis=1)), source

    @cached_property
    def site(self) -> Callable[[Window], Site]:
        """Prepare the ground to grow on, once for each window."""
        least = min(FEWEST_GROWN / self.p20, 0.9 * self.area)
        # The rates of a map that is a strip itself hold in strips like it.
        narrowest = min(_LEAST_WIDTH * _scale(self.p21, self.p20), self.width / 2)
        return _sites(self.families, self.p21, self.p20, least, narrowest)


def _scale(p21: float, p20: float) -> float:
    return min(1 / p21, p21 / p20)


def _sites(
    families: Sequence[Family], p21: float, p20: float, least_area: float, least_width: float
) -> Callable[[Window], Site]:
    @lru_cache(2)
    def site(window: Window) -> Site:
        half, lacking = window.polygon.length / 2, max(least_area - window.area, 0)
        # As for a convex window, whose margin of width d has the area P d + pi d².
        margin = (np.sqrt(half**2 + np.pi * lacking) - half) / np.pi if lacking else 0.0
        if window.area / half + margin < least_width:
            margin = _STRIP_MARGIN * _scale(p21, p20)
        if margin:
            window = Window(window.polygon.buffer(margin).simplify(margin / 20))
        check_size(p20 * window.area, 1)
        if (branches := window.area * p21**2) > _MOST_BRANCHES:
            raise FracPatternError(
                f"A realisation could have about {rounded(branches)} branches, and the limit is "
                f"{_MOST_BRANCHES:,}, so use a smaller area."
            )
        return Site(window, families, p21)

    return site
