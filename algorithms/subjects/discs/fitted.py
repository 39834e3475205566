"""A fitted 3D model as an input, and what a simulation adds to it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .... import core
from ....core.base.errors import FracPatternError
from ....core.base.text import listed, quoted, rounded
from ....core.formats.table_values import scale
from ...framework.run import Run
from ..model_laws import SIZE_LAWS, read_per_set, read_sequential, read_sizes

if TYPE_CHECKING:
    from ....core.simulation.trace_sets import Size

#: The fractures in a box whose size nobody chose, and the percolation parameter at which a box
#: that is to be filled to several levels holds a third of them.
_USUAL_COUNT, _USUAL_LEVEL = 10_000, 3


def read_fitted(run: Run, fitted: core.FittedDiscs, unit: str) -> tuple[core.DiscModel, float]:
    """Return the model in a box of side 1, and the side that suits it."""
    run.warn(*fitted.assumptions)
    if (factor := scale(fitted.unit, unit)) != 1:
        run.say(f"The model is converted from {fitted.unit} to {unit}, the extent's unit.")
    rule = read_sequential(run)
    names = [one.name() for one in run.algorithm.parameterDefinitions()]
    is_swept = any(run.is_changed(name) for name in names if name.startswith("SWEEP_"))
    if rule == core.Sequential() and not is_swept:
        rule = core.Sequential(1)
        run.say("Positions are random, as fitted; change Sequences, g or h to place them in turn.")
        run.settle("SEQUENCES", "1")
    model = fitted.disc_model(
        core.Density.over((0, 0, 0), (1, 1, 1)), _missing_sizes(run, fitted), rule, factor
    )
    p30, cube = model.p30 or 0.0, model.moment(3)
    run.say(
        f"The model has a P32 of {rounded(fitted.p32 / factor)}, and a percolation parameter of "
        f"{rounded(p30 * cube)}."
    )
    volume = _USUAL_COUNT / p30 if run.has("COUNT") else _USUAL_COUNT / 3 * cube / _USUAL_LEVEL
    return model, float(f"{volume ** (1 / 3):.2g}")


def _missing_sizes(run: Run, fitted: core.FittedDiscs) -> list[Size] | None:
    """Only sizes that the user typed will do, never the defaults."""
    lacking = listed([quoted(one.name) for one in fitted.sets if one.size is None])
    if not lacking:
        return None
    count, is_power = len(fitted.sets), SIZE_LAWS[run.choice("LENGTH_LAW")] == "power law"
    if is_power and any(map(run.is_changed, ("EXPONENT", "MIN_LENGTH", "MAX_LENGTH"))):
        sizes = read_sizes(run, count, 1.0)
    elif not run.numbers("LENGTHS"):
        raise FracPatternError(
            f"The model has no sizes for {lacking}, since its data showed none, so give "
            f"'{run.label('LENGTHS')}' or a power law's limits, under the advanced parameters."
        )
    elif is_power:  # which has no use for a mean
        columns = (read_per_set(run, name, count, 0.5) for name in ("LENGTHS", "LENGTH_CV"))
        sizes = [core.size_law("lognormal", *values) for values in zip(*columns)]
        run.settle("LENGTH_LAW", "Lognormal")
    else:
        sizes = read_sizes(run, count, 1.0)
    law = getattr(sizes[0], "name", "constant")
    run.warn(
        f"The sizes of {lacking} are yours ({law}), not fitted: P32 holds, but the number of "
        "fractures and their connectivity rest on them."
    )
    return sizes
