"""Which set each plane belongs to."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Bools, Floats, Ints
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent
from ..base.randomness import generator
from ..network.sets import REST, Sets, label_text
from ..scanlines.orientation import LEAST_ANGLE
from .axes import angles_between, terzaghi_weights, unit_vectors
from .blind_zone import Blindness, blindness, cap_of, widened
from .fisher import MeanPole, mean_pole, usable_weights
from .mixture import UNIFORM, PoleSample, best_mixture, with_one_more
from .peaks import LEAST_KAPPA, assigned, peaks

MOST_FOUND_SETS = 8
#: A set holds at least so many fractures, and such a share of them or of their weight.
FEWEST, _LEAST_SHARE = 5, 0.03
#: Sets are looked for among at most so many poles; then all are assigned.
_MOST_SEARCHED = 3000


@dataclass(frozen=True, eq=False)
class PoleSets:
    names: tuple[str, ...]
    #: For each plane, its place in `names`, or -1 if it is in no set.
    index: Ints
    means: tuple[MeanPole, ...]
    #: For each plane. NaN where it has no orientation.
    normals: Floats
    weights: Floats
    #: The direction of the hole at each plane, if it is known.
    directions: Floats | None
    #: Whether the sets were found, not given.
    is_found: bool
    #: What the blind zone does to each set, and its angle.
    blindness: tuple[Blindness, ...]
    least_angle: float

    @property
    def labels(self) -> np.ndarray:
        return np.array([*self.names, REST], dtype=object)[self.index]

    @property
    def angles_to_mean(self) -> Floats:
        poles = np.array([*(mean.pole for mean in self.means), np.full(3, np.nan)])
        return angles_between(self.normals, poles[self.index])

    @property
    def is_used(self) -> Bools:
        return np.isfinite(self.normals[:, 0]) & (self.weights > 0)


def pole_sets(
    normals: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    directions: ArrayLike | None = None,
    labels: Sequence[str] | np.ndarray | None = None,
    count: int | None = None,
    progress: Progress = silent,
) -> PoleSets:
    """Find the sets of planes, or take them from `labels`, and give the weighted mean of each.

    `directions` are those of the hole, one for all or one for each plane. With them, the weights
    default to Terzaghi's. `count` asks for so many sets; by default the data decide, and may show
    none. Found sets are called J1, J2 and so on, from the greatest weight down.
    """
    axes, lines = unit_vectors(normals), None
    if directions is not None:
        lines = np.array(np.broadcast_to(unit_vectors(directions), axes.shape))
        weights = terzaghi_weights(axes, lines) if weights is None else weights
    weight, used = usable_weights(weights, axes)
    if lines is not None and not np.isfinite(lines[used]).all():
        lines = None
    if labels is None:
        index = np.full(len(axes), -1, np.intp)
        seen_along = None if lines is None else lines[used]
        index[used] = _found(axes[used], weight[used], seen_along, count, progress)
        names = [f"J{k + 1}" for k in range(index.max() + 1)]
    else:
        names, index = _given(labels, used)
    cap = np.nan if lines is None else cap_of(axes[used], weight[used], lines[used])
    means, blind = [], []
    for k in range(len(names)):
        progress(1)
        member = (index == k) & used
        mean, loss = mean_pole(axes[member], weight[member]), Blindness()
        if lines is not None and np.isfinite(cap):
            loss = blindness(axes[member], lines[member], mean, cap)
        means.append(replace(mean, cone=widened(mean.cone, loss.shift)))
        blind.append(loss)
    return PoleSets(
        tuple(names),
        index,
        tuple(means),
        axes,
        weight,
        lines,
        labels is None,
        tuple(blind),
        cap if cap < 90 else LEAST_ANGLE,
    )


def nearest_sets(
    normals: ArrayLike, poles: Mapping[str, Floats], within: float = 90.0
) -> np.ndarray:
    """Label each plane by the nearest of these poles, if that is `within` so many degrees."""
    near = np.nan_to_num(np.abs(unit_vectors(normals) @ unit_vectors([*poles.values()]).T), nan=-1)
    index = np.where(
        near.max(axis=1) >= np.cos(np.radians(within)) - 1e-12, near.argmax(axis=1), -1
    )
    return np.array([*poles, REST], dtype=object)[index]


def _given(labels: Sequence[str] | np.ndarray, used: Bools) -> tuple[list[str], Ints]:
    if len(labels) != len(used):
        raise FracPatternError("Each pole needs one label.")
    texts = [label_text(label) for label in labels]
    # A fracture with no plane keeps its set, if any other gives that a mean.
    known = {text for text, is_used in zip(texts, used) if is_used} - {REST}
    sets = Sets.from_labels([text if text in known else "" for text in texts])
    return list(sets.names), sets.index


def _found(
    axes: Floats, weights: Floats, lines: Floats | None, count: int | None, progress: Progress
) -> Ints:
    # Sorted, so that the order of the rows does not matter.
    some = np.lexsort(np.abs(axes).round(9).T)
    some = some[generator(0).permutation(len(some))[:_MOST_SEARCHED]]
    sample = PoleSample(axes[some], weights[some], None if lines is None else lines[some])
    if count is None:
        mixture = best_mixture(sample, min(MOST_FOUND_SETS + 2, len(axes) // FEWEST), progress)
        index = assigned(mixture, peaks(mixture, sample.axes), axes)
        for k in np.unique(index[index >= 0]):
            member = index == k
            share = max(member.mean(), weights[member].sum() / weights.sum())
            is_small = member.sum() < FEWEST or share < _LEAST_SHARE
            if is_small or mean_pole(axes[member], weights[member]).kappa < LEAST_KAPPA:
                index[member] = -1
    else:
        if not 1 <= count <= min(MOST_FOUND_SETS, len(axes)):
            raise FracPatternError(
                f"The number of sets must be 1 to {min(MOST_FOUND_SETS, len(axes))}."
            )
        mixture = UNIFORM
        for done in range(count):
            progress(done / count)
            mixture = with_one_more(sample, mixture)
        index = assigned(mixture, np.arange(count), axes)
    totals = np.bincount(index + 1, weights)[1:]
    return np.append(np.argsort(np.argsort(-totals, kind="stable")), -1)[index]
