"""Name our reports in Processing's Results Viewer, where each would be called "Report"."""

from __future__ import annotations

import time
from collections.abc import Mapping
from typing import Any


class ResultsViewer:
    """Stands in for the list's `addResult`, since a tool has no say in the name of its entry."""

    def __init__(self, titles: Mapping[str, str]) -> None:
        from processing.core.ProcessingResults import resultsList

        self._titles, self._list, self._add = titles, resultsList, resultsList.addResult
        resultsList.addResult = self._add_named

    def _add_named(self, icon: Any, name: str, timestamp: Any = None, result: Any = None) -> None:
        # The batch dialog gives no time. QGIS 3.22 then fails, and leaves that dialog locked.
        self._add(icon, self._titles.get(result, name), timestamp or time.localtime(), result)

    def remove(self) -> None:
        if self._list.addResult == self._add_named:
            self._list.addResult = self._add
