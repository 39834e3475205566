"""Planes from the angles alpha and beta of oriented core."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from ..base.arrays import Floats, Ints
from ..formats.table_cells import rows_named
from ..poles.axes import angles_between
from .paths import hole_directions

#: In degrees. Two readings of one plane agree within the first, and differ beyond the second.
_AGREES, _DISAGREES = 5.0, 10.0
#: Nearer the vertical, gravity cannot mark the bottom of a hole.
_LEAST_INCLINATION = 3.0


def core_normals(
    alpha: ArrayLike,
    beta: ArrayLike,
    azimuth: ArrayLike,
    inclination: ArrayLike,
    *,
    from_top: bool = False,
) -> Floats:
    """Return the unit normals of planes, as (east, north, up), pointing down the hole.

    Alpha lies between the plane and the core's axis. Beta runs clockwise, looking down the hole,
    from the bottom line (or the top line) to the downhole end of the plane's ellipse. A plane
    square to the core needs no beta.
    """
    steep = np.atleast_1d(np.asarray(alpha, dtype=float))
    turn = np.where((steep == 90) & np.isnan(np.asarray(beta, dtype=float)), 0, beta)
    a, b = np.radians(steep)[:, None], np.radians(turn + 180 * from_top)[:, None]
    down = hole_directions(azimuth, inclination)
    bottom = hole_directions(azimuth, np.asarray(inclination, dtype=float) - 90)
    apex = np.cos(b) * bottom + np.sin(b) * np.cross(down, bottom)
    return np.sin(a) * down - np.cos(a) * apex


@dataclass(frozen=True, eq=False)
class CoreAngles:
    """What was read on the core, the hole's direction there, and how the readings are meant."""

    alpha: Floats
    beta: Floats
    azimuth: Floats
    inclination: Floats
    from_top: bool = False
    anticlockwise: bool = False

    def normals(self) -> Floats:
        beta = -self.beta if self.anticlockwise else self.beta
        return core_normals(
            self.alpha, beta, self.azimuth, self.inclination, from_top=self.from_top
        )

    def doubts(self, logged: Floats, hole: str, rows: Ints) -> list[str]:
        """Say where the planes cannot be trusted, given the `logged` normals (NaN if none)."""
        found = []
        is_plumb = np.abs(self.inclination - 90) > 90 - _LEAST_INCLINATION
        if (unmarked := is_plumb & np.isfinite(self.alpha + self.beta)).any():
            found.append(
                f"In {rows_named(rows[unmarked])}, {hole} is within {_LEAST_INCLINATION:g}° of the "
                "vertical, where core has no bottom line: the top is taken to face the survey's "
                "azimuth, and the dip directions are doubtful."
            )
        misfit = angles_between(self.normals(), logged)
        if (off := misfit > _DISAGREES).any():
            found.append(
                f"In {hole}, {rows_named(rows[off])}, alpha and beta give planes "
                f"{np.median(misfit[off]):.0f}° from the logged ones (median)"
                f"{self._cure(logged, off)}."
            )
        return found

    def _cure(self, logged: Floats, off: np.ndarray) -> str:
        """Name the other convention under which most of those rows agree."""
        line = f"from the {'bottom' if self.from_top else 'top'} line"
        sense = "clockwise" if self.anticlockwise else "anticlockwise"
        other_line = replace(self, from_top=not self.from_top)
        others = {
            f"beta is measured {line}": other_line,
            f"beta is measured {sense}": replace(self, anticlockwise=not self.anticlockwise),
            f"beta is measured {sense} {line}": replace(
                other_line, anticlockwise=not self.anticlockwise
            ),
            "alpha is measured from the plane's normal": replace(self, alpha=90 - self.alpha),
            "the survey's dip and inclination are swapped": replace(
                self, inclination=np.abs(90 - self.inclination)
            ),
            "the survey's dips have the other sign": replace(
                self, inclination=180 - self.inclination
            ),
        }
        misfits = {
            words: float(np.median(angles_between(other.normals(), logged)[off]))
            for words, other in others.items()
        }
        best = min(misfits, key=lambda words: round(misfits[words], 6))
        if misfits[best] > _AGREES:
            return ", and no other convention explains it, so check those rows and the survey"
        return (
            f": the convention looks mixed up, since they agree to {misfits[best]:.1f}° if {best}"
        )
