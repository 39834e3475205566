"""What a test needs from outside the repository."""

import os
import shutil

import pytest


def require(is_there, remedy):
    """Skip the test if something is missing. In CI, where everything is installed, fail it."""
    if not is_there:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(remedy)


def require_program(name):
    require(shutil.which(name), f"{name} is not installed")
