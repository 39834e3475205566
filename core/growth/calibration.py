"""Fit by simulation: try changed models, learn what each change does, and keep the best."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree
from shapely.affinity import scale

from ..base.arrays import Floats
from ..base.progress import Progress, stage
from ..base.randomness import generator
from ..base.threads import in_threads
from ..geometry.window import Window
from ..network.network import Network
from ..simulation.map_measures import CENTRES, CONNECTIVITY, NODES, PER_CENT, MapMeasures, Measure
from .adjustments import Adjustments
from .grids import Scanlines
from .limits import MOST_IN_A_TRIAL
from .model import FittedModel
from .plane import as_points, heading

_ROUNDS = 4
#: A change of the usual size must be worth this share of a tolerance. None goes beyond the limit.
_PRICE, _LIMIT = 0.12, 5.0
#: Beside those of the verdict: the density of nodes, the width of intact rock, and K of centres.
_OWN_MEASURES = (
    Measure(NODES, PER_CENT, 5),
    Measure(CONNECTIVITY, PER_CENT, 10),
    *[Measure(CENTRES, PER_CENT, 15)] * 2,
)
#: K is taken where so many neighbours are expected.
_NEIGHBOURS = np.array([2, 15])
#: The backbone varies far less between realisations than the largest cluster, so it is held closer.
_BACKBONE_TOLERANCE = 0.03
_INTACT_LINES = 300


def calibrated(
    model: FittedModel, network: Network, simulations: int, seed: int, progress: Progress
) -> FittedModel:
    adjusted, window, each = Adjustments(model), network.window, simulations // _ROUNDS
    if not each:
        return adjusted(np.zeros(len(adjusted)))
    misfit = _Misfit(network)
    if (share := MOST_IN_A_TRIAL / len(network.traces)) < 1:
        window = Window(scale(window.polygon, np.sqrt(share), np.sqrt(share)))
    site, rng = model.site(window), generator(seed, 0)
    best, tried = np.zeros(len(adjusted)), np.empty((0, len(adjusted)))
    effects = np.array([adjusted.effects(one) for one in misfit.measures])
    misfits: list[Floats] = []

    def misfit_of(run: int, progress: Progress) -> Floats:
        traces = adjusted(tried[run]).draw_at(site, window, generator(seed, 1, run), progress)
        return misfit(misfit.figures.network_of(traces.lines, window, traces.set))

    for done in range(_ROUNDS):
        steps = rng.choice([-1.0, 1.0], (-(-each // 2), len(best)))
        tried = np.vstack([tried, (best + np.vstack([steps, -steps]))[:each]])
        share_done = stage(progress, done / _ROUNDS, (done + 1) / _ROUNDS)
        runs = range(len(misfits), len(tried))
        misfits += in_threads(misfit_of, runs, share_done, small=True)  # threads were slower
        best = _best_settings(tried, np.array(misfits), effects, best)
    return adjusted(best)


def _best_settings(tried: Floats, misfits: Floats, effects: Floats, near: Floats) -> Floats:
    """Fit a plane to each misfit, mostly from the tries `near` the best, and minimise their sum."""
    design = np.column_stack([np.ones(len(tried)), tried - near])
    closeness = 1 / np.maximum(np.mean((tried - near) ** 2, axis=1), 1)
    planes = np.transpose([_plane(design, closeness, *one) for one in zip(misfits.T, effects)])
    level, slopes, step = planes[0], planes[1:], np.zeros(len(near))
    for _ in range(8):  # a misfit near its tolerance counts for more than its square
        urgency = 1 + np.minimum(2 * (level + step @ slopes) ** 2, 4)
        normal = slopes * urgency @ slopes.T + _PRICE**2 * np.eye(len(near))
        step = (step + np.linalg.solve(normal, -slopes @ (urgency * level) - _PRICE**2 * near)) / 2
    return (near + step.clip(-2, 2)).clip(-_LIMIT, _LIMIT)


def _plane(design: Floats, weight: Floats, misfit: Floats, effects: Floats) -> Floats:
    """Hold the slopes to the `effects` that are likely, so that noise is not taken for one."""
    weight = weight * np.isfinite(misfit)
    if np.count_nonzero(weight) < 2:
        return np.zeros(design.shape[1])
    misfit, normal = np.nan_to_num(misfit), design.T * weight @ design
    left, used = misfit - np.average(misfit, weights=weight), 1.0
    for _ in range(3):
        noise = weight @ left**2 / max(np.count_nonzero(weight) - used, 1) + 1e-4
        inverse = np.linalg.inv(normal + np.diag([0, *(noise / effects**2)]))
        plane = inverse @ (design.T * weight) @ misfit
        left, used = misfit - design @ plane, float(np.trace(inverse @ normal))
    return plane


class _Misfit:
    """How far a network lies from the map, in tolerances. Permeability plays no part."""

    def __init__(self, network: Network) -> None:
        self.figures = MapMeasures(network)
        self._names = list(self.figures(network))
        self.measures = [*(self.figures.measures[name] for name in self._names), *_OWN_MEASURES]
        self._is_ratio = np.array([one.unit == PER_CENT for one in self.measures])
        self._tolerance = np.array([one.tolerance / 100 for one in self.measures])
        self._tolerance[self._names.index("backbone")] = _BACKBONE_TOLERANCE
        self._reaches = np.sqrt(_NEIGHBOURS * network.window.area / len(network.traces) / np.pi)
        self._mapped = self._values(network)

    def __call__(self, network: Network | None) -> Floats:
        if network is None:
            return np.full(len(self._mapped), np.nan)
        return ((self._values(network) - self._mapped) / self._tolerance).clip(-10, 10)

    def _values(self, network: Network) -> Floats:
        found, area = self.figures(network), network.window.area
        nodes = sum(map(network.nodes.count, "IYX")) / area
        centres = cKDTree((network.traces.lines.first + network.traces.lines.last) / 2)
        pairs = (centres.count_neighbors(centres, self._reaches) - centres.n) * area / centres.n**2
        values = np.array(
            [*(found[name] for name in self._names), nodes, _intact_width(network), *pairs]
        )
        return np.where(self._is_ratio, np.log(np.where(values > 0, values, np.nan)), values)


def _intact_width(network: Network) -> float:
    """Return the mean stretch between two traces, on a line through a random point between them."""
    window, segments = network.window, network.traces.lines.segments
    both = segments.followed_by(window.rings.segments)
    step = max(np.sqrt(window.area) / _INTACT_LINES, window.area / segments.length.sum())
    gaps = []
    for azimuth in (15.0, 75.0, 135.0):
        scanlines = Scanlines(window, complex(heading(azimuth)), step)
        segment, place = scanlines.crossings(as_points(both.start), as_points(both.vector))
        order = np.argsort(place)
        is_trace = segment[order] < len(segments)
        gaps.append(np.diff(place[order])[is_trace[1:] & is_trace[:-1]])
    found = np.concatenate(gaps)
    found = found[found < window.diameter]
    return float(found @ found / found.sum()) if found.any() else np.nan
