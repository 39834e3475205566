"""A set's orientation law and P32, as a part of the likelihood."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Floats
from ..poles.axes import axes_about
from .likelihood import NEVER, Errors, Part
from .observations import Outcrop
from .pooled import Pooled

#: The upper one is a scatter of 0.8°, which few readings are good to.
KAPPAS = (1.0, 1e4)


class SetPart(Part):
    """Isotropic fractures, unless a subclass gives them a law. The intensity is P32."""

    def __init__(
        self, data: Pooled, name: str, share: np.ndarray, shape: Sequence[float] = ()
    ) -> None:
        """`share` is roughly the set's share of each row, in the sources that show it at all."""
        self.data, self.name, self._allowed = data, name, data.may_be_in(name)
        seen, expected = (
            data.seen_by_source(share),
            data.expected_by_source(*self.law(np.array(shape))),
        )
        self.start = np.append(
            shape, np.log(max(seen.sum(), 0.1) / expected[seen >= seen.max() / 1000].sum())
        )

    def law(self, shape: Floats) -> tuple[Floats, float]:
        """Return the mean pole and kappa."""
        return np.zeros(3), 0.0

    def rates(self, shape: Floats) -> tuple[Floats, Floats]:
        logs, expected = self.data.rates(*self.law(shape))
        return np.where(self._allowed, logs, NEVER), expected


class FreeSet(SetPart):
    """Its shape is two moves of the pole, in units of its scatter, and the logarithm of kappa."""

    def __init__(
        self, data: Pooled, name: str, share: np.ndarray, pole: Floats, kappa: float
    ) -> None:
        kappa = float(np.clip(kappa, *KAPPAS))
        self._pole, self._moves = pole, np.array(axes_about(pole)) / np.sqrt(kappa)
        self.bounds = [*[(-4 * np.sqrt(kappa), 4 * np.sqrt(kappa))] * 2, tuple(np.log(KAPPAS))]
        super().__init__(data, name, share, (0, 0, np.log(kappa)))

    def law(self, shape: Floats) -> tuple[Floats, float]:
        pole = self._pole + shape[:2] @ self._moves
        return pole / np.linalg.norm(pole), float(np.exp(shape[-1]))

    def cone(self, shape: Floats, errors: Errors) -> float:
        """Return the angle from the fitted pole within which the true one lies 95 times in 100."""
        steps = 1e-4 * np.eye(len(shape) + 1)[:, :-1]
        slope = np.array([self.law(shape + one)[0] - self.law(shape)[0] for one in steps]) / 1e-4
        turn, cones = np.linspace(0, np.pi / 2, 33)[1::2], []
        for covariance in errors.covariances:
            least, most = np.linalg.eigvalsh(slope.T @ covariance @ slope)[1:].clip(1e-30)
            radius = np.sqrt(most) * np.linspace(1.9, 2.5, 61)
            spread = most * np.cos(turn) ** 2 + least * np.sin(turn) ** 2
            inside = 1 - np.exp(-(radius[:, None] ** 2) / (2 * spread)).mean(axis=1)
            cones.append(np.interp(0.95, inside, radius))
        return min(float(np.degrees(max(cones))), 90.0)


class MappedSet(SetPart):
    """A set that only one map shows, so that its angle to that map has to be assumed."""

    def __init__(
        self,
        data: Pooled,
        name: str,
        share: np.ndarray,
        outcrop: Outcrop,
        azimuth: float,
        angle: float,
        kappa: float,
    ) -> None:
        kappa = float(np.clip(kappa, *KAPPAS))
        self.outcrop, self._azimuth, self._angle = outcrop, azimuth, angle
        self._unit = np.degrees(1) / np.sqrt(kappa)
        self.bounds = [(-90 / self._unit, 90 / self._unit), tuple(np.log(KAPPAS))]
        super().__init__(data, name, share, (0, np.log(kappa)))

    def law(self, shape: Floats) -> tuple[Floats, float]:
        pole = self.outcrop.pole_of(self._azimuth + shape[0] * self._unit, self._angle)
        return pole, float(np.exp(shape[-1]))
