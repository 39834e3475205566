"""Files that QGIS does not read, or does not read as people save them."""
