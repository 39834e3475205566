"""Keep numpy's linear algebra on the calling thread while our own threads need the cores.

After any product of modest size, OpenBLAS's threads spin for a while in wait for the next.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

#: What the builds of Linux distributions, of numpy 1 and of numpy 2 call its functions.
_NAMES = ("openblas_{}", "openblas_{}64_", "scipy_openblas_{}64_")
_limiting = threading.Lock()


@cache
def _get_and_set() -> list[Any]:
    """Return the two functions for the number of threads; none if numpy uses another library."""
    try:
        library = ctypes.CDLL(np.linalg._umath_linalg.__file__)  # type: ignore[attr-defined]
    except (AttributeError, OSError):
        return []
    for name in _NAMES:
        found = [getattr(library, name.format(f"{to}_num_threads"), None) for to in ("get", "set")]
        if all(found):
            return found
    return []


@contextmanager
def one_blas_thread() -> Iterator[None]:
    if not _get_and_set() or not _limiting.acquire(blocking=False):
        yield
        return
    get_threads, set_threads = _get_and_set()
    usual = get_threads()
    try:
        set_threads(1)
        yield
    finally:
        set_threads(usual)
        _limiting.release()
