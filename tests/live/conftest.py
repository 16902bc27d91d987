"""Synthetic recordings, and a small model of them."""

import myowrist
import pytest

WHERE = ["label=rest,flexion,extension", "subject=synthetic1"]


@pytest.fixture(scope="session")
def synthetic(tmp_path_factory):
    return myowrist.write_synthetic(tmp_path_factory.mktemp("synthetic"))


@pytest.fixture(scope="session")
def model(synthetic):
    settings = {"model": "lda", "features": "mav,wl", "window": "100ms", "hop": "50ms"}
    return myowrist.train(synthetic, where=WHERE, settings=settings)
