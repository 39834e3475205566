"""Run the parts of a package of benchmarks by name.

A part is a module with a function `main`. `NAME:A,B` on the command line calls `main("A", "B")`.
"""

from __future__ import annotations

import subprocess
import sys
import time
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module

from . import in_qgis
from .sources import DATA, ROOT, SCRATCH


def run_parts(
    package: str,
    known: Sequence[str],
    chosen: Sequence[str],
    environment: Mapping[str, str] | None = None,
) -> None:
    """Give each part a process, so that its memory is its own, and go on after one that fails."""
    if not DATA.is_dir():
        sys.exit(f"The benchmarks need the field data in {DATA}.")
    for name in (one.partition(":")[0] for one in chosen):
        if name not in known:
            sys.exit(f"There is no part '{name}'; choose from: {' '.join(known)}")
    failed = []
    for part in chosen or known:
        start, command = time.perf_counter(), [sys.executable, "-m", __name__, f"{package}.{part}"]
        if subprocess.run(command, cwd=ROOT, env=environment, check=False).returncode:
            failed.append(part)
        print(f"\n({part} took {time.perf_counter() - start:.0f} s)", flush=True)
    if failed:
        sys.exit(f"These failed: {' '.join(failed)}")


def chosen(names: Iterable[str], words: Sequence[str]) -> list[str]:
    """Within a part, return the names that hold any of the words, or with no words all."""
    names = list(names)
    for word in words:
        if not any(word in name for name in names):
            sys.exit(f"Nothing here is named '{word}'; choose from: {'; '.join(names)}")
    return [name for name in names if not words or any(word in name for word in words)]


if __name__ == "__main__":
    module, _, words = sys.argv[1].partition(":")
    SCRATCH.mkdir(parents=True, exist_ok=True)
    in_qgis.application()
    import_module(module).main(*filter(None, words.split(",")))
