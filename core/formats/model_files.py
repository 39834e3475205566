"""The JSON files that hold fitted models: what every kind shares."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..base.errors import FracPatternError
from ..base.version import __version__
from .text_files import decode

_FORMAT = "FracPattern model"


@dataclass(frozen=True)
class ModelFormat:
    #: As the file names it, such as `trace map`.
    kind: str
    #: The newest version. Every earlier one must stay readable.
    version: int

    def text(self, content: Mapping[str, Any]) -> str:
        """Return the file. Numbers that are not finite, which JSON lacks, become null."""
        head = {"format": _FORMAT, "kind": self.kind, "version": self.version}
        return _laid_out({**head, "written_by": __version__, **_plain(content)}) + "\n"

    @contextmanager
    def opened(self, file: bytes | str | Path) -> Iterator[dict[str, Any]]:
        """Give a file's content, and blame the file for what goes wrong in reading that."""
        content = _parsed(file)
        if content.get("kind") != self.kind:
            raise FracPatternError(
                f"The file holds a model of a {content.get('kind')}, "
                f"but one of a {self.kind} is needed here."
            )
        version = content.get("version")
        if not isinstance(version, int) or version < 1:
            raise FracPatternError("The model file is damaged: it has no version.")
        if version > self.version:
            raise FracPatternError(
                f"The model file has version {version}, and this release reads up to "
                f"{self.version}, so update FracPattern."
            )
        try:
            yield content
        except KeyError as error:
            raise FracPatternError(f"The model file is damaged: {error} is missing.") from None
        except (TypeError, ValueError, IndexError, AttributeError, OverflowError) as error:
            cause = str(error).rstrip(".")
            raise FracPatternError(f"The model file is damaged: {cause}.") from None


def number_in(
    content: Mapping[str, Any], key: str, low: float = 0.0, high: float = math.inf
) -> float:
    """Return a finite number within limits, for use inside `ModelFormat.opened`."""
    value = content[key]
    is_number = isinstance(value, (int, float)) and not isinstance(value, bool)
    if not (is_number and math.isfinite(value) and low <= value <= high):
        limits = f"from {low:g} to {high:g}" if high < math.inf else f"of at least {low:g}"
        raise ValueError(f"'{key}' must be a number {limits}")
    return float(value)


def _parsed(file: bytes | str | Path) -> dict[str, Any]:
    text, cause = decode(file)[0], ""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        content, cause = None, f" at line {getattr(error, 'lineno', 1)}"
    if isinstance(content, dict) and content.get("format") == _FORMAT:
        return content
    if cause and _FORMAT in text[:1000]:
        raise FracPatternError(f"The model file is damaged: it stops being JSON{cause}.")
    raise FracPatternError("The file is not a model that FracPattern fitted.")


def _plain(value: Any) -> Any:
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {key: _plain(one) for key, one in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(one) for one in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _laid_out(value: Any, depth: int = 0) -> str:
    """Indent what holds names, and keep each list of numbers on one line."""
    inner, outer = "\n" + "  " * (depth + 1), "\n" + "  " * depth
    if isinstance(value, dict) and value:
        rows = [f"{json.dumps(key)}: {_laid_out(one, depth + 1)}" for key, one in value.items()]
        return "{" + inner + ("," + inner).join(rows) + outer + "}"
    if isinstance(value, list) and any(isinstance(one, dict) for one in value):
        rows = [_laid_out(one, depth + 1) for one in value]
        return "[" + inner + ("," + inner).join(rows) + outer + "]"
    return json.dumps(value, ensure_ascii=False)
