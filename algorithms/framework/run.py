"""One run of an algorithm: its log, progress and outputs, beside its values."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from time import monotonic
from typing import TYPE_CHECKING, Any, Callable, TypeVar

import numpy as np
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
)

from ...core.base.arrays import Floats
from ...core.base.errors import TooFewPointsError
from ...core.base.progress import Progress, stage, stages
from ...core.base.text import listed
from ...core.base.threads import detached
from ..gis.attributes import plain
from ..gis.frame import Crs, Frame
from ..gis.writing.models import is_step, title_of_model
from .dependencies import require_packages
from .loading import Delivery
from .outputs import Outputs
from .values import Values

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


class Run(Values):
    def __init__(
        self,
        algorithm: QgsProcessingAlgorithm,
        parameters: dict[str, Any],
        context: QgsProcessingContext,
        feedback: QgsProcessingFeedback,
    ) -> None:
        self._feedback, self._shown, self._shown_at = feedback, -1.0, monotonic()
        # Outputs must not refer back to the run, or the context's files would stay open after it.
        self._warnings = _Warnings(feedback)
        super().__init__(algorithm, parameters, context, self._warnings)
        self.outputs = Outputs(algorithm, parameters, context, feedback, self.warn, self.naming)
        self._results: dict[str, Any] = {}

    def carry_out(self, compute: Callable[[Run], None]) -> dict[str, Any]:
        """Return the results, or nothing if cancelled. Only a finished run changes files."""
        try:
            self.outputs.check_destinations()
            if self.has("OUTPUT_HTML"):
                require_packages("matplotlib")
            if self.wants("FIGURES"):
                self.number("FIGURE_WIDTH")  # so that the report lists it as used
            compute(self)
            self._warn_of_unused()
            self.progress(1, 1)(1)
            self.outputs.commit(lambda: self.progress(1, 1)(1))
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

    def delivery(self, hidden: Collection[str]) -> Delivery:
        title, written = self.naming.of_run(self.algorithm.displayName()), self.outputs.written
        return Delivery(
            title,
            title_of_model(self.naming.of_run, self.context, self._feedback) or title,
            self.outputs.looks,
            [written[name] for name in hidden if name in written],
            written.get("OUTPUT_HTML", ""),
        )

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
        for (key, title), share in zip(titles.items(), stages(progress, [1] * len(titles))):
            try:
                results[key] = compute(key, share)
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
        """What is computed for the report is also needed for its figures."""
        figures = ("FIGURES",) * ("OUTPUT_HTML" in outputs)
        return any(self.outputs.is_wanted(name) for name in (*outputs, *figures))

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
        return Source(self.naming.input, unit, dict(self._used), tuple(self._warnings.given))

    def publish(self, page: Page, progress: Progress) -> None:
        """Log a report's findings, give them as an output, and write the page if it is wanted."""
        self.warn(*page.warnings)
        self.say(*page.findings)
        self.give(FINDINGS=" ".join(page.findings))
        share = 0.25 if self.wants("FIGURES") else 1
        if self.outputs.is_wanted("OUTPUT_HTML"):
            self.outputs.text("OUTPUT_HTML", detached(page.html, stage(progress, 0, share)))
        if self.wants("FIGURES"):
            self._save_figures(page, stage(progress, share, 1))

    def _save_figures(self, page: Page, progress: Progress) -> None:
        from ...core.reports import figure_files

        width = self.real("FIGURE_WIDTH")
        saved = detached(lambda share: figure_files(page, width=width, progress=share), progress)
        self.outputs.file("FIGURES", saved.zipped())
        if not page.figures:
            self.warn("This report has no figure to save.")
        if saved.cramped:
            self.warn(f"At {width:g} mm these are cramped, so try wider: {listed(saved.cramped)}.")
