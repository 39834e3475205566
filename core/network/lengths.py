"""The length distribution, corrected for what the window cuts off and for what it favours."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..base.arrays import Floats, Ints, run_starts
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..inference.fitting import Fit, best_of, fit_law, maximise, ranked
from ..inference.laws import Law, PowerLaw, first_guesses
from ..inference.tails import log_of
from .objects import Objects

_FEWEST_WHOLE = 20
_FEWEST_IN_TAIL = 50
_DIRECTIONS = 12
_BINS = 20
#: Times the root of n, about 3 in 100 right laws are further off once they are fitted.
_KOLMOGOROV = 1.1
#: More lengths than this are fitted in narrow classes.
_MOST_EXACT = 2000


@dataclass(frozen=True, eq=False)
class Ranking:
    """Laws fitted to the visible lengths of `cut_off` and more: by AIC, the degenerate last."""

    cut_off: float
    count: int
    fits: tuple[Fit, ...]
    #: The largest gap between the seen shares of longer pieces and those that the first predicts.
    misfit: float

    @property
    def best(self) -> Fit | None:
        """The law to quote; None if the lengths fix none that comes near them."""
        return best_of(self.fits)

    @property
    def is_credible(self) -> bool:
        """Whether the first law is as close as chance allows, or too close for it to matter."""
        return self.misfit <= max(_KOLMOGOROV / float(np.sqrt(self.count)), 0.02)

    def of(self, name: str) -> Fit:
        return next(fit for fit in self.fits if fit.law.name == name)


@dataclass(frozen=True, eq=False)
class Lengths:
    objects: Objects
    #: Logarithmic classes, the whole objects in each, and their corrected number per area.
    edges: Floats
    counts: Ints
    density: Floats
    #: Each visible length, and Kaplan and Meier's share of longer objects with its 95 % limits.
    survival: Floats
    whole_range: Ranking | None
    #: Above the cut-off at which a power law fits best.
    tail: Ranking | None


class _Visible:
    """The pieces that a window shows of segments at random positions (after Laslett 1982).

    A piece with two tips is as likely as the density at its length, one with one tip as the
    survival, and one with none as the survival's integral. Long objects hit the window more often,
    which the expected number of pieces allows for.
    """

    def __init__(self, objects: Objects, cut_off: float) -> None:
        seen = objects.length >= cut_off
        self.cut_off, self.length = cut_off, objects.length[seen]
        cut_ends = objects.censored_end[seen].sum(axis=1)
        self._pieces = [_classes(self.length[cut_ends == ends]) for ends in range(3)]
        self.whole = self.length[cut_ends == 0]
        azimuth = np.nan_to_num(objects.azimuth[seen])
        sector = np.round(azimuth * _DIRECTIONS / 180).astype(np.intp)
        self._counts = np.bincount(sector)[np.unique(sector)]
        middles = [round(np.median(azimuth[sector == k])) % 180 for k in np.unique(sector)]
        self._erosions = [objects.network.window.erosion(middle) for middle in middles]
        self._room_at_cut_off = self._log_room(np.array([cut_off]))
        # A law is asked about the cut-off along with the pieces, as each call is costly.
        self._with_cut_off = [np.append(values, cut_off) for values, _ in self._pieces[1:]]

    def _log_room(self, x: Floats) -> Floats:
        """Return the logarithms of the area and the width that hold x, by direction (rows)."""
        return log_of(np.array([[one.area(x), one.width(x)] for one in self._erosions]))

    @staticmethod
    def _log_expected(room: Floats, log_survival: Floats, log_excess: Floats) -> Floats:
        """Return the log of the pieces at least so long, per unit intensity, by direction."""
        return np.logaddexp(room[:, 0] + log_survival, room[:, 1] + log_excess)

    def log_likelihood(self, law: Law) -> float:
        (whole, a), (_, b), (_, c) = self._pieces
        one_tip, no_tip = self._with_cut_off
        survival, excess = law.log_survival(one_tip), law.log_excess(no_tip)
        total = a @ law.log_density(whole) + b @ survival[:-1] + c @ excess[:-1]
        expected = self._log_expected(self._room_at_cut_off, survival[-1], excess[-1])
        return float(total - self._counts @ expected[:, 0])

    def distance(self, law: Law) -> float:
        """Return the largest gap between the seen and the predicted shares of longer pieces."""
        share = np.linspace(0.01, 0.99, 50)
        x = np.append(self.cut_off, np.quantile(self.length, share))
        expected = self._log_expected(self._log_room(x), law.log_survival(x), law.log_excess(x))
        predicted = self._counts @ np.exp(expected[:, 1:] - expected[:, :1]) / len(self.length)
        return float(np.abs(predicted - (1 - share)).max())


def _classes(values: Floats) -> tuple[Floats, Floats]:
    if len(values) <= _MOST_EXACT:
        return values, np.ones(len(values))
    logs = np.log(values)
    index = ((logs - logs.min()) * (_MOST_EXACT / (np.ptp(logs) or 1))).astype(np.intp)
    counts = np.bincount(index)
    return np.bincount(index, values)[counts > 0] / counts[counts > 0], counts[counts > 0] * 1.0


def length_statistics(
    objects: Objects,
    *,
    shortest: float = 0.0,
    cut_off: float | None = None,
    longest: float | None = None,
    with_tail: bool = True,
    progress: Progress = silent,
) -> Lengths:
    """Estimate the true lengths of traces or branches.

    Fits ignore what is shorter than `shortest`, the mapping's resolution. The power law's tail runs
    from `cut_off` (by default, where it fits best) to `longest` (by default, ten window diameters).
    """
    if not len(objects):
        raise TooFewPointsError("Too few lengths: there are none.")
    window, length, whole = objects.network.window, objects.length, ~objects.censored
    longest = 10 * max(window.diameter, length.max()) if longest is None else longest
    if longest <= length.max() or shortest < 0 or (cut_off is not None and cut_off <= 0):
        raise FracPatternError(
            f"The power law's limits must lie above zero, and the upper one above {length.max():g}."
        )
    if max(shortest, cut_off or 0) >= length.max():
        raise TooFewPointsError(
            "Too few lengths: none is above the shortest length or the cut-off."
        )
    edges = np.geomspace(
        max(length.min(), length.max() / 1e5) / 1.001, length.max() * 1.001, _BINS + 1
    )
    binned = np.maximum(length[whole], edges[0])
    # One object that only just fits would otherwise outweigh all the rest.
    weight = 1 / np.maximum(window.fitting_area(objects.chord[whole]), 0.01 * window.area)
    whole_range = _ranking(_Visible(objects, shortest), longest, stage(progress, 0, 0.45))
    if cut_off is None and with_tail and whole_range:
        cut_off = _best_cut_off(objects, shortest, longest, stage(progress, 0.45, 0.9))
    share = stage(progress, 0.9, 1)
    return Lengths(
        objects=objects,
        edges=edges,
        counts=np.histogram(binned, edges)[0],
        density=np.histogram(binned, edges, weights=weight)[0].astype(float),
        survival=_kaplan_meier(length, whole),
        whole_range=whole_range,
        tail=_ranking(_Visible(objects, cut_off), longest, share) if cut_off else None,
    )


def _ranking(visible: _Visible, longest: float, progress: Progress) -> Ranking | None:
    whole = visible.whole
    if len(whole) < _FEWEST_WHOLE or np.ptp(whole) <= 1e-6 * whole.max():
        return None
    fits = []
    guesses = [*first_guesses(whole), PowerLaw(2.0, visible.cut_off or whole.min(), longest)]
    for done, guess in enumerate(guesses):
        progress(done / len(guesses))
        fits.append(fit_law(guess, visible.log_likelihood, visible.length))
    order = ranked(fits)
    return Ranking(visible.cut_off, len(visible.length), order, visible.distance(order[0].law))


def _best_cut_off(
    objects: Objects, shortest: float, longest: float, progress: Progress
) -> float | None:
    """Choose the cut-off as Clauset et al. do: where the fitted power law comes closest."""
    whole = np.sort(objects.length[~objects.censored & (objects.length >= shortest)])
    if len(whole) < _FEWEST_IN_TAIL:
        return None
    distances = {}
    for left in np.geomspace(len(whole), _FEWEST_IN_TAIL, 14).round().astype(int):
        progress(1 - left / len(whole))
        cut_off = float(whole[-left])
        visible, guess = _Visible(objects, cut_off), PowerLaw(2.0, cut_off, longest)
        logs, _ = maximise(partial(_likelihood_at, visible, guess), np.log([2.0]))
        distances[cut_off] = visible.distance(guess.varied(logs))
    return min(distances, key=distances.__getitem__)


def _likelihood_at(visible: _Visible, guess: Law, logs: Floats) -> float:
    return visible.log_likelihood(guess.varied(logs))


def _kaplan_meier(length: Floats, whole: np.ndarray) -> Floats:
    order = np.argsort(length)
    starts = np.flatnonzero(run_starts(length[order]))
    ended, at_risk = np.add.reduceat(whole[order].astype(float), starts), len(length) - starts
    share = np.cumprod(1 - ended / at_risk)
    error = 1.96 * np.sqrt(np.cumsum(ended / (at_risk * np.maximum(at_risk - ended, 1))))
    limits = share * np.exp(-error), np.minimum(share * np.exp(error), 1)
    return np.column_stack([length[order][starts], share, *limits])
