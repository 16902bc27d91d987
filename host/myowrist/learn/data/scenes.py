"""Plays the trials as the wearer made them, and sorts their windows into the gate's phases.

A trial keeps the neighbours that it had in its recording, as far as training was given them. One
that lacks rest before or after it borrows some, so that steady trials teach every phase too.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.learn.data.dataset import Dataset
from myowrist.learn.data.groups import FIRST_ROW, identity
from myowrist.learn.data.onsets import SLOWEST_RELEASE, muscle_activity, onset_and_release
from myowrist.pipeline.features import expand
from myowrist.pipeline.stream import Stream
from myowrist.recordings import Recording

PHASE = 0.3  # seconds that an onset lasts once it fills the window, and that a release lasts
BORROWED = 1.0  # seconds of rest
STILL = 0  # the phase of rest and of an ignored class


class Run(NamedTuple):
    """Consecutive windows of one phase of one trial."""

    label: int
    phase: int
    trial: int  # among the data set's recordings
    codes: NDArray[np.int32]  # windows x features
    levels: NDArray[np.float64]  # the sum of the channels' mean |x|

    def narrowed(self, columns: Sequence[int]) -> "Run":
        return self._replace(codes=self.codes[:, columns])


class _Stretch(NamedTuple):
    counts: NDArray[np.int16]
    label: int
    trial: int | None  # None for borrowed rest
    late: bool = False  # its cue followed another's, which the wearer may still be holding


def phase_runs(
    data: Dataset, labels: Sequence[int], moving: Sequence[int], rest: int | None
) -> list[Run]:
    """`labels` holds each recording's class."""
    amplitudes = expand(["mav"], data.pipeline.channels, {})
    stream, runs = Stream(data.pipeline), list[Run]()
    meter = Stream(replace(data.pipeline, features=amplitudes))
    for scene in _scenes(data, labels, moving, rest):
        counts = np.concatenate([x.counts for x in scene])
        codes, sizes = stream.run(counts).features, meter.run(counts).features
        levels = amplitudes[0].decode(sizes, data.pipeline.window, 1).sum(axis=1)
        for stretch, phase, rows in _phases(data, scene, moving):
            if stretch.trial is not None and rows.any():
                runs.append(Run(stretch.label, phase, stretch.trial, codes[rows], levels[rows]))
    # A trial of about one window has no phases to tell apart.
    seen = {run.trial for run in runs if run.phase != c.PHASE_RELEASE}
    for own in data.trials():
        if (trial := int(data.recording_of[own.start])) not in seen:
            phase = c.PHASE_HOLD if labels[trial] in moving else STILL
            runs.append(Run(labels[trial], phase, trial, data.codes[own], data.levels[own]))
    return runs


def _scenes(
    data: Dataset, labels: Sequence[int], moving: Sequence[int], rest: int | None
) -> Iterator[list[_Stretch]]:
    """Each is an unbroken signal."""
    scenes, trials = list[list[_Stretch]](), data.recordings
    for number, (trial, parts) in enumerate(zip(trials, data.parts, strict=True)):
        for part in parts:
            late = int(trial.meta.get(FIRST_ROW, 0)) > 0 and not part.first
            stretch = _Stretch(part.counts, labels[number], number, late)
            if late and number and _goes_on(trials[number - 1], trial):
                scenes[-1].append(_levelled(stretch, scenes[-1][-1], data.units.offset is None))
            elif len(part.counts):
                scenes.append([stretch])
    rests: dict[tuple[str, ...], list[_Stretch]] = {}
    for stretch in (x for scene in scenes for x in scene if x.label == rest):
        for wearer in _wearers(trials[stretch.trial or 0]):
            rests.setdefault(wearer, []).append(stretch)
    for number, scene in enumerate(scenes):
        wearers = _wearers(trials[scene[0].trial or 0])
        if own := next((rests[wearer] for wearer in wearers if wearer in rests), None):
            counts = own[number % len(own)].counts[-round(BORROWED * data.pipeline.rate) :]
            pause, raw = _Stretch(counts, own[0].label, None), not data.pipeline.envelope
            if scene[0].label in moving:
                scene.insert(0, _levelled(pause, scene[0], raw))
            if scene[-1].label in moving:
                scene.append(_levelled(pause, scene[-1], raw))
        yield scene


def _wearers(trial: Recording) -> list[tuple[str, ...]]:
    """Keys that match trials of the same session, of the same person, and of anybody."""
    return [identity(trial)[:depth] for depth in (2, 1, 0)]


def _goes_on(before: Recording, trial: Recording) -> bool:
    if trial.name != before.name or FIRST_ROW not in before.meta:
        return False
    follows = int(trial.meta[FIRST_ROW]) == int(before.meta[FIRST_ROW]) + len(before.samples)
    return follows and before.runs()[-1][1] == len(before.samples)


def _levelled(stretch: _Stretch, neighbour: _Stretch, needed: bool) -> _Stretch:
    """The stretch, moved to its neighbour's offset. A step would ring in the filters."""
    if not needed:
        return stretch
    step = np.rint(neighbour.counts.mean(axis=0) - stretch.counts.mean(axis=0))
    return stretch._replace(counts=(stretch.counts + step).clip(-32768, 32767).astype(np.int16))


def _phases(
    data: Dataset, scene: Sequence[_Stretch], moving: Sequence[int]
) -> Iterator[tuple[_Stretch, int, NDArray[np.bool_]]]:
    """Which of a scene's windows belong to each phase of each stretch."""
    pipeline, edges = data.pipeline, np.cumsum([0, *(len(x.counts) for x in scene)]).tolist()
    rate, window, ends = pipeline.rate, pipeline.window, pipeline.ends(0, edges[-1])
    cues = [at for at, stretch in enumerate(scene) if stretch.label in moving]
    if cues:
        counts = np.concatenate([x.counts for x in scene])
        activity = muscle_activity(counts, rate, data.profile.mains, bool(pipeline.envelope))

    def ending(after: float, until: float) -> NDArray[np.bool_]:
        return (ends > after) & (ends <= until)

    for at, (stretch, first, end) in enumerate(zip(scene, edges, edges[1:], strict=False)):
        if at not in cues:
            letting_go = min(SLOWEST_RELEASE * rate, max(window, (end - first) / 2)) * stretch.late
            yield stretch, STILL, ending(first + max(letting_go, window - 1), end)
            continue
        limit = next((edges[later] for later in cues if later > at), edges[-1])
        onset, release = onset_and_release(activity[:limit], rate, first, end)
        full = onset + window + PHASE * rate
        yield stretch, c.PHASE_ONSET, ending(onset + 2 * window / 3, min(full, end))
        yield stretch, c.PHASE_HOLD, ending(full, end)
        fading = release + window / 2
        yield stretch, c.PHASE_RELEASE, ending(fading, min(fading + PHASE * rate, limit))
