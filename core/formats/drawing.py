"""Lines read from a drawing, which has no coordinate system."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..errors import FracPatternError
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

    def placed(self, scale: float = 1.0, flip: bool | None = None) -> Lines:
        """Return the lines times `scale`, flipped within their range of y if asked or if down."""
        if not 0 < scale < np.inf:
            raise FracPatternError("The scale must be above zero.")
        require_finite(self.lines.xy, "A line")
        xy = self.lines.xy * scale
        if self.y_down if flip is None else flip:
            xy[:, 1] = xy[:, 1].min() + xy[:, 1].max() - xy[:, 1]
        return Lines(xy, self.lines.offsets)
