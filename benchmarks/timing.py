"""Time a piece of work, and print a row of results."""

from __future__ import annotations

import time
import tracemalloc
from pathlib import Path
from typing import Any, Callable

ROOT = Path(__file__).resolve().parents[1]
SCRATCH = ROOT / "build" / "bench"
DATA = ROOT.parent / "shared" / "data"


def best_time(work: Callable[[], Any], *, budget: float = 3.0) -> tuple[float, Any]:
    """Return the least of as many timings as fit the budget, at most 15, and the work's result."""
    times: list[float] = []
    while sum(times) < budget and len(times) < 15:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def heading(title: str, other: str) -> None:
    print(f"\n| {title} | FracPattern | {other} | Ratio |\n|---|---|---|---|", flush=True)


def row(work: str, ours: float, theirs: float, *, cost: bool = False) -> None:
    """Print how many times faster we are or, for a `cost`, how many times as long we take."""
    ratio = f"{ours / theirs:.2g} times as long" if cost else f"{theirs / ours:.3g} times faster"
    print(f"| {work} | {ours:.3g} s | {theirs:.3g} s | {ratio} |", flush=True)


def require_agreement(what: str, error: float, limit: float) -> None:
    if not error <= limit:
        raise SystemExit(f"{what}: the answers differ by {error:.3g}, more than {limit:g}.")


def peak_memory(work: Callable[[], Any]) -> str:
    """Run the work once more, and return the most that Python and numpy held for it."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{peak / 1e6:,.0f} MB"
