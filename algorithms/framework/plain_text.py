"""Keep the no-break spaces of pages out of the log, errors and text outputs.

The dialog logs results as Python writes them, with each such space as an escape. Nor does a search
or an expression with ordinary spaces match them.
"""

from __future__ import annotations

from functools import wraps
from typing import Any, Callable

from qgis.core import QgsProcessingException, QgsProcessingFeedback

_SPACES = str.maketrans("\u00a0\u2009\u202f", "   ")


def in_plain_text(process: Callable[..., dict[str, Any]]) -> Callable[..., dict[str, Any]]:
    """Wrap an algorithm's `processAlgorithm`."""

    @wraps(process)
    def wrapped(algorithm: Any, parameters: Any, context: Any, feedback: Any) -> dict[str, Any]:
        try:
            log = _PlainLog(feedback or QgsProcessingFeedback())
            results = process(algorithm, parameters, context, log)
        except QgsProcessingException as error:
            error.args = (str(error).translate(_SPACES),)
            raise
        # The other outputs are numbers and paths, and a path must stay as it is.
        texts = {
            one.name() for one in algorithm.outputDefinitions() if one.type() == "outputString"
        }
        return {
            name: value.translate(_SPACES) if name in texts and isinstance(value, str) else value
            for name, value in results.items()
        }

    return wrapped


class _PlainLog:
    """Stands in for a feedback in our own code."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback

    def __getattr__(self, name: str) -> Any:
        return getattr(self._feedback, name)

    def pushInfo(self, text: str) -> None:
        self._feedback.pushInfo(text.translate(_SPACES))

    def pushWarning(self, text: str) -> None:
        self._feedback.pushWarning(text.translate(_SPACES))
