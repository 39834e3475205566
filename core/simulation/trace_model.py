"""What a simulated trace map is made from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage, stages
from ..base.randomness import check_work, generator, generator_of
from ..geometry.vectors import norm
from ..geometry.window import Window
from ..network.lengths import length_statistics
from ..network.network import Network
from ..network.sets import ALL
from .density import Density
from .map_measures import DIRECTIONS, LENGTHS, P21
from .sequential import Sequential
from .trace_sets import Angles, Clustered, Size, TraceSet, mean_size, size_law
from .traces import MOST_TRACES, SimulatedTraces, straight_traces


@dataclass(frozen=True, eq=False)
class TraceModel:
    #: The oldest first.
    sets: Sequence[TraceSet]
    #: None for random positions.
    placement: Clustered | Sequential | None = None
    #: The probability that a growing trace stops at each older trace that it meets.
    abutment: float = 0.0
    #: Relative density. It is scaled so that its mean over the window is 1.
    density: Density | None = None
    #: The kinds of measure that were taken from a map, and so match it by design.
    fitted_measures: frozenset[str] = frozenset()

    def draw(
        self, window: Window, rng: np.random.Generator, progress: Progress = silent
    ) -> SimulatedTraces:
        return straight_traces(window, self, rng, progress)

    def realisations(
        self, window: Window, *, count: int = 1, seed: int = 1, progress: Progress = silent
    ) -> list[SimulatedTraces]:
        """The first is that of `simulate_traces` with this seed."""
        found = [self.draw(window, generator(seed), stage(progress, 0, 1 / count))]
        check_work(count, len(found[0].lines), MOST_TRACES, "traces")
        for run in range(1, count):
            share = stage(progress, run / count, (run + 1) / count)
            found.append(self.draw(window, generator(seed, run), share))
        return found

    @classmethod
    def of_network(cls, network: Network, progress: Progress = silent) -> TraceModel:
        """Take each set's P21, its azimuths, and the law that best fits its true lengths.

        Sets with longer traces come first, as the older.
        """
        sets = []
        groups = {name: network.traces.in_set(name) for name in network.sets.row_names[1:] or [ALL]}
        shares = stages(progress, list(map(len, groups.values())))
        for (name, traces), share in zip(groups.items(), shares):
            known = np.isfinite(traces.azimuth)
            if not known.any():
                continue
            ranking = length_statistics(traces, with_tail=False, progress=share).whole_range
            whole = traces.length[~traces.censored]
            best = ranking.best if ranking else None
            length = best.law if best else float((whole if len(whole) else traces.length).mean())
            observed = traces.azimuth[known], norm(traces.chord)[known]
            p21 = float(network.topology.counted_length[traces.trace].sum() / network.window.area)
            sets.append(
                TraceSet(
                    name, Angles(traces.strike or 0, observed=observed), length, None, p21, True
                )
            )
        if not sets:
            raise FracPatternError("No trace of the map has an azimuth to take a model from.")
        sets.sort(key=lambda one: -mean_size(one.length))
        return cls(sets, fitted_measures=frozenset({P21, DIRECTIONS, LENGTHS}))

    @classmethod
    def simple(
        cls,
        area: float,
        *,
        azimuths: Sequence[float] = (0, 90, 130),
        p20: float | None = None,
        p21: float | None = None,
        lengths: Sequence[Size] = (),
        shares: Sequence[float] = (1,),
        spreads: Sequence[float] = (0,),
        azimuth_law: str = "fixed",
    ) -> TraceModel:
        """Make a set for each azimuth. A list has one value for each set, or one for all.

        The defaults are the benchmark of Bonneau and Stoyan (2022), scaled to the window's area:
        in a square of side 100, P20 is 0.2 and the length is 5.
        """
        if not len(azimuths):
            raise FracPatternError("Give at least one azimuth for the traces.")
        if p20 is not None and p21 is not None:
            raise FracPatternError(
                "Give P20 or P21, not both: with the lengths, each fixes the other."
            )
        total = p21 if p21 is not None else p20 if p20 is not None else 2000 / area
        if not 0 < total < np.inf:
            raise FracPatternError("P20 or P21 must be above zero.")
        sizes = per_set(lengths or [default_length(area, p20, p21)], len(azimuths), "lengths")
        parts = np.array(per_set(shares, len(azimuths), "shares"), dtype=float)
        if not (parts.min() >= 0 and parts.sum() > 0):
            raise FracPatternError("Shares cannot be negative, and one must be above zero.")
        sets = []
        for azimuth, size, spread, part in zip(
            azimuths,
            sizes,
            per_set(spreads, len(azimuths), "spreads"),
            (total * parts / parts.sum()).tolist(),
        ):
            one = TraceSet(f"N{azimuth % 180:g}", Angles(azimuth, spread, azimuth_law), size)
            sets.append(replace(one, p20=part) if p21 is None else replace(one, p21=part))
        return cls(sets)


def simulate_traces(
    window: Window,
    model: TraceModel | None = None,
    *,
    p20: float | None = None,
    azimuths: Sequence[float] = (0, 90, 130),
    length: float | None = None,
    seed: int | np.random.Generator = 1,
    progress: Progress = silent,
) -> SimulatedTraces:
    """Simulate a model or, without one, traces of one length with the azimuths in equal shares.

    Centres are drawn beyond the window too, so the pattern does not thin out near the boundary.
    """
    if model is None:
        lengths = [] if length is None else [size_law("constant", length)]
        model = TraceModel.simple(window.area, azimuths=azimuths, p20=p20, lengths=lengths)
    return model.draw(window, generator_of(seed), progress)


def default_length(area: float, p20: float | None, p21: float | None) -> float:
    """Return the length at which P21 times length is 5, as in the benchmark."""
    return 5 / p21 if p21 else float(np.sqrt(5 / (p20 or 2000 / area)))


def per_set(values: Sequence, count: int, what: str) -> list:
    if len(values) not in (1, count):
        raise FracPatternError(
            f"There are {count} sets but {len(values)} {what}; give one, or one for each."
        )
    return list(values) * (count // len(values))
