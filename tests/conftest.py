"""Settings and fixtures for every test."""

import os
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# Tests already run side by side. This must come before NumPy loads, and reaches subprocesses.
for library in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{library}_NUM_THREADS"] = "1"
os.environ["VECLIB_MAXIMUM_THREADS"] = "1"

# The same examples on every run, and no verdict that depends on the machine's speed.
settings.register_profile(
    "repeatable", derandomize=True, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("repeatable")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings, which the project does not ship."""
    beside_checkout = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("MYOWRIST_DATA") or beside_checkout).resolve()
    if not folder.is_dir():
        pytest.skip(f"no real recordings in {folder}; set MYOWRIST_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def synthetic(tmp_path_factory):
    """The demo's synthetic recordings: four wearers, five classes, two trials, 1 kHz."""
    import myowrist

    return myowrist.write_synthetic(tmp_path_factory.mktemp("synthetic"))


@pytest.fixture
def command(capsys):
    """Runs the command line in this process, and returns its status and its two outputs."""
    from myowrist.cli import main

    def run(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=ended.value.code or 0, out=out, err=err)

    return run
