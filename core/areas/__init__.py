"""Many sample areas: how each is fractured, which differ, and which are alike."""
