"""Fit a model to a trace map, with nothing to choose."""

from __future__ import annotations

from ..arrangement.portrait import Portrait
from ..arrangement.reading import portrait as read_portrait
from ..base.progress import Progress, silent, stage, stages
from ..base.randomness import check_simulations, generator
from ..network.network import Network
from .calibration import calibrated
from .costs import fit_costs
from .families import read_families
from .history import generations_of, junctions_of
from .limits import USUAL_TRIALS, check_map
from .model import FittedModel
from .model_file import model_text, read_model
from .rates import measured_generations
from .relinking import relinked
from .rock import Rock
from .shapes import kink_of
from .site import Site


def fit_traces(
    network: Network | Portrait,
    *,
    simulations: int = USUAL_TRIALS,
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
        costs = fit_costs(len(network.traces), simulations)
        reading, progress = stages(progress, [costs.portrait, costs.rates + costs.trials])
        network = read_portrait(network, seed=seed, progress=reading)
    portrait, network = network, network.network
    check_map(network)
    costs = fit_costs(len(network.traces), simulations)
    measuring, trying = stages(progress, [costs.rates, costs.trials])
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
        stage(measuring, 0.4, 1),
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
    model = calibrated(model, mapped, simulations, seed, trying)
    # Rounded as in its file, so that both give the same realisations.
    return read_model(model_text(model).encode())
