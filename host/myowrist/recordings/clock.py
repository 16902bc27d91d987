"""Time columns: whether they are regular, and the rate that they show."""

import math
from dataclasses import dataclass

import numpy as np

from myowrist.recordings.jumps import Watch, middle
from myowrist.recordings.shapes import ROWS, steps_of
from myowrist.recordings.table import Floats

_LIKELY_RATES = (20, 8000)  # less than 1000 apart, so at most one unit fits


@dataclass(frozen=True)
class Clock:
    watch: Watch
    regular: bool
    rate: float | None  # the average where it is not regular; None where the unit is unknown


def _grain(values: Floats) -> float:
    """The last decimal place that the values use."""
    slack = 4 * float(np.spacing(np.abs(values).max()))
    for place in 10.0 ** -np.arange(10):
        if place < 10 * slack or np.abs(values - np.round(values / place) * place).max() <= slack:
            return float(place)
    return 0.0


def _wander(steps: Floats) -> float:
    """How far the sum of the steps strays from a straight line."""
    return float(np.ptp(np.cumsum(steps[:2000] - steps[:2000].mean())))


def _longest_step(steps: Floats, usual: float, grain: float) -> float:
    """A coarse or jittery clock makes some steps longer but keeps its pace. Losses do not."""
    most = 1.5 * usual
    for longer in sorted((usual + grain * 1.01, 1.9 * usual)):
        kept = steps[(steps >= 0) & (steps <= longer)]
        often = np.count_nonzero(kept > most) >= max(3, len(steps) / 200)
        if often and _wander(kept) <= max(3 * grain, usual):
            most = longer
    return most


def _is_regular(kept: Floats, jumps: int, usual: float, grain: float) -> bool:
    step = kept.mean()
    hurried = np.count_nonzero(kept < 0.2 * step - grain)
    if jumps > max(1, len(kept) / 9) or hurried > max(1, len(kept) / 200):
        return False
    if usual > 2 * step + grain:
        return False  # rows come in bursts
    tenths = np.array_split(kept, min(10, len(kept) // 20 + 1))
    return all(abs(part.mean() - step) <= 0.1 * step + grain / len(part) for part in tenths)


def _unit(step: float, first: float) -> float | None:
    """Seconds in a unit that nobody named. Steps of one may as well count samples."""
    if step == 1 and not 1e12 < first < 4e12:
        return None
    low, high = _LIKELY_RATES
    fitting = (u for u in (1, 1e-3, 1e-6, 1e-9) if low <= 1.001 / (step * u) <= high * 1.002)
    return next(fitting, None)


def _rate(kept: Floats, jumps: int, grain: float, unit: float) -> float:
    """The shortest number that the clock cannot tell from its least-squares rate."""
    rows = np.arange(1, len(kept) + 1)
    rate = 1 / (float(np.average(kept, weights=rows * rows[::-1])) * unit)
    blur = max(min(grain, float(np.ptp(kept))), 3 * float(kept.std())) * math.sqrt(1 + jumps)
    doubt = rate * max(1e-7, blur / kept.sum())
    return next((r for n in range(6) if (r := round(rate, n)) and abs(r - rate) <= doubt), rate)


def read_clock(values: Floats, unit: float | None) -> Clock | None:
    """What a time column shows. `unit` is in seconds, where it is known."""
    steps = steps_of(values)
    if not (steps > 1e-12).any():
        return None
    values = values[:ROWS][np.isfinite(values[:ROWS])]
    usual, grain = middle(steps[steps > 1e-12]), _grain(values)
    most = _longest_step(steps, usual, grain)
    kept = steps[(steps >= 0) & (steps <= most)]
    regular = _is_regular(kept, len(steps) - len(kept), usual, grain)
    if not regular:
        most = max(3 * float(np.percentile(steps, 99)), 10 * usual)
        kept = steps[(steps >= 0) & (steps <= most)]
    step = float(kept.mean())
    coarse = grain > 0.6 * step and bool(np.count_nonzero(kept == 0) > 1)
    watch = Watch(step, most, may_stand=coarse or not regular)
    unit = unit or _unit(step, values[0])
    if unit is None or not regular:
        enough = np.count_nonzero(kept) >= 20
        return Clock(watch, regular, 1 / (step * unit) if unit and enough else None)
    return Clock(watch, regular, _rate(kept, len(steps) - len(kept), grain, unit))
