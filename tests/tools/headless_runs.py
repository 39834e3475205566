"""A Processing script that runs many algorithms in one `qgis_process`, which is slow to start."""

import json
import traceback
from pathlib import Path

import processing
from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsProcessingParameterString,
)


class HeadlessRuns(QgsProcessingAlgorithm):
    """JOBS is a JSON file of algorithms' ids and their values. It gets each one's error and log."""

    def name(self):
        return "runs"

    def displayName(self):
        return self.name()

    def createInstance(self):
        return HeadlessRuns()

    def initAlgorithm(self, configuration=None):
        self.addParameter(QgsProcessingParameterString("JOBS"))

    def processAlgorithm(self, parameters, context, feedback):
        path, endings = Path(parameters["JOBS"]), {}
        for name, values in json.loads(path.read_text(encoding="utf-8")).items():
            log, error = QgsProcessingFeedback(), ""
            try:
                processing.run(name, values, feedback=log, context=QgsProcessingContext())
            except Exception:
                error = traceback.format_exc()
            endings[name] = {"error": error, "log": log.textLog()}
        path.write_text(json.dumps(endings), encoding="utf-8")
        return {}
