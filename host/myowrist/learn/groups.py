"""Splits recordings by person, session or trial, never by window."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings import Recording, label_key

KEYS = {"subject": "people", "session": "sessions", "trial": "trials"}


@dataclass(frozen=True)
class Folds:
    unit: str
    of: list[int]  # each recording's fold

    @property
    def count(self) -> int:
        return max(self.of) + 1


def identity(recording: Recording) -> tuple[str, str, str]:
    subject, session, trial = (label_key(recording.meta.get(key, "")) for key in KEYS)
    return subject, session, trial


def label_runs(labels: NDArray[np.str_]) -> Iterator[tuple[int, int]]:
    """Where each stretch of one label starts and ends."""
    return pairwise([0, *(np.flatnonzero(labels[1:] != labels[:-1]) + 1).tolist(), len(labels)])


def cut_at_labels(recordings: Sequence[Recording]) -> list[Recording]:
    """A recording with a label column becomes one for each stretch of a label: its trials."""
    trials = []
    for recording in recordings:
        if (labels := recording.labels) is None:
            trials.append(recording)
            continue
        for first, end in label_runs(labels):
            if labels[first]:
                meta = {**recording.meta, "label": str(labels[first])}
                trials.append(replace(cut(recording, first, end), meta=meta, labels=None))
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
    """By the widest kind of group that leaves every class in each fold's training part."""
    labels = [r.meta.get("label", "") if labelled else "" for r in recordings]
    seen: Counter[str] = Counter()
    repetitions = []
    for label in labels:
        seen[label] += 1
        repetitions.append(str(seen[label]))
    identities = zip(*map(identity, recordings), strict=True)
    choices = [*zip(KEYS.values(), identities, strict=True), ("repetitions", tuple(repetitions))]
    for unit, groups in choices:
        order = {group: number for number, group in enumerate(dict.fromkeys(groups))}
        if len(order) < 2 or "" in order:
            continue
        folds = Folds(unit, [order[group] % most for group in groups])
        spread = Counter(label for label, _ in set(zip(labels, folds.of, strict=True)))
        if min(spread.values()) > 1:
            return folds if labelled or unit in KEYS.values() else Folds("recordings", folds.of)
    return None
