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
from contextlib import AbstractContextManager, contextmanager, nullcontext
from enum import Enum
from typing import Any, Callable

from .blas import one_blas_thread
from .progress import Progress, stages
from .threads import prepare_thread, thread_count

#: With fewer values than this, an operation is over before another thread has woken.
_FEWEST_VALUES = 100_000
#: A job's number, after those of the jobs that it is a part of.
Rank = tuple[int, ...]


class _Needs(Enum):
    NOTHING = 0
    CORE = 1
    CORE_AND_TURN = 2


class _Turns:
    """A core for each running job, and one turn, which goes to the earliest that wants it."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._is_taken, self._free_cores = False, thread_count()
        self._waiting: dict[_Needs, set[Rank]] = {_Needs.CORE_AND_TURN: set(), _Needs.CORE: set()}

    def exchange(self, rank: Rank, held: _Needs, wanted: _Needs) -> None:
        """Give up what this thread holds, and wait for what it wants."""
        with self._changed:
            self._free_cores += held is not _Needs.NOTHING
            self._is_taken &= held is not _Needs.CORE_AND_TURN
            self._changed.notify_all()
            if wanted is not _Needs.NOTHING:
                self._waiting[wanted].add(rank)
                self._changed.wait_for(lambda: self._next() == (wanted, rank))
                self._waiting[wanted].remove(rank)
                self._free_cores -= 1
                self._is_taken |= wanted is _Needs.CORE_AND_TURN
                self._changed.notify_all()
        _own.turns, _own.rank = self if wanted is _Needs.CORE_AND_TURN else None, rank

    def offer(self, rank: Rank) -> None:
        """Let an earlier job have the turn, if one is waiting."""
        with self._changed:
            if min(self._waiting[_Needs.CORE_AND_TURN], default=rank) < rank:
                self.exchange(rank, _Needs.CORE_AND_TURN, _Needs.CORE_AND_TURN)

    @contextmanager
    def holding(self, rank: Rank, before: _Needs, meanwhile: _Needs) -> Iterator[None]:
        self.exchange(rank, before, meanwhile)
        try:
            yield
        finally:
            self.exchange(rank, meanwhile, before)

    def _next(self) -> tuple[_Needs, Rank] | None:
        for needs, ranks in self._waiting.items():
            if self._free_cores and ranks and (needs is _Needs.CORE or not self._is_taken):
                # Earlier jobs have bulk work in store, while a later one may wait on this alone.
                return needs, max(ranks) if needs is _Needs.CORE else min(ranks)
        return None


class _Own(threading.local):
    #: Set while this thread has the turn.
    turns: _Turns | None = None
    rank: Rank = ()


_own = _Own()


def _without_turn(meanwhile: _Needs) -> AbstractContextManager[None]:
    turns = _own.turns
    return turns.holding(_own.rank, _Needs.CORE_AND_TURN, meanwhile) if turns else nullcontext()


def bulk_work(values: float) -> AbstractContextManager[None]:
    """Let other jobs go on meanwhile, if each operation within takes about so many values."""
    return _without_turn(_Needs.CORE) if values >= _FEWEST_VALUES else nullcontext()


def in_turns(
    jobs: Sequence[Callable[[Progress], Any]], progress: Progress, costs: Sequence[float] = ()
) -> list[Any]:
    """Return each job's result. Only the caller's thread calls `progress`, weighted by `costs`."""
    costs = costs or [1] * len(jobs)
    if len(jobs) < 2 or thread_count() < 2:
        with one_blas_thread():
            return [job(share) for job, share in zip(jobs, stages(progress, costs))]

    turns, rank = _own.turns or _Turns(), _own.rank
    stopped, done = threading.Event(), [0.0] * len(jobs)

    def run(number: int) -> Any:
        def note(fraction: float) -> None:
            if _own.turns:
                turns.offer(_own.rank)
            if stopped.is_set():
                raise CancelledError
            done[number] = max(done[number], fraction * costs[number])

        with turns.holding((*rank, number), _Needs.NOTHING, _Needs.CORE_AND_TURN):
            note(0.0)
            result = jobs[number](note)
            done[number] = costs[number]
            return result

    pool = ThreadPoolExecutor(thread_count() + 2, initializer=prepare_thread)
    with _without_turn(_Needs.NOTHING), one_blas_thread(), pool:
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
