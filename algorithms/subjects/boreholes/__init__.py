"""What is logged in holes, and where the holes run."""
