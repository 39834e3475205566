"""Fracture spacing from the counts that are logged along cores."""
