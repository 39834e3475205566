"""The fields of 3D networks, their sections and ensembles."""

from __future__ import annotations

import numpy as np

from ..discs.connectivity import DiscConnectivity
from ..discs.ensemble import Ensemble
from ..discs.network import Discs
from ..discs.percolation import Percolation
from ..discs.sections import Borehole, Section
from ..geometry.vectors import azimuth_of
from ..scanlines.orientation import terzaghi_weight
from .holes import HOLE_LABELS
from .scanlines import SCANLINE_LABELS
from .table import Column, columns_of, repeated

_LABELS = {
    **SCANLINE_LABELS,
    "fracture": "Fracture",
    "size": "Diameter",
    **{name: HOLE_LABELS[name] for name in ("dip", "dip_dir", "hole_az", "hole_incl")},
    "cut_dip": "Dip of the section",
    "cut_dir": "Dip direction of the section",
    "sequence": "Sequence",
    "length": "Length",
    "censored": "Cut by the boundary",
    "cluster": "Cluster",
    "meets": "Intersections",
    "percolates": "Percolates",
    "other": "Other fracture",
    "meets_p32": "Intersections over P32",
    "level": "Percolation parameter",
    "share": "Share that percolates",
    "dimension": "Correlation dimension",
    "p30": "P30",
    "p32": "P32",
}


def disc_columns(discs: Discs) -> list[Column]:
    """Each row also carries the box, which later algorithms need."""
    box = {
        f"box_{axis}{end}": value
        for end, corner in enumerate((discs.box.low, discs.box.high))
        for axis, value in zip("xyz", corner)
    }
    return columns_of(
        {
            **_LABELS,
            **{name: f"Box, {('least', 'greatest')[int(name[-1])]} {name[-2]}" for name in box},
        },
        fracture=np.arange(len(discs)) + 1,
        set=discs.set,
        size=discs.size,
        dip=discs.dip,
        dip_dir=discs.dip_direction,
        sequence=discs.sequence,
        **{name: np.full(len(discs), value) for name, value in box.items()},
    )


def section_columns(discs: Discs, cut: Section) -> list[Column]:
    return columns_of(
        _LABELS,
        trace_id=np.arange(len(cut.lines)) + 1,
        set=discs.set[cut.disc],
        length=cut.lines.length,
        azimuth=azimuth_of(cut.lines.last - cut.lines.first),
        censored=cut.censored,
        fracture=cut.disc + 1,
        size=discs.size[cut.disc],
        cut_dip=np.full(len(cut.lines), float(cut.dip)),
        cut_dir=np.full(len(cut.lines), float(cut.dip_direction)),
    )


def borehole_columns(discs: Discs, hole: Borehole) -> list[Column]:
    line, count = hole.line, len(hole.line)
    return columns_of(
        _LABELS,
        scanline=repeated(line.name, count),
        position=line.positions,
        spacing=np.diff(line.positions, prepend=np.nan),
        set=discs.set[hole.disc],
        angle=np.degrees(np.arcsin(hole.sine.clip(0, 1))),
        weight=terzaghi_weight(hole.sine),
        fracture=hole.disc + 1,
        size=discs.size[hole.disc],
        dip=discs.dip[hole.disc],
        dip_dir=discs.dip_direction[hole.disc],
        line_from=np.full(count, line.observed.start[0]),
        line_to=np.full(count, line.observed.end[0]),
        line_obs=np.full(count, line.length),
        line_gaps=repeated(None, count),
        hole_az=np.full(count, float(hole.azimuth)),
        hole_incl=np.full(count, 90.0 - hole.plunge),
    )


def connected_disc_columns(result: DiscConnectivity) -> list[Column]:
    return columns_of(
        _LABELS,
        fracture=np.arange(len(result.discs)) + 1,
        size=result.discs.size,
        cluster=result.cluster + 1,
        meets=result.intersections,
        percolates=result.touches.all(axis=1)[result.cluster],
    )


def intersection_columns(result: DiscConnectivity) -> list[Column]:
    length = np.linalg.norm(result.ends[:, 1] - result.ends[:, 0], axis=1)
    return columns_of(
        _LABELS, fracture=result.pairs[:, 0] + 1, other=result.pairs[:, 1] + 1, length=length
    )


def size_class_columns(result: DiscConnectivity) -> list[Column]:
    size, count, meets = result.by_size().T
    return columns_of(
        _LABELS,
        size=size,
        count=count.astype(int),
        meets=meets,
        meets_p32=meets / (result.discs.p32 or np.nan),
    )


def percolation_columns(result: Percolation) -> list[Column]:
    return columns_of(_LABELS, level=result.by_level[:, 0], share=result.by_level[:, 1])


def ensemble_columns(result: Ensemble) -> list[Column]:
    run = np.arange(len(result.p30)) + 1
    return columns_of(_LABELS, run=run, dimension=result.dimension, p30=result.p30, p32=result.p32)
