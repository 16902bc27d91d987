import numpy as np
import pytest
from support import models, runtimes
from support.scripts import Heard


@pytest.fixture(scope="session")
def firmware(tmp_path_factory):
    """Builds each of the test models for each runtime once."""

    builds = {}

    def built(runtime, name, control=None):
        key = (runtime, name, repr(control))
        if key not in builds:
            folder = tmp_path_factory.mktemp(name)
            builds[key] = runtimes.build(runtime, models.model(name), folder, control)
        return builds[key]

    return built


@pytest.fixture
def everywhere(firmware):
    """Plays a script on every runtime, and requires the same bytes and pulses of them all."""

    def play(name, steps, control=None):
        first, *others = (Heard(firmware(x, name, control), steps) for x in runtimes.RUNTIMES)
        for other in others:
            np.testing.assert_array_equal(other.words, first.words)
        return first

    return play
