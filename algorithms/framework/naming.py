"""What the results of a run are called."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Any

from . import parameters as define

_LONGEST = 60


def name_parameter() -> Any:
    help = (
        "It names the layers and the report, and fills the field 'input_name' of every table. "
        "Blank for the name of the input."
    )
    return define.advanced(define.text("INPUT_NAME", "Name for the results", help))[0]


@dataclass
class Naming:
    #: What the user typed, and what the data of each parameter are called.
    chosen: str = ""
    read: dict[str, str] = field(default_factory=dict)

    @property
    def input(self) -> str:
        """An algorithm with no INPUT is named for its model, or the first data that it reads."""
        names = (self.chosen, self.read.get("INPUT"), self.read.get("MODEL"), *self.read.values())
        return next(filter(None, names), "")

    def of_layer(self, label: str) -> str:
        return self._joined(label, self._short)

    def of_run(self, tool: str) -> str:
        """The input comes first, since a narrow panel cuts off the end."""
        return self._joined(self._short, tool)

    @property
    def _short(self) -> str:
        """A long name keeps its end, where a chain of tools began."""
        return self.input if len(self.input) <= _LONGEST else f"…{self.input[1 - _LONGEST :]}"

    @staticmethod
    def _joined(*parts: str) -> str:
        return " – ".join(filter(None, parts))


def with_table(name: str, given: Any) -> str:
    """Tell apart the tables of one file, which QGIS calls by the file's name."""
    table = re.search(r"\|layername=([^|]+)", given) if isinstance(given, str) else None
    return f"{name} {table[1]}" if table and table[1] not in (name, *name.split()) else name
