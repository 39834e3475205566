"""Share the cores among jobs that mix small steps with bulk work on large arrays.

Two threads that both take small steps hand Python's global lock to and fro so often that they are
slower than one. So these jobs take turns, and give theirs up only for bulk work. That also keeps
them from using the same shapely geometry at once.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Callable

from .progress import Progress, stage
from .threads import prepare_thread, thread_count

#: With fewer values than this, an operation is over before another thread has woken.
_FEWEST_VALUES = 100_000


class _Turns:
    """A running thread holds a core, and outside bulk work the one turn as well."""

    def __init__(self) -> None:
        self.turn, self.cores = threading.Lock(), threading.Semaphore(thread_count())

    def take(self) -> None:
        self.turn.acquire()
        self.cores.acquire()
        _own.turns = self

    def leave(self) -> None:
        _own.turns = None
        self.cores.release()
        self.turn.release()


class _Own(threading.local):
    #: Set while this thread has the turn.
    turns: _Turns | None = None


_own = _Own()


@contextmanager
def bulk_work(values: float) -> Iterator[None]:
    """Let other jobs go on meanwhile, if each operation here takes about so many values.

    Never use it within a `cached_property`, whose lock another job may be waiting for.
    """
    turns = _own.turns
    if turns is None or values < _FEWEST_VALUES:
        yield
        return
    _own.turns = None
    turns.turn.release()
    try:
        yield
    finally:
        turns.cores.release()
        turns.take()


def in_turns(
    jobs: Sequence[Callable[[Progress], Any]], progress: Progress, costs: Sequence[float] = ()
) -> list[Any]:
    """Return each job's result. Only the caller's thread calls `progress`, weighted by `costs`."""
    shares = [cost / sum(costs) for cost in costs] or [1 / len(jobs) for _ in jobs]
    if len(jobs) < 2 or thread_count() < 2:
        starts = (sum(shares[:number]) for number in range(len(jobs)))
        return [job(stage(progress, at, at + own)) for job, at, own in zip(jobs, starts, shares)]

    outer, stopped, done = _own.turns, threading.Event(), [0.0] * len(jobs)
    turns = outer or _Turns()

    def run(number: int) -> Any:
        def note(fraction: float) -> None:
            if stopped.is_set():
                raise CancelledError
            done[number] = max(done[number], fraction * shares[number])

        turns.take()
        try:
            note(0.0)
            result = jobs[number](note)
            note(1.0)
            return result
        finally:
            turns.leave()

    if outer:
        outer.leave()
    try:
        with ThreadPoolExecutor(thread_count() + 1, initializer=prepare_thread) as pool:
            try:
                futures = [pool.submit(run, number) for number in range(len(jobs))]
                for future in futures:
                    progress(min(sum(done), 1.0))
                    while wait([future], timeout=0.1).not_done:
                        progress(min(sum(done), 1.0))
                    future.result()
                return [future.result() for future in futures]
            finally:
                stopped.set()
    finally:
        if outer:
            outer.take()
