"""Traces that 'Slip and dilation tendency' cut into pieces, read as whole traces again."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ... import core
from ...core.base.arrays import Ints, run_starts
from ...core.base.progress import Progress
from ...core.base.text import counted
from ..framework.run import Run
from ..gis.attributes import Attributes
from ..gis.frame import Frame
from .trace_layers import read_lines

_MARKS = ("trace_id", "piece")


@dataclass(frozen=True)
class WholeTraces:
    lines: core.Lines
    frame: Frame
    #: The attributes of each line or piece as it was read.
    given: Attributes
    #: Which of those each line starts with, and each segment came from.
    of_line: Ints
    of_segment: Ints

    @classmethod
    def read(cls, run: Run, progress: Progress) -> WholeTraces:
        """Join pieces that follow each other by number, and still touch."""
        lines, frame, given = read_lines(run, progress)
        order, opens = np.arange(len(lines)), np.ones(len(lines), dtype=bool)
        if all(map(given.has, _MARKS)):
            trace, piece = (_whole_numbers(given.column(name)) for name in _MARKS)
            layer = np.unique(given.layer_of_parts.astype(str), return_inverse=True)[1]
            order = np.lexsort((piece, trace, layer))
            lines = lines.take(order)
            opens = run_starts(layer[order], trace[order], piece[order] - np.arange(len(order)))
            opens[1:] |= (lines.first[1:] != lines.last[:-1]).any(axis=1)
        if not opens.all():
            run.say(f"{len(opens):,} pieces are read as {counted(int(opens.sum()), 'trace')}.")
        return cls(lines.joined(opens), frame, given, order[opens], order[lines.segment_line])

    @property
    def were_cut(self) -> bool:
        return len(self.lines) < len(self.given.feature)


def _whole_numbers(cells: list[object]) -> np.ndarray:
    """Anything else becomes NaN, which follows nothing."""
    texts = (str(cell).removesuffix(".0") for cell in cells)
    return np.array([float(text) if text.isdecimal() else np.nan for text in texts])
