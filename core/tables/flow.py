"""The fields of flow in branches, of cells with a tensor, and of what controls a permeability."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict

import numpy as np

from ..base.arrays import Floats
from ..flow.cells import FlowCells
from ..flow.controls import SetPart
from ..flow.field import FlowField
from ..flow.fluid import WATER, Fluid
from ..flow.sample_size import SampleSizes
from ..flow.tensors import Tensor, mean_value, principal
from .table import Column, columns_of, inferred

_LABELS = {
    "flow": "Flow (m³/s per m of height)",
    "flow_rel": "Flow over the greatest",
    "channel": "Among those that carry 90 %",
    "velocity": "Mean velocity (m/s)",
    "head_from": "Head upstream (m)",
    "head_to": "Head downstream (m)",
    "aperture": "Hydraulic aperture (m)",
    "k_share": "Share of the mean permeability",
    "trace_id": "Trace",
    "set": "Set",
    "length": "Length along the line",
    "row": "Row, from the north",
    "col": "Column, from the west",
    "cover": "Share that was mapped",
    **{name: f"{name} (m²)" for name in ("kxx", "kxy", "kyy", "k1", "k2")},
    "k_mean": "Mean permeability (m²)",
    "k1_azimuth": "Azimuth of k1",
    "anisotropy": "k1 over k2",
    **{f"hk{name}": f"Conductivity {name} (m/s)" for name in ("xx", "xy", "yy", "1", "2")},
    "angle": "Angle of k1, anticlockwise from east",
    "porosity": "Fracture porosity",
    "method": "Method",
    "relative": "Mean over the solved one",
    "length_share": "Share of the length",
    "flow_share": "Share of the flow",
    "left_if_sealed": "Left if it is sealed",
    "size": "Side",
    "count": "Samples",
    "k_low": "10th percentile (m²)",
    "k_high": "90th percentile (m²)",
}


def flow_columns(field: FlowField) -> list[Column]:
    result, heads = field.result, field.heads
    conduits, branches = result.medium.conduits, result.network.branches
    # Along a branch the narrowest stretch resists most.
    aperture = np.cbrt(conduits.length / conduits.total(conduits.path / conduits.aperture**3))
    opening = conduits.total(conduits.path * conduits.aperture) / conduits.length
    return columns_of(
        _LABELS,
        flow=field.flow,
        flow_rel=field.relative,
        channel=field.is_channel,
        velocity=field.flow / opening,
        head_from=heads[:, 0],
        head_to=heads[:, 1],
        aperture=aperture,
        k_share=result.solution.part / (result.mean or np.nan),
        trace_id=branches.trace_id[conduits.branch],
        set=branches.sets.labels[conduits.branch],
        length=conduits.length,
    )


def _tensor_values(tensors: Floats) -> dict[str, Floats]:
    k1, k2, azimuth = principal(tensors)
    return {
        "kxx": tensors[:, 0, 0],
        "kxy": tensors[:, 0, 1],
        "kyy": tensors[:, 1, 1],
        "k1": k1,
        "k2": k2,
        "k_mean": mean_value(tensors),
        "k1_azimuth": azimuth,
        "anisotropy": k1 / np.where(k2 > 0, k2, np.nan),
    }


def flow_cell_columns(cells: FlowCells, fluid: Fluid = WATER) -> list[Column]:
    grid, values = cells.grid, _tensor_values(cells.tensors)
    row, column = np.divmod(grid.place, grid.shape[0])
    conductivities = {
        f"h{name}": fluid.conductivity * values[name] for name in ("kxx", "kxy", "kyy", "k1", "k2")
    }
    # A model wants an angle in every cell, and for a circle any will do.
    angle = np.where(np.isnan(values["k1"]), np.nan, np.nan_to_num(90 - values["k1_azimuth"]))
    return columns_of(
        _LABELS,
        row=grid.shape[1] - row,
        col=column + 1,
        cover=cells.cover,
        **values,
        **conductivities,
        angle=angle,
        porosity=cells.porosity,
    )


def tensor_columns(named: Mapping[str, Tensor]) -> list[Column]:
    """The first is the one that the others are compared with."""
    values = _tensor_values(np.array([one.values for one in named.values()]))
    relative = values["k_mean"] / (values["k_mean"][0] or np.nan)
    return columns_of(_LABELS, method=np.array(list(named), object), **values, relative=relative)


def set_flow_columns(parts: Sequence[SetPart]) -> list[Column]:
    return inferred(_LABELS, [asdict(one) for one in parts])


def flow_size_columns(sizes: SampleSizes) -> list[Column]:
    return columns_of(
        _LABELS,
        size=sizes.size,
        count=sizes.count,
        k_mean=sizes.mean,
        k_low=sizes.low,
        k_high=sizes.high,
    )
