"""What an export format is."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar

import numpy as np

from ..base.arrays import Floats
from ..base.progress import Progress
from .pieces import Pieces

_LONGEST_NAME = 60


class ExportFormat(ABC):
    #: As scripts name it, and as the dialog does.
    key: ClassVar[str]
    label: ClassVar[str]
    extension: ClassVar[str]
    #: Whether it can hold segments in the plane. Otherwise traces become walls.
    takes_traces: ClassVar[bool] = True

    def shift(self, pieces: Pieces) -> Floats:
        """Return round numbers that bring the domain's least corner near the origin."""
        step = 10 ** np.floor(np.log10(pieces.span))
        return np.trunc((pieces.low / step).round(9)) * step + 0.0

    def prepared(self, pieces: Pieces, progress: Progress) -> Pieces:
        """Return the pieces in shapes that the format's readers can take."""
        return pieces

    def advice(self, pieces: Pieces) -> list[str]:
        """Return what the user must know to use the file."""
        return []

    @abstractmethod
    def lines(self, pieces: Pieces, origin: str, progress: Progress) -> Iterable[str]:
        """Return the file's lines. `origin` says how the coordinates were moved, if they were."""


def quotable(names: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """Make names distinct and safe between double quotes, in formats that have no escapes."""
    found, used = [], set(taken)
    for name in names:
        text = re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", name)
        text = text.replace('"', "'").replace("\\", "/")
        stem = text = text.encode("utf-8", "replace")[:_LONGEST_NAME].decode("utf-8", "ignore")
        copy = 1
        while text in used:
            copy += 1
            text = f"{stem} ({copy})"
        used.add(text)
        found.append(text)
    return found


def joined(values: Floats, separator: str = " ") -> str:
    return separator.join(f"{value + 0:.15g}" for value in values.tolist())
