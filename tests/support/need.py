"""A missing emulator skips a test on a developer's machine, and fails it in CI."""

import os

import pytest


def need(value, what):
    """Returns `value`, the result of looking for the tool named `what`, unless it is None."""
    if value is None:
        reason = f"{what} is not installed; `python3 tools/dev.py test` fetches what it can"
        if os.environ.get("CI"):
            pytest.fail(reason, pytrace=False)
        pytest.skip(reason)
    return value
