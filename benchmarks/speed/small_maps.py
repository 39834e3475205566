"""`analyse` on the small real maps, beside the first release. `small_maps:kb11` picks a map."""

from __future__ import annotations

from ..sources import SMALL_MAPS, map_files
from .commits import RELEASE, RELEASE_NAME
from .first_run import first_run
from .timing import heading, require_agreement, row

_TURNS = 2


def main(*names: str) -> None:
    heading("`analyse`, from the layers to the report", RELEASE_NAME)
    for name in names or SMALL_MAPS:
        turns = [
            [first_run("analyse", map_files(name), commit) for commit in (None, RELEASE)]
            for _ in range(_TURNS)
        ]
        ours, theirs = map(min, zip(*turns))
        row(f"{name} ({ours})", ours.seconds, theirs.seconds, target=4)
        require_agreement(f"P21 of {name}", abs(ours.p21 / theirs.p21 - 1), 0.01)
