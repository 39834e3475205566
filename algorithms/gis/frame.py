"""The plane in which a layer is measured."""

from __future__ import annotations

import re
from typing import Callable

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem as Crs
from qgis.core import QgsCoordinateTransformContext, QgsUnitTypes

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError
from ...core.geometry.vectors import require_finite
from .projections import Distortion, Site, transformed

#: By the first word of QGIS's name, which since 3.40 tells kinds of feet apart.
_UNIT_NAMES = {"meters": "m", "feet": "ft", "degrees": "", "<unknown>": ""}
#: The error in length that a grid may have. UTM has 0.1 %, and a wide national grid up to 0.4 %.
_LARGEST_ERROR = 0.005
#: A local plane errs by this much some 500 km from its centre.
_LARGEST_LOCAL_ERROR = 0.0015
#: The angles between grid north and true north that the log gives, and that it warns of.
_NOTED_TURN, _FAR_TURN = 1.0, 10.0


class Frame:
    """A layer's own coordinates or, where those distort the ground, a local projection.

    With `keep_grid`, a distortion is only told. Degrees and Mercator maps always go local.
    """

    def __init__(
        self,
        crs: Crs,
        sample: Floats,
        transforms: QgsCoordinateTransformContext,
        say: Callable[[str], None],
        warn: Callable[[str], None],
        *,
        keep_grid: bool = False,
    ) -> None:
        require_finite(sample, "A feature")
        self.crs, self.plane = crs, crs
        self._transforms, self._say, self._warn = transforms, say, warn
        self._name = crs.authid() or "the layer's CRS"
        unit = QgsUnitTypes.encodeUnit(crs.mapUnits()) if crs.isValid() else ""
        self.unit: str = _UNIT_NAMES.get(unit.partition(" ")[0], unit)
        extremes = sample[[*sample.argmin(axis=0), *sample.argmax(axis=0)]]
        sample = sample[:: len(sample) // 1000 + 1]
        sample = np.vstack([sample, extremes]) if len(sample) > 500 else sample
        projection = re.search(r"\+proj=(\w+)", crs.toProj())
        if not crs.isValid():
            self._warn_if_like_degrees(sample)
        elif self._is_mislabelled(crs, sample):
            return
        elif crs.isGeographic() or unit == "degrees":
            self._go_local(sample, f"{self._name} is in degrees")
        elif projection and projection[1] in ("merc", "webmerc"):
            self._go_local(sample, f"{self._name} distorts distances")
        elif projection and projection[1] != "geocent":
            self._judge_grid(sample, keep_grid)

    @property
    def is_local(self) -> bool:
        return self.plane is not self.crs

    @property
    def metres(self) -> float:
        """The metres in the plane's unit, or 1 if that is unknown."""
        if stated := re.search(r"\+to_meter=([\d.]+)", self.plane.toProj()):
            return float(stated[1])
        if self.unit in ("", "m"):
            return 1.0
        metre = QgsUnitTypes.DistanceUnit.DistanceMeters
        return float(QgsUnitTypes.fromUnitToUnitFactor(self.crs.mapUnits(), metre))

    def _is_mislabelled(self, crs: Crs, xy: Floats) -> bool:
        if not (crs.isGeographic() and (np.abs(xy) > (360, 90)).any()):
            return False
        self._warn(
            "The coordinates cannot be degrees, though the layer's CRS is "
            f"{crs.authid() or 'geographic'}, so they are taken as plain units."
        )
        return True

    def _warn_if_like_degrees(self, xy: Floats) -> None:
        """Local coordinates start near zero. Degrees make a speck, far from it."""
        span, size = np.ptp(xy, axis=0).max(), np.abs(xy)
        if (size <= (360, 90)).all() and 0 < span <= min(size.min(axis=0).max() / 10, 3):
            self._warn(
                "The layer has no CRS, and its coordinates look like degrees. If they are, set its "
                "CRS, such as EPSG:4326: taken as plain units, lengths and azimuths are wrong."
            )

    def _judge_grid(self, xy: Floats, keep_grid: bool) -> None:
        try:
            found = Distortion.measure(self.crs, xy, self._transforms)
        except FracPatternError:
            self._warn(f"The coordinates lie nowhere in {self._name}, so they are taken as local.")
            return
        error, is_beyond = f"{100 * found.error:.1f} %", found.site.is_beyond(self.crs)
        is_distorted = found.error > _LARGEST_ERROR
        cause = f"{self._name} distorts distances here by up to {error}"
        if found.is_mirrored:
            cause = f"{self._name} mirrors the map"
        if _are_local(xy, is_beyond):
            if (is_distorted or found.is_mirrored) and not is_beyond:
                self._warn(
                    "The coordinates start at about zero, so they are taken as local. If the map "
                    f"does lie there, reproject it: {cause}."
                )
            return
        if found.is_mirrored or is_distorted:
            if keep_grid:
                self._warn(f"The grid is used as it is, though {cause}; a UTM zone would not.")
            elif not found.is_mirrored and found.site.plane_error > found.error:
                self._warn(f"The map is too wide for any plane to show truly, and {cause}.")
            else:
                self._go_local(xy, cause, self.crs)
        if not found.is_mirrored:
            self._tell_of_north(found.convergence)
        if self.is_local and is_beyond:
            self._warn(
                f"The map lies outside the area of {self._name}. If its coordinates are local, "
                "clear or correct its CRS."
            )

    def _tell_of_north(self, turn: float) -> None:
        if abs(turn) < _NOTED_TURN:
            return
        is_far = abs(turn) >= _FAR_TURN
        size = f"{abs(turn):.{0 if is_far else 1}f}°"
        if self.is_local:
            meaning = f"true north, and so differ from those seen on a map in {self._name}"
        else:
            meaning = f"grid north: for true ones, {'add' if turn > 0 else 'subtract'} {size}"
        (self._warn if is_far else self._say)(
            f"Grid north is {size} {'east' if turn > 0 else 'west'} of true north here. Azimuths "
            f"are from {meaning}."
        )

    def _go_local(self, xy: Floats, cause: str, unit_of: Crs | None = None) -> None:
        site = Site.of(self.crs, xy, self._transforms, datum=True)
        self.plane, self.unit = site.plane(unit_of), self.unit if unit_of else "m"
        unit = {"m": "metres", "ft": "feet"}.get(self.unit, "its own unit")
        self._say(
            f"Since {cause}, the layer is measured in {unit}, in a local stereographic projection "
            f"about {site.centre[1]:.5f}° N, {site.centre[0]:.5f}° E, with azimuths from true "
            "north."
        )
        if site.plane_error > _LARGEST_LOCAL_ERROR:
            self._warn(
                f"Read in {self._name}, the layer is so wide that no plane shows it truly: lengths "
                f"at its edge are {100 * site.plane_error:.1f} % too long. If its coordinates are "
                "local, clear or correct its CRS."
            )
        elif site.north_spread > _FAR_TURN:
            self._warn(
                f"So near the pole, true north turns by up to {site.north_spread:.0f}° within the "
                f"map. Azimuths are from the north of the meridian {site.centre[0]:.1f}° E."
            )

    def require_same_unit(self, other: Frame) -> None:
        if self.unit and other.unit and self.unit != other.unit:
            raise FracPatternError(
                f"One layer is in {self.unit} and another in {other.unit}, so "
                "reproject one of them."
            )

    @property
    def _is_placed(self) -> bool:
        """Whether the layer's CRS says where on the ground its coordinates are."""
        return bool(self.crs.isValid() and (self.is_local or not self.crs.isGeographic()))

    def to_plane(self, xy: Floats, crs: Crs | None = None) -> Floats:
        """Convert from the layer's CRS, or from another layer's."""
        if crs is not None and crs.isValid() and crs != self.crs:
            if not self.crs.isValid():
                self._warn(
                    "The input has no usable CRS, so the other layers are taken as they are."
                )
            elif self._is_placed and not self._is_mislabelled(crs, xy):
                # By way of the layer's CRS, so that all layers share the errors of its formulas.
                xy = transformed(xy, crs, self.crs, self._transforms)
        return transformed(xy, self.crs, self.plane, self._transforms) if self.is_local else xy

    def to_crs(self, xy: Floats, crs: Crs) -> Floats:
        """Convert from the plane to another layer's CRS."""
        if crs.isValid() and self._is_placed and crs != self.crs:
            return transformed(self.from_plane(xy), self.crs, crs, self._transforms)
        return self.from_plane(xy)

    def sides_of(self, centre: Floats, size: float) -> Floats:
        """Return the eastward and the northward side of a square, in the layer's coordinates."""
        steps = np.eye(2) * size / 2
        sides = self.from_plane(centre + steps) - self.from_plane(centre - steps)
        if self.is_local and self.crs.isGeographic():
            sides[:, 0] = (sides[:, 0] + 180) % 360 - 180
        return sides

    def from_plane(self, xy: Floats) -> Floats:
        if not self.is_local:
            return xy
        back = transformed(xy, self.plane, self.crs, self._transforms)
        if self.crs.isGeographic():
            return back
        # Some projections are inverted by a series that is a millimetre out, which this undoes.
        slip = self.to_plane(back) - xy
        return transformed(xy - slip, self.plane, self.crs, self._transforms)


def _are_local(xy: Floats, is_beyond_area: bool) -> bool:
    """Say whether these are a drawing's own coordinates, under a CRS that is only a label."""
    reach, span = np.abs(xy).max(), np.ptp(xy, axis=0).max()
    if is_beyond_area:
        return bool(reach < 1e5)
    return bool(reach < min(1e4, 10 * span) and xy.min() > -span / 4)
