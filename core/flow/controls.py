"""What controls a permeability: the sets, the size of the map, and the arrangement."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from ..arrangement.evidence import Evidence
from ..base.arrays import Floats, expand
from ..base.progress import Progress, silent, stage, stages
from ..base.randomness import check_simulations, check_work, generator
from ..base.threads import in_threads
from ..network.continuations import is_fragmented
from ..network.shuffle import shuffled_lines
from ..network.topology import build_topology
from .direction import direction_evidence
from .permeability import Permeability
from .reach import reach_all_round, without_short_ways
from .sample_size import SampleSizes, sample_sizes
from .tensors import mean_value

_SHUFFLES, _FEWEST_SHUFFLES, _MOST_SEALED = 39, 3, 8
#: In branches and nodes of the lattice, over all the shuffles.
_USUAL_WORK, _MOST_WORK = 700_000, 3e8


@dataclass(frozen=True)
class SetPart:
    set: str
    length_share: float
    #: Its share of the work that the flow does, over all directions.
    flow_share: float
    #: The mean permeability with this set sealed, over that with it open; NaN for a minor set.
    left_if_sealed: float


@dataclass(frozen=True, eq=False)
class FlowControls:
    result: Permeability
    direction: Evidence
    sets: list[SetPart]
    sizes: SampleSizes | None
    #: The tensor of each map of the same traces at random places.
    shuffled: Floats
    seed: int
    warnings: tuple[str, ...]

    @property
    def over_shuffled(self) -> float:
        """The mean permeability over that of the shuffled maps; NaN if neither has any."""
        if not len(self.shuffled):
            return float("nan")
        theirs = float(mean_value(self.shuffled).mean())
        return self.result.mean / theirs if theirs else float("inf" if self.result.mean else "nan")

    @property
    def p_value(self) -> float:
        """Two-sided, by rank. Values that differ by rounding are ties."""
        apart = mean_value(self.shuffled) - self.result.mean
        tie = 1e-9 * self.result.mean
        beyond = min(np.count_nonzero(apart >= -tie), np.count_nonzero(apart <= tie))
        return min(2 * (beyond + 1) / (len(apart) + 1), 1.0)

    @property
    def differs(self) -> bool:
        """Whether the map stands out from its shuffles, at 5 % and by a tenth or more."""
        theirs, count = mean_value(self.shuffled), len(self.shuffled)
        if count < 2 or not abs(self.over_shuffled - 1) >= 0.1:
            return False
        if count >= _SHUFFLES:
            return self.p_value <= 0.05
        # Too few for a test by rank, so Student's bounds on one more shuffle stand in.
        bound = stdtrit(count - 1, 0.975) * theirs.std(ddof=1) * np.sqrt(1 + 1 / count)
        return bool(abs(self.result.mean - theirs.mean()) > bound)


def flow_controls(
    result: Permeability,
    *,
    simulations: int | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> FlowControls:
    """Solve again with each set sealed, in parts of the map, and with the traces shuffled.

    By default there are 39 shuffles, or fewer on a large map or with a matrix.
    """
    network, lattice, warnings = result.network, result.solution.lattice, []
    work = len(network.topology.length) + (2 * len(lattice.index) if lattice else 0)
    if simulations is None:
        simulations = int(np.clip(_USUAL_WORK // work, _FEWEST_SHUFFLES, _SHUFFLES))
    check_simulations(simulations)
    check_work(simulations, work, _MOST_WORK, "branches and nodes")
    if simulations and is_fragmented(network.topology, network.tolerance + network.window.noise):
        simulations = 0
        warnings.append("The lines are pieces of traces, so shuffling them would say nothing.")

    def shuffled(number: int, share: Progress) -> Floats:
        return _shuffled(result, generator(seed, number), share)

    # In solves of the whole map. A shuffle needs a topology too.
    costs = [4 * simulations, 1, min(len(network.sets.names), _MOST_SEALED), 6]
    shuffling, turning, sealing, dividing = stages(progress, costs)
    tensors = list(in_threads(shuffled, range(simulations), shuffling))
    return FlowControls(
        result=result,
        direction=direction_evidence(result, turning),
        sets=_set_parts(result, sealing),
        sizes=sample_sizes(result, dividing),
        shuffled=np.reshape(tensors, (-1, 2, 2)),
        seed=seed,
        warnings=tuple(warnings),
    )


def _shuffled(result: Permeability, rng: np.random.Generator, progress: Progress) -> Floats:
    """Each trace takes its apertures with it."""
    network = result.network
    traces, is_cut, window = network.topology.traces, network.topology.censored_end, result.ground
    if window is not network.window:
        is_cut = is_cut | window.near_boundary(traces.ends, result.mapped.tolerance).reshape(-1, 2)
    lines = shuffled_lines(traces, is_cut, window, rng, stage(progress, 0, 0.2))
    topology, kept = build_topology(
        lines, is_cut, window, network.tolerance, stage(progress, 0.2, 0.6)
    )
    segments = expand(traces.offsets[kept] - kept, traces.counts[kept] - 1)[1]
    fractures = replace(result.fractures, apertures=result.fractures.apertures[segments])
    conduits = fractures.conduits(topology, window, network.tolerance)
    medium = replace(result.medium, conduits=conduits, window=window).within(result.medium.window)
    # Like with like: the value of a map that spans includes its short ways, so these keep theirs.
    if not (result.rectangle or result.spans or reach_all_round(medium).spans):
        medium = without_short_ways(medium)
    return medium.solve(result.rectangle, stage(progress, 0.6, 1)).tensor


def _set_parts(result: Permeability, progress: Progress) -> list[SetPart]:
    medium, sets = result.medium, result.network.sets
    conduits, names = medium.conduits, sets.row_names[1:]
    if len(names) < 2 or not result.mean or not len(conduits):
        return []
    index = result.network.branches.sets.index[conduits.branch]
    members = [index == sets.number_of(name) for name in names]
    shares = [float(conduits.length[one].sum() / conduits.length.sum()) for one in members]
    left = np.full(len(names), np.nan)
    largest = np.argsort(np.negative(shares), kind="stable")[:_MOST_SEALED]
    for done, number in enumerate(largest):
        share = stage(progress, done / len(largest), (done + 1) / len(largest))
        others = replace(medium, conduits=conduits.sealed(members[number]))
        left[number] = mean_value(others.solve(result.rectangle, share).tensor) / result.mean
    return [
        SetPart(name, length, float(result.solution.part[one].sum() / result.mean), float(rest))
        for name, length, one, rest in zip(names, shares, members, left)
    ]
