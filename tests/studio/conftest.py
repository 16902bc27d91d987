"""Studios to test, and a small model."""

from contextlib import ExitStack

import myowrist
import pytest
from support.studio import open_tab


@pytest.fixture
def studio(tmp_path):
    """Opens a studio on tmp_path/arm, by default with no board. A second call is a restart."""
    with ExitStack() as stack:

        def start(port=tmp_path / "no-port", **options):
            stack.close()
            return stack.enter_context(open_tab(tmp_path / "arm", port, **options))

        yield start


@pytest.fixture
def arm(tmp_path):
    (tmp_path / "arm").mkdir()
    return tmp_path / "arm"


@pytest.fixture(scope="session")
def model(synthetic):
    settings = {"model": "lda", "features": "mav,wl", "window": "100ms", "hop": "50ms"}
    return myowrist.train(
        synthetic, where=["subject=synthetic1,synthetic2"], profile="standard", settings=settings
    )
