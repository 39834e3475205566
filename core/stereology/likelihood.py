"""The likelihood of observations that several Poisson processes made together, and its errors."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import stdtrit

from ..base.arrays import Floats, Ints, sums
from ..base.progress import Progress

_STEP, _WIDE_STEP = 1e-6, 0.01
#: A logarithm that stands for nothing at all, and still allows arithmetic.
NEVER = -1e6


class Part(ABC):
    """One of the processes. Its last parameter is the logarithm of its intensity."""

    start: Floats
    #: Of each parameter but the last.
    bounds: Sequence[tuple[float, float]] = ()

    @abstractmethod
    def rates(self, shape: Floats) -> tuple[Floats, Floats]:
        """Return, at an intensity of 1, each row's log rate and each block's expected weight."""

    def at(self, values: Floats) -> tuple[Floats, Floats]:
        logs, expected = self.rates(values[:-1])
        return logs + values[-1], expected * np.exp(values[-1])

    def slopes(self, values: Floats, step: float) -> tuple[Floats, Floats, Floats, Floats]:
        """Return `at`, followed by its derivatives with a row for each parameter."""
        logs, expected = self.at(values)
        by_logs, by_expected = [], []
        for move in step * np.eye(len(values))[:-1]:
            after = self.at(values + move)
            before = (logs, expected) if step == _STEP else self.at(values - move)
            span = step if step == _STEP else 2 * step
            by_logs.append((after[0] - before[0]) / span)
            by_expected.append((after[1] - before[1]) / span)
        ones = np.ones(len(logs))
        return logs, expected, np.array([*by_logs, ones]), np.array([*by_expected, expected])


@dataclass(frozen=True, eq=False)
class Peak:
    values: list[Floats]
    log_likelihood: float
    #: For each part, its share of each row.
    shares: Floats


@dataclass(frozen=True, eq=False)
class Errors:
    """Two covariances of one part's parameters, scaled so that each gives intervals with 1.96.

    One takes the rows for independent, and one only the blocks. Intervals use the wider.
    """

    covariances: Floats

    def margin(self, gradient: Floats) -> float:
        return float(1.96 * np.sqrt(np.maximum(self.covariances @ gradient @ gradient, 0).max()))


@dataclass(frozen=True, eq=False)
class Likelihood:
    weight: Floats
    block: Ints

    def peak(
        self,
        parts: Sequence[Part],
        progress: Progress,
        start: Sequence[Floats] | None = None,
        only: int | None = None,
    ) -> Peak:
        """Climb to the nearest maximum, moving all the parts or `only` one."""
        values = [one.start for one in parts] if start is None else list(start)
        rates = [one.at(own) for one, own in zip(parts, values)]
        free = list(range(len(parts))) if only is None else [only]
        cuts = np.cumsum([len(values[k]) for k in free])[:-1]
        counts = self._sum(rates)[1] @ self.weight
        # In these units every parameter is about equally stiff.
        unit = np.concatenate([np.full(len(values[k]), np.sqrt(counts[k] + 4)) for k in free])

        def cost(scaled: Floats) -> tuple[float, Floats]:
            progress(0.5)
            slopes = {}
            for k, own in zip(free, np.split(scaled / unit, cuts)):
                values[k], slopes[k] = own, parts[k].slopes(own, _STEP)
                rates[k] = slopes[k][:2]
            total, shares = self._sum(rates)
            gradient = [
                slopes[k][2] @ (shares[k] * self.weight) - slopes[k][3].sum(axis=1) for k in free
            ]
            return -total, -np.concatenate(gradient) / unit

        bounds = [pair for k in free for pair in (*parts[k].bounds, _about(values[k][-1]))]
        found = minimize(
            cost,
            np.concatenate([values[k] for k in free]) * unit,
            jac=True,
            method="L-BFGS-B",
            bounds=np.array(bounds) * unit[:, None],
            options={"maxiter": 120, "maxfun": 200, "ftol": 1e-10, "gtol": 2e-3, "maxcor": 25},
        )
        cost(found.x)
        return Peak(values, *self._sum(rates))

    def at_start(self, parts: Sequence[Part]) -> float:
        return self._sum([one.at(one.start) for one in parts])[0]

    def _sum(self, rates: Sequence[tuple[Floats, Floats]]) -> tuple[float, Floats]:
        logs = np.array([one[0] for one in rates])
        top = logs.max(axis=0)
        parts = np.exp(logs - top)
        total = parts.sum(axis=0)
        expected = sum(one[1].sum() for one in rates)
        return float(self.weight @ (top + np.log(total)) - expected), parts / total

    def errors(self, parts: Sequence[Part], peak: Peak, blocks: float) -> list[Errors]:
        """Return sandwich errors. `blocks` is how many equal blocks the data are worth.

        A parameter at one of its bounds counts as fixed.
        """
        slopes = [one.slopes(own, _WIDE_STEP) for one, own in zip(parts, peak.values)]

        def scores(slopes: Sequence[tuple[Floats, ...]]) -> tuple[Floats, Floats]:
            shares = self._sum([(one[0], one[1]) for one in slopes])[1] * self.weight
            by_row = np.vstack([one[2] * share for one, share in zip(slopes, shares)])
            return by_row, np.vstack([one[3] for one in slopes])

        by_row, expected = scores(slopes)
        by_block = np.array([sums(self.block, one, expected.shape[1]) for one in by_row]) - expected
        curvature, is_free = [], []
        for k, (part, own) in enumerate(zip(parts, peak.values)):
            for move, value, (low, high) in zip(
                _WIDE_STEP * np.eye(len(own)), own, [*part.bounds, _about(own[-1])]
            ):
                is_free.append(low + 1e-4 < value < high - 1e-4)
                ends = [
                    scores([*slopes[:k], part.slopes(own + side, _WIDE_STEP), *slopes[k + 1 :]])
                    for side in (-move, move)
                ]
                before, after = (rows.sum(axis=1) - others.sum(axis=1) for rows, others in ends)
                curvature.append((before - after) / (2 * _WIDE_STEP))
        free, inverse = np.ix_(is_free, is_free), np.zeros((len(is_free), len(is_free)))
        stiffness, axes = np.linalg.eigh((np.array(curvature) + np.transpose(curvature))[free] / 2)
        inverse[free] = axes / np.maximum(np.abs(stiffness), 1e-6) @ axes.T
        blocks = max(blocks, 3.0)
        widening = (stdtrit(blocks - 1, 0.975) / 1.96) ** 2 * blocks / (blocks - 1)
        both = [inverse @ one @ one.T @ inverse for one in (by_row, by_block * np.sqrt(widening))]
        ends_at = np.cumsum([0, *map(len, peak.values)])
        return [Errors(np.array(both)[:, a:b, a:b]) for a, b in zip(ends_at, ends_at[1:])]


def _about(log_intensity: float) -> tuple[float, float]:
    return log_intensity - 25, log_intensity + 25
