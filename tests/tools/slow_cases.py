"""Leave some cases of a long test to `make test-slow`."""

import pytest


def slow_except(cases, *quick):
    """Return the cases for `parametrize`, all marked slow but the `quick` ones."""
    assert set(quick) <= set(cases)
    return [pytest.param(one, marks=() if one in quick else pytest.mark.slow) for one in cases]
