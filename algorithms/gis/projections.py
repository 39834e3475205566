"""Convert coordinates, and measure how a projection distorts the ground at a map."""

from __future__ import annotations

import re
import struct
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsLineString,
)

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError

#: Far from zero, coordinates round about as coarsely as the degrees that they came from.
_FALSE_ORIGIN = 5e6
_EARTH_RADIUS = 6378137.0
#: Of the finite differences, in the layer's unit.
_STEP = 10.0


def transformed(
    xy: Floats, source: Crs, target: Crs, transforms: QgsCoordinateTransformContext
) -> Floats:
    """Convert points. Those that are missing stay so."""
    known = np.isfinite(xy[:, 0])
    if not known.all():
        result = xy.copy()
        result[known] = transformed(xy[known], source, target, transforms)
        return result
    if not len(xy):
        return xy
    # One long line takes all the points through PROJ in a single call.
    line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
    transform = QgsCoordinateTransform(_unnamed(source), _unnamed(target), transforms)
    try:
        line.transform(transform)
        result = np.frombuffer(bytes(line.asWkb())[struct.calcsize("<BII") :], "<f8")
    except QgsCsException:
        result = np.array([np.inf])
    if not (transform.isValid() and np.isfinite(result).all()):
        raise FracPatternError(
            f"Some coordinates cannot be converted from {source.authid() or 'their CRS'}, "
            "so check that each layer's CRS is right."
        )
    return result.reshape(-1, 2).astype(float)


def _from_proj(definition: str) -> Crs:
    """Return a CRS that works in this thread.

    QGIS keeps each CRS, but empties it when the thread that made it ends, as the desktop's do
    after half a minute's rest. It then still calls itself valid.
    """
    crs = Crs.fromProj(definition)
    if crs.isValid() and not crs.toWkt():
        # The transforms that QGIS keeps hold the emptied one too.
        QgsCoordinateTransform.invalidateCache()
        Crs.invalidateCache()
        crs = Crs.fromProj(definition)
    return crs


def _other_planet(crs: Crs) -> str:
    """Return PROJ's words for the shape of a body, unless it is the Earth."""
    shape = re.findall(r"\+(R|a|b|rf)=(\S+)", crs.toProj())
    is_earth = not shape or abs(float(shape[0][1]) / _EARTH_RADIUS - 1) < 0.01
    return "" if is_earth else " ".join(f"+{key}={value}" for key, value in shape)


def _unnamed(crs: Crs) -> Crs:
    """PROJ converts nothing between a named planet and a nameless one of the same shape."""
    if not _other_planet(crs):
        return crs
    # QGIS would find the name again, unless the body is a hair larger.
    return _from_proj(
        re.sub(r"(\+[Rab]=)(\S+)", lambda x: f"{x[1]}{float(x[2]) * (1 + 1e-7)}", crs.toProj())
    )


@dataclass(frozen=True)
class Site:
    """Where a map lies on its planet."""

    #: PROJ's words for the ellipsoid or the datum.
    body: str
    #: The longitude and latitude of the centre.
    centre: Floats
    #: The angle from the centre to the farthest point, in radians.
    reach: float
    #: By how many degrees true north turns between the centre and any other point.
    north_spread: float

    @classmethod
    def of(
        cls, crs: Crs, xy: Floats, transforms: QgsCoordinateTransformContext, *, datum: bool
    ) -> Site:
        """Without a `datum`, PROJ shifts nothing, and so asks for no grid that may be missing."""
        body = _other_planet(crs) or ("+datum=WGS84" if datum else "+ellps=WGS84")
        degrees = _from_proj(f"+proj=longlat {body} +no_defs")
        longitude, latitude = np.radians(transformed(xy, crs, degrees, transforms)).T
        # A mean of directions, since longitudes jump at the antimeridian and at the poles.
        around, up = np.cos(latitude) * np.exp(1j * longitude), np.sin(latitude)
        middle = np.array([np.angle(around.mean()), np.arctan2(up.mean(), abs(around.mean()))])
        east = np.angle(np.exp(1j * (longitude - middle[0])))
        cosine = up * np.sin(middle[1]) + np.cos(latitude) * np.cos(middle[1]) * np.cos(east)
        return cls(
            body,
            np.degrees(middle),
            float(np.arccos(cosine.min().clip(-1, 1))),
            float(np.degrees(np.abs(east * np.sin(middle[1])).max())),
        )

    def plane(self, like: Crs | None = None) -> Crs:
        """Return a stereographic projection about the centre, in metres or another CRS's unit."""
        unit = re.search(r"\+(units|to_meter)=\S+", like.toProj() if like else "")
        return _from_proj(
            f"+proj=stere +lat_0={self.centre[1]:.5f} +lon_0={self.centre[0]:.5f} +k=1 "
            f"+x_0={_FALSE_ORIGIN:.0f} +y_0={_FALSE_ORIGIN:.0f} {self.body} "
            f"{unit[0] if unit else '+units=m'} +no_defs"
        )

    @property
    def plane_error(self) -> float:
        """The share by which `plane` stretches the farthest part of the map."""
        return float(np.tan(self.reach / 2) ** 2)

    def is_beyond(self, crs: Crs) -> bool:
        """Say whether the centre lies outside the area for which a CRS is meant, if it has one."""
        area, (longitude, latitude) = crs.bounds(), self.centre
        if area.isNull() or not area.height() > 0:
            return False
        width = (area.xMaximum() - area.xMinimum()) % 360 or 360
        is_inside = (longitude - area.xMinimum() + 1) % 360 <= width + 2
        return not (is_inside and area.yMinimum() - 1 <= latitude <= area.yMaximum() + 1)


@dataclass(frozen=True)
class Distortion:
    """What a projected CRS does to the ground at a map."""

    site: Site
    #: The largest share by which a length in the grid is wrong, in any place and direction.
    error: float
    #: The true azimuth of the grid's y axis at the centre, from -180 to 180 degrees.
    convergence: float
    is_mirrored: bool

    @classmethod
    def measure(cls, crs: Crs, xy: Floats, transforms: QgsCoordinateTransformContext) -> Distortion:
        """Compare small steps in the grid with those in a plane whose scale is known."""
        site = Site.of(crs, xy, transforms, datum=False)
        places = np.vstack([xy.mean(axis=0), xy[xy.argmin(axis=0)], xy[xy.argmax(axis=0)]])
        steps = _STEP * np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])
        moved = (places[:, None] + steps).reshape(-1, 2)
        plane = site.plane(crs)
        seen = transformed(moved, crs, plane, transforms).reshape(-1, 4, 2)
        # For each place, a step along x and one along y, as east and north.
        jacobian = (seen[:, :2] - seen[:, 2:]) / (2 * _STEP)
        offset = np.linalg.norm(seen.mean(axis=1) - seen[0].mean(axis=0), axis=1)
        stretch = 1 + site.plane_error * (offset / max(offset.max(), _STEP)) ** 2
        ground = np.linalg.svd(jacobian, compute_uv=False) / stretch[:, None]
        return cls(
            site,
            float(np.abs(1 / np.maximum(ground, 1e-12) - 1).max()),
            float(np.degrees(np.arctan2(*jacobian[0, 1]))),
            bool(np.linalg.det(jacobian[0]) < 0),
        )
