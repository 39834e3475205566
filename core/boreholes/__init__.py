"""The paths of holes, the fractures placed along them, and spacing from counts along cores."""
