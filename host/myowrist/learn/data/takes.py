"""Takes: trials with their onset and release, which `record` keeps beside the trials' own files.

A trial holds only the steady part of a movement. Its take has the same name in the folder `takes`,
and a label column that says `relax` or `hold`, as the cue did. The manifest alone names the
movement, so a trial that is relabelled, moved or left out takes its take along.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from myowrist.control.rest import named_rest
from myowrist.errors import InputError, warn
from myowrist.recordings import Recording, Source, fingerprint, label_key, read_recording
from myowrist.recordings.checks import STANDS_FOR

TAKES, RELAX, HOLD = "takes", "relax", "hold"


def take_path(trial: Path) -> Path:
    return trial.parent / TAKES / trial.name


def with_takes(
    sources: Sequence[Source], trials: Sequence[Recording], rest: str | None = None
) -> list[Recording]:
    """Each trial's take in its place, so that no sample counts twice, and no trial is split.

    The pauses are labelled as the rest class. Without one, they have no label.
    """
    labels = [*dict.fromkeys(trial.meta.get("label", "") for trial in trials)]
    if rest is None:
        rest = "" if (number := named_rest(labels)) is None else labels[number]
    rest = next((label for label in labels if label_key(label) == label_key(rest)), "")
    paths = (take_path(source.path) for source in sources)
    return [_take_of(trial, path, rest) for trial, path in zip(trials, paths, strict=True)]


def _take_of(trial: Recording, path: Path, rest: str) -> Recording:
    if trial.labels is not None or not trial.meta.get("label") or not path.is_file():
        return trial
    try:
        with warnings.catch_warnings(action="ignore"):  # reading the trial gave them
            take = read_recording(path, rate=trial.rate, channels=trial.channels)
    except InputError as error:
        warn(f"{error} Training uses {trial.name} without its onset and release.")
        return trial
    held = take.labels == HOLD if take.labels is not None else np.zeros(len(take.samples), bool)
    if not np.array_equal(take.samples[held][-len(trial.samples) :], trial.samples):
        warn(f"{trial.name} differs from {path}, so training uses it without its onset and release")
        return trial
    labels = np.where(held, trial.meta["label"], rest)
    meta = {**trial.meta, STANDS_FOR: fingerprint(trial)}
    return replace(take, name=trial.name, meta=meta, labels=labels)
