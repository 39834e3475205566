"""The fields of the pieces of traces under stress."""

from __future__ import annotations

import numpy as np

from ..flow.apertures import SegmentApertures
from ..flow.stress import SlipTendency
from .table import Column, columns_of

_LABELS = {
    "trace_id": "Trace",
    "piece": "Piece of the trace",
    "azimuth": "Azimuth",
    "length": "Length",
    "sigma_n": "Effective normal stress",
    "tau": "Shear stress",
    "slip": "Slip tendency",
    "dilation": "Dilation tendency",
    "critical": "Critically stressed",
    "dp_slip": "Rise of pore pressure to slip",
    "sense": "Sense of shear",
    "aperture": "Assumed aperture (m)",
}


def slip_columns(result: SlipTendency, apertures: SegmentApertures) -> list[Column]:
    tractions, line = result.tractions, result.lines.segment_line[result.segment]
    senses = np.array([None, "dextral", "sinistral"], dtype=object)
    return columns_of(
        _LABELS,
        trace_id=line + 1,
        piece=np.arange(len(line)) - line.searchsorted(line) + 1,
        azimuth=result.strike,
        length=result.length,
        sigma_n=tractions.normal,
        tau=tractions.shear,
        slip=tractions.slip,
        dilation=tractions.dilation,
        critical=tractions.is_critical,
        dp_slip=tractions.margin,
        sense=senses[np.sign(tractions.dextral).astype(np.intp)],
        aperture=apertures.values[result.segment],
    )
