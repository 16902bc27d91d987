"""Plays an envelope's trials through the chain as a wearer might make them.

An envelope model sees running averages, which remember what came before a trial. So it must learn
from movements that follow rest and each other, in any order, and not from each trial alone.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.groups import CUE, FIRST_ROW
from myowrist.learn.gate.gating import Labelled
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording

FEWEST_TRIALS = 150  # a small set is played several times, in other orders
CUT = 0.05  # the chance that a trial is parted from the one that really followed it
RESTART = 0.3  # that the chain starts afresh at a cut, as it does at the start of a file
PAUSE, PAUSE_SECONDS = 0.6, 1.5  # that rest comes between two movements, and for how long
LAG = 0.1  # seconds; the time constant with which a sensor follows a change
QUICKEST, SLOWEST = 0.15, 1.5  # seconds from a cue to the muscle's answer


class _Trial(NamedTuple):
    counts: NDArray[np.int16]
    label: int
    follows: bool  # it goes on from the trial before it, in one recording
    late: int = 0  # rows at its start in which the wearer has yet to follow the cue


def rehearse(
    given: Labelled, random: np.random.Generator
) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """The features of the windows to learn from, and the class of each one's last row."""
    pipeline, trials = given.data.pipeline, _trials(given)
    stream, codes, classes = Stream(pipeline), [], []
    pause = round(PAUSE_SECONDS * pipeline.rate)
    pauses = [_Trial(x.counts[-pause:], x.label, False) for x in trials if x.label == given.rest]
    for _ in range(-(-FEWEST_TRIALS // len(trials))):
        for scene in _scenes(trials, pauses, given.rest, random):
            counts, labels = _joined(scene, pipeline.rate)
            labels = labels[pipeline.ends(0, len(counts)) - 1]
            codes.append(stream.run(counts).features[labels >= 0])
            classes.append(labels[labels >= 0])
    return np.concatenate(codes), np.concatenate(classes)


def _trials(given: Labelled) -> list[_Trial]:
    data, trials, before = given.data, list[_Trial](), None
    for recording, parts in zip(data.recordings, data.parts, strict=True):
        label = given.classes.labels.index(recording.meta["label"])
        follows = before is not None and _goes_on(before, recording)
        for part in parts:
            if len(part.counts) >= data.pipeline.window:
                trial = _Trial(part.counts, label, follows and bool(trials) and not part.first)
                if CUE in recording.meta:
                    trial = trial._replace(late=_lateness(trial, given))
                trials.append(trial)
        before = recording
    return trials


def _goes_on(before: Recording, trial: Recording) -> bool:
    if trial.name != before.name or FIRST_ROW not in trial.meta or FIRST_ROW not in before.meta:
        return False
    return int(trial.meta[FIRST_ROW]) == int(before.meta[FIRST_ROW]) + len(before.samples)


def _lateness(trial: _Trial, given: Labelled) -> int:
    """A label may follow a cue, not the muscle. Then the level at first stays where it was."""
    pipeline = given.data.pipeline
    level = (trial.counts.astype(np.float32) * pipeline.scales).sum(axis=1)
    start, held = level[: pipeline.window // 3 + 1].mean(), np.median(level[len(level) // 2 :])
    early = level[: min(round(SLOWEST * pipeline.rate), len(level) // 2)]
    moved = np.abs(early - start) >= 0.15 * abs(held - start)
    late = int(moved.argmax())
    return late if late >= QUICKEST * pipeline.rate else 0


def _scenes(
    trials: Sequence[_Trial],
    pauses: Sequence[_Trial],
    rest: int | None,
    random: np.random.Generator,
) -> Iterator[list[_Trial]]:
    """Every trial once. Each scene is played from a fresh start of the chain."""
    runs: list[list[_Trial]] = []
    for trial in trials:
        if trial.follows and random.random() > CUT:
            runs[-1].append(trial)
        else:
            runs.append([trial._replace(follows=False)])
    scene: list[_Trial] = []
    for at in random.permutation(len(runs)):
        if scene and random.random() < RESTART:
            yield scene
            scene = []
        moving = scene and rest not in (scene[-1].label, runs[at][0].label)
        if moving and pauses and random.random() < PAUSE:
            scene.append(pauses[int(random.integers(len(pauses)))])
        scene += runs[at]
    yield scene


def _joined(scene: Sequence[_Trial], rate: float) -> tuple[NDArray[np.int16], NDArray[np.int64]]:
    """The counts, and each row's class, or -1 where it should teach nothing."""
    counts = np.concatenate([trial.counts for trial in scene])
    labels = np.repeat([trial.label for trial in scene], [len(trial.counts) for trial in scene])
    fading, first = np.exp(-np.arange(1, 5 * LAG * rate) / (LAG * rate))[:, None], 0
    for trial in scene:
        labels[first : first + trial.late] = -1
        if first and not trial.follows:  # the step fades as it would in the sensor
            rows = counts[first : first + min(len(fading), len(trial.counts))]
            step = counts[first - 1].astype(int) - rows[0]
            rows[:] = (rows + step * fading[: len(rows)]).clip(-32768, 32767)
            labels[first : first + min(round(LAG * rate), len(rows) // 2)] = -1
        first += len(trial.counts)
    return counts, labels
