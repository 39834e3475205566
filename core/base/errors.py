"""The errors that the library raises on purpose."""


class FracPatternError(ValueError):
    """Input that cannot be analysed.

    The message is a sentence for the user that names the cause.
    """


class TooFewPointsError(FracPatternError):
    """A pattern too small for a statistic. Among several groups, it can be skipped."""
