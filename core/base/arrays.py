"""Array types, and operations on ragged data held as flat arrays."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Callable

import numpy as np
from numpy.typing import DTypeLike, NDArray

from .progress import silent
from .threads import in_threads, thread_count

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]

#: Arrays longer than this are limited by the speed of memory.
_IN_CACHE = 2**17
#: Longer ones still get fresh memory from the system each time, which threads can wait for
#: together.
_FOR_THREADS = 2**19


def offsets_of(counts: Ints | Bools) -> Ints:
    """Return where each run starts, followed by the total."""
    offsets = np.zeros(len(counts) + 1, dtype=np.intp)
    np.cumsum(counts, out=offsets[1:])
    return offsets


def owners(offsets: Ints) -> Ints:
    """Return the run that each item is in. Unless runs are long, this beats `np.repeat`."""
    return np.cumsum(np.bincount(offsets[1:], minlength=offsets[-1] + 1)[:-1])


def expand(starts: Ints, counts: Ints) -> tuple[Ints, Ints]:
    """Spell out the ranges `starts[k] ... starts[k] + counts[k] - 1` as (k, value)."""
    offsets = offsets_of(counts)
    owner = owners(offsets)
    value = (starts - offsets[:-1]).take(owner)
    value += np.arange(len(owner))
    return owner, value


def limited(values: Floats, low: float, high: float) -> Floats:
    """Clip in place. On small arrays, numpy 1's own `clip` spends most of its time on checks."""
    return np.minimum(np.maximum(values, low, out=values), high, out=values)


def run_starts(*keys: NDArray) -> Bools:
    """Mark the rows that differ from the row before in any key."""
    starts = np.zeros(len(keys[0]), dtype=bool)
    starts[:1] = True
    for key in keys:
        starts[1:] |= key[1:] != key[:-1]
    return starts


def run_ends(starts: Bools) -> Bools:
    """Mark the last row of each run, given the first."""
    return np.roll(starts, -1)


def batches(costs: Ints, budget: int) -> Iterator[slice]:
    """Cut rows into consecutive slices that each cost about `budget`."""
    total = offsets_of(costs)
    start = 0
    while start < len(costs):
        stop = int(np.searchsorted(total, total[start] + budget, side="right")) - 1
        stop = max(stop, start + 1)
        yield slice(start, stop)
        start = stop


def equal_parts(count: int, parts: int) -> list[slice]:
    """Cut `count` rows into at most so many parts, at least one, that are not empty."""
    step = -(-count // max(parts, 1)) or 1
    return [slice(k, min(k + step, count)) for k in range(0, count, step)]


def in_runs_of(size: int, numbers: range) -> list[range]:
    return [numbers[first : first + size] for first in range(0, len(numbers), size)]


def _for_each_part(count: int, job: Callable[[slice], object]) -> None:
    """Share `count` rows out among the threads, if they are many."""
    parts = equal_parts(count, thread_count() if count > _FOR_THREADS else 1)
    list(in_threads(lambda some, _: job(some), parts, silent))


def sort(keys: Ints) -> Ints:
    """Sort in place, and return the same array."""
    if len(keys) > _FOR_THREADS:
        keys.partition([some.start for some in equal_parts(len(keys), thread_count())[1:]] or 0)
    _for_each_part(len(keys), lambda some: keys[some].sort())
    return keys


def order_of(keys: Ints) -> Ints:
    """Sort non-negative integers stably, sooner than `np.argsort`."""
    bits, place_bits = int(keys.max(initial=0)).bit_length(), len(keys).bit_length()
    if len(keys) > _IN_CACHE and bits + place_bits < 64:
        # With each key's place packed into it, a plain sort never looks elsewhere in memory.
        packed = keys.astype(np.intp, copy=False) << place_bits
        packed |= np.arange(len(keys))
        sort(packed)
        packed &= (1 << place_bits) - 1
        return packed
    # numpy sorts 16 bits at a time in linear time.
    order = np.argsort(keys.astype(np.uint16), kind="stable")
    for shift in range(16, bits, 16):
        order = order.take(np.argsort((keys >> shift).astype(np.uint16).take(order), kind="stable"))
    return order


def ascending(values: Floats) -> Ints:
    """Sort finite values stably, sooner than `np.argsort`: roughly in linear time, then exactly."""
    if len(values) < 1000:
        return np.argsort(values, kind="stable")
    share = (values - values.min()) / (np.ptp(values) or 1)
    rough = np.argsort((share * (2**16 - 1)).astype(np.uint16), kind="stable")
    return rough.take(np.argsort(values.take(rough), kind="stable"))


def distinct(keys: Ints) -> Ints:
    """Return `np.unique` of non-negative integers, sooner."""
    ordered = sort(keys.copy()) if len(keys) > _IN_CACHE else keys.take(order_of(keys))
    return ordered[run_starts(ordered)]


def for_each_block(count: int, job: Callable[[slice], object]) -> None:
    """Go through `count` rows a block at a time, so that the job's own arrays stay in the cache."""

    def work(part: slice) -> None:
        for start in range(part.start, part.stop, _IN_CACHE // 4):
            job(slice(start, min(start + _IN_CACHE // 4, part.stop)))

    _for_each_part(count, work)


def in_blocks(
    count: int, compute: Callable[[slice], NDArray], *shape: int, dtype: DTypeLike = float
) -> NDArray:
    """Compute `count` rows, each of some `shape`, a block at a time."""
    result = np.empty((count, *shape), dtype)

    def fill(some: slice) -> None:
        result[some] = compute(some)

    for_each_block(count, fill)
    return result


def pairs_within(group: Ints) -> tuple[Ints, Ints]:
    """Return every pair of rows i < j with the same value in the sorted `group`."""
    index = np.arange(len(group))
    return expand(index + 1, np.searchsorted(group, group, side="right") - index - 1)


def sums(group: Ints, values: NDArray, count: int) -> Floats:
    """Add up `values` for each of `count` groups."""
    return np.bincount(group, weights=values, minlength=count).astype(float, copy=False)


def rows(table: NDArray, index: NDArray) -> NDArray:
    """Return `table[index]` for indices or a mask; several times faster on (n, 2) arrays."""
    if index.dtype == bool:
        index = np.flatnonzero(index)
    if len(index) <= _FOR_THREADS or not table.flags.c_contiguous:
        return table.take(index, axis=0)
    result = np.empty((len(index), *table.shape[1:]), table.dtype)
    for_each_block(len(index), lambda some: table.take(index[some], axis=0, out=result[some]))
    return result


def put_rows(xy: Floats, index: Ints, values: Floats) -> None:
    """Do `xy[index] = values` on an (n, 2) array, sooner, by moving each row as one number."""
    target, source = xy.view(complex)[:, 0], np.ascontiguousarray(values, float).view(complex)[:, 0]
    _for_each_part(len(index), lambda some: target.put(index[some], source[some]))
