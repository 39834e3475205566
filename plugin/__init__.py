"""What QGIS loads: the Processing provider, and the styles of its layers."""
