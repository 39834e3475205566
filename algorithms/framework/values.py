"""The values of a run's parameters, and a record of which of them were used."""

from __future__ import annotations

import re
from pathlib import PurePath
from typing import Any, Callable

from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingParameterEnum,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.base.errors import FracPatternError
from ...core.base.parsing import parse_azimuths, parse_numbers
from ...core.base.text import listed
from ...core.formats.text_files import read_bytes
from ..gis.attributes import plain
from ..gis.frame import Crs
from ..gis.layers import Layer
from ..gis.sources import layer_behind, takes_all
from .naming import Naming, with_table


def _is_changed(value: Any, default: Any) -> bool:
    """Dialogs, models and the command line each spell a default, and nothing, in their own way."""
    if isinstance(value, Crs):
        return bool(value.isValid())
    if value is None or (isinstance(value, (list, tuple)) and not value):
        return False
    texts = [str(one).strip().lower() for one in (value, default)]
    texts = [{"true": "1", "false": "0"}.get(text, text) for text in texts]
    try:
        return float(texts[0]) != float(texts[1])
    except ValueError:
        return texts[0] != texts[1]


class Values:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        warn: Callable[..., None],
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self.warn = warn
        #: What the report lists under its parameters, by label.
        self._used: dict[str, str] = {}
        self._read: set[str] = set()
        self.naming = Naming(" ".join(str(self.raw("INPUT_NAME") or "").split()))

    def raw(self, name: str) -> Any:
        self._read.add(name)
        value = plain(self.parameters.get(name))
        if isinstance(value, QgsProperty):
            value = plain(value.value(self.context.expressionContext())[0])
        return None if isinstance(value, str) and not value.strip() else value

    def has(self, name: str) -> bool:
        return self.algorithm.parameterDefinition(name) is not None

    def label(self, name: str) -> str:
        return str(self.algorithm.parameterDefinition(name).description())

    def is_changed(self, name: str) -> bool:
        """Say whether a parameter was given another value than its default."""
        default = self.algorithm.parameterDefinition(name).defaultValue()
        return _is_changed(self.raw(name), plain(default))

    def _warn_of_unused(self) -> None:
        """Name the settings that were changed, but that other settings made irrelevant."""
        unused = []
        for definition in self.algorithm.parameterDefinitions():
            is_unread = definition.name() not in self._read and not definition.isDestination()
            if is_unread and self.is_changed(definition.name()):
                unused.append(f"'{definition.description()}'")
        if unused:
            self.warn(f"With these settings and data, {listed(unused)} had no effect.")

    def _note(self, name: str, value: Any) -> None:
        self._read.add(name)
        if value not in (None, ""):
            self._used[self.label(name)] = f"{value:g}" if isinstance(value, float) else str(value)

    def settle(self, name: str, value: str | float, unit: str = "") -> None:
        """Tell the report which value was used where the choice was left to us."""
        if self.has(name):
            text = value if isinstance(value, str) else f"{value:.3g} {unit}".strip()
            self._used[self.label(name)] = text

    def text(self, name: str) -> str:
        raw = self.raw(name)
        if isinstance(raw, (list, tuple)):
            value = ", ".join(map(str, raw))
        else:
            value = self.algorithm.parameterAsString(self.parameters, name, self.context).strip()
        self._note(name, value)
        return str(value)

    def number(self, name: str) -> float | None:
        """Return the value or the default; None if there is neither."""
        default = plain(self.algorithm.parameterDefinition(name).defaultValue())
        raw = self.raw(name)
        try:
            value = (
                None if raw is None and default is None else float(default if raw is None else raw)
            )
        except (TypeError, ValueError):
            raise FracPatternError(f"{self.label(name)}: '{raw}' is not a number.") from None
        self._note(name, value)
        return value

    def real(self, name: str) -> float:
        """Return a number that has a default."""
        return self.number(name) or 0.0

    def integer(self, name: str) -> int:
        value = round(self.real(name))
        self._note(name, value)
        return value

    def simulations(self, fewest: int = 19) -> int:
        """Return SIMULATIONS, with a warning if they are too few for a test ever to reject."""
        count = self.integer("SIMULATIONS")
        if 0 < count < fewest:
            self.warn(f"With fewer than {fewest} simulations, nothing can be significant at 5 %.")
        return count

    def numbers(self, name: str) -> list[float]:
        """Return a typed list."""
        values = parse_numbers(text := self.text(name), self.label(name))
        if re.fullmatch(r"\d+,\d+", text):
            self.warn(
                f"{self.label(name)}: '{text}' is read as two numbers; for one, use a decimal "
                "point."
            )
        return values

    def azimuths(self, name: str = "AZIMUTHS") -> list[float]:
        return parse_azimuths(self.text(name), self.label(name))

    def switch(self, name: str) -> bool:
        value = bool(self.algorithm.parameterAsBoolean(self.parameters, name, self.context))
        self._note(name, "yes" if value else "no")
        return value

    def choice(self, name: str) -> int:
        index = int(self.algorithm.parameterAsEnum(self.parameters, name, self.context))
        definition: QgsProcessingParameterEnum = self.algorithm.parameterDefinition(name)
        self._note(name, definition.options()[index])
        return index

    def choices(self, name: str) -> list[str]:
        """Return the options that were ticked."""
        if self.raw(name) in (None, []):
            return []
        options = self.algorithm.options[name]
        ticked = self.algorithm.parameterAsEnums(self.parameters, name, self.context)
        self._note(name, ", ".join(options[index] for index in ticked))
        return [options[index] for index in ticked]

    def layer(self, name: str) -> Layer | None:
        if self.raw(name) is None:
            return None
        # We check geometry ourselves. QGIS would refuse a whole map for one line of no length.
        check = self.context.invalidGeometryCheck()
        self.context.setInvalidGeometryCheck(QgsFeatureRequest.InvalidGeometryCheck.GeometryNoCheck)
        source = self.algorithm.parameterAsSource(self.parameters, name, self.context)
        self.context.setInvalidGeometryCheck(check)
        if source is None:
            raise FracPatternError(QgsProcessingAlgorithm.invalidSourceError(self.parameters, name))
        given = self.raw(name)
        layer = Layer(
            source, self.warn, layer_behind(given, self.context), is_whole=takes_all(given)
        )
        self.note_layer(name, layer.name)
        return layer

    def layers(self, name: str) -> list[Layer]:
        """Return the layers of a list, if the algorithm has it."""
        given = self.raw(name) if self.has(name) else None
        layers = []
        for value in given if isinstance(given, (list, tuple)) else [given] * (given is not None):
            # One at a time, since QGIS leaves out in silence those that it cannot open.
            found = self.algorithm.parameterAsLayerList({name: value}, name, self.context)
            if not found or not all(isinstance(one, QgsVectorLayer) for one in found):
                raise FracPatternError(f"{self.label(name)}: '{value}' is not a vector layer.")
            layers += [
                Layer(QgsProcessingFeatureSource(one, self.context), self.warn, one, is_whole=True)
                for one in found
            ]
        self._note(name, ", ".join(layer.name for layer in layers))
        return layers

    def note_layer(self, parameter: str, name: str) -> None:
        self._note(parameter, name)
        self.naming.read[parameter] = with_table(name, self.raw(parameter))

    def input(self, name: str = "INPUT") -> Layer:
        layer = self.layer(name)
        if layer is None:
            raise FracPatternError(f"No layer was given for '{self.label(name)}'.")
        return layer

    def extent(self, name: str) -> tuple[Crs, tuple[float, float, float, float]] | None:
        """Return the CRS, and the least x and y followed by the greatest."""
        if self.raw(name) is None:
            return None
        box = self.algorithm.parameterAsExtent(self.parameters, name, self.context)
        crs = self.algorithm.parameterAsExtentCrs(self.parameters, name, self.context)
        return crs, (box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum())

    def file(self, name: str) -> bytes:
        self._read.add(name)
        path = self.algorithm.parameterAsFile(self.parameters, name, self.context)
        self.naming.read[name] = PurePath(path).stem
        return read_bytes(path)

    def crs(self, name: str) -> Crs:
        self._read.add(name)
        return self.algorithm.parameterAsCrs(self.parameters, name, self.context)

    def raster(self, name: str) -> QgsRasterLayer | None:
        if self.raw(name) is None:
            return None
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None:
            raise FracPatternError(QgsProcessingAlgorithm.invalidRasterError(self.parameters, name))
        self.note_layer(name, layer.name())
        return layer
