"""Which steps of a time column are the clock's own ways, and which are lost rows.

A loss leaves a hole of whole samples in a clock that is otherwise true, at no fixed interval.
Rounding, jitter and delivery in bursts make long steps too, but those keep the clock's pace or
fall between the samples' places.
"""

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings.table import Floats

_LONGEST_STALL = 12  # in samples, of a clock that keeps no pace
_LONGEST_WAIT = 1.0  # seconds between two bursts; a pause between trials is longer


def wander(steps: Floats) -> float:
    """How far the sum of the steps strays from a straight line."""
    return float(np.ptp(np.cumsum(steps - steps.mean())))


def longest_by_rounding(steps: Floats, usual: float, grain: float) -> float:
    """The longest step that stamps with this last digit make, or with a little jitter."""
    most = 1.5 * usual
    for longer in sorted((usual + grain * 1.01, 1.9 * usual)):
        kept = steps[(steps >= 0) & (steps <= longer)]
        often = np.count_nonzero(kept > most) >= max(3, len(steps) / 200)
        if often and wander(kept[:2000]) <= max(3 * grain, usual):
            most = longer
    return most


def _are_holes(longer: Floats, short: Floats, grain: float) -> bool:
    """Whether the short steps are a sampling clock's, and the longer ones whole samples of it."""
    step, spread = short.mean(), short.std()
    if spread > 0.15 * step:
        # Errors of stamping cancel from step to step. Those of a free-running loop add up.
        sums = short[: len(short) // 16 * 16].reshape(-1, 16).sum(axis=1)
        return len(sums) < 4 or bool(sums.std() <= 2 * spread)
    beside = np.abs(longer - step * np.round(longer / step)).mean()
    drift = longer.mean() / step * 3 * spread / np.sqrt(len(short))
    return bool(beside <= 1.5 * spread + drift + min(grain, 0.02 * step))


def _beat(rows: NDArray[np.intp]) -> bool:
    """A tick a little shorter than a sample counts twice, at two intervals one row apart."""
    intervals = np.diff(rows)
    low, high = np.quantile(intervals, [0.1, 0.9], method="nearest")
    return bool(high - low == 1 and low > 5)


def longest_routine(steps: Floats, most: float, grain: float, unit: float | None) -> float:
    """The longest of the steps beyond `most` that recur and are no losses; 0 if none do.

    `unit` is in seconds, where it is known.
    """
    short, longer = steps[np.abs(steps) <= most], np.sort(steps[steps > most])
    for alike in reversed(np.split(longer, np.flatnonzero(longer[1:] > 1.5 * longer[:-1]) + 1)):
        if len(alike) < 4:
            continue
        kept = steps[(steps >= -most) & (steps <= alike[-1])]
        waiting = 1 - short.mean() / kept.mean()  # the share of the time
        paced = wander(kept) <= 2.5 * alike[-1]
        if paced and waiting > 0.75 and alike[-1] * (unit or 0) <= _LONGEST_WAIT:
            return float(alike[-1])
        if np.count_nonzero(kept > most) < len(kept) / 200 or len(alike) < len(kept) / 2000:
            continue
        beats = alike[-1] < 2.5 * short.mean() and _beat(np.flatnonzero(kept > most))
        brief = np.median(alike) <= _LONGEST_STALL * kept.mean()
        holes = _are_holes(alike, short, grain)
        if beats or (paced and brief and waiting > 0.15) or (not holes and (paced or brief)):
            return float(alike[-1])
    return 0.0


def longest_skip(steps: Floats, usual: float, grain: float, hold: float) -> float:
    """The longest step by which a logger that is otherwise even falls behind; 0 if it never does.

    It loses nothing while it holds each value for `hold` rows. Or its clock ticks once a row and
    skips two ticks nearly as often as one, which chance losses would not.
    """
    ticks = np.round(steps / usual)
    if np.mean(np.abs(steps - usual) < 0.01 * usual) < 0.6:
        return 0.0
    if hold > 1 and ((ticks > 1) & (ticks <= 2 * hold)).any():
        return 2 * hold * usual
    one, two = np.count_nonzero(ticks == 2), np.count_nonzero(ticks == 3)
    often = min(one, 4 * two) >= max(5, len(steps) / 200) and 4 * two >= one
    return 3.5 * usual if often and grain > 0.9 * usual and not (ticks == 0).any() else 0.0


def furthest_back(steps: Floats, most: float) -> float:
    """How far jitter routinely sets a stamp behind the one before; 0 if it does not."""
    back = -steps[(steps < 0) & (steps >= -2 * most)]
    return 1.5 * float(back.max()) if len(back) >= max(5, len(steps) / 200) else 0.0
