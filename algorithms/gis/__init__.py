"""The trips between QGIS and arrays. These take QGIS objects and plain values, never a run."""
