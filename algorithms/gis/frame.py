"""The plane in which a layer is measured."""

from __future__ import annotations

import re
import struct
from typing import Callable

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import (
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsLineString,
    QgsUnitTypes,
)

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.geometry.vectors import require_finite

#: Far from zero, coordinates round about as coarsely as the degrees that they came from.
_FALSE_ORIGIN = 5e6
#: By the first word of QGIS's name, which since 3.40 tells kinds of feet apart.
_UNIT_NAMES = {"meters": "m", "feet": "ft", "degrees": "", "<unknown>": ""}
#: Beyond this distance from its centre, in metres, the local projection errs by over 0.15 %.
_LOCAL_REACH = 500e3


class Frame:
    """A layer's own coordinates or, for degrees and Mercator maps, a local projection in metres."""

    def __init__(
        self,
        crs: Crs,
        sample: Floats,
        transforms: QgsCoordinateTransformContext,
        say: Callable[[str], None],
        warn: Callable[[str], None],
    ) -> None:
        require_finite(sample, "A feature")
        self.crs, self.plane = crs, crs
        self._transforms, self._warn = transforms, warn
        unit = QgsUnitTypes.encodeUnit(crs.mapUnits()) if crs.isValid() else ""
        self.unit: str = _UNIT_NAMES.get(unit.partition(" ")[0], unit)
        if crs.isGeographic() and (np.abs(sample).max(axis=0) > (360, 90)).any():
            warn(
                f"The coordinates cannot be degrees, though the layer's CRS is {crs.authid()}, "
                "so they are taken as plain units."
            )
        elif crs.isGeographic() or re.search(r"\+proj=(web)?merc\b", crs.toProj()):
            self._go_local(sample[:: len(sample) // 1000 + 1], say)

    def _go_local(self, sample: Floats, say: Callable[[str], None]) -> None:
        degrees = self._transformed(sample, self.crs, Crs("EPSG:4326"))
        # A mean of directions, since longitudes jump at the antimeridian.
        longitude = np.degrees(np.angle(np.exp(1j * np.radians(degrees[:, 0])).mean()))
        latitude = degrees[:, 1].mean()
        self.plane = Crs.fromProj(
            f"+proj=stere +lat_0={latitude:.5f} +lon_0={longitude:.5f} +k=1 "
            f"+x_0={_FALSE_ORIGIN:.0f} +y_0={_FALSE_ORIGIN:.0f} +datum=WGS84 +units=m +no_defs"
        )
        self.unit = "m"
        say(
            f"{self.crs.authid() or 'The CRS'} distorts distances, so the layer is measured in "
            f"metres, in a local stereographic projection about {latitude:.5f}° N, "
            f"{longitude:.5f}° E, with azimuths from true north."
        )
        if np.abs(self.to_plane(sample) - _FALSE_ORIGIN).max() > _LOCAL_REACH:
            self._warn(
                "Read as degrees or Mercator coordinates, the layer spans more than "
                "1,000 km, which no plane shows truly. If its coordinates are local, clear or "
                "correct its CRS."
            )

    def require_same_unit(self, other: Frame) -> None:
        if self.unit and other.unit and self.unit != other.unit:
            raise FracPatternError(
                f"One layer is in {self.unit} and another in {other.unit}, so "
                "reproject one of them."
            )

    def to_plane(self, xy: Floats, crs: Crs | None = None) -> Floats:
        """Convert from the layer's CRS, or from another layer's."""
        if crs is not None and crs.isValid() and crs != self.crs:
            if self.crs.isValid() and not (self.plane is self.crs and self.crs.isGeographic()):
                return self._transformed(xy, crs, self.plane)
            self._warn("The input has no usable CRS, so the other layers are taken as they are.")
        return xy if self.plane is self.crs else self._transformed(xy, self.crs, self.plane)

    def to_crs(self, xy: Floats, crs: Crs) -> Floats:
        """Convert from the plane to another layer's CRS."""
        if (
            crs.isValid()
            and self.plane.isValid()
            and not self.plane.isGeographic()
            and crs != self.plane
        ):
            return self._transformed(xy, self.plane, crs)
        return self.from_plane(xy)

    def from_plane(self, xy: Floats) -> Floats:
        return xy if self.plane is self.crs else self._transformed(xy, self.plane, self.crs)

    def _transformed(self, xy: Floats, source: Crs, target: Crs) -> Floats:
        known = np.isfinite(xy[:, 0])
        if not known.all():
            result = xy.copy()
            result[known] = self._transformed(xy[known], source, target)
            return result
        # One long line takes all the points through PROJ in a single call.
        line = QgsLineString(xy[:, 0].tolist(), xy[:, 1].tolist())
        transform = QgsCoordinateTransform(source, target, self._transforms)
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
