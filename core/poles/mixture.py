"""A mixture of Fisher laws and a uniform background, as holes would see it.

A hole along t meets poles n in proportion to |n.t|. Where its direction is known, the likelihood
says so, and needs no weights: the blind zone then neither splits a set nor makes one.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize

from ..base.arrays import Floats
from ..base.progress import Progress
from .axes import main_directions, spread_axes, unit_vectors
from .fisher import mean_cosines

#: The upper limit keeps a law from shrinking onto readings that were rounded to the same value.
KAPPAS = (1.0, 300.0)
_TRIAL_KAPPAS = (12.0, 40.0, 150.0)
_TRIAL_SHARES = np.array([0.03, 0.1, 0.3, 0.7])
_TRIAL_POLES = spread_axes(300)


def fisher_density(axes: Floats, poles: Floats, kappa: Floats) -> Floats:
    """Return a column for each law, in multiples of the uniform density."""
    near = np.abs(axes @ poles.T) * kappa
    return (np.exp(near - kappa) + np.exp(-near - kappa)) * (kappa / -np.expm1(-2 * kappa))


@dataclass(frozen=True, eq=False)
class Mixture:
    poles: Floats
    kappa: Floats
    #: Of the fractures in the rock: that of each law, and last that of the background.
    share: Floats
    log_likelihood: float = 0.0

    def densities(self, axes: Floats) -> Floats:
        """Return what each law, and last the background, adds to the density at each axis."""
        laws = fisher_density(axes, self.poles, self.kappa)
        return np.column_stack([laws, np.ones(len(axes))]) * self.share


UNIFORM = Mixture(np.empty((0, 3)), np.empty(0), np.ones(1))


class PoleSample:
    """Poles, with either weights or the direction of the hole at each."""

    def __init__(self, axes: Floats, weights: Floats, directions: Floats | None) -> None:
        self.axes = axes
        self.lines = None if directions is None else main_directions(directions)
        # Scaled so that they add up to what the sample is worth.
        scaled = weights / weights.max()
        self.weights = scaled * scaled.sum() / (scaled @ scaled)
        if directions is not None:
            self.weights = np.ones(len(axes))
        self.size = float(self.weights.sum())

    def seen(self, poles: Floats, kappa: Floats) -> Floats:
        """Return how often each hole meets each law, relative to uniform poles."""
        if self.lines is None:
            return np.ones((len(kappa), 1))
        return 2 * mean_cosines(kappa, poles @ self.lines[0].T)[0]

    def cost(self, values: Floats) -> tuple[float, Floats]:
        """Return the mean negative log-likelihood and its gradient."""
        vectors, kappa, odds = _unpacked(values)
        length = np.linalg.norm(vectors, axis=1, keepdims=True)
        poles, weights = vectors / length, self.weights / self.size
        cosine = self.axes @ poles.T
        laws = fisher_density(self.axes, poles, kappa) * odds
        density = laws.sum(axis=1) + 1
        held = laws * (weights / density)[:, None]
        by_odds, pulls = held.sum(axis=0), held * np.tanh(cosine * kappa)
        by_kappa = (pulls * cosine).sum(axis=0) + by_odds * (1 / kappa - 1 / np.tanh(kappa))
        by_pole = pulls.T @ self.axes * kappa[:, None]
        if self.lines is None:
            scale = np.log(odds.sum() + 1)
            by_odds -= odds / (odds.sum() + 1)
        else:
            lines, share = self.lines
            seen, with_kappa, with_cosine = mean_cosines(kappa, poles @ lines.T)
            met = 2 * odds @ seen + 1
            scale, part = share @ np.log(met), 2 * odds[:, None] * share / met
            by_odds -= (part * seen).sum(axis=1)
            by_kappa -= (part * with_kappa).sum(axis=1)
            by_pole -= (part * with_cosine) @ lines
        by_vector = (by_pole - poles * (by_pole * poles).sum(axis=1, keepdims=True)) / length
        gradient = np.column_stack([by_vector, by_kappa * kappa, by_odds])
        return float(scale - weights @ np.log(density)), -gradient.ravel()


def _unpacked(values: Floats) -> tuple[Floats, Floats, Floats]:
    table = values.reshape(-1, 5)
    return table[:, :3], np.exp(table[:, 3]), np.exp(table[:, 4])


def fitted(sample: PoleSample, poles: Floats, kappa: Floats, share: Floats) -> Mixture:
    """Climb from a start to the nearest maximum of the likelihood."""
    odds = np.maximum(share[:-1], 1e-4) / max(share[-1], 0.02)
    # A pole's vector is as long as makes all parameters about equally stiff.
    start = np.column_stack([poles * np.sqrt(kappa)[:, None], np.log(kappa), np.log(odds)])
    bounds = [*[(None, None)] * 3, tuple(np.log(KAPPAS)), (-12, 12)] * len(kappa)
    found = minimize(
        sample.cost,
        start.ravel(),
        jac=True,
        method="L-BFGS-B",
        bounds=bounds,
        options={"maxiter": 150, "ftol": 1e-7},
    )
    vectors, kappa, odds = _unpacked(found.x)
    share = np.append(odds, 1) / (odds.sum() + 1)
    return Mixture(unit_vectors(vectors), kappa, share, -found.fun * sample.size)


def with_one_more(sample: PoleSample, mixture: Mixture) -> Mixture:
    """Try a new law where poles are most in excess, and each of the two largest split in two."""
    largest = np.argsort(-mixture.share[:-1])[:2]
    starts = [*_added(sample, mixture), *(_split(sample, mixture, k) for k in largest)]
    return max((fitted(sample, *start) for start in starts), key=lambda one: one.log_likelihood)


def _added(sample: PoleSample, mixture: Mixture) -> list[tuple[Floats, Floats, Floats]]:
    by_line = np.ones(1) if sample.lines is None else sample.lines[1]
    met = mixture.share[:-1] @ sample.seen(mixture.poles, mixture.kappa) + mixture.share[-1]
    some = slice(None, None, len(sample.axes) // 1000 + 1)
    axes, weights = sample.axes[some], sample.weights[some]
    density = mixture.densities(axes).sum(axis=1)
    trials = []
    for trial_kappa in _TRIAL_KAPPAS:
        kappa = np.full(len(_TRIAL_POLES), trial_kappa)
        seen = by_line @ (sample.seen(_TRIAL_POLES, kappa) / met).T
        excess = fisher_density(axes, _TRIAL_POLES, kappa) / density[:, None] / seen - 1
        gains = np.array([weights @ np.log1p(share * excess) for share in _TRIAL_SHARES])
        row, place = np.unravel_index(gains.argmax(), gains.shape)
        odds = _TRIAL_SHARES[row] / (1 - _TRIAL_SHARES[row]) / seen[place]
        trials.append((gains.max(), int(place), trial_kappa, odds))
    return [
        (
            np.vstack([mixture.poles, _TRIAL_POLES[place]]),
            np.append(mixture.kappa, trial_kappa),
            np.insert(mixture.share, -1, odds) / (1 + odds),
        )
        for _, place, trial_kappa, odds in sorted(trials, reverse=True)[:2]
    ]


def _split(sample: PoleSample, mixture: Mixture, law: int) -> tuple[Floats, Floats, Floats]:
    parts, pole = mixture.densities(sample.axes), mixture.poles[law]
    held = sample.weights * parts[:, law] / parts.sum(axis=1)
    off = sample.axes - np.outer(sample.axes @ pole, pole)
    variance, axes = np.linalg.eigh((off.T * held) @ off / max(held.sum(), 1e-300))
    step = 0.8 * np.sqrt(max(variance[-1], 1e-4)) * axes[:, -1]
    poles = np.vstack([mixture.poles, pole - step])
    kappa, share = np.append(mixture.kappa, 0), np.insert(mixture.share, -1, 0)
    poles[law] += step
    kappa[[law, -1]] = min(1.5 * kappa[law], KAPPAS[1])
    share[[law, -2]] = share[law] / 2
    return unit_vectors(poles), kappa, share


def best_mixture(sample: PoleSample, most: int, progress: Progress) -> Mixture:
    """Add laws while Schwarz's criterion improves, looking one law past a step that fails."""
    penalty = 2 * np.log(max(sample.size, 100))
    best = latest = UNIFORM
    for count in range(1, most + 1):
        progress((count - 1) / most)
        latest = with_one_more(sample, latest)
        added = count - len(best.kappa)
        gain = latest.log_likelihood - best.log_likelihood
        if gain > added * penalty:
            best = latest
        elif added > 1 or gain < penalty / 3:
            break
    if sample.lines is None and best is not UNIFORM:
        rival = _of_unknown_hole(sample) - penalty / 4
        return best if best.log_likelihood - penalty * len(best.kappa) > rival else UNIFORM
    return best


def _of_unknown_hole(sample: PoleSample) -> float:
    """Return the log-likelihood of uniform poles, seen by the hole that suits them best."""
    met = np.maximum(np.abs(sample.axes @ spread_axes(1000).T), 0.01)
    return float((sample.weights @ np.log(2 * met)).max())
