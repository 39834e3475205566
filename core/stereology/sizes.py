"""Fit the laws of the sets' diameters to the traces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..base.arrays import Floats, sums
from ..base.progress import Progress
from ..inference.laws import Law
from .likelihood import NEVER, Errors, Likelihood
from .orientation_parts import SetPart
from .pooled import Pooled
from .sampling import log_p21_shares
from .set_search import SetSearch
from .size_parts import Family, Origin, SizePart, Visible

#: A law needs so many traces, and as many tips.
FEWEST_TRACES = 15
#: Sets whose shares of the traces are more alike than this get one law.
_ALIKE = 0.7
#: In AIC: another law must beat the first by so much, and one within so much widens the interval.
_BETTER, _PLAUSIBLE = 2.0, 4.0
#: The largest ratio of an interval's ends that still says something.
_WIDEST = 30.0
#: Lengths are taken in classes, which tell a mean no better than this.
_CLASS_ERROR = 0.02


@dataclass(frozen=True, eq=False)
class SizeFit:
    #: None if the traces do not tell the sizes.
    law: Law | None
    #: The 95 % interval of the mean diameter, over all laws that fit nearly as well.
    interval: tuple[float, float] = (np.nan, np.nan)
    #: The places of the sets that share this law.
    sets: tuple[int, ...] = ()
    #: Whether the set has too few traces, and so takes the law of all traces together.
    is_borrowed: bool = False
    #: For each law that was tried: its mean, and how far its AIC is above the lowest.
    tried: tuple[tuple[Law, float], ...] = ()
    #: For each map, the share of the traces' length that was mapped; empty if all was.
    mapped_shares: tuple[float, ...] = ()


def fit_sizes(search: SetSearch, families: Sequence[Family], progress: Progress) -> list[SizeFit]:
    """Return a fit for each set. A trace counts for each set as far as its direction says."""
    data = search.data
    if not data.outcrops:
        return [SizeFit(None)] * len(search.parts)
    fitter = _Fitter(search, families, progress)
    groups = _groups(fitter.shares)
    large = [one for one in groups if fitter.shares[one].sum() >= FEWEST_TRACES]
    fits = {k: fit for fit in fitter.fitted(large) for k in fit.sets}
    if len(fits) < len(search.parts):
        everything = list(range(len(search.parts)))
        is_enough = fitter.shares.sum() >= FEWEST_TRACES
        pooled = fitter.fitted([everything])[0] if is_enough else SizeFit(None)
        stand_in = replace(pooled, interval=(np.nan, np.nan), is_borrowed=pooled.law is not None)
        fits = {k: fits.get(k, replace(stand_in, sets=(k,), tried=())) for k in everything}
    return [fits[k] for k in range(len(search.parts))]


def _groups(shares: Floats) -> list[list[int]]:
    """Join the sets whose traces run the same way, such as a conjugate pair on a level map."""
    groups = [[k] for k in range(len(shares))]
    while len(groups) > 1:
        own = np.array([shares[one].sum(axis=0) for one in groups])
        own /= np.maximum(np.linalg.norm(own, axis=1, keepdims=True), 1e-100)
        likeness = np.triu(own @ own.T, 1)
        first, second = np.unravel_index(likeness.argmax(), likeness.shape)
        if likeness[first, second] < _ALIKE:
            break
        groups[first] += groups.pop(second)
    return groups


class _Fitter:
    def __init__(self, search: SetSearch, families: Sequence[Family], progress: Progress) -> None:
        self._data, self._families, self._progress = search.data, families, progress
        self._sets = list(zip(search.parts, search.peak.values))
        self._visible, self._rows = (
            Visible(search.data.outcrops),
            slice(search.data.picks.stop, None),
        )
        self._of_all = search.peak.shares[:, self._rows]
        self.shares = self._of_all * self._visible.is_used
        self._block = np.unique(search.data.likelihood.block[self._rows], return_inverse=True)[1]

    def _part(self, group: list[int], family: Family) -> SizePart:
        share = self.shares[group].sum(axis=0)
        origin = _origin(self._data, self._visible, [self._sets[k] for k in group])
        blocks = sums(self._block, share, 0) / share.sum()
        return SizePart(self._visible, family, origin, share, blocks)

    def fitted(self, groups: list[list[int]]) -> list[SizeFit]:
        if not groups:
            return []
        weight = self.shares[[k for one in groups for k in one]].sum(axis=0)
        likelihood, counts = Likelihood(weight, self._block), sums(self._block, weight, 0)
        worth = counts.sum() ** 2 / (counts @ counts)
        parts = [self._part(one, self._families[0]) for one in groups]
        peak, rivals = likelihood.peak(parts, self._progress), []
        for k, group in enumerate(groups):
            trials = [(parts, peak)]
            for family in self._families[1:]:
                other = [*parts[:k], self._part(group, family), *parts[k + 1 :]]
                start = [*peak.values[:k], other[k].start, *peak.values[k + 1 :]]
                trials.append((other, likelihood.peak(other, self._progress, start, only=k)))
            aic = np.array([2 * len(one.values[k]) - 2 * one.log_likelihood for _, one in trials])
            rivals.append(list(zip(trials, aic - aic.min())))
            parts, peak = trials[int(aic.argmin()) if aic[0] - aic.min() > _BETTER else 0]
        peak = likelihood.peak(parts, self._progress, peak.values)
        errors, fits = likelihood.errors(parts, peak, worth), []
        for k, group in enumerate(groups):
            limits = [_limits(parts[k], peak.values[k], errors[k])]
            is_told = limits[0][1] <= _WIDEST * limits[0][0]
            is_told &= peak.shares[k] * weight @ (2 - self._visible.cut_ends) >= FEWEST_TRACES
            for (other, top), excess in rivals[k]:
                self._progress(0.5)
                if excess < _PLAUSIBLE and other[k].family is not parts[k].family:
                    own = likelihood.errors(other, top, worth)[k]
                    limits.append(_limits(other[k], top.values[k], own))
            bounded = np.array([one for one in limits if one[1] <= _WIDEST * one[0]] or limits)
            tried = tuple((one[k].law(top.values[k][:-1]), gap) for (one, top), gap in rivals[k])
            fits.append(
                SizeFit(
                    parts[k].law(peak.values[k][:-1]),
                    (float(bounded[:, 0].min()), float(bounded[:, 1].max())),
                    tuple(group),
                    tried=tried,
                    mapped_shares=self._mapped_shares(parts[k], peak.values[k], group),
                )
                if is_told
                else SizeFit(None, sets=tuple(group))
            )
        return fits

    def _mapped_shares(self, part: SizePart, values: Floats, group: list[int]) -> tuple[float, ...]:
        due = self._visible.long_shares(part.law(values[:-1]), part.origin.exposure)
        length, found = self._of_all[group].sum(axis=0) * self._visible.length, []
        for rows, outcrop, share in zip(self._data.traces, self._data.outcrops, due):
            own = slice(rows.start - self._rows.start, rows.stop - self._rows.start)
            long = length[own] @ self._visible.is_used[own]
            is_cut_off = outcrop.shortest and long
            found.append(np.clip(share * length[own].sum() / long, 0.1, 1) if is_cut_off else 1.0)
        return tuple(found)


def _origin(data: Pooled, visible: Visible, sets: list[tuple[SetPart, Floats]]) -> Origin:
    directions = [
        np.sum(
            [np.exp(log_p21_shares(one.axes, *part.law(own[:-1])) + own[-1]) for part, own in sets],
            axis=0,
        )
        for one in data.outcrops
    ]
    total = np.sum(directions)
    logs = np.logaddexp.reduce([part.at(own)[0][data.picks.stop :] for part, own in sets], axis=0)
    exposure = visible.exposure([one / total for one in directions])
    return Origin(np.maximum(logs - np.log(total), NEVER), exposure)


def _limits(part: SizePart, values: Floats, errors: Errors) -> tuple[float, float]:
    def log_mean(moved: Floats) -> float:
        return float(np.log(part.law(moved[:-1]).average))

    steps = 1e-4 * np.eye(len(values))
    gradient = np.array([log_mean(values + one) - log_mean(values - one) for one in steps]) / 2e-4
    margin = min(np.hypot(errors.margin(gradient), _CLASS_ERROR), 50.0)
    return float(np.exp(log_mean(values) - margin)), float(np.exp(log_mean(values) + margin))
