"""The models that are measured, and the signal that they run on."""

import tempfile
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from msgspec.structs import replace
from myowrist.errors import InputError
from myowrist.learn.budget import Budget
from myowrist.learn.fit.candidates import LEAN
from myowrist.learn.fit.classify import fit_classifier
from myowrist.learn.model import Model
from myowrist.learn.predict import model_segments
from myowrist.learn.train import HARMONICS, labelled_trials
from myowrist.pipeline import conditioning
from myowrist.pipeline.profile import BUILT_IN, load_profile
from myowrist.pipeline.stream import RESULTS, Stream
from myowrist.recordings import Recording, read_recordings
from myowrist.synthetic import write_synthetic
from numpy.typing import NDArray

Counts = NDArray[np.int16]

BLOCK = 25  # rows handed over at one go
JOB: dict[str, Any] = {
    "harmonics": 1,
    "features": "mav,rms,wl,zc,ssc,wamp",
    "model": "mlp",
    "hidden": [32],
    "gate": "threshold",
}
DEFAULT: dict[str, Any] = {"profile": "wearable", "harmonics": HARMONICS}
SMALLEST_DEFAULT = DEFAULT | {"features": LEAN}
PAPER = BUILT_IN["paper"]


class BenchError(Exception):
    """A figure cannot be taken, or what was measured gave a wrong answer."""


@dataclass(frozen=True, eq=False)
class Job:
    model: Model
    counts: Counts  # a window of each class

    def with_hop(self, hop: int) -> "Job":
        pipeline = replace(self.model.pipeline, hop=hop)
        return Job(replace(self.model, pipeline=pipeline), self.counts)

    def cuts(self, block: int) -> NDArray[np.int64]:
        """Where blocks start, and the last ends. A block is also cut where a window ends, and
        whole hops before the first one does."""
        ends = self.model.pipeline.ends(0, len(self.counts))
        early = np.arange(ends[0], 0, -self.model.hop)
        return np.unique(np.r_[np.arange(0, ends[-1], block), early, ends])

    def per_sample(self, costs: list[int], block: int) -> float:
        """Of the blocks' costs, over the whole hops that follow the first window."""
        cuts, window = self.cuts(block), self.model.window
        return sum(costs[np.searchsorted(cuts, window) :]) / self.counts[window : cuts[-1]].size

    def lasting(self, hops: int) -> "Job":
        """With one window of signal, and this many hops more."""
        rows = self.model.window + hops * self.model.hop
        return Job(self.model, np.resize(self.counts, (rows, self.counts.shape[1])))


def load_recordings(data: Path | None) -> list[Recording]:
    """Of a folder that holds the `wrist` set, or any DATA; without one, synthetic."""
    if data:
        return read_recordings(data / "wrist" if (data / "wrist").is_dir() else data)
    with tempfile.TemporaryDirectory() as folder:
        return read_recordings(write_synthetic(Path(folder, "synthetic")))


def make_job(
    recordings: list[Recording],
    settings: dict[str, Any],
    fit: Callable[..., Model] = fit_classifier,
) -> Job:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        changes = {name: value for name, value in settings.items() if name != "profile"}
        profile = load_profile(settings.get("profile", "standard"), **changes)
        profile = conditioning.settle(profile, recordings)
        trials = labelled_trials(recordings, profile)
        return job_on(fit(trials, profile, 0, Budget()), trials)


def job_on(model: Model, trials: list[Recording], skip: float = 0) -> Job:
    """With a window of each class, from this share of the way into one of its trials."""
    each = {trial.meta["label"]: trial for trial in trials}.values()
    parts = [next(model_segments(model, trial.name, [trial])).counts for trial in each]
    later = [x[int(skip * max(0, len(x) - model.window)) :] for x in parts]
    return Job(model, np.concatenate([x[: model.window] for x in later]))


def standard_job(recordings: list[Recording]) -> Job:
    job = make_job(recordings, JOB)
    if (len(job.model.channels), len(job.model.classes)) != (4, 5):
        raise InputError("the benchmark needs recordings of four channels and five classes")
    return job


def require_hosts_windows(job: Job, windows: list[list[int]], runner: str) -> None:
    """Each window is its results, then its features."""
    host = Stream(job.model.pipeline).run(job.counts)
    if not np.array_equal(windows, np.c_[host.rows[:, : len(RESULTS)], host.features]):
        raise BenchError(f"the output of {runner} differs from the host's")
