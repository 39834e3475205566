"""The fields that go with an exported network."""

from __future__ import annotations

import numpy as np

from ..exports.network_files import NetworkFile
from .table import Column, columns_of

_LABELS = {
    "piece": "Place in the file",
    "fracture": "Input line or polygon",
    "set": "Set",
    "set_no": "Number of the set",
    "aperture": "Aperture (m)",
    "transmiss": "Transmissivity (m²/s)",
    **{f"shift_{axis}": f"Subtracted from {axis}" for axis in "xyz"},
    "scale": "Then multiplied by",
}


def piece_columns(file: NetworkFile) -> list[Column]:
    pieces, count = file.pieces, len(file.pieces)
    return columns_of(
        _LABELS,
        piece=np.arange(count) + 1,
        fracture=pieces.source + 1,
        set=pieces.set_labels,
        set_no=pieces.set_number,
        aperture=pieces.aperture,
        transmiss=pieces.transmissivity,
        **{f"shift_{axis}": np.full(count, value) for axis, value in zip("xyz", file.shift)},
        scale=np.full(count, file.scale),
    )
