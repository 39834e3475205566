"""Measure the time and memory of a piece of work, and print them beside another's."""

from __future__ import annotations

import gc
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import Any, Callable

from fracpattern import core

from ..markdown import print_head, print_row


def uncached(lines: core.Lines) -> core.Lines:
    """Lines keep their segments and lengths, which would spare a second run some of its work."""
    return core.Lines(lines.xy, lines.offsets)


def best_time(work: Callable[[], Any], *, budget: float = 3.0) -> tuple[float, Any]:
    """Return the least of as many timings as fit the budget, at most 15, and the work's result."""
    times: list[float] = []
    while sum(times) < budget and len(times) < 15:
        gc.collect()  # or what the last run left would count towards the peak of memory
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def in_turns(
    first: Callable[[], Any], second: Callable[[], Any], turns: int = 3
) -> tuple[float, float]:
    """Return the least of some timings of each, taken in turns, as a machine's speed drifts."""
    times = [[best_time(work, budget=1e-9)[0] for work in (first, second)] for _ in range(turns)]
    return min(one for one, _ in times), min(one for _, one in times)


def heading(title: str, other: str) -> None:
    print_head(title, "FracPattern", other, "Ratio")


def row(
    work: str, ours: float, theirs: float | None, *, cost: bool = False, target: float | None = None
) -> None:
    """Print how many times faster we are or, for a `cost`, how many times as long we take."""
    if theirs is None:
        print_row(work, f"{ours:.3g} s", "not run", "")
        return
    ratio = ours / theirs if cost else theirs / ours
    words = f"{ratio:.3g} times {'as long' if cost else 'faster'}"
    if target is not None:
        is_met = ratio <= target if cost else ratio >= target
        words += f", which {'meets' if is_met else '**misses**'} the target of {target:g}"
    print_row(work, f"{ours:.3g} s", f"{theirs:.3g} s", words)


def require_agreement(what: str, error: float, limit: float) -> None:
    if not error <= limit:
        raise SystemExit(f"{what}: the answers differ by {error:.3g}, more than {limit:g}.")


@contextmanager
def peak_memory() -> Iterator[list[str]]:
    """Give a list that afterwards holds the most memory that the whole process had meanwhile."""
    found: list[str] = []
    Path("/proc/self/clear_refs").write_text("5")  # Linux then forgets the earlier peak
    yield found
    kilobytes = Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]
    found.append(f"{int(kilobytes) * 1024 / 1e9:.2f} GB")


def memory_alone(work: Callable[[], Any]) -> str:
    """Return the peak of a new process that does only this, as ours keeps what it once took."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(_peak_of, work).result()


def _peak_of(work: Callable[[], Any]) -> str:
    with peak_memory() as memory:
        work()
    return memory[0]
