"""Second-order statistics of point patterns."""
