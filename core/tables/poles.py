"""The fields of sets of planes, and of their spacing."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..poles.axes import bearing_of, dips_of, inclination_of
from ..poles.sets import PoleSets
from ..poles.true_spacing import SetSpacing
from .holes import HOLE_LABELS
from .table import Column, columns_of, field_types, from_rows

_LABELS = {
    **HOLE_LABELS,
    "set": "Set",
    "kappa": "Fisher's kappa",
    "cone": "95 % cone of the mean (°)",
    "strike": "Strike, by the right-hand rule",
    "share": "Weighted share (%)",
    "n_eff": "Effective count",
    "hidden": "Hidden by the blind zone (%)",
    "shift": "Shift by the blind zone (°)",
    "off_mean": "Angle to its set's mean",
    "mean": "Apparent mean spacing",
    "median": "Apparent median spacing",
    "true_mean": "True mean spacing",
    "true_med": "True median spacing",
    "blind_mean": "True mean, allowing for the blind zone",
}


def pole_set_columns(sets: PoleSets) -> list[Column]:
    total = sets.weights[sets.is_used].sum()
    rows = [
        {
            "set": name,
            "count": mean.count,
            "dip": mean.dip,
            "dip_dir": mean.dip_direction,
            "kappa": mean.kappa,
            "cone": mean.cone,
            "strike": (mean.dip_direction - 90) % 360,
            "share": 100 * mean.weight / total,
            "n_eff": mean.effective_count,
            "hidden": 100 * blind.hidden,
            "shift": blind.shift,
        }
        for name, mean, blind in zip(sets.names, sets.means, sets.blindness)
    ]
    names = "set count dip dip_dir kappa cone strike share n_eff hidden shift"
    return from_rows(_LABELS, field_types(names.split(), "set", "count"), rows)


def pole_columns(sets: PoleSets, *, with_holes: bool = True) -> list[Column]:
    """A row for each plane, with what the spacing algorithms need."""
    dip, direction = dips_of(sets.normals)
    columns = columns_of(
        _LABELS, set=sets.labels, dip=dip, dip_dir=direction, off_mean=sets.angles_to_mean
    )
    if (sets.weights != 1).any():
        columns += columns_of(_LABELS, weight=sets.weights)
    if with_holes and (lines := sets.directions) is not None:
        columns += columns_of(_LABELS, hole_az=bearing_of(lines), hole_incl=inclination_of(lines))
    return columns


def set_spacing_columns(sets: Sequence[SetSpacing]) -> list[Column]:
    def middle(spacings: Floats) -> tuple[float, float]:
        return (spacings.mean(), float(np.median(spacings))) if len(spacings) else (np.nan, np.nan)

    rows = [
        {
            "set": one.name,
            "count": one.count,
            "dip": one.mean.dip if one.mean else np.nan,
            "dip_dir": one.mean.dip_direction if one.mean else np.nan,
            "kappa": one.mean.kappa if one.mean else np.nan,
            "p10": one.count / one.length,
            "p10_true": one.true_p10,
            **dict(zip(("mean", "median"), middle(one.apparent))),
            **dict(zip(("true_mean", "true_med"), middle(one.true))),
            "blind_mean": middle(one.true)[0] * (1 - one.hidden),
        }
        for one in sets
    ]
    names = "set count dip dip_dir kappa p10 p10_true mean median true_mean true_med blind_mean"
    return from_rows(_LABELS, field_types(names.split(), "set", "count"), rows)
