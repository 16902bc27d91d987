"""Fetches the peers, and any tool that is missing, into a cache outside the checkout."""

import hashlib
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

import emulators

from benchmark.job import BenchError

CMSIS = "cmsisdsp==1.10.3"
CMSIS_SHA256 = "307d32298faa7c58db912851027fce35f886fec7eb1a27c4b309ce1a97f47519"
LIBEMG = "libemg==2.0.3"
LIBEMG_NEEDS = ["numpy<2; python_version < '3.13'", "scipy"]  # NumPy 1 ended with Python 3.12
EMULATORS = {"unicorn": "unicorn", "elftools": "pyelftools", "rp2040py": "rp2040py==0.3.6"}


def ensure_tools() -> None:
    """The dev extra's emulators and the Cortex-M compiler, for one who has only the project."""
    for module, package in EMULATORS.items():
        if not find_spec(module):
            sys.path.append(str(_cached(module, lambda to: _pip("install", "-t", to, package))))  # noqa: B023
    if emulators.arm_gcc() is None:
        subprocess.run([sys.executable, emulators.__file__], stdout=sys.stderr)
    if emulators.arm_gcc() is None:
        raise BenchError("no arm-none-eabi-gcc with newlib; install it, and run this again")


def cmsis_dsp() -> Path:
    """The folder that holds CMSIS-DSP's Include and Source."""

    def fill(folder: Path) -> None:
        _pip("download", "--no-deps", "--no-binary", "cmsisdsp", "-d", folder, CMSIS)
        archive = next(folder.glob("*.tar.gz"))
        if hashlib.sha256(archive.read_bytes()).hexdigest() != CMSIS_SHA256:
            raise BenchError(f"{archive.name} is not the archive that was expected")
        with tarfile.open(archive) as sources:
            sources.extraction_filter = getattr(tarfile, "data_filter", None)
            sources.extractall(folder)

    return next(_cached(CMSIS, fill).glob("*/Source")).parent


def libemg() -> Path:
    """LibEMG with a NumPy and a SciPy of its own, and none of its GUI and device packages."""

    def fill(folder: Path) -> None:
        _pip("install", "-t", folder, "--no-deps", LIBEMG)
        _pip("install", "-t", folder, "--no-warn-conflicts", *LIBEMG_NEEDS)

    return _cached(LIBEMG, fill)


def _cached(name: str, fill: Callable[[Path], None]) -> Path:
    """Fills a draft and renames it, so an interrupted run leaves no half of a folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    folder = cache / "myowrist" / f"{name.replace('==', '-')}-{sys.implementation.cache_tag}"
    if not folder.exists():
        print(f"Fetching {name} into {folder}", file=sys.stderr)
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            draft = Path(scratch, "draft")
            fill(draft)
            if not folder.exists():  # unless another run got there first
                draft.rename(folder)
    return folder


def _pip(*arguments: str | Path) -> None:
    command: list[str | Path] = [sys.executable, "-m", "pip", *arguments]
    with tempfile.TemporaryDirectory() as spare:
        if not find_spec("pip"):
            subprocess.run([sys.executable, "-m", "venv", spare], check=True)
            command[0] = next(Path(spare).glob("*/python*"))
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise BenchError(f"pip could not fetch {arguments[-1]}:\n{done.stderr}")
