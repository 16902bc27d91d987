from functools import cache

import pytest
from support import models, runtimes


@pytest.fixture(scope="session")
def firmware(tmp_path_factory):
    """Builds each of the test models for each runtime once."""

    @cache
    def built(runtime, name, control=None):
        return runtimes.build(runtime, models.model(name), tmp_path_factory.mktemp(name), control)

    return built
