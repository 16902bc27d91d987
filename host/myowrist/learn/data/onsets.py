"""Finds when the muscle follows a cue: a label starts and ends with the cue, the wearer later."""

from collections.abc import Collection
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.groups import label_runs
from myowrist.pipeline.hum import MAINS
from myowrist.recordings import Recording, require_rate

SLOWEST = 1.5  # seconds from a cue to the muscle's answer
SLOWEST_RELEASE = 0.8  # seconds from a cue's end until the muscle has let go
RISE = 0.25  # the share of the way from rest to the peak at which a contraction has begun

Floats = NDArray[np.float64]


class Contraction(NamedTuple):
    """One cued movement. The times are rows of its recording."""

    label: str
    cue: int
    cue_end: int
    onset: int  # the muscle tightens; from `cue` to before `cue_end`
    release: int  # it lets go; at `cue_end` or later


def find_contractions(
    recording: Recording, still: Collection[str], mains: int | None = None, envelope: bool = False
) -> list[Contraction]:
    """Each stretch of a label that is not among the `still` ones, such as rest.

    A recording without a label column is one cue. A gap cuts a cue in two.
    """
    rate, labels, found = require_rate(recording), recording.labels, []
    if labels is None:
        labels = np.full(len(recording.samples), recording.meta.get("label", ""))
    for first, end in recording.runs():
        runs = [(str(labels[first + a]), a, b) for a, b in label_runs(labels[first:end])]
        cues = [run for run in runs if run[0] and run[0] not in still]
        if not cues:
            continue
        sizes = muscle_activity(recording.samples[first:end], rate, mains, envelope)
        limits = [cue for _, cue, _ in cues[1:]] + [end - first]
        for (label, cue, cue_end), limit in zip(cues, limits, strict=True):
            rows = cue, cue_end, *onset_and_release(sizes[:limit], rate, cue, cue_end)
            found.append(Contraction(label, *(first + row for row in rows)))
    return found


def muscle_activity(
    samples: NDArray[Any], rate: float, mains: int | None, envelope: bool
) -> Floats:
    """Each channel's rectified signal, free of offset and hum, and not delayed by the filters."""
    x = samples.astype(np.float64)
    if envelope:
        return x - x.min(axis=0)
    from scipy import signal

    return np.abs(signal.sosfiltfilt(_sections(rate, mains), x, axis=0, padlen=min(15, len(x) - 1)))


@lru_cache
def _sections(rate: float, mains: int | None) -> Floats:
    from scipy import signal

    sections = [signal.butter(2, min(20, rate / 5), "highpass", fs=rate, output="sos")]
    for hertz in MAINS if mains is None else (mains,):
        if 0 < hertz < rate / 2:
            sections.append(signal.tf2sos(*signal.iirnotch(hertz, 10, rate)))
    return np.vstack(sections)


def onset_and_release(activity: Floats, rate: float, cue: int, cue_end: int) -> tuple[int, int]:
    """The rows at which the muscle tightens and lets go. `activity` ends before the next cue."""
    second = round(rate)
    first = max(0, cue - 2 * second)
    near = activity[first : cue_end + 2 * second]
    cue, cue_end = cue - first, cue_end - first
    quick = _smoothed(near, second // 20)
    level, slow = quick.sum(axis=1), _smoothed(near.sum(axis=1), second // 4)
    resting = np.median(level[max(0, cue - second) : cue + 1])
    peak = slow[cue : min(cue_end, cue + round(SLOWEST * rate))].max()
    onset = cue + int(np.argmax(level[cue:cue_end] > resting + RISE * (peak - resting)))

    # Letting go often fires the opposite muscle, so the level need not fall. But the channels'
    # pattern comes nearer to the rest that follows than to the hold.
    logs, latest = np.log(quick + 1e-3 * peak + 1e-30), cue_end + round(SLOWEST_RELEASE * rate)
    after = logs[cue_end:latest]
    if not len(after):
        return first + onset, first + cue_end
    held = logs[max(onset, cue_end - second) : cue_end].mean(axis=0)
    relaxed = logs[cue_end + len(after) - 1 :][: second // 3 + 1].mean(axis=0)
    still_held = ((after - relaxed) ** 2 - (after - held) ** 2).sum(axis=1)
    return first + onset, first + cue_end + int(np.r_[0, still_held].cumsum().argmax())


def _smoothed(x: Floats, rows: int) -> Floats:
    from scipy.ndimage import uniform_filter1d

    return np.maximum(uniform_filter1d(x, max(1, rows), axis=0), 0)
