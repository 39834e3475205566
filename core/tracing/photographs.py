"""Find the pixels of a photograph that may be fractures, from hairlines to open joints."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..base.progress import Progress, silent, stage
from .filters import around, blurred, doubled, grown, halved, without_holes
from .marks import Marks, Rules
from .picture import Pixels
from .ridges import BLOCK, Scale, valleys
from .tiles import Tile, Tiling

#: The least texture rises with the scale, since a wide band that is only faint is a stain. The
#: most keeps a dense network from passing for texture.
_SCALES = (
    Scale(0, 24, 5, True, (0.006, 0.25)),
    Scale(1, 16, 5, True, (0.03, 0.15)),
    Scale(2, 12, 3, False, (0.09, 0.13)),
    Scale(3, 8, 3, False, (0.15, 0.18)),
    Scale(4, 8, 3, False, (0.3, 0.3)),
)
#: For a quick look at the polarity.
_GLANCES = (Scale(1, 8, 5, False, (0.01, 0.15)), Scale(2, 8, 5, False, (0.04, 0.15)))
_LEAST_EVIDENCE = 0.29
#: A coarser scale joins in where its valley has this share of the merit of the finer ones.
_MERIT = 0.8
#: Strands with this much evidence merge if they all but touch, as they do in a ragged joint.
_CLEAR = 0.4
_LARGEST_HOLE = 24
#: The brightness and the polarity are judged on up to this many patches each way, of this side.
_PATCHES, _PATCH = 4, 384


@dataclass(frozen=True)
class Photograph:
    #: The value of black, and the usual value above it.
    black: float
    usual: float
    is_dark: bool
    sensitivity: float
    margin = 256

    @classmethod
    def survey(
        cls, tiling: Tiling, is_dark: bool | None, sensitivity: float, progress: Progress
    ) -> Photograph:
        """Unless told, take fractures to be dark, except where light lines clearly prevail."""
        patches = _patches(tiling, stage(progress, 0, 0.5))
        values = np.concatenate([np.zeros(0), *(one[::3, ::3].ravel() for one in patches)])
        values = values[np.isfinite(values)]
        low, middle, high = np.quantile(values, [0.001, 0.5, 0.999]) if len(values) else (0, 1, 1)
        # Zero is black, unless values are negative or fill only a sliver of their range.
        black = min(0.0, low - (high - low) * (low < 0))
        if 0 < high - low < 0.1 * low:
            black = low - 10 * (high - low)
        found = cls(float(black), float(middle - black or high - black or 1), True, sensitivity)
        if is_dark is None:
            dark = light = 0.0
            for done, patch in enumerate(patches):
                progress(0.5 + done / len(patches) / 2)
                logged = found._logged(patch)
                dark, light = dark + _prominence(logged), light + _prominence(-logged)
            is_dark = light <= 1.3 * dark + 5
        return replace(found, is_dark=is_dark)

    @property
    def rules(self) -> Rules:
        strict = 4 ** (0.5 - self.sensitivity)
        return Rules(
            floor=0.8 * self._least,
            piece=2.5 * strict,
            branch=5.5 * strict,
            cluster=13 * strict,
            spur=6,
            gap=12,
            bridge=32,
            slack=2,
            stray=3,
            curl=0,
            parting=4,
        )

    @property
    def _least(self) -> float:
        return float(_LEAST_EVIDENCE * 2 ** (0.5 - self.sensitivity))

    def _logged(self, values: Pixels) -> Pixels:
        """Return logarithms, on which light and shade have the same contrast, in whole blocks."""
        light = (values - np.float32(self.black)) / np.float32(self.usual)
        light = np.log(np.maximum(light, 0) + np.float32(0.15))
        spare = [(0, -side % BLOCK) for side in values.shape]
        return np.pad(light if self.is_dark else -light, spare, constant_values=np.nan)

    def marks(self, values: Pixels, progress: Progress) -> Marks | None:
        if not np.fmin.reduce(values, axis=None) < np.fmax.reduce(values, axis=None):
            return None
        light = fine = self._logged(values)
        scales, finer = [], np.zeros_like(light)
        for level, scale in enumerate(_SCALES):
            share = stage(progress, 1 - 0.25**level, 1 - 0.25 ** (level + 1))
            if level:
                light, finer = _smaller(light), halved(finer, np.maximum)
            evidence, depth = valleys(light, scale, share)
            seen = depth * (evidence > self._least)
            peak = around(seen)
            merit = seen * evidence**2
            is_new = around(merit) > _MERIT * around(around(finer)) if level else np.True_
            mask = (seen > (0.5 if level else 0.35) * peak) & is_new
            scales.append((mask, evidence * is_new, peak * is_new))
            finer = np.maximum(finer, merit)

        mask, evidence, contrast = scales.pop()
        cover = mask.astype(np.float32)
        while scales:
            mask, own_evidence, own_contrast = scales.pop()
            cover = np.maximum(blurred(doubled(cover)), mask)
            evidence = np.maximum(doubled(evidence), own_evidence)
            contrast = np.maximum(doubled(contrast), own_contrast)
        whole = slice(values.shape[0]), slice(values.shape[1])
        mask = cover[whole] > 0.45
        mask |= around(around(mask & (evidence[whole] > _CLEAR)), np.minimum)
        mask = without_holes(mask & np.isfinite(values), _LARGEST_HOLE)
        return Marks(mask, evidence[whole], -blurred(grown(fine, 1))[whole], contrast[whole])


def _smaller(light: Pixels) -> Pixels:
    return halved(grown(light, 1), np.add) / 4


def _prominence(light: Pixels) -> float:
    """Return how much clear dark line a patch holds, from a quick look at coarser scales."""
    total = 0.0
    for scale in _GLANCES:
        light = _smaller(light)
        evidence, depth = valleys(light, scale, silent)
        total += float(depth[evidence > 0.6].sum()) * scale.level
    return total


def _patches(tiling: Tiling, progress: Progress) -> list[Pixels]:
    """Return patches spread over the part of the picture that has data."""

    def spans(whole: range) -> list[slice]:
        count = min(-(-len(whole) // _PATCH), _PATCHES)
        share = len(whole) / count
        side = min(int(share), _PATCH)
        starts = (whole.start + int(k * share + (share - side) / 2) for k in range(count))
        return [slice(start, start + side) for start in starts]

    def read(rows: slice, columns: slice) -> Pixels:
        patch = tiling.picture.read(rows, columns)
        return np.where(np.isinf(patch), np.nan, patch)

    def has_data(patch: Pixels) -> bool:
        return bool(np.isfinite(patch).mean() > 0.25)

    found, down = [], spans(tiling.rows)
    for done, rows in enumerate(down):
        for columns in spans(tiling.columns):
            progress(done / len(down) / 2)
            found.append(read(rows, columns))
    if sum(map(has_data, found)) >= len(found) / 4:
        return found

    def counted(tile: Tile, _: Progress) -> tuple[int, int, int]:
        return -np.count_nonzero(np.isfinite(tile.values)), tile.top, tile.left

    # The outcrop is a sliver of the picture, so it must be sought.
    fullest = sorted(replace(tiling, size=_PATCH).each(counted, 0, stage(progress, 0.5, 1)))
    height, width = tiling.picture.shape
    return [
        read(slice(top, min(top + _PATCH, height)), slice(left, min(left + _PATCH, width)))
        for top, left in sorted(one[1:] for one in fullest[: _PATCHES**2])
    ]
