"""Share the cores among jobs that mix small steps with bulk work on large arrays.

Two threads that both take small steps hand Python's global lock to and fro so often that they are
slower than one. So these jobs take turns, and give theirs up for bulk work, or to an earlier job
when they report progress. That also keeps them from using one shapely geometry at once. Neither
may happen within a `cached_property`, whose lock the next job might then wait for.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, Callable

from .blas import one_blas_thread
from .progress import Progress, stages
from .threads import prepare_thread, thread_count

#: With fewer values than this, an operation is over before another thread has woken.
_FEWEST_VALUES = 100_000
#: A job's number, after those of the jobs that it is a part of.
Rank = tuple[int, ...]


class _Turns:
    """One turn, which goes to the earliest job that wants it, and a core for each running job."""

    def __init__(self) -> None:
        self._changed, self._waiting = threading.Condition(), set[Rank]()
        self._is_taken, self._free_cores = False, thread_count()

    def take(self, rank: Rank) -> None:
        with self._changed:
            self._waiting.add(rank)
            self._changed.wait_for(
                lambda: self._free_cores and not self._is_taken and rank == min(self._waiting)
            )
            self._waiting.remove(rank)
            self._is_taken, self._free_cores = True, self._free_cores - 1

    def give_up(self, *, turn: bool = True, core: bool = True) -> None:
        with self._changed:
            self._is_taken &= not turn
            self._free_cores += core
            self._changed.notify_all()

    def take_after_bulk(self, rank: Rank) -> None:
        with self._changed:
            self.give_up(turn=False)
            self.take(rank)

    def offer(self, rank: Rank) -> None:
        with self._changed:
            if min(self._waiting, default=rank) < rank:
                self.give_up()
                self.take(rank)


class _Own(threading.local):
    #: Set while this thread has the turn.
    turns: _Turns | None = None
    rank: Rank = ()


_own = _Own()


@contextmanager
def bulk_work(values: float) -> Iterator[None]:
    """Let other jobs go on meanwhile, if each operation here takes about so many values."""
    turns = _own.turns
    if turns is None or values < _FEWEST_VALUES:
        yield
        return
    _own.turns = None
    turns.give_up(core=False)
    try:
        yield
    finally:
        turns.take_after_bulk(_own.rank)
        _own.turns = turns


def in_turns(
    jobs: Sequence[Callable[[Progress], Any]], progress: Progress, costs: Sequence[float] = ()
) -> list[Any]:
    """Return each job's result. Only the caller's thread calls `progress`, weighted by `costs`."""
    costs = costs or [1] * len(jobs)
    if len(jobs) < 2 or thread_count() < 2:
        return [job(share) for job, share in zip(jobs, stages(progress, costs))]

    outer, rank = _own.turns, _own.rank
    turns, stopped, done = outer or _Turns(), threading.Event(), [0.0] * len(jobs)

    def run(number: int) -> Any:
        def note(fraction: float) -> None:
            if _own.turns:
                turns.offer(_own.rank)
            if stopped.is_set():
                raise CancelledError
            done[number] = max(done[number], fraction * costs[number])

        _own.rank = (*rank, number)
        turns.take(_own.rank)
        _own.turns = turns
        try:
            note(0.0)
            result = jobs[number](note)
            done[number] = costs[number]
            return result
        finally:
            _own.turns = None
            turns.give_up()

    if outer:
        _own.turns = None
        outer.give_up()
    try:
        pool = ThreadPoolExecutor(thread_count() + 2, initializer=prepare_thread)
        with one_blas_thread(), pool:
            try:
                futures = [pool.submit(run, number) for number in range(len(jobs))]
                for future in futures:
                    progress(sum(done) / sum(costs))
                    while wait([future], timeout=0.1).not_done:
                        progress(sum(done) / sum(costs))
                    future.result()
                return [future.result() for future in futures]
            finally:
                stopped.set()
    finally:
        if outer:
            outer.take(rank)
            _own.turns = outer
