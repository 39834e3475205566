"""Read the pairs across a strike: too few close neighbours, too many, or as many as by chance."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from ..base.arrays import Floats, in_runs_of
from ..base.progress import Progress
from ..base.randomness import generator
from ..base.turns import bulk_work, in_turns
from ..inference.p_values import FEWEST_SIMULATIONS, LEVEL
from .evidence import Evidence, rank_p_value, score_bar, scores
from .line_pairs import LinePairs
from .sweep import Crossings

#: What is worth a word: this many times the neighbours that chance gives, or this share of them.
_LEAST_EXCESS, _LEAST_DEFICIT = 1.3, 0.75
#: It must also add up to so many neighbours for each trace, on one side.
_LEAST_NEIGHBOURS = 0.1
#: Or a shadow may be this deep, over at least this share of the spacing.
_DEEP_SHADOW, _NARROWEST_SHADOW = 0.4, 0.04
#: A curve this near 1 has fallen to it, since real maps are a little patchy at every scale.
_LEAST_LEVEL = 0.15
#: Nested ranges of lag are about as many independent tries.
_TRIES = 3
#: `random` needs an error this small within half a spacing, which would show a halving of pairs.
_DECISIVE_ERROR = 0.17


@dataclass(frozen=True, eq=False)
class AcrossCurve:
    """Neighbours at each distance across the strike, over what chance gives."""

    lag: Floats
    value: Floats
    #: The central 95 % of the moved traces, at each lag alone.
    lower: Floats
    upper: Floats


@dataclass(frozen=True)
class Departure:
    """Too many or too few neighbours, up to a distance."""

    evidence: Evidence = field(default_factory=Evidence)
    #: The width of the clusters or of the shadow, and the neighbours well within it over chance's.
    extent: float = np.nan
    ratio: float = np.nan

    def __bool__(self) -> bool:
        return bool(self.evidence)

    def if_firm(self) -> Departure:
        return Departure(Evidence(self.evidence.p_value)) if self.evidence.is_weak else self


class PairCounts:
    """The pairs of the map and of its simulations, added up from lag zero."""

    def __init__(
        self,
        pairs: LinePairs,
        crossings: Crossings,
        simulations: int,
        stream: tuple[int, int],
        progress: Progress,
    ) -> None:
        null, size = pairs.null_model(crossings), pairs.sweeps_at_once(crossings)

        def simulate(runs: range, progress: Progress) -> Floats:
            rngs = [generator(*stream, run) for run in runs]
            with bulk_work(len(crossings) * len(runs)):
                return pairs.of_sweeps(null.draw(rngs), len(runs))

        jobs = [partial(simulate, runs) for runs in in_runs_of(size, range(simulations))]
        found = in_turns(jobs, progress)
        runs = np.concatenate([pairs.of_sweeps(crossings, 1), *found])
        self.lags, self.simulations = pairs.lags, simulations
        self._traces = len(np.unique(crossings.trace))
        self._found, self._expected = np.pad(
            np.cumsum(runs, axis=2), [(0, 0), (0, 0), (1, 0)]
        ).transpose(1, 0, 2)

    def ratios(self, low: np.ndarray | float, high: np.ndarray | float) -> Floats:
        """Return found over expected for ranges of lag: a row for the map, then each simulation."""
        first = (self.lags.searchsorted(np.atleast_1d(low), "right") - 1).clip(
            0, len(self.lags) - 2
        )
        stop = self.lags.searchsorted(np.atleast_1d(high)).clip(first + 1, len(self.lags) - 1)
        found, expected = (one[:, stop] - one[:, first] for one in (self._found, self._expected))
        return np.divide(found, expected, out=np.ones_like(found), where=expected > 0)

    def ratio(self, low: float, high: float) -> float:
        return float(self.ratios(low, high)[0, 0])

    def curve(self, smoothing: float) -> AcrossCurve:
        lag = (self.lags[1:] + self.lags[:-1]) / 2
        half = np.minimum(smoothing + 0.03 * lag, lag)
        values = self.ratios(lag - half, lag + half)
        band = np.full((2, len(lag)), np.nan)
        if self.simulations >= FEWEST_SIMULATIONS:
            band = np.quantile(values[1:], [LEVEL / 2, 1 - LEVEL / 2], axis=0)
        return AcrossCurve(lag, values[0], *band)

    def is_decisive(self, spacing: float) -> bool:
        """Say whether there are pairs enough for a departure to have shown."""
        error = self.ratios(0.0, spacing / 2)[1:].std()
        return bool(0 < error <= _DECISIVE_ERROR and self._traces * _DECISIVE_ERROR**2 >= 1)

    def shadow(self, spacing: float, top: float, usual: float) -> Departure:
        """Compare with the neighbours just beyond, where clusters or patches raise those."""
        ends = _ends(spacing, min(top, spacing))
        # The gap between corridors is no shadow, which starts at the trace itself.
        ends = ends[self.ratios(0 * ends, ends / 3)[0] < _LEAST_EXCESS]
        beyond = np.maximum(self.ratios(ends, ends + 2 * spacing) / usual, 1)
        evidence, at = self._departure(self.ratios(0 * ends, ends) / beyond, ends / spacing, -1)
        if not evidence:
            return Departure(evidence)
        end = self._crossing(0.8 * beyond[0, at], -1, 2 * spacing)
        return Departure(evidence, end, self.ratio(0, 0.7 * end) / float(beyond[0, at]))

    def excess(self, spacing: float, top: float, usual: float) -> Departure:
        """`usual` is the ratio that is no news, such as 1."""
        ends = _ends(spacing, top)
        evidence, at = self._departure(self.ratios(0 * ends, ends) / usual, ends / spacing, 1)
        if not evidence:
            return Departure(evidence)
        peak = self.ratio(0, ends[at])
        fall = self._crossing(1 + max(0.1 * (peak - 1), _LEAST_LEVEL), 1, 2 * top)
        # Between wide bands the curve sinks far below 1, so it passes 1 well short of their width.
        # Twice the lag at which it is halfway down is not misled by that.
        trough = min(self.ratio(1.3 * fall, 2.2 * fall), 1.0)
        halfway = (max(self.ratio(0, fall / 4), peak) + trough) / 2
        width = max(fall, min(2 * self._crossing(halfway, 1, fall), 2 * fall))
        return Departure(evidence, width, self.ratio(0, width / 2))

    def _departure(self, ratios: Floats, spacings: Floats, side: int) -> tuple[Evidence, int]:
        """Test ranges of lag that are so many spacings long. Also say which one shows most."""
        # Where chance gives hardly a pair, one long pair of traces would pass for a pattern.
        error = ratios[1:].std(axis=0)
        usable = (error > 0) & (error <= 0.6)
        if not usable.any():
            return Evidence(), 0
        score = np.where(usable, side * scores(np.sqrt(ratios)), -np.inf)
        logarithm = np.log(np.maximum(ratios[0], 1e-9))
        amount = side * (ratios[0] - 1) * spacings / _LEAST_NEIGHBOURS
        if side < 0:
            # Traces that merely do not cross each other lack a few of their nearest neighbours.
            amount = np.maximum(amount, logarithm / np.log(_DEEP_SHADOW))
        size = logarithm / np.log(_LEAST_EXCESS if side > 0 else _LEAST_DEFICIT)
        margin = np.min([score[0] / score_bar(self.simulations, _TRIES), size, amount], axis=0)
        p_value = rank_p_value(score.max(axis=1))
        evidence = Evidence(p_value, float(margin.max()) if p_value <= LEVEL else 0.0)
        return evidence, int(np.argmax(np.where(margin >= 1, score[0], -np.inf)))

    def _crossing(self, level: float, side: int, limit: float) -> float:
        """Return the lag where the curve first passes a level for good, as its sum shows it."""
        surplus = side * (self._found[0] - level * self._expected[0])
        surplus = surplus[1 : max(self.lags.searchsorted(limit), 2)]
        best = np.maximum.accumulate(surplus)
        has_passed = (surplus < 0.85 * best) & (best > 0.25 * best[-1])
        stop = np.argmax(has_passed) if has_passed.any() else len(surplus)
        return float(self.lags[1 + np.argmax(surplus[:stop])])


def _ends(spacing: float, top: float) -> Floats:
    return np.geomspace(min(spacing * _NARROWEST_SHADOW, top), top, 16)
