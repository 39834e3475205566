"""3D networks, their models, and the holes that a model is fitted to."""
