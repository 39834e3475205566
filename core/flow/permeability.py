"""The permeability of a trace map."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.text import percent
from ..geometry.inner_rectangle import Rectangle, largest_rectangle
from ..geometry.window import Window
from ..network.network import Network
from ..network.topology import Topology
from .apertures import USUAL_APERTURE, Aperture, Namer, branch_apertures, trace_apertures
from .conduits import Conduits
from .medium import Medium, Solution
from .reach import Reach, reach_all_round, reach_between_sides, without_short_ways
from .rim import fed, outlined
from .tensors import Tensor

ALL_ROUND, OPPOSITE_SIDES = BOUNDARIES = ("all round", "opposite sides")
MOST_BRANCHES = 4_000_000
RESOLUTION, RESOLUTIONS = 250, (10, 1000)
#: In m². Clean gravel has a tenth of this, so more was probably given in darcies or in m/s.
_MOST_LIKELY_MATRIX = 1e-8


@dataclass(frozen=True, eq=False)
class Fractures:
    """What makes conduits of a network's traces, wherever they lie."""

    #: For each segment of the traces, in metres.
    apertures: Floats
    #: In m²; None for the cubic law.
    permeability: float | None
    #: The length of the map's unit in metres.
    unit: float

    def conduits(self, topology: Topology, window: Window, tolerance: float) -> Conduits:
        aperture = branch_apertures(topology, self.apertures, 2 * tolerance + window.noise)
        transmissivity = aperture * (self.permeability or aperture**2 / 12) / self.unit
        return Conduits.of(topology, window, aperture, transmissivity)


@dataclass(frozen=True, eq=False)
class Permeability(Tensor):
    """A tensor in m², with the flow that gave it."""

    network: Network
    fractures: Fractures
    #: The network's window, or the outline of the traces in place of a poor hull.
    ground: Window
    #: The ground that fluid can enter, and the part of it that the tensor is for.
    mapped: Medium
    medium: Medium
    #: The one whose opposite sides were held; None if the head was held all round.
    rectangle: Rectangle | None
    reach: Reach
    solution: Solution
    warnings: tuple[str, ...]

    @property
    def boundary(self) -> str:
        return OPPOSITE_SIDES if self.rectangle else ALL_ROUND

    @property
    def spans(self) -> bool:
        """Whether fractures alone lead across the map, in some direction."""
        return self.reach.spans

    @cached_property
    def with_short_ways(self) -> Tensor:
        """All round, with every chain that meets the boundary twice, even if none spans."""
        return self if self.medium is self.mapped else Tensor(self.mapped.solve().tensor)

    @cached_property
    def oda(self) -> Tensor:
        """The fractures' tensor if every one crossed the whole map, as FracPaQ gives it."""
        return Tensor(self.medium.conduits.oda_sum() / self.medium.window.area)

    @property
    def networkgt(self) -> Tensor:
        """The Oda sum, scaled by the counts of nodes as in NetworkGT."""
        tips, abutments, crossings = map(self.network.nodes.count, "IYX")
        joined = 4 * crossings + 2 * abutments
        share = joined / (joined + tips) if tips else 1.0
        return Tensor(max(2.94 * share - 2.13, 0) * self.oda.values + 0.0)


def permeability(
    network: Network,
    aperture: Aperture = USUAL_APERTURE,
    *,
    length_exponent: float = 0.0,
    fracture_k: float | None = None,
    matrix_k: float = 0.0,
    boundary: str = ALL_ROUND,
    draw_in: bool = False,
    resolution: int = RESOLUTION,
    unit: float = 1.0,
    namer: Namer | None = None,
    progress: Progress = silent,
) -> Permeability:
    """Solve for the flow in a network under two gradients, and return its permeability.

    Without a matrix, it is zero if the network does not span.

    Parameters
    ----------
    aperture
        The hydraulic aperture in metres: one value, one for each line that made the network, a
        mapping from the names of the sets, or `SegmentApertures`.
    length_exponent
        Each aperture is multiplied by its trace's visible length in metres, to this power.
    fracture_k, matrix_k
        The permeabilities, in m², of what fills the fractures and of the rock between them. By
        default the fractures are open and follow the cubic law, and the rock is tight.
    boundary
        `all round` holds a uniform gradient on the whole boundary, holes included. `opposite
        sides` holds two sides of a rectangle and closes the others; if the window is none, it uses
        the largest inside it.
    draw_in
        Whether to leave out the rim of a window that few traces reach. That of a hull always is.
    resolution
        The steps of the matrix's lattice across a square of the window's area.
    unit
        The length of the map's unit in metres.
    namer
        Given the places of bad apertures, it says whose they are. By default they are numbered.
    """
    _check(network, fracture_k, matrix_k, boundary, resolution, unit)
    apertures, warnings = trace_apertures(network, aperture, length_exponent, unit, namer)
    if matrix_k > _MOST_LIKELY_MATRIX:
        warnings += (
            f"The matrix is read as {matrix_k:g} m², which is more than gravel has. If that is "
            "another unit, convert it: a millidarcy is about 1e-15 m², and 1 m/s about 1e-7 m².",
        )
    fractures = Fractures(apertures, fracture_k, unit)
    conduits = fractures.conduits(network.topology, network.window, network.tolerance)
    progress(0.1)
    mapped = Medium(conduits, network.window, network.tolerance, matrix_k, resolution)
    traces, is_guess = network.topology.traces, network.window.is_guess
    if is_guess:
        mapped, notes = outlined(mapped, traces, stage(progress, 0.1, 0.15))
        warnings += notes
    ground = mapped.window
    mapped, notes = fed(mapped, traces, draw_in or is_guess)
    medium, rectangle = mapped, None
    if boundary == OPPOSITE_SIDES:
        rectangle = largest_rectangle(mapped.window, stage(progress, 0.15, 0.25))
        if not Rectangle.about(mapped.window).is_filled_by(mapped.window):
            medium = mapped.within(Window(rectangle.polygon))
            notes += (
                "Opposite sides need a rectangle, so the largest one inside the window is used, "
                f"which covers {percent(rectangle.area / ground.area)} of it.",
            )
        reach = reach_between_sides(medium, rectangle)
    elif not (reach := reach_all_round(mapped)).spans:
        medium = without_short_ways(mapped)
    solution = medium.solve(rectangle, stage(progress, 0.25, 1))
    warnings += notes
    return Permeability(
        solution.tensor,
        network,
        fractures,
        ground,
        mapped,
        medium,
        rectangle,
        reach,
        solution,
        warnings,
    )


def _check(
    network: Network,
    fracture_k: float | None,
    matrix_k: float,
    boundary: str,
    resolution: int,
    unit: float,
) -> None:
    branches, (coarsest, finest) = len(network.topology.length), RESOLUTIONS
    refusals = {
        f"The boundary is '{ALL_ROUND}' or '{OPPOSITE_SIDES}'.": boundary not in BOUNDARIES,
        "The permeability of the fractures must be above zero, or blank for the cubic law.": (
            fracture_k is not None and not 1e-40 < fracture_k < 1e20
        ),
        "The permeability of the matrix must be zero or more.": not 0 <= matrix_k < 1e20,
        f"The resolution must be {coarsest} to {finest:,}.": not coarsest <= resolution <= finest,
        "The length of the map's unit must be above zero.": not 0 < unit < np.inf,
        f"The map has {branches:,} branches, and flow is solved in at most {MOST_BRANCHES:,}, so "
        "use a smaller window.": branches > MOST_BRANCHES,
    }
    for message, applies in refusals.items():
        if applies:
            raise FracPatternError(message)
