"""The attributes of a layer's features, held by field."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import Qgis, QgsField
from qgis.PyQt.QtCore import QMetaType, QVariant

from ...core.base.arrays import Floats, Ints
from ...core.base.errors import FracPatternError
from ...core.base.parsing import numbers_in
from ...core.formats.text_files import name_key

#: The end of a C string, a byte order mark, and halves of characters.
_SPECIAL_CHARACTERS = re.compile(r"[\0\ufeff\ud800-\udfff]")
if Qgis.QGIS_VERSION_INT >= 33800:
    REAL, INTEGER, TEXT = QMetaType.Type.Double, QMetaType.Type.Int, QMetaType.Type.QString
    LONG, BOOLEAN = QMetaType.Type.LongLong, QMetaType.Type.Bool
else:
    REAL, INTEGER, TEXT = QVariant.Double, QVariant.Int, QVariant.String
    LONG, BOOLEAN = QVariant.LongLong, QVariant.Bool


def plain(value: Any) -> Any:
    """Turn Qt's NULL into None."""
    return None if isinstance(value, QVariant) and value.isNull() else value


def holds_plainly(field: QgsField, values: Sequence[Any]) -> bool:
    """Say whether QGIS and GDAL would pass these values of a field on without converting any."""
    kinds = set(map(type, values)) - {type(None)}
    if not kinds:
        return True
    if field.type() == TEXT and all(issubclass(kind, str) for kind in kinds):
        texts = set(values) - {None, ""}
        fits = field.length() <= 0 or all(
            len(text.encode("utf-16-le", "replace")) <= 2 * field.length() for text in texts
        )
        return fits and not _SPECIAL_CHARACTERS.search("".join(texts))
    if field.type() in (INTEGER, LONG) and kinds == {int}:
        sizes = map(abs, filter(None, values))
        return bool(max(sizes, default=0) < 2 ** (31 if field.type() == INTEGER else 63))
    return (field.type(), kinds) in ((REAL, {float}), (BOOLEAN, {bool}))


@dataclass(frozen=True)
class Attributes:
    """The attributes of features, and which feature each part of their geometry came from."""

    fields: Sequence[QgsField]
    #: For each field, its value in each record, or None.
    cells: Sequence[list[Any]]
    feature: Ints
    layer_name: str
    #: The number by which a message names each record: see `feature_numbers`.
    numbering: Sequence[int]
    #: The layer that each record came from, if there were several.
    origin: Sequence[str] = ()

    def __getitem__(self, parts: Ints) -> Attributes:
        return replace(self, feature=self.feature[parts])

    def has(self, name: str) -> bool:
        return name_key(name) in (name_key(field.name()) for field in self.fields)

    def column(self, name: str) -> list[Any]:
        """Return a field's value for each part."""
        names = [field.name() for field in self.fields]
        matches = [k for k, one in enumerate(names) if one == name] or [
            k for k, one in enumerate(names) if name_key(one) == name_key(name)
        ]
        if not matches:
            raise FracPatternError(
                f"The layer '{self.layer_name}' has no field '{name}'; its fields are: "
                f"{', '.join(names) or 'none'}."
            )
        return self.values_at(matches[0])

    def values_at(self, place: int, parts: slice = slice(None)) -> list[Any]:
        """Like `column`, by the field's place."""
        return list(map(self.cells[place].__getitem__, self.feature[parts].tolist()))

    def with_fields(self, places: Sequence[int]) -> Attributes:
        fields, cells = ([whole[k] for k in places] for whole in (self.fields, self.cells))
        return replace(self, fields=fields, cells=cells)

    def with_blank_record(self) -> Attributes:
        """Add a last record, for features that have no source."""
        cells = [[*column, None] for column in self.cells]
        return replace(self, cells=cells, numbering=[*self.numbering, 0])

    @property
    def record_count(self) -> int:
        return len(self.numbering)

    @property
    def rows(self) -> Ints:
        """The number by which a message names each part's row."""
        return np.array(self.numbering, dtype=np.intp)[self.feature]

    @property
    def layer_of_parts(self) -> np.ndarray:
        return np.array(self.origin or [self.layer_name] * self.record_count, object)[self.feature]

    def numbers(self, name: str) -> Floats:
        return numbers_in(self.column(name), f"The field '{name}'", self.rows)
