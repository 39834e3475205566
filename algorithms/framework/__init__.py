"""What every algorithm stands on: the base class, parameters, and the values of one run."""
