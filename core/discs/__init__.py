"""3D networks of discs: simulating them, cutting them, and how they connect."""
