"""The one callback through which long work reports progress and is cancelled."""

from __future__ import annotations

from typing import Callable

#: Called with the finished share of the work, 0 to 1. It cancels the work by raising.
Progress = Callable[[float], None]


def silent(fraction: float) -> None:
    """Ignore progress."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Return the callback for a step that makes up `start` to `end` of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)
