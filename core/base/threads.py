"""Run independent jobs on several cores, with results that do not depend on how many."""

from __future__ import annotations

import gc
import os
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor, wait
from typing import Callable, TypeVar

from .progress import Progress, stage

Item = TypeVar("Item")
Result = TypeVar("Result")

#: Beyond this, threads mostly wait for Python's global lock.
_MOST_THREADS = 4
_worker = threading.local()
_preparing = threading.Lock()


def prepare_thread() -> None:
    """Let shapely 1.8 set up GEOS for this thread, with the garbage collector held back.

    It would do so on first use. A collection in the midst of that cannot free the geometries that
    it finds, and prints "Failed to delete GEOS geom" with a traceback for each.
    """
    if geos := getattr(sys.modules.get("shapely.geos"), "lgeos", None):
        with _preparing:
            was_collecting = gc.isenabled()
            gc.disable()
            try:
                vars(geos)
            finally:
                if was_collecting:
                    gc.enable()


def thread_count() -> int:
    """Return `FRACPATTERN_THREADS` from the environment, or else a number that suits the cores."""
    asked = os.environ.get("FRACPATTERN_THREADS", "")
    return max(int(asked), 1) if asked.isdecimal() else min(os.cpu_count() or 1, _MOST_THREADS)


def in_threads(
    job: Callable[[Item, Progress], Result],
    items: Sequence[Item],
    progress: Progress,
    *,
    small: bool = False,
    most: int | None = None,
) -> Iterator[Result]:
    """Yield the job's result for each item, in order. Only the caller's thread calls `progress`.

    Jobs on `small` arrays spend their time in Python itself, where threads only slow each other.
    Of jobs that take much memory, at `most` so many run at once.
    """
    count, threads = len(items), min(thread_count(), most or len(items))
    if small or count < 2 or threads < 2 or getattr(_worker, "busy", False):
        for done, item in enumerate(items):
            yield job(item, stage(progress, done / count, (done + 1) / count))
        return

    stopped, reached = threading.Event(), [0.0] * count

    def run(number: int) -> Result:
        def note(fraction: float) -> None:
            reached[number] = max(reached[number], fraction)
            if stopped.is_set():
                raise CancelledError

        _worker.busy = True
        note(0)
        result = job(items[number], note)
        reached[number] = 1
        return result

    def report(done: int) -> None:
        progress((done + sum(reached[done : done + 2 * threads])) / count)

    with ThreadPoolExecutor(threads, initializer=prepare_thread) as pool:
        running: deque[Future[Result]] = deque()
        try:
            for done in range(count):
                # Only a few jobs run ahead, so that finished results do not pile up.
                ahead = range(done + len(running), min(done + 2 * threads, count))
                running.extend(pool.submit(run, number) for number in ahead)
                report(done)
                while wait([running[0]], timeout=0.1).not_done:
                    report(done)
                yield running.popleft().result()
        finally:
            stopped.set()


def detached(work: Callable[[Progress], Result], progress: Progress) -> Result:
    """Do the work on another thread, so that `progress` can cancel it even within a long step.

    Cancelled work is not waited for. It ends when it next reports, so it must write to nothing.
    """
    stopped, latest = threading.Event(), [0.0]

    def note(fraction: float) -> None:
        latest[0] = fraction
        if stopped.is_set():
            raise CancelledError

    pool = ThreadPoolExecutor(1, initializer=prepare_thread)
    try:
        future = pool.submit(work, note)
        progress(0.0)
        while wait([future], timeout=0.05).not_done:
            progress(latest[0])
        return future.result()
    finally:
        stopped.set()
        pool.shutdown(wait=False)
