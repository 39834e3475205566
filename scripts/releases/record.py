"""Write the record of whichever `fracpattern` is first on the path. `__main__` starts this."""

from __future__ import annotations

import json
import shutil
import sys
from pathlib import Path
from typing import Any

import numpy as np

import fracpattern

from ..in_qgis import loaded_provider
from .interface import core_interface, processing_interface
from .outputs import SAVED, outputs_of
from .runs import RUNS, SAVING


def record(provider: Any, source: Path, folder: Path) -> None:
    saved = folder / SAVED
    shutil.copytree(source / "resources" / "models", saved)
    counts = np.random.default_rng(0).poisson(3, 40)
    lines = [f"{k},{k + 1},{count}\n" for k, count in enumerate(counts)]
    (saved / "counts.csv").write_text("".join(["from,to,n\n", *lines]), encoding="utf-8")
    picture = np.full((80, 80), 200, np.uint8)
    picture[38:41] = picture[:, 30:32] = 50
    (saved / "picture.pgm").write_bytes(b"P5 80 80 255\n" + picture.tobytes())
    for name, values, _ in SAVING:
        outputs_of(name, values, folder, [])

    runs, made = {}, set()
    for number, (name, values, held) in enumerate(RUNS, start=1):
        outputs = outputs_of(name, values, folder, held.split())
        runs[f"{number} {name}"] = values
        runs.update((f"{number} {name} > {key}", one) for key, one in outputs.items())
        made |= {name, *(f"{name} < {key}" for key in outputs)}
    interface = processing_interface(provider)
    models = {one.name() for one in provider.algorithms() if hasattr(one, "childAlgorithms")}
    missing = [
        key
        for key, one in interface.items()
        if one["type"] in ("algorithm", "sink", "rasterDestination")
        and key not in made
        and key.split(" < ")[0] not in models
    ]
    missing += [path.name for path in saved.glob("*.model3") if SAVED + path.name not in made]
    if missing:
        sys.exit(f"Add runs to scripts/releases/runs.py for: {', '.join(missing)}.")
    for name, entries in (("processing", interface), ("core", core_interface()), ("runs", runs)):
        _write(folder / f"{name}.json", entries)


def _write(path: Path, entries: dict[str, Any]) -> None:
    """Write an entry to a line, so that two records can be compared with diff."""
    lines = [json.dumps({key: one}, ensure_ascii=False)[1:-1] for key, one in entries.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    unpacked, target = map(Path, sys.argv[1:])
    if not Path(fracpattern.__file__).is_relative_to(unpacked):
        sys.exit(f"The plugin was imported from {fracpattern.__file__}, and not from the release.")
    with loaded_provider() as loaded:
        record(loaded, unpacked, target)
