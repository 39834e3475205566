"""Time a piece of work, and print a row of results."""

from __future__ import annotations

import gc
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing import get_context
from pathlib import Path
from typing import Any, Callable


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
    print(f"\n| {title} | FracPattern | {other} | Ratio |\n|---|---|---|---|", flush=True)


def row(work: str, ours: float, theirs: float, *, cost: bool = False) -> None:
    """Print how many times faster we are or, for a `cost`, how many times as long we take."""
    ratio = f"{ours / theirs:.3g} times as long" if cost else f"{theirs / ours:.3g} times faster"
    print(f"| {work} | {ours:.3g} s | {theirs:.3g} s | {ratio} |", flush=True)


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
