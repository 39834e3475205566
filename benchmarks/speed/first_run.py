"""Time an algorithm as a user first meets it: in a new process, with its libraries yet to load."""

from __future__ import annotations

import json
import subprocess
import sys
import time
from dataclasses import asdict, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import fracpattern

from .. import in_qgis
from ..sources import ROOT, SCRATCH
from .commits import environment_of
from .timing import peak_memory

#: In seconds. A run that has become this slow fails, and leaves time for the others.
_PATIENCE = 600


@dataclass(frozen=True, order=True)
class FirstRun:
    seconds: float
    memory: str
    #: The size of the report, if there is one.
    megabytes: float
    p21: float
    #: The folder of the code that ran.
    source: str

    def __str__(self) -> str:
        return f"{self.memory}, a page of {self.megabytes:.1f} MB"


def first_run(name: str, inputs: dict[str, str], commit: str | None = None) -> FirstRun:
    """Run with the defaults, and write no layer. Of `analyse`, the report is written."""
    environment = environment_of(commit) if commit else None
    command = [sys.executable, "-m", __name__, name, json.dumps(inputs)]
    printed = subprocess.check_output(command, cwd=ROOT, env=environment, timeout=_PATIENCE)
    run = FirstRun(**json.loads(printed.splitlines()[-1]))
    if environment and not run.source.startswith(environment["PYTHONPATH"]):
        raise SystemExit(f"The code in {run.source} ran instead of that of commit {commit}.")
    return run


def _measure(name: str, inputs: dict[str, str]) -> FirstRun:
    in_qgis.application()
    with TemporaryDirectory(dir=SCRATCH) as folder:
        page = Path(folder, "report.html")
        outputs = {"OUTPUT_HTML": str(page)} if name == "analyse" else {}
        with peak_memory() as memory:
            start = time.perf_counter()
            results = in_qgis.run(name, **inputs, **outputs)
            seconds = time.perf_counter() - start
        megabytes = page.stat().st_size / 1e6 if outputs else 0
    return FirstRun(seconds, memory[0], megabytes, results["P21"], fracpattern.__path__[0])


if __name__ == "__main__":
    print(json.dumps(asdict(_measure(sys.argv[1], json.loads(sys.argv[2])))), flush=True)
