"""The orientations of planes in space: means, sets and the stereonet."""
