"""From what holes and maps show to the sets of discs in the rock."""
