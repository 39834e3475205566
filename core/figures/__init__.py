"""Drawing functions. Each fills the empty matplotlib figure that it is given."""
