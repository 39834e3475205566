"""Which set each trace belongs to."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Floats, Ints
from ..base.errors import FracPatternError
from .ranges import UNASSIGNED, SetRange, assign, parse_ranges
from .set_finder import find_sets

#: The names of the rows that tables give beside the sets.
ALL, REST = "all", "unassigned"
MOST_SETS = 100


def group_title(things: str, group: str) -> str:
    """Name the things of one set or group, as in `traces of N50`."""
    return {ALL: things, REST: f"{REST} {things}"}.get(group, f"{things} of {group}")


@dataclass(frozen=True, eq=False)
class Sets:
    names: tuple[str, ...]
    #: For each object, its place in `names`, or -1 if it is in no set.
    index: Ints
    #: The azimuths of each set, unless the sets came from labels.
    ranges: tuple[SetRange, ...] = ()

    @classmethod
    def from_azimuths(cls, rule: str, azimuth: Floats, length: Floats) -> Sets:
        """Follow `auto`, `none`, or ranges such as `N50:35-75, 160-20`."""
        keyword = rule.strip().lower()
        if keyword in ("auto", ""):
            ranges = find_sets(azimuth, length)
        else:
            ranges = [] if keyword == "none" else parse_ranges(rule)
        names = _free_names([one.name for one in ranges])
        return cls(names, assign(azimuth, ranges), tuple(ranges))

    @classmethod
    def from_labels(cls, labels: Sequence[Any] | NDArray) -> Sets:
        """Make a set of each distinct label. None, NaN and blank text mean no set."""
        texts = [label_text(label) for label in labels]
        names = sorted(set(texts) - {""}, key=_natural_order)
        if len(names) > MOST_SETS:
            raise FracPatternError(
                f"The field that names the sets or groups has {len(names):,} different values, "
                f"and at most {MOST_SETS} are allowed."
            )
        place = {name: number for number, name in enumerate(names)}
        index = np.array([place.get(text, UNASSIGNED) for text in texts], dtype=np.intp)
        return cls(_free_names(names), index)

    def __getitem__(self, rows: NDArray) -> Sets:
        return replace(self, index=self.index[rows])

    @property
    def labels(self) -> NDArray[np.object_]:
        """Each object's set name, or None."""
        return np.array([*self.names, None], dtype=object)[self.index]

    @property
    def rule(self) -> str:
        """The ranges, as `from_azimuths` reads them."""
        return ", ".join(f"{one.name}:{one}" for one in self.ranges) or "none"

    @property
    def description(self) -> str:
        """The ranges, or the names if the sets were given as labels."""
        return self.rule if self.ranges else ", ".join(self.names) or "none"

    @property
    def row_names(self) -> list[str]:
        """The rows of a table by set: `all`, each set, and `unassigned` if there are any."""
        has_rest = bool(self.names) and bool((self.index == UNASSIGNED).any())
        return [ALL, *self.names, *[REST] * has_rest]

    def number_of(self, name: str) -> int:
        if name == REST:
            return UNASSIGNED
        if name not in self.names:
            raise FracPatternError(
                f"There is no set '{name}'; the sets are: {', '.join(self.names) or 'none'}."
            )
        return self.names.index(name)


def label_text(label: Any) -> str:
    if isinstance(label, (float, np.floating)):
        return "" if np.isnan(label) else f"{label:.15g}"
    return "" if label is None else str(label).strip()


def _natural_order(name: str) -> tuple[list[Any], str]:
    """Put N50 before N130."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)], name


def _free_names(names: list[str]) -> tuple[str, ...]:
    """Rename a set that would be mistaken for one of the tables' own rows."""
    return tuple(f"{name} (set)" if name in (ALL, REST) else name for name in names)
