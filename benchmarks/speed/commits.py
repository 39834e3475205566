"""Let a process import the code of an earlier commit, to time it in the same run as ours."""

from __future__ import annotations

import compileall
import io
import os
import subprocess
import zipfile
from pathlib import Path
from tempfile import TemporaryDirectory

from ..sources import ROOT

RELEASE, RELEASE_NAME = "2a311e6", "release 0.1.0"


def environment_of(commit: str) -> dict[str, str]:
    name = _git("rev-parse", "--verify", f"{commit}^{{commit}}").decode().strip()
    folder = ROOT / ".cache" / "commits" / name
    if not folder.exists():
        _unpack(name, folder)
    return {**os.environ, "PYTHONPATH": str(folder)}


def _unpack(commit: str, folder: Path) -> None:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=folder.parent) as temporary:
        unfinished = Path(temporary, commit)
        with zipfile.ZipFile(io.BytesIO(_git("archive", "--format=zip", commit))) as files:
            files.extractall(unfinished / "fracpattern")
        compileall.compile_dir(unfinished, quiet=1)  # or its first run would pay for that
        unfinished.replace(folder)


def _git(*arguments: str) -> bytes:
    done = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE, check=False)
    if done.returncode:
        raise SystemExit(f"This needs a clone whose history has the commit {arguments[-1]}.")
    return done.stdout
