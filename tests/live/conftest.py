"""A small model of the synthetic recordings."""

import myowrist
import pytest

WHERE = ["label=rest,flexion,extension", "subject=synthetic1"]


@pytest.fixture(scope="session")
def model(synthetic):
    settings = {"model": "lda", "features": "mav,wl", "window": "100ms", "hop": "50ms"}
    return myowrist.train(synthetic, where=WHERE, settings=settings)
