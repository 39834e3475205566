"""The model with zones: kinds of rock, each with its own rate, take turns along the hole."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import logsumexp

from ..base.arrays import Bools, Floats
from ..inference.tails import UNDERFLOW
from .contacts import Contact, Straddling
from .count_log import CountLog
from .count_models import GammaRenewal, MixedPoisson, Poisson, StationaryModel
from .hidden_chain import Chain

#: From this many fractures per metre, the mean piece is too short to count towards RQD.
CRUSHED = 10.0
MOST_KINDS = 4
#: The names of the kinds under the densest one: below that rate, by their number, and above it.
_SOUND = ((), ("intact",), ("intact", "moderate"), ("intact", "sparse", "moderate"))
_BROKEN = ["broken", "very broken", "shattered"]


@dataclass(frozen=True, eq=False)
class Zoned(StationaryModel):
    """A hidden Markov model along each hole."""

    #: The fractures within each kind of zone, from the lowest rate to the highest.
    laws: tuple[StationaryModel, ...]
    chain: Chain
    #: Whether contacts fall within intervals. If not, an interval is all of its middle's kind.
    straddles: bool = False
    #: Whether the counts fix each kind's (columns) rate, shape and mean length; None if all are.
    fixed: Bools | None = None
    #: Whether the highest rate is only the least that bounds such as >20 allow.
    is_bound: bool = False
    #: The length of a metre in the log's unit. It only affects the names of the kinds.
    metre: float = 1.0
    name = "zones"

    @property
    def rates(self) -> Floats:
        return np.array([law.rate for law in self.laws])

    @property
    def rate(self) -> float:  # type: ignore[override]
        return float(self.chain.shares @ self.rates)

    @property
    def parts(self) -> list[StationaryModel | Contact]:
        """What an interval may hold: one kind, or else a contact between two."""
        rates = [law.rate for law in self.laws] * self.straddles
        pairs = [(one, other) for k, one in enumerate(rates) for other in rates[:k]]
        return [*self.laws, *(Contact(*sorted(pair)) for pair in pairs)]

    def steps(self, log: CountLog) -> Floats:
        return log.steps(1.0 if self.straddles else 0.5)

    @property
    def kinds(self) -> list[str]:
        *lower, is_crushed = (self.rates * self.metre >= CRUSHED).tolist()
        densest = "crushed" if is_crushed else "dense"
        return [*_SOUND[lower.count(False)], *_BROKEN[: lower.count(True)], densest]

    @property
    def estimates(self) -> Floats:
        """Rows of each kind's rate, shape and mean length; NaN where they may not be quoted."""
        shapes = [[*law.parameters.values(), np.nan][1] for law in self.laws]
        values = np.array([self.rates, shapes, self.chain.mean_lengths])
        return values if self.fixed is None else np.where(self.fixed, values, np.nan)

    @property
    def parameters(self) -> dict[str, float]:
        values, shared = {}, {}
        for kind, law, (rate, shape, length) in zip(self.kinds, self.laws, self.estimates.T):
            values.update({f"{kind} rate": rate, f"{kind} length": length})
            if isinstance(law, MixedPoisson):
                values[f"{kind} shape"] = shape
            elif not isinstance(law, Poisson):
                shared["regularity" if isinstance(law, GammaRenewal) else "sigma"] = shape
        if self.is_bound:
            shared[f"{self.kinds[-1]} rate at least"] = self.rates[-1]
        return {name: float(x) for name, x in {**values, **shared}.items() if np.isfinite(x)}

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        """Spacings, and their cumulative hazard.

        A spacing may run on into other zones. With Poisson laws this is the exact phase-type law
        of a Markov-modulated Poisson process. Other laws bring their own mean hazard.
        """
        longest = 30 * max(1 / self.rates[0], self.chain.mean_lengths.max())
        x = np.geomspace(1e-6 / self.rates[-1], longest, 2000)
        hazards = np.array([_hazard(law, x) for law in self.laws]).T
        exponent = self.chain.symmetric_generator * x[:, None, None]
        decay, modes = np.linalg.eigh(exponent - hazards[:, None] * np.eye(len(self.laws)))
        root = np.sqrt(self.chain.shares)
        weights = (root * self.rates / self.rate) @ modes * (root @ modes)
        survival = (weights * np.exp(decay)).sum(axis=1).clip(UNDERFLOW, 1)
        return np.append(0, x), np.maximum.accumulate(np.append(0, -np.log(survival)))

    def cdf(self, spacing: Floats) -> Floats:
        return -np.expm1(-np.interp(spacing, *self._table))

    def quantile(self, share: Floats) -> Floats:
        return np.interp(-np.log1p(-share), *self._table[::-1])

    def log_tails(self, count: Floats, length: Floats) -> tuple[Floats, Floats]:
        tails = np.array([law.log_tails(count, length) for law in self.laws])
        fewer, rest = logsumexp(tails + np.log(self.chain.shares)[:, None, None], axis=0)
        return fewer, rest

    def log_chance(self, least: Floats, most: Floats, length: Floats) -> Floats:
        chances = np.array([law.log_chance(least, most, length) for law in self.laws])
        return logsumexp(chances + np.log(self.chain.shares)[:, None], axis=0)

    def simulate(self, log: CountLog, rng: np.random.Generator) -> Floats:
        part, counts = self.chain.draw(self.steps(log), rng), np.zeros(len(log))
        if self.straddles:
            within = Straddling(self.chain, log.length).draw(np.roll(part, 1), part, rng)
            part = np.where(log.opens_run, part, within)
        for number, law in enumerate(self.parts):
            if (here := part == number).any():
                counts[here] = law.counts_in(log.length[here], rng)
        return counts


def _hazard(law: StationaryModel, x: Floats) -> Floats:
    """Return the cumulative hazard, carried on in a straight line where the CDF rounds to 1."""
    known = np.minimum(x, law.quantile(np.array([1 - 1e-9]))[0])
    return -np.log1p(-law.cdf(known)) * x / known
