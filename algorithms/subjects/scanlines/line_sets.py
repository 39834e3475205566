"""The sets of the fractures along lines, and distances at right angles to each."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import Progress
from ....core.base.text import listed_briefly, quoted
from ....core.network.sets import ALL, MOST_SETS, REST, label_text
from ...framework import parameters as define
from ...framework.run import Run
from ..boreholes.directions import has_directions
from ..boreholes.orientations import Depths, Orientations
from ..table import set_labels
from .logs import Log, Logs

#: If a hole meets a set so many times as often in one place as in another, that can fake a trend.
_NOTED_TURN = 1.3


def across_parameter() -> list[define.Parameter]:
    return define.advanced(
        define.switch(
            "ACROSS",
            "Measure across the set",
            "Positions become true distances, at right angles to the set's planes, by the hole's "
            "direction at each depth. A hole that turns then makes no trend of its own.",
            optional=True,
        )
    )


@dataclass(frozen=True)
class LineSets:
    run: Run
    logs: Logs
    planes: Orientations

    @classmethod
    def read(cls, run: Run, logs: Logs) -> LineSets:
        holes = {name: whole.rows for name, whole in logs.wholes.items()}
        depths = Depths(logs.positions, logs.unit, holes, logs.line_field)
        return cls(run, logs, Orientations.read(run, logs.table, depths))

    def _rates(self, log: Log) -> tuple[Floats | None, Floats | None]:
        """Return depths along a hole that turns, and how often it meets the set at each."""
        whole, planes = self.logs.wholes[log.hole], self.planes
        if planes.directions is None or planes.dip is None:
            return None, None
        directions = planes.directions[whole.rows]
        known = np.isfinite(directions[:, 0])
        normals, lines = planes.vectors(log.rows)
        is_used = np.isfinite(normals + lines).all(axis=1)
        if not is_used.any() or np.ptp(directions[known], axis=0).max() < 1e-9:
            return None, None
        mean = core.mean_pole(normals, core.terzaghi_weights(normals, lines))
        return whole.line.positions[known], core.meeting_rates(mean, directions[known])

    def across(self, log: Log) -> core.Scanline | None:
        """Return the line in true distances, if they are known."""
        factor = self.factor(log)
        if not factor > 1e-9:
            return None
        depth, rates = self._rates(log)
        # For parallel planes the rates are exact, where the weights only estimate them.
        is_exact = rates is not None and self.planes.are_parallel(log.rows)
        return core.across_set(log.line, np.nan if is_exact else factor, depth, rates)

    def factor(self, log: Log) -> float:
        """Fractures of no set have no true spacing."""
        return np.nan if log.set == REST else self.planes.spacing_factor(log.rows)

    def as_measured(self) -> Logs:
        """Return the logs, in true distances if they are asked for."""
        if not self.run.switch("ACROSS"):
            self._warn_of_turns()
            return self.logs
        turned = [
            (log, None if self.is_pooled(log) else self.across(log)) for log in self.logs.logs
        ]
        kept = [replace(log, line=line) for log, line in turned if line is not None]
        if not kept:
            raise FracPatternError(
                "To measure across a set, give its dip and dip direction, or the fields of them, "
                "and a set field if there are several; the hole must not lie in its plane."
            )
        if lacking := [log.line.name for log, line in turned if line is None]:
            self.run.warn(
                f"Left out, for want of a plane to measure across: {listed_briefly(lacking)}."
            )
        self.run.warn(
            "Positions and scales are true distances across each set, from its line's start."
        )
        return replace(self.logs, logs=kept)

    def _warn_of_turns(self) -> None:
        turned = []
        for log in self.logs.logs:
            rates = None if log.set == REST else self._rates(log)[1]
            if rates is not None and rates.max() > _NOTED_TURN * rates.min():
                turned.append(
                    f"{quoted(log.line.name)} ({min(rates.max() / rates.min(), 99):.1f} times)"
                )
        if turned:
            self.run.warn(
                f"A hole that turns meets a set more often at one depth than at another, as in "
                f"{listed_briefly(turned)}. To keep that out of trends and clusters, switch on "
                f"'{self.run.label('ACROSS')}'."
            )

    def _rows(self) -> Ints:
        return np.concatenate([whole.rows for whole in self.logs.wholes.values()])

    def checked_labels(self, progress: Progress) -> np.ndarray:
        """Return each row's set: as given, or found. Warn wherever one spacing pools several."""
        logs, planes, rows = self.logs, self.planes, self._rows()
        labels = np.full(len(logs.table), ALL, object)
        if logs.set_field:
            labels = set_labels(self.run, logs.table, logs.set_field)
            names = [name for name in np.unique(labels[rows]).tolist() if name != REST]
            for done, name in enumerate(names[:MOST_SETS]):
                progress(done / len(names))
                planes.is_one_set(rows[labels[rows] == name], name)
            return labels
        if not planes.is_known:
            return labels
        if self._own_labels is not None:
            return self._own_labels
        if not self._is_mixed:
            return labels
        labels[:] = REST
        if planes.direction is not None:
            normals, lines = planes.vectors(rows)
            labels[rows] = core.pole_sets(normals, directions=lines, progress=progress).labels
        return labels

    def is_pooled(self, log: Log) -> bool:
        """Say whether a line holds several sets, which the user has not told apart."""
        if self.logs.set_field:
            return False
        if self.planes.dip is None:
            return self._own_labels is not None and len(set(self._own_labels[log.rows])) > 1
        # The lines may be the sets, and a short line alone may look mixed by chance.
        return self._is_mixed and (
            len(self.logs.logs) == 1 or bool(self.planes.why_not_one_set(log.rows))
        )

    @cached_property
    def _is_mixed(self) -> bool:
        if self._own_labels is None:
            return not self.planes.is_one_set(self._rows())
        return bool(self.planes.why_not_one_set(self._rows()))

    @cached_property
    def _own_labels(self) -> np.ndarray | None:
        """Return the sets in a field 'set' that was not chosen, if it has several."""
        if not (self.planes.is_known and (name := self.logs.table.named("set"))):
            return None
        labels = np.array([label_text(cell) or REST for cell in self.logs.table.field(name).cells])
        names = np.unique(labels[self._rows()]).tolist()
        if not 1 < len(names) <= MOST_SETS:
            return None
        if any(len(set(labels[log.rows])) > 1 for log in self.logs.logs):
            self.run.warn(
                f"The fractures are not one set: the field {quoted(name)} holds "
                f"{listed_briefly([quoted(one) for one in names])}. For the true spacing of each "
                f"on each line, choose it as '{self.run.label('SET_FIELD')}'."
            )
        return labels

    def by_set(self, progress: Progress) -> list[core.SetSpacing]:
        labels, wholes = self.checked_labels(progress), self.logs.wholes.values()
        length, rows, found = sum(whole.line.length for whole in wholes), self._rows(), []
        for name in [name for name in np.unique(labels[rows]).tolist() if name != REST]:
            progress(1)
            parts = [whole.part(labels[whole.rows] == name, name) for whole in wholes]
            lines = [(part.line, self.across(part)) for part in parts if len(part.rows)]
            found.append(
                core.set_spacing(name, lines, length, *self.planes.mean(rows[labels[rows] == name]))
            )
        return found


def measured_logs(run: Run, progress: Progress) -> tuple[Logs, Logs]:
    """Return the logs as they were read, and as they are to be measured."""
    logs = Logs.read(run, progress)
    if not (run.switch("ACROSS") or has_directions(logs.table)):
        return logs, logs
    sets = LineSets.read(run, logs)
    if run.switch("ACROSS"):
        sets.checked_labels(lambda _: progress(1))
    return logs, sets.as_measured()
