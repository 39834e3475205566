"""One run of an algorithm: its parameter values, log, progress and outputs."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any, Callable, TypeVar

import numpy as np
from qgis.core import (
    QgsFeatureRequest,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSource,
    QgsProcessingFeedback,
    QgsProcessingParameterEnum,
    QgsProperty,
    QgsRasterLayer,
    QgsVectorLayer,
)

from ...core.base.arrays import Floats
from ...core.base.errors import FracPatternError, TooFewPointsError
from ...core.base.parsing import parse_azimuths, parse_numbers
from ...core.base.progress import Progress, stage
from ...core.base.text import listed
from ...core.base.threads import detached
from ...core.formats.text_files import read_bytes
from ..gis.frame import Crs, Frame
from ..gis.layers import Layer, plain
from ..gis.models import is_step
from ..gis.numbering import layer_behind
from .dependencies import require_packages
from .outputs import Outputs

if TYPE_CHECKING:
    from ...core.reports import Page, Source


Key = TypeVar("Key")
Result = TypeVar("Result")
#: In seconds. qgis_process notices Ctrl+C only when it hears of progress.
_LONGEST_SILENCE = 0.2


class _Cancelled(Exception):
    pass


class _Warnings:
    """Logs each warning once, and keeps it for the report."""

    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback
        self.given: list[str] = []

    def __call__(self, *messages: str) -> None:
        for message in messages:
            if message not in self.given:
                self.given.append(message)
                self._feedback.pushWarning(message)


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


class Run:
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self.algorithm, self.parameters, self.context = algorithm, parameters, context
        self._feedback, self._shown, self._shown_at = feedback, -1.0, monotonic()
        # Outputs must not refer back to the run, or the context's files would stay open after it.
        self.warn = _Warnings(feedback)
        self.outputs = Outputs(algorithm, parameters, context, feedback, self.warn)
        self._results: dict[str, Any] = {}
        #: What the report lists under its parameters, by label, and what it calls the data.
        self._used: dict[str, str] = {}
        self._input_name = ""
        self._read: set[str] = set()

    def carry_out(self, compute: Callable[[Run], None]) -> dict[str, Any]:
        """Return the results, or nothing if cancelled. Only a finished run changes files."""
        try:
            self.outputs.check_destinations()
            if self.has("OUTPUT_HTML"):
                require_packages("matplotlib")
            compute(self)
            self._warn_of_unused()
            self.progress(1, 1)(1)
            self.outputs.commit(self._check_cancel)
        except _Cancelled:
            if is_step(self.context, self._feedback):
                self.warn("Cancelled. This step changed no file; earlier steps keep their outputs.")
            else:
                self.warn("Cancelled. This run changed no file.")
            return {}
        finally:
            self.outputs.close()
        if self._feedback.isCanceled():
            self.warn("It was too late to cancel, so the outputs were written.")
        return {**self.outputs.written, **self._results}

    def _check_cancel(self) -> None:
        if self._feedback.isCanceled():
            raise _Cancelled

    def progress(self, start: float, end: float) -> Progress:
        """Return the callback for a step that makes up `start` to `end` of the run."""

        def report(fraction: float) -> None:
            self._check_cancel()
            percent = max(100 * (start + (end - start) * fraction), self._shown)
            is_due = monotonic() > self._shown_at + _LONGEST_SILENCE
            if is_due or int(percent) > self._shown:
                if int(10 * percent) > int(10 * self._shown):
                    self._feedback.setProgress(percent)
                else:  # which would pass over so small a step
                    self._feedback.progressChanged.emit(percent)
                self._shown, self._shown_at = percent, monotonic()

        return report

    def say(self, *messages: str) -> None:
        for message in messages:
            self._feedback.pushInfo(message)

    def each(
        self,
        titles: Mapping[Key, str],
        compute: Callable[[Key, Progress], Result],
        progress: Progress,
    ) -> dict[Key, Result]:
        """Compute something for each key. Those with too few data are skipped, unless all are."""
        results: dict[Key, Result] = {}
        skipped: dict[str, list[str]] = {}
        for done, (key, title) in enumerate(titles.items()):
            try:
                results[key] = compute(
                    key, stage(progress, done / len(titles), (done + 1) / len(titles))
                )
            except TooFewPointsError as error:
                skipped.setdefault(str(error), []).append(title)
        if not results:
            raise TooFewPointsError(next(iter(skipped)))
        self.warn(*(f"{error[:-1]} ({', '.join(some)})." for error, some in skipped.items()))
        return results

    def give(self, **results: Any) -> None:
        """Set number and text outputs. An undefined number becomes NULL."""
        for name, value in results.items():
            value = value.item() if hasattr(value, "item") else value
            is_undefined = isinstance(value, float) and not math.isfinite(value)
            self._results[name] = None if is_undefined else value

    def wants(self, *outputs: str) -> bool:
        return any(self.outputs.is_wanted(name) for name in outputs)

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

    def _warn_of_unused(self) -> None:
        """Name the settings that were changed, but that other settings made irrelevant."""
        unused = []
        for definition in self.algorithm.parameterDefinitions():
            if definition.name() not in self._read and not definition.isDestination():
                value, default = self.raw(definition.name()), plain(definition.defaultValue())
                if _is_changed(value, default):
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
        layer = Layer(source, self.warn, layer_behind(self.raw(name), self.context))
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
                Layer(QgsProcessingFeatureSource(one, self.context), self.warn, one)
                for one in found
            ]
        self._note(name, ", ".join(layer.name for layer in layers))
        return layers

    def note_layer(self, parameter: str, name: str) -> None:
        self._note(parameter, name)
        if parameter == "INPUT":
            self._input_name = name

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
        return read_bytes(self.algorithm.parameterAsFile(self.parameters, name, self.context))

    def crs(self, name: str) -> Crs:
        self._read.add(name)
        return self.algorithm.parameterAsCrs(self.parameters, name, self.context)

    def raster(self, name: str) -> QgsRasterLayer | None:
        if self.raw(name) is None:
            return None
        layer = self.algorithm.parameterAsRasterLayer(self.parameters, name, self.context)
        if layer is None:
            raise FracPatternError(QgsProcessingAlgorithm.invalidRasterError(self.parameters, name))
        self._note(name, layer.name())
        return layer

    def frame(self, crs: Crs, xy: Floats, *, keep_grid: bool = False) -> Frame:
        """Return the plane in which to measure such coordinates."""
        transforms = self.context.transformContext()
        frame = Frame(crs, xy, transforms, self.say, self.warn, keep_grid=keep_grid)
        if crs.isGeographic() and frame.is_local:
            self._warn_of_metres()
        return frame

    def _warn_of_metres(self) -> None:
        """On a geographic layer, QGIS always writes "degrees" beside a distance."""
        given = [
            f"'{one.description()}'"
            for one in self.algorithm.parameterDefinitions()
            if one.type() == "distance" and plain(self.parameters.get(one.name())) not in (None, "")
        ]
        if given:
            self.warn(
                f"The layer is in degrees, but distances are read in metres: {listed(given)}."
            )

    def plain_frame(self) -> Frame:
        """Return a plane with no CRS."""
        return self.frame(Crs(), np.zeros((1, 2)))

    def source(self, unit: str) -> Source:
        """Describe this run to a report."""
        from ...core.reports import Source

        self._warn_of_unused()
        return Source(self._input_name, unit, dict(self._used), tuple(self.warn.given))

    def publish(self, page: Page, progress: Progress) -> None:
        """Log a report's findings, give them as an output, and write the page if it is wanted."""
        self.warn(*page.warnings)
        self.say(*page.findings)
        self.give(FINDINGS=" ".join(page.findings))
        if self.wants("OUTPUT_HTML"):
            self.outputs.text("OUTPUT_HTML", detached(page.html, progress))
