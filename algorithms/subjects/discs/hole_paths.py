"""The paths that come with placed fractures, and the logs of the holes that met nothing."""

from __future__ import annotations

import numpy as np

from .... import core
from ....core.base.arrays import Floats, Ints
from ....core.base.errors import FracPatternError
from ....core.base.progress import silent
from ....core.base.text import quoted
from ....core.network.sets import label_text
from ...framework.run import Run
from ..table import attribute_numbers

#: For each hole: its path, the ends of its log, and the number of its fractures.
Paths = dict[str, tuple["core.HolePath", Floats, float]]


def read_paths(run: Run) -> Paths:
    layer = run.layer("PATHS")
    if layer is None:
        return {}
    lines, attributes = layer.paths(silent)
    names = [label_text(one) for one in attributes.column("hole")]
    length, start, end, count = (
        attribute_numbers(run, attributes, one) for one in ("length", "log_from", "log_to", "count")
    )
    if len(set(names)) < len(names):
        raise FracPatternError(
            f"Two paths of '{layer.name}' have the same name in the field 'hole'."
        )
    frame, paths = run.frame(layer.crs, np.vstack(lines)[:, :2]), {}
    for k, xyz in enumerate(lines):
        steps = np.diff(np.column_stack([frame.to_plane(xyz[:, :2]), xyz[:, 2]]), axis=0)
        steps = steps[steps.any(axis=1)]
        size = np.linalg.norm(steps, axis=1)
        if not (size.sum() > 0 and length[k] > 0):
            raise FracPatternError(f"The path of hole {quoted(names[k])} has no length or heights.")
        # A station just inside each end of a step keeps that step straight.
        depth = (
            (size.cumsum() - size * np.array([[0.99], [0.01]])).T.ravel() * length[k] / size.sum()
        )
        path = path_along(names[k], depth, np.repeat(steps / size[:, None], 2, axis=0))
        paths[names[k]] = path, np.array([start[k], end[k]]), count[k]
    return paths


def path_along(
    name: str, depth: Floats, directions: Floats, rows: Ints | None = None
) -> core.HolePath:
    east, north, up = directions.T
    azimuth, tilt = np.degrees([np.arctan2(east, north), np.arctan2(np.hypot(east, north), -up)])
    return core.HolePath.from_survey(depth, azimuth, tilt, name=name, rows=rows)


def barren_logs(run: Run, paths: Paths, has_sets: bool) -> list[core.HoleLog]:
    logs = []
    for name, (path, (start, end), count) in paths.items():
        if count or not end > start:
            cause = (
                "none of its fractures is given" if count else "nothing says how far it was logged"
            )
            run.warn(f"The path of hole {quoted(name)} is left out, since {cause}.")
        else:
            logs.append(core.HoleLog.along(path, [], [], start, end, [] if has_sets else None))
    return logs
