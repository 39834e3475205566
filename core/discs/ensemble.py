"""What many realisations of a 3D model have in common."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError, TooFewPointsError
from ..base.progress import Progress, silent, stage
from ..base.randomness import generator
from ..geometry.points import PointPattern
from ..geometry.window import Window
from ..points.dimension import Dimension, correlation_dimension
from ..simulation.density import Density
from .model import DiscModel, check_total, simulate_discs
from .network import Discs
from .sections import Section, section


@dataclass(frozen=True, eq=False)
class Ensemble:
    #: For each realisation; the dimension is NaN if it has too few pairs.
    dimension: Floats
    p30: Floats
    p32: Floats
    #: The prior on the map's cells, and the mean number of centres per volume there (the E-type).
    prior: Density
    mean_density: Floats
    #: The first realisation; its level section through the middle, and its fit, if it has them.
    first: Discs | None = None
    first_section: Section | None = None
    first_fit: Dimension | None = None

    @property
    def dimension_mean_and_spread(self) -> tuple[float, float]:
        known = self.dimension[np.isfinite(self.dimension)]
        mean = float(known.mean()) if len(known) else np.nan
        return mean, float(known.std(ddof=1)) if len(known) > 1 else np.nan

    @property
    def correlation(self) -> float:
        """Between the E-type and the prior; NaN if the prior is uniform."""
        if np.ptp(self.prior.values) < 1e-9 or not np.ptp(self.mean_density):
            return np.nan
        return float(np.corrcoef(self.prior.values.ravel(), self.mean_density.ravel())[0, 1])


def disc_dimension(
    discs: Discs,
    fit_from: float | None = None,
    fit_to: float | None = None,
    progress: Progress = silent,
) -> Dimension:
    """Return the edge-corrected correlation dimension of the centres in the box."""
    box, centre = discs.box, discs.centre[discs.is_in_box]
    points = PointPattern(centre[:, :2].copy(), Window.rectangle(*box.low[:2], *box.high[:2]))
    return correlation_dimension(
        points,
        z=centre[:, 2],
        z_range=(box.low[2], box.high[2]),
        fit_from=fit_from,
        fit_to=fit_to,
        progress=progress,
    )


def ensemble(
    model: DiscModel,
    *,
    realisations: int = 20,
    cells: int = 1000,
    fit_from: float | None = None,
    fit_to: float | None = None,
    seed: int = 1,
    progress: Progress = silent,
) -> Ensemble:
    """Simulate a model many times. The E-type has about `cells` cells, or the prior's if more."""
    if realisations < 1 or not 1 <= cells <= 10**7:
        raise FracPatternError("Ask for at least one realisation, and for 1 to 10,000,000 cells.")
    check_total(realisations * model.expected_count)
    grid = model.box.refined(cells)
    counts, figures = np.zeros(grid.values.shape), np.full((3, realisations), np.nan)
    first = first_section = first_fit = None
    for run in range(realisations):
        share = stage(progress, run / realisations, (run + 1) / realisations)
        discs = simulate_discs(model, seed=generator(seed, run), progress=stage(share, 0, 0.8))
        np.add.at(counts, tuple(grid.cell_of(discs.centre).T), 1)
        figures[1:, run] = discs.p30, discs.p32
        fit = None
        with suppress(TooFewPointsError):
            fit = disc_dimension(discs, fit_from, fit_to, stage(share, 0.8, 1))
            figures[0, run] = fit.dimension
        if not run:
            first, first_fit = discs, fit
            with suppress(FracPatternError):  # the plane may cut no fracture
                first_section = section(discs)
    density = counts / (realisations * np.prod(grid.step))
    return Ensemble(
        figures[0], figures[1], figures[2], grid, density, first, first_section, first_fit
    )
