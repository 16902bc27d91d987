"""Splits recordings by person, session or trial, never by window."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings import Recording, label_key

KEYS = {"subject": "people", "session": "sessions", "trial": "trials"}
CUE = " cue"  # in the meta of a trial cut from a label column, its time; no manifest has this key
FIRST_ROW = " row"  # likewise, its first row


@dataclass(frozen=True)
class Folds:
    unit: str
    of: list[int]  # each recording's fold

    @property
    def count(self) -> int:
        return max(self.of) + 1


@dataclass(frozen=True, eq=False, kw_only=True)
class Excerpt(Recording):
    """A part of a recording. It is scored as the controller met it, after all that came before."""

    source: Recording
    first: int  # its first row there


def origin(recording: Recording) -> tuple[Recording, int]:
    """The whole recording, and the row of it at which this one begins."""
    return (recording.source, recording.first) if isinstance(recording, Excerpt) else (recording, 0)


def excerpt(recording: Recording, first: int, end: int) -> Excerpt:
    part, (source, offset) = cut(recording, first, end), origin(recording)
    values = {field.name: getattr(part, field.name) for field in fields(Recording)}
    if FIRST_ROW in part.meta:
        values["meta"] = {**part.meta, FIRST_ROW: str(offset + first)}
    return Excerpt(**values, source=source, first=offset + first)


def identity(recording: Recording) -> tuple[str, str, str]:
    subject, session, trial = (label_key(recording.meta.get(key, "")) for key in KEYS)
    return subject, session, trial


def trial_name(trial: Recording) -> str:
    """A trial's file, and its time too if the file has a label column."""
    return f"{trial.name} at {trial.meta[CUE]}" if CUE in trial.meta else trial.name


def label_runs(labels: NDArray[np.generic]) -> Iterator[tuple[int, int]]:
    """Where each stretch of one label starts and ends."""
    return pairwise([0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)])


def cut_at_labels(recordings: Sequence[Recording]) -> list[Recording]:
    """A recording with a label column becomes one for each stretch of a label: its trials."""
    trials = list[Recording]()
    for recording in recordings:
        if (labels := recording.labels) is None:
            trials.append(recording)
            continue
        for first, end in label_runs(labels):
            if labels[first]:
                meta = {**recording.meta, "label": str(labels[first]), FIRST_ROW: str(first)}
                meta[CUE] = f"{first / recording.rate:.2f} s" if recording.rate else f"row {first}"
                trials.append(replace(excerpt(recording, first, end), meta=meta, labels=None))
    return trials


def cut(recording: Recording, first: int, end: int) -> Recording:
    return replace(
        recording,
        samples=recording.samples[first:end],
        labels=None if recording.labels is None else recording.labels[first:end],
        angle=None if recording.angle is None else recording.angle[first:end],
        breaks=tuple(row - first for row in recording.breaks if first < row < end),
    )


def make_folds(recordings: Sequence[Recording], labelled: bool, most: int) -> Folds | None:
    """Deals whole groups into at most `most` folds, so that no group is on both sides of a split.

    Windows of one person, session or trial resemble each other, so splitting a group would leak
    the test into training. The widest kind of group that works is taken: people before sessions,
    and sessions before trials. None means that no kind works.
    """
    labels = [r.meta.get("label", "") if labelled else "" for r in recordings]
    named_groups = zip(*map(identity, recordings), strict=True)
    candidates = dict(zip(KEYS.values(), named_groups, strict=True))
    candidates["repetitions" if labelled else "recordings"] = _repetitions(labels)
    for unit, groups in candidates.items():
        numbers = {group: number for number, group in enumerate(dict.fromkeys(groups))}
        if len(numbers) < 2 or "" in numbers:  # nothing to hold out, or a recording has no group
            continue
        fold_of = [numbers[group] % most for group in groups]
        if _can_train_without_any_fold(labels, fold_of):
            return Folds(unit, fold_of)
    return None


def with_their_rests(trials: Sequence[Recording], folds: Folds, rest: str | None) -> Folds:
    """Moves each pause of a recording to the fold of the movement before it, or else after it.

    A pause opens with that movement's release, so the two must be held out together.
    """
    labels, fold_of = [trial.meta["label"] for trial in trials], list(folds.of)
    for at in (at for at, label in enumerate(labels) if label == rest):
        for near in (at + 1, at - 1):
            beside = 0 <= near < len(trials) and origin(trials[near])[0] is origin(trials[at])[0]
            if beside and labels[near] != rest:
                fold_of[at] = folds.of[near]
    if not _can_train_without_any_fold(labels, fold_of):
        return folds
    return Folds(folds.unit, np.unique(fold_of, return_inverse=True)[1].tolist())


def _repetitions(labels: Sequence[str]) -> tuple[str, ...]:
    """Groups the first recording of each label, then the second of each, and so on."""
    seen: Counter[str] = Counter()
    repetitions = []
    for label in labels:
        seen[label] += 1
        repetitions.append(str(seen[label]))
    return tuple(repetitions)


def _can_train_without_any_fold(labels: Sequence[str], fold_of: Sequence[int]) -> bool:
    """Each label must lie in two folds or more, or holding one out would lose its class."""
    folds_with = Counter(label for label, _ in set(zip(labels, fold_of, strict=True)))
    return min(folds_with.values()) > 1
