"""A fitted model's file, as an input and as an output."""

from __future__ import annotations

from pathlib import Path

from ..framework import parameters as define
from ..framework.run import Run

_KINDS = "Fitted models (*.json)"


def model_parameter(help: str) -> define.Parameter:
    return define.file("MODEL", "Fitted model", help, _KINDS, optional=True)


def model_output(help: str) -> define.Parameter:
    return define.file_output("MODEL", "Fitted model", help, _KINDS)


def read_model_file(run: Run) -> bytes | None:
    if run.raw("MODEL") is None:
        return None
    run.settle("MODEL", Path(str(run.raw("MODEL"))).name)
    return run.file("MODEL")
