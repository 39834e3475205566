"""Lines read from a drawing, which has no coordinate system."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.errors import FracPatternError
from ..geometry.lines import Lines
from ..geometry.vectors import require_finite


@dataclass(frozen=True, eq=False)
class Drawing:
    lines: Lines
    #: What the file says of each line, by name.
    fields: dict[str, np.ndarray]
    #: Whether the format's y axis is known to point down.
    y_down: bool
    warnings: tuple[str, ...]
    #: The y that flipping takes to zero, so that drawings of one page stay aligned.
    page_bottom: float = 0.0

    def placed(self, scale: float = 1.0, flip: bool | None = None) -> Lines:
        """Return the lines times `scale`, with y flipped if asked, or else if it points down."""
        if not 0 < scale < np.inf:
            raise FracPatternError("The scale must be above zero.")
        require_finite(np.append(self.lines.xy, self.page_bottom), "A line")
        xy = self.lines.xy * scale
        if self.y_down if flip is None else flip:
            xy[:, 1] = self.page_bottom * scale - xy[:, 1]
        return Lines(xy, self.lines.offsets)
