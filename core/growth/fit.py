"""Fit a model to a trace map, with nothing to choose."""

from __future__ import annotations

from ..arrangement.portrait import Portrait
from ..arrangement.reading import portrait as read_portrait
from ..base.errors import FracPatternError
from ..base.progress import Progress, silent, stage
from ..base.randomness import check_simulations, generator
from ..base.text import counted
from ..network.network import Network
from .calibration import calibrated
from .families import read_families
from .history import generations_of, junctions_of
from .model import FittedModel
from .model_file import model_text, read_model
from .rates import measured_generations
from .relinking import relinked
from .rock import Rock
from .shapes import kink_of
from .site import Site

FEWEST_TRACES, MOST_TRACES, MOST_SETS = 30, 500_000, 12
SIMULATIONS = 96


def fit_traces(
    network: Network | Portrait,
    *,
    simulations: int = SIMULATIONS,
    unit: str = "",
    seed: int = 1,
    progress: Progress = silent,
) -> FittedModel:
    """Fit a model that grows maps like this one.

    Parameters
    ----------
    network
        The map, or its portrait if that is at hand.
    simulations
        How many maps are grown to correct the rates that were measured on this one.
    unit
        The unit of length, which the model keeps for its description and its file.
    """
    check_simulations(simulations)
    generator(seed)
    if isinstance(network, Network):
        check_map(network)
        network = read_portrait(network, seed=seed, progress=stage(progress, 0, 0.08))
    portrait, network = network, network.network
    check_map(network)
    mapped, network = network, relinked(network)
    families, family, corridors = read_families(network, portrait)
    area, met, kink = network.window.area, junctions_of(network), kink_of(network)
    p21 = float(network.traces.length.sum() / area)
    generations = measured_generations(
        network,
        Rock(Site(network.window, families, p21), corridors),
        family,
        generations_of(network, families, family, met),
        met,
        kink,
        stage(progress, 0.08, 0.1),
    )
    model = FittedModel(
        tuple(families),
        tuple(generations),
        p21,
        area,
        network.tolerance,
        network.sets.rule if network.sets.ranges else "",
        kink,
        unit,
        2 * area / network.window.polygon.length,
    )
    model = calibrated(model, mapped, simulations, seed, stage(progress, 0.1, 1))
    # Rounded as in its file, so that both give the same realisations.
    return read_model(model_text(model).encode())


def check_map(network: Network) -> None:
    count, sets = len(network.traces), len(network.sets.names)
    if count < FEWEST_TRACES:
        raise FracPatternError(
            f"The map has {counted(count, 'trace')}, and a model needs at least {FEWEST_TRACES}."
        )
    if count > MOST_TRACES:
        raise FracPatternError(
            f"The map has {count:,} traces, and the limit of a fit is {MOST_TRACES:,}, so give a "
            "smaller window. The model can fill a larger one."
        )
    if sets > MOST_SETS:
        raise FracPatternError(
            f"The map has {sets} sets, and a model can have at most {MOST_SETS}."
        )
