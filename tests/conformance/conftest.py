import numpy as np
import pytest
from support import models, runtimes
from support.scripts import Heard


@pytest.fixture(scope="session")
def firmware(tmp_path_factory):
    """Builds each model, or each test model by its name, for each runtime once."""

    builds = {}

    def built(runtime, name, control=None):
        model = models.model(name) if isinstance(name, str) else name
        key = (
            runtime,
            model.hash,
            model.classes,
            model.baselines,
            model.training.profile.lock,
            repr(control),
        )
        if key not in builds:
            folder = tmp_path_factory.mktemp("firmware")
            builds[key] = runtimes.build(runtime, model, folder, control)
        return builds[key]

    return built


@pytest.fixture
def everywhere(firmware):
    """Plays a script on every runtime, and requires the same bytes and pulses of them all."""

    def play(name, steps, control=None, only=runtimes.RUNTIMES):
        first, *others = (Heard(firmware(x, name, control), steps) for x in only)
        for other in others:
            np.testing.assert_array_equal(other.words, first.words)
        return first

    return play
