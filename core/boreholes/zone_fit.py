"""Fit the model with zones. The BIC picks how many kinds there are, and the law within each."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.ndimage import uniform_filter1d

from ..base.progress import Progress
from ..inference.fitting import AT_A_LIMIT, FALL, NOT_IDENTIFIED, is_fixed
from .count_log import CountLog
from .count_models import GammaRenewal, MixedPoisson
from .hidden_chain import Chain
from .lognormal_renewal import LognormalRenewal
from .zone_likelihood import shares_of_kinds
from .zone_model import MOST_KINDS, Zoned
from .zone_search import SHAPES, Trial, ZoneSearch

_FIRST_SHAPES = ((GammaRenewal, 1.3), (GammaRenewal, 3), (MixedPoisson, 20), (MixedPoisson, 3))
#: A kind that gains less log-likelihood than this from a first shape is not given its own law.
_PROMISING = 0.5


class ZoneFit(NamedTuple):
    model: Zoned
    bic: float
    flaw: str


def fit_zones(log: CountLog, bic_to_beat: float, progress: Progress) -> ZoneFit:
    """Fit zones. They are degenerate unless they beat the BIC of rock that is alike throughout."""
    found: list[Trial] = []
    search = ZoneSearch(log, lambda: progress(len(found) / (MOST_KINDS + 1)))
    bic = search.bic
    for size in range(2, MOST_KINDS + 1):
        plain = min(map(search.climb, _starts(log, size)), key=bic)
        # If the fractures decide where intervals end, contacts lie between them, and only Poisson's
        # likelihood still holds.
        if not log.follows_the_fracturing:
            plain = min(plain, search.climb(replace(plain, straddles=True)), key=bic)
            plain = min([plain, *_with_laws(search, plain)], key=bic)
        found.append(plain)
        if bic(found[-1]) >= min([bic_to_beat, *map(bic, found[:-1])]):
            break
    best = min(found, key=bic)
    if any(best.families) and bic(best) < bic_to_beat:
        # The laws may have changed which way of taking the contacts is the likelier.
        other = search.climb(replace(best, straddles=not best.straddles))
        found += [other] * (not _is_wild(other).any())
        best = min(found, key=bic)
    if best.is_regular.any() and bic(best) < bic_to_beat:
        shape = np.exp(best.logs[1, best.is_regular.argmax()])
        sigma = np.sqrt(np.log1p(1 / shape))
        other = search.climb(best.with_law(best.is_regular, LognormalRenewal, sigma))
        found += [other] * (not _is_wild(other).any())
    for trial in sorted(found, key=bic):
        if bic(trial) < bic_to_beat and not (fit := _finished(search, trial)).flaw:
            return fit
    return _finished(search, best)._replace(flaw=NOT_IDENTIFIED)


def _starts(log: CountLog, size: int) -> list[Trial]:
    """Start from long zones that share the core evenly, and from short extreme ones."""
    frequency, interval = (log.middle + 0.25) / log.length, np.median(log.length)
    smooth = np.sort(uniform_filter1d(frequency, 5))
    even, usual = (
        np.array([part.mean() for part in np.array_split(smooth, parts)])
        * np.geomspace(0.8, 1.2, parts)
        for parts in (size, size - 1)
    )
    guesses = [
        (even, [8] * size),
        (np.append(usual, frequency.max()), [15] * (size - 1) + [1]),
        (np.append(frequency.min() / 2, usual), [2] + [15] * (size - 1)),
    ]
    return [
        Trial(
            (None,) * size,
            np.log([rates, np.ones(size), interval * np.array(lengths)]),
            np.zeros(size * (size - 1) // 2),
        )
        for rates, lengths in guesses
    ]


def _with_laws(search: ZoneSearch, plain: Trial) -> Iterator[Trial]:
    """Try regular spacings in every kind, and then the law that each kind seems to ask for."""
    likelihood = search.likelihood
    rates, states = np.exp(plain.logs[0]).tolist(), likelihood.hidden(plain.model).parts
    gains = np.array(
        [likelihood.gains([law(r, shape) for r in rates], states) for law, shape in _FIRST_SHAPES]
    )
    if gains[0].sum() > 0:
        trial = search.climb(plain.with_law(np.ones(len(rates), bool), *_FIRST_SHAPES[0]))
        yield from [trial] * (not _is_wild(trial).any())
    trial, choice = plain, np.where(gains.max(axis=0) > _PROMISING, gains.argmax(axis=0), -1)
    for number, first in enumerate(_FIRST_SHAPES):
        trial = trial.with_law(choice == number, *first)
    # Take the weakest laws back, one at a time.
    while any(trial.families):
        trial = search.climb(trial)
        yield from [trial] * (not _is_wild(trial).any())
        gain = likelihood.gains(trial.model.laws, likelihood.hidden(trial.model).parts)
        gain[[not family for family in trial.families]] = np.inf
        gain[_is_wild(trial)] = -np.inf
        if gain.min() > 3 * np.log(len(search.log)):
            break
        trial = trial.with_law(np.arange(len(rates)) == gain.argmin(), None)


def _is_wild(trial: Trial) -> np.ndarray:
    """Say which shapes ran to the limit that is furthest from Poisson's law."""
    limits = np.log([SHAPES[family][1] if family else np.inf for family in trial.families])
    return np.abs(trial.logs[1, trial.shape_from] - limits) < 0.01


def _finished(search: ZoneSearch, trial: Trial) -> ZoneFit:
    """Put the kinds in order, and find what the counts leave open."""
    log, order, bic = search.log, np.argsort(trial.logs[0]), search.bic(trial)
    fixed, top = is_fixed(search.errors(trial)), order[-1]
    _, parts, pairs = search.likelihood.hidden(trial.model)
    states = shares_of_kinds(trial.model, parts, log)
    counted, whole = states[top] @ np.isfinite(log.most), states[top].sum()
    is_bound = bool(counted < whole / 2 and (counted < 0.5 or not fixed[0, top]))
    if is_bound:
        trial = _least_dense(search, trial.with_law(np.arange(len(order)) == top, None), top)
        fixed[0, top] = False
    # The lowest rate may be next to nothing.
    flaw = AT_A_LIMIT * (not fixed[0, order[1 : len(order) - is_bound]].all())
    contacts, laws = trial.model.chain.contacts, trial.model.laws
    core, zones = np.maximum(states @ log.length, 1e-9 * log.length.min()), contacts.sum(axis=1)
    if log.follows_the_fracturing:
        # The logger saw the contacts, so they are counted where the intervals meet.
        changes = pairs[..., np.isfinite(log.steps(0.5))].sum(axis=2)
        contacts = ((changes + changes.T) / 2 + 1e-3) * (1 - np.eye(len(order)))
        zones = contacts.sum(axis=1)
        fixed[2] = is_fixed(zones**-0.5)
    else:
        zones *= core.sum() / (zones @ trial.model.chain.mean_lengths)
    # Each kind keeps the share of the core that it was seen to have, and the log its mean rate.
    chain = Chain((core / zones)[order], contacts[np.ix_(order, order)])
    ranked = tuple(laws[k] for k in order)
    model = Zoned(ranked, chain, trial.straddles, fixed[:, order], is_bound, log.metre)
    return ZoneFit(model, bic, flaw)


def _least_dense(search: ZoneSearch, trial: Trial, kind: int) -> Trial:
    """Lower a rate that has only bounds, such as >20, to the least that they allow."""

    def value(one: Trial) -> float:
        return search.likelihood.hidden(one.model).log_likelihood

    least, ways = value(trial) - FALL, {trial.straddles, False}
    for step in 0.5 ** np.arange(7):
        for _ in range(20):
            lower = max((replace(trial.moved(kind, -step), straddles=w) for w in ways), key=value)
            if value(lower) < least:
                break
            trial = lower
    return trial
