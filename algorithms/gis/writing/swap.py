"""Replace several files together, so that all of it can be undone until the last moment."""

from __future__ import annotations

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ....core.base.errors import FracPatternError


class _Step(NamedTuple):
    target: Path
    #: The new file, already on the target's disk. None if the target only goes.
    new: Path | None
    #: Where the old file is kept. None if there is none.
    old: Path | None


class Swap:
    def __init__(self) -> None:
        self._steps: list[_Step] = []
        self._done: list[_Step] = []
        self._hidden: dict[Path, Path] = {}
        self._new_folders: list[Path] = []

    def bring(self, staged: Path, target: Path) -> None:
        """Copy a file to beside its target, from where a rename can put it in place."""
        new = self._place(target, "new")
        if staged.is_dir():
            shutil.copytree(staged, new)
        else:
            shutil.copyfile(staged, new)
            with new.open("rb+") as file:
                os.fsync(file.fileno())
        is_there = os.path.lexists(target)
        if is_there:
            with suppress(OSError, AttributeError):  # only some users and systems can
                os.chown(new, target.stat().st_uid, target.stat().st_gid)
            with suppress(OSError):
                shutil.copymode(target, new)
        self._steps.append(_Step(target, new, self._place(target, "old") if is_there else None))

    def remove(self, target: Path) -> None:
        if all(step.target != target for step in self._steps):
            self._steps.append(_Step(target, None, self._place(target, "old")))

    def carry_out(self) -> None:
        for step in self._steps:
            if step.old is None and os.path.lexists(step.target):
                raise FileExistsError(0, "something else made it meanwhile", str(step.target))
            self._done.append(step)
            if step.old is not None and not (step.new and _linked(step.target, step.old)):
                os.replace(step.target, step.old)
            if step.new is not None:
                os.replace(step.new, step.target)

    def undo(self) -> None:
        kept = set()
        for target, new, old in reversed(self._done):
            is_placed = new is not None and not os.path.lexists(new)
            try:
                if old is not None and (is_placed or not os.path.lexists(target)):
                    os.replace(old, target)
                elif new is not None and is_placed:
                    os.replace(target, new)
            except OSError:
                kept.add(self._hidden[target.parent])
        self._hidden = {folder: one for folder, one in self._hidden.items() if one not in kept}
        self.tidy()
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                folder.rmdir()
        if kept:
            raise FracPatternError(
                "The outputs could neither be put in place nor be taken back, and the earlier "
                f"files are kept in {', '.join(sorted(map(str, kept)))}."
            )

    def tidy(self) -> None:
        for hidden in self._hidden.values():
            shutil.rmtree(hidden, ignore_errors=True)

    def _place(self, target: Path, age: str) -> Path:
        folder = target.parent
        if folder not in self._hidden:
            for missing in reversed([one for one in target.parents if not one.exists()]):
                missing.mkdir(exist_ok=True)
                self._new_folders.append(missing)
            # Not mkdtemp: on Windows, files would keep its private permissions.
            hidden = folder / f".fracpattern-{uuid.uuid4().hex[:8]}"
            hidden.mkdir()
            self._hidden[folder] = hidden
        (self._hidden[folder] / age).mkdir(exist_ok=True)
        return self._hidden[folder] / age / target.name


def _linked(file: Path, second_name: Path) -> bool:
    """With a second name, the old file can stay in place until the new one takes over."""
    try:
        os.link(file, second_name)
    except OSError:
        return False
    return True
