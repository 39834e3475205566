"""Dials with north up, and the petals of roses."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..base.arrays import Floats
from ..base.palette import INK
from ..geometry.lines import Lines
from ..geometry.vectors import direction_of

_LABEL_BOX = {"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1}


def compass(axes: Any, radius: float, rings: Mapping[float, str], label_azimuth: float) -> None:
    """Make plain axes a dial with north up, and with labelled rings. Polar axes are far slower."""
    circle = direction_of(np.linspace(0, 360, 121))
    axes.plot(*(radius * circle).T, color=INK, lw=0.8)
    for azimuth, (x, y) in zip(range(0, 360, 30), 1.1 * radius * circle[::10]):
        axes.text(x, y, azimuth or "N", ha="center", va="center", size=7.5)
    towards = direction_of(np.array([label_azimuth]))[0]
    for ring, label in rings.items():
        axes.plot(*(ring * circle).T, color="#777777", lw=0.4, alpha=0.6)
        axes.text(*(ring * towards), label, ha="center", va="center", size=7.5, bbox=_LABEL_BOX)
    limits = (-1.17 * radius, 1.17 * radius)
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set_axis_off()


def petals(axes: Any, below: Floats, above: Floats, **style: Any) -> None:
    """Draw a layer of a rose, between two shares of the area in each class of azimuth."""
    shown, turn = np.flatnonzero(above > below), np.linspace(-0.5, 0.5, 4)
    azimuth = 180 / len(above) * (shown[:, None] + np.concatenate([turn, turn[::-1], turn[:1]]))
    radius = np.sqrt(np.repeat([above[shown], below[shown], above[shown]], (4, 4, 1), axis=0).T)
    half = radius.reshape(-1, 1) * direction_of(azimuth.ravel())
    rings = Lines(np.vstack([half, -half]), 9 * np.arange(2 * len(shown) + 1))
    axes.fill_rings(rings, edgecolor="white", **style)


def share_rings(shares: Floats, most: int) -> dict[float, str]:
    """Return the radii and labels of the outermost round shares that a rose's petals reach."""
    rings = [ring for ring in (1, 2, 5, 10, 20, 50, 100) if ring <= 100 * shares.max()]
    return {np.sqrt(ring / 100): f"{ring} %" for ring in rings[-most:]}
