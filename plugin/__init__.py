"""What QGIS loads: the provider, the menu, the manual, and how results are shown."""
