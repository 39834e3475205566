"""Run other programs on the same work, each in its own environment. `make bench` installs them."""

from __future__ import annotations

import json
import os
import subprocess
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fracpattern import core

from ...sources import ROOT, SCRATCH, map_files

#: The variable by which `--alone` reaches each part's process.
LEFT_OUT = "FRACPATTERN_BENCH_ALONE"
_HERE = Path(__file__).resolve().parent


def are_wanted() -> bool:
    return LEFT_OUT not in os.environ


@cache
def fractopo(name: str) -> dict[str, Any]:
    """Return the `seconds`, `nodes` and `figures` of a real map's topology."""
    printed = _python("fractopo", *map_files(name).values(), FRACTOPO_DISABLE_CACHE="1")
    return dict(json.loads(printed))


def scikit_image(picture: np.ndarray) -> float:
    np.save(saved := SCRATCH / "picture.npy", picture)
    return float(_python("scikit-image", str(saved)))


def spatstat(work: str, points: core.PointPattern, simulations: int) -> tuple[float, list[float]]:
    """Return the seconds and the curve. R runs in Debian 13, which sees only this project."""
    table, path = np.column_stack([points.xy, points.marks["length"]]), SCRATCH / "points.csv"
    np.savetxt(path, table, delimiter=",", header="x,y,mark", comments="")
    script, data = (one.relative_to(ROOT) for one in (_HERE / "spatstat.R", path))
    command = ["scripts/trixie.sh", "run", "Rscript", str(script), work, str(data)]
    printed = subprocess.check_output([*command, str(simulations)], cwd=ROOT, text=True)
    seconds, *curve = map(float, printed.split())
    return seconds, curve


def _python(peer: str, *arguments: str, **variables: str) -> str:
    """Return the last line that the peer's script prints."""
    script = _HERE / f"run_{peer.replace('-', '_')}.py"
    done = subprocess.run(
        [ROOT / ".cache" / peer / "bin" / "python", "-I", script, *arguments],
        env={**os.environ, **variables},
        cwd=SCRATCH,
        capture_output=True,
        text=True,
        check=False,
    )
    if done.returncode:
        raise SystemExit(done.stderr)
    return done.stdout.splitlines()[-1]
