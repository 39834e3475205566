"""A model that is fitted to a trace map, and its realisations: parameters, readers and layers."""

from __future__ import annotations

from collections.abc import Sequence

from ... import core
from ...core.base.progress import Progress
from ...core.growth.limits import USUAL_TRIALS
from ..framework import parameters as define
from ..framework.run import Run
from ..gis.frame import Frame
from ..gis.geometries import Geometries
from ..gis.look import Look
from .model_file import read_model_file

MOST_REALISATIONS = 9999


def realisations_parameter(default: int | None = 1, low: int = 1) -> define.Parameter:
    return define.integer(
        "REALISATIONS",
        "Realisations",
        "How many maps to make; one by default. They share one layer, in which the field 'run' "
        "tells them apart.",
        default,
        low,
        MOST_REALISATIONS,
    )


def trials_parameter() -> define.Parameter:
    return define.integer(
        "TRIALS",
        "Trial maps",
        "How many maps are grown to fit the model, in four equal rounds. Fewer give a quicker, "
        "rougher fit.",
        USUAL_TRIALS,
        high=9999,
    )


def read_fitted_model(run: Run, frame: Frame | None) -> core.FittedModel | None:
    """Return the model in the file MODEL, if one is given, for use in a frame."""
    data = read_model_file(run)
    if data is None:
        return None
    model = core.read_model(data)
    if frame and frame.unit and model.unit and frame.unit != model.unit:
        raise core.FracPatternError(
            f"The model is in {model.unit} and the layer in {frame.unit}, so reproject the layer."
        )
    if frame and frame.unit and not model.unit:
        run.warn(f"The model's map had no CRS, so its lengths are taken to be in {frame.unit}.")
    return model


def write_realisations(
    run: Run, found: Sequence[core.SimulatedTraces], frame: Frame, progress: Progress
) -> None:
    names = core.Sets.from_labels(list({name for one in found for name in one.set})).names
    run.outputs.layer(
        "OUTPUT",
        core.tables.run_columns(found),
        Geometries.lines(core.Lines.concatenated([one.lines for one in found]), frame),
        look=Look.by_set(names),
        progress=progress,
    )
