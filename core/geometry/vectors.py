"""Row-wise operations on (n, 2) arrays of plane vectors."""

from __future__ import annotations

import numpy as np

from ..base.arrays import Floats
from ..base.errors import FracPatternError

#: Lines with less of a common azimuth than this, from 0 to 1, have no strike.
LEAST_ALIGNMENT = 0.6


def dot(a: Floats, b: Floats) -> Floats:
    return np.add(a[:, 0] * b[:, 0], a[:, 1] * b[:, 1])


def cross(a: Floats, b: Floats) -> Floats:
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    """Return vectors of length 1 in the same directions. A zero vector stays."""
    return a / np.maximum(norm(a), 1e-300)[:, None]


def azimuth_of(a: Floats) -> Floats:
    """Return degrees clockwise from north, in [0, 180); NaN for a zero vector."""
    # Rounded, so that noise in the coordinates does not turn north into 179.999...
    degrees = np.round(np.degrees(np.arctan2(a[:, 0], a[:, 1])), 6) % 180
    return np.where(dot(a, a) > 0, degrees, np.nan)


def direction_of(azimuth: np.ndarray) -> Floats:
    """Return the unit vectors along azimuths given in degrees."""
    radians = np.radians(azimuth)
    return np.column_stack([np.sin(radians), np.cos(radians)])


def azimuth_difference(a: Floats | float, b: Floats | float) -> Floats:
    """Return the signed turn from azimuth `b` to azimuth `a`, in [-90, 90)."""
    return (np.subtract(a, b) + 90.0) % 180.0 - 90.0


def rounding_noise(*coordinates: Floats) -> float:
    """Return the distance below which positions of this magnitude differ by rounding alone."""
    return 16 * float(np.spacing(max(np.abs(c).max(initial=0.0) for c in coordinates)))


def require_finite(xy: Floats, subject: str) -> None:
    # Beyond this, squared distances overflow.
    if not np.abs(xy).max(initial=0.0) < 1e100:
        raise FracPatternError(f"{subject} has a coordinate that is infinite or not a number.")


def resultant(azimuth: Floats, weight: Floats, harmonic: int = 1) -> complex:
    """Add up the known azimuths as vectors, with half a turn taken for `harmonic` whole ones."""
    known = np.isfinite(azimuth)
    return complex(weight[known] @ np.exp(2j * harmonic * np.radians(azimuth[known])))


def mean_azimuth(azimuth: Floats, weight: Floats) -> float:
    """Return the weighted mean of the known azimuths; NaN if they prefer no direction."""
    total = resultant(azimuth, weight)
    if abs(total) <= 1e-9 * weight[np.isfinite(azimuth)].sum():
        return float("nan")
    return round(float(np.degrees(np.angle(total))) / 2, 6) % 180


def peak_azimuth(azimuth: Floats, weight: Floats) -> float:
    """Return the mode of the azimuths, smoothed over about 10 degrees; NaN if none is known.

    Unlike the mean, it is not drawn off a set's peak by a shoulder on one side.
    """
    known = np.isfinite(azimuth)
    if not weight[known].sum() > 0:
        return float("nan")
    tenths = np.bincount(np.round(10 * azimuth[known]).astype(np.intp) % 1800, weight[known], 1800)
    kernel = np.exp(8 * np.cos(np.radians(np.arange(1800) / 5)))
    return int(np.argmax(np.fft.irfft(np.fft.rfft(tenths) * np.fft.rfft(kernel)))) / 10
