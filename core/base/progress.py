"""The one callback through which long work reports progress and is cancelled."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import accumulate
from typing import Callable, TypeVar

#: Called with the finished share of the work, 0 to 1. It cancels the work by raising.
Progress = Callable[[float], None]
Item = TypeVar("Item")


def silent(fraction: float) -> None:
    """Ignore progress."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Return the callback for a step that makes up `start` to `end` of the whole."""
    return lambda fraction: progress(start + (end - start) * fraction)


def stages(progress: Progress, costs: Sequence[float]) -> list[Progress]:
    """Return a callback for each of some steps in turn, which share the whole by their costs."""
    total = sum(costs) or 1
    limits = [0.0, *(spent / total for spent in accumulate(costs))]
    return [stage(progress, start, end) for start, end in zip(limits, limits[1:])]


def counted_off(items: Sequence[Item], progress: Progress) -> Iterator[Item]:
    """Yield many quick items, and report after each thousand."""
    for done, item in enumerate(items):
        if not done % 1000:
            progress(done / len(items))
        yield item
