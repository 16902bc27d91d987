"""Recordings -> trials -> windows, thinned where the default grid would take too long."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from myowrist.errors import require
from myowrist.learn.data.groups import cut, cut_at_labels, identity
from myowrist.learn.data.truth import window_labels
from myowrist.recordings import Recording
from myowrist.recordings.checks import remedy_for_short
from myowrist.study.data import stretches
from myowrist.study.methods.base import Floats, Ints
from myowrist.study.session import Session

BLOCKS = 8  # of a lone recording, which stand in for trials


@dataclass(frozen=True, eq=False)
class Windows:
    signals: Floats  # windows x channels x samples
    trial_of: Ints  # each one's trial
    angles: Floats  # each one's mean angle, or NaN


def person(trial: Recording) -> str:
    return identity(trial)[0]


def spread(items: Sequence[Any], most: int) -> list[Any]:
    """At most this many, evenly from the first to the last."""
    places = np.linspace(0, len(items) - 1, min(len(items), most))
    return [items[round(at)] for at in places]


def long_enough(trial: Recording, seconds: float) -> bool:
    longest = max((end - first for first, end in trial.runs()), default=0)
    return longest >= seconds * (trial.rate or 0)


def _without_short(run: Session, trials: list[Recording], seconds: float) -> list[Recording]:
    kept = [trial for trial in trials if long_enough(trial, seconds)]
    need = f"{1000 * seconds:.0f} ms without a gap"
    gaps = any(len(trial.runs()) > 1 for trial in trials)
    remedy = remedy_for_short(gaps) if gaps else "record for longer, or check --rate"
    require(kept, f"{run.data.name}: no trial has {need}; {remedy}")
    if len(kept) < len(trials):
        run.warn(f"Left out {len(trials) - len(kept)} of {len(trials)} trials that lack {need}.")
    return kept


def labelled_trials(run: Session, seconds: float, people: int, most: int) -> list[Recording]:
    """Trials of one label each. Without --full, at most these many people and trials."""
    for recording in run.data.recordings:
        window_labels(recording, np.empty(0, np.int64), 0)
    trials = cut_at_labels(run.data.recordings)
    require(trials, f"{run.data.name}: its `label` column is empty")
    labels = {trial.meta["label"] for trial in trials}
    trials = _without_short(run, trials, seconds)
    run.left_out = sorted(labels - {trial.meta["label"] for trial in trials})
    trials = trials if run.full else _thinned(run, trials, people, most)
    counts = Counter(trial.meta["label"] for trial in trials)
    lone = [label for label, count in counts.items() if count < 2]
    require(
        len(counts) - len(lone) > 1,
        f"{run.data.name}: a study needs two classes with two trials each, to hold one out; "
        f"there are {', '.join(f'{n} of {label}' for label, n in counts.most_common(8))}",
    )
    run.left_out += lone
    if lone:
        run.warn(f"Left out for want of a second trial: {', '.join(lone)}.")
    trials = [trial for trial in trials if trial.meta["label"] not in lone]
    run.describe(trials, sorted({trial.meta["label"] for trial in trials}, key=_naturally))
    return trials


def _naturally(label: str) -> tuple[str, str]:
    """A key that sorts 2 before 10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(9), label), label


def _thinned(run: Session, trials: list[Recording], people: int, most: int) -> list[Recording]:
    everyone = list(dict.fromkeys(map(person, trials)))
    repetitions, chosen = defaultdict(list), spread(everyone, people)
    for at, trial in enumerate(trials):
        if person(trial) in chosen:
            repetitions[person(trial), trial.meta["label"]].append(at)
    each = max(3, most // len(repetitions))
    if sum(map(len, repetitions.values())) <= most:
        each = most
    kept = sorted(at for places in repetitions.values() for at in spread(places, each))
    if len(chosen) < len(everyone):
        run.thinned(f"{len(chosen)} of {len(everyone)} people")
    if len(kept) < len(trials):
        run.thinned(f"{len(kept)} of {len(trials)} trials")
    return [trials[at] for at in kept]


def angle_trials(run: Session, seconds: float, most: int) -> list[Recording]:
    """Recordings with a measured angle. A lone one is cut into consecutive blocks."""
    trials = run.data.recordings
    for trial in trials:
        require(
            trial.angle is not None,
            f"{trial.name}: has no `angle` column, and the study {run.name} needs one",
        )
    if len(trials) == 1:
        whole, size = trials[0], len(trials[0].samples) // BLOCKS
        require(
            size >= seconds * (whole.rate or 0),
            f"{whole.name}: one recording alone must last {BLOCKS * seconds:g} s; add others",
        )
        trials = [
            replace(cut(whole, n * size, (n + 1) * size), name=f"{whole.name}, part {n + 1}")
            for n in range(BLOCKS)
        ]
        run.note(f"The one recording was cut into {BLOCKS} consecutive parts, to hold some out.")
    trials = _without_short(run, [replace(trial, labels=None) for trial in trials], seconds)
    trials = [trial for trial in trials if np.isfinite(np.asarray(trial.angle)).any()]
    require(len(trials) > 1, f"{run.data.name}: needs two recordings with measured angles")
    if not run.full and len(trials) > most:
        run.thinned(f"{most} of {len(trials)} recordings")
        trials = spread(trials, most)
    run.describe(trials, [])
    return trials


def whole_signals(trials: Sequence[Recording], rate: float) -> list[Floats]:
    """Each trial's longest stretch without a gap, as channels x samples."""
    longest = (max(stretches(t, rate), key=lambda part: len(part.samples)) for t in trials)
    return [np.ascontiguousarray(part.samples.T) for part in longest]


def frames(signal: Floats, length: int, hop: int) -> Floats:
    """A view of windows x channels x samples."""
    return sliding_window_view(signal, length, axis=-1)[:, ::hop].swapaxes(0, 1)


def cut_windows(
    run: Session,
    trials: Sequence[Recording],
    rate: float,
    shape: tuple[int, int],
    most: int,
    prepare: Callable[[Floats], Floats] = np.asarray,
) -> Windows:
    """Windows of (length, hop) that span no gap. Without --full, about `most` of them."""
    length, hop = shape
    views = [
        (number, frames(prepare(part.samples.T), length, hop), part.angle)
        for number, trial in enumerate(trials)
        for part in stretches(trial, rate)
        if len(part.samples) >= length
    ]
    total = sum(len(view) for _, view, _ in views)
    share = 1 if run.full else min(1, most / total)
    signals, trial_of, angles = [], [], []
    for number, view, angle in views:
        kept = spread(range(len(view)), max(1, round(share * len(view))))
        signals.append(view[kept])
        trial_of += [number] * len(kept)
        angles += [np.nan if angle is None else angle[n * hop :][:length].mean() for n in kept]
    if len(trial_of) < total:
        run.thinned(f"{len(trial_of)} of {total} windows of {length} samples")
    return Windows(np.concatenate(signals), np.array(trial_of), np.array(angles))


def class_numbers(run: Session, trials: Sequence[Recording]) -> Ints:
    return np.array([run.classes.index(trial.meta["label"]) for trial in trials])
