"""Read text as people and spreadsheets save it."""

from __future__ import annotations

import codecs
import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path

from ..base.errors import FracPatternError

MOST_BYTES = 500 * 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
#: Those of Windows other than the Western one, which is assumed.
_CODE_PAGES = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1257", "cp932", "gbk", "cp949", "cp950")


def read_bytes(path: str | Path) -> bytes:
    path = Path(path)
    try:
        if path.stat().st_size > MOST_BYTES:
            raise FracPatternError(
                f"{path.name} is larger than the limit of {MOST_BYTES >> 20} MB."
            )
        return path.read_bytes()
    except OSError as error:
        raise FracPatternError(f"{path.name} cannot be read: {error.strerror}.") from None


def decode(file: bytes | str | Path, words: Sequence[str] = ()) -> tuple[str, bool]:
    """Return the text with plain line ends, and whether its code page had to be assumed.

    `words` that the text is likely to hold may show its code page.
    """
    data = file if isinstance(file, bytes) else read_bytes(file)
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) / 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    if "\0" in data[:8192].decode(encoding, "ignore").rstrip("\0"):
        raise FracPatternError("The file is not text.")
    try:
        text, assumed = data.decode(encoding), False
    except UnicodeDecodeError:
        shown = _code_page(data[:65536], words) if encoding == "utf-8" else encoding
        text, assumed = data.decode(shown or "cp1252", "replace"), shown in ("", encoding)
    if "\0" in text.rstrip("\0"):
        raise FracPatternError("The file is not text.")
    return re.sub("\r+\n?", "\n", text).rstrip("\0\x1a"), assumed


def _code_page(data: bytes, words: Sequence[str]) -> str:
    """Return the one in which most of the words appear, if that is more than in the Western."""

    def found(page: str) -> int:
        text = data.decode(page, "replace").casefold()
        return sum(word.casefold() in text for word in words)

    best = max(("cp1252", *_CODE_PAGES), key=found)
    return "" if best == "cp1252" else best


def name_key(name: str) -> str:
    """Make field names comparable, whatever their case and spacing."""
    name = unicodedata.normalize("NFKC", name).strip("\ufeff#\u200b \t\n")
    return re.sub(r"[\s_]+", "_", name.casefold())
