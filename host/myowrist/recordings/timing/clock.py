"""Time columns: whether they are regular, and the rate that they show."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings.layout.shapes import ROWS
from myowrist.recordings.table import Floats
from myowrist.recordings.timing.jumps import TIME_WRAPS, Watch, middle
from myowrist.recordings.timing.steps import (
    furthest_back,
    longest_by_rounding,
    longest_routine,
    longest_skip,
)

_LIKELY_RATES = (20, 8000)  # less than 1000 apart, so at most one unit fits


@dataclass(frozen=True)
class Clock:
    watch: Watch
    regular: bool  # it keeps one pace
    exact: bool  # it also tells when each sample was taken, and not when it arrived
    rate: float | None  # the average where it is not regular; None where the unit is unknown
    unit: float | None = None  # in seconds
    skipped: float = 0.0  # the share of its ticks that have no row, outside the gaps


def _grain(values: Floats) -> float:
    """The last decimal place that the values use."""
    slack = 4 * float(np.spacing(np.abs(values).max()))
    for place in 10.0 ** -np.arange(10):
        if place < 10 * slack or np.abs(values - np.round(values / place) * place).max() <= slack:
            return float(place)
    return 0.0


def _is_steady(kept: Floats, slack: float) -> bool:
    """Whether each tenth of the steps has the pace of the whole, to within `slack` in all."""
    step = kept.mean()
    tenths = np.array_split(kept, min(10, len(kept) // 20 + 1))
    return all(abs(part.mean() - step) <= 0.1 * step + slack / len(part) for part in tenths)


def _unit(step: float, first: float) -> float | None:
    """Seconds in a unit that nobody named. Steps of one may as well count samples."""
    if step == 1 and not 1e12 < first < 4e12:
        return None
    low, high = _LIKELY_RATES
    fitting = (u for u in (1, 1e-3, 1e-6, 1e-9) if low <= 1.001 / (step * u) <= high * 1.002)
    return next(fitting, None)


def _shortest(rate: float, doubt: float) -> float:
    """The shortest number that is no further from the rate than this share of it."""
    fitting = (r for n in range(6) if (r := round(rate, n)) and abs(r - rate) <= rate * doubt)
    return next(fitting, rate)


def _exact_rate(kept: Floats, jumps: int, grain: float, unit: float) -> float:
    """The least-squares rate of a clock that stamps each sample."""
    rows = np.arange(1, len(kept) + 1)
    rate = 1 / (float(np.average(kept, weights=rows * rows[::-1])) * unit)
    blur = max(min(grain, float(np.ptp(kept))), 3 * float(kept.std())) * math.sqrt(1 + jumps)
    return _shortest(rate, max(1e-7, blur / kept.sum()))


def _mean_rate(steps: Floats, gaps: NDArray[np.intp], unit: float) -> float | None:
    """Rows over elapsed time between the gaps. Bursts count whole, from the start of one."""
    kept = np.delete(steps, gaps)
    waits = kept > 3 * kept.mean()
    least = 3 * kept.mean() if kept[waits].sum() > 0.75 * kept.sum() else -math.inf
    starts = np.flatnonzero(steps > least)
    whole = ~(np.isin(starts[:-1], gaps) | np.isin(starts[1:], gaps))
    rows, times = np.diff(starts)[whole], np.diff(np.cumsum(steps)[starts])[whole]
    if len(rows) < 2:
        return None
    step = times.sum() / rows.sum()
    blur = 2 * float(np.std(times - rows * step))
    return _shortest(float(1 / (step * unit)), max(2e-4, blur / times.sum()))


def _read(values: Floats, unit: float | None, hold: float) -> Clock | None:
    steps = np.diff(values)
    if not (steps > 1e-12).any():
        return None
    usual, grain = middle(steps[steps > 1e-12]), _grain(values)
    for wrap in TIME_WRAPS:
        steps[(steps < -wrap / 2) & (np.abs(steps + wrap) <= 2 * usual)] += wrap
    skips = longest_skip(steps, usual, grain, hold)
    rounding = 1.5 * usual if skips else longest_by_rounding(steps, usual, grain)
    likely = unit or _unit(float(steps[steps >= 0].mean()), values[0])
    routine = 0.0 if skips else longest_routine(steps, rounding, grain, likely)
    most, back = max(rounding, 1.5 * routine), furthest_back(steps, rounding)
    kept = steps[(steps >= -back) & (steps <= most)]
    step, standing = float(kept.mean()), np.count_nonzero(kept == 0)
    if step <= 0:
        return None
    hurried = np.count_nonzero(kept < 0.2 * step - grain) > max(1, len(kept) / 200)
    exact = not (routine or back or hurried or usual > min(2 * step + grain, 20 * step))
    most = max(most, skips)
    coarse = grain > 0.6 * step and standing > 1
    watch = Watch(step, most, may_stand=bool(coarse or not exact or skips), back=back)
    gaps = replace(watch).jumps(values) - 1
    if not skips and len(gaps) < len(steps) / 2:
        kept = np.delete(steps, gaps)
    slack = grain if exact else max(grain, routine, usual)
    if len(gaps) <= max(1, len(kept) / 9) and _is_steady(kept, slack):
        unit = unit or (1e-3 if skips and usual == 1 else _unit(float(kept.mean()), values[0]))
        if unit is None:
            return Clock(watch, True, exact, None)
        if exact:
            skipped = 1 - step / float(np.delete(steps, gaps).mean()) if skips else 0.0
            rate = _exact_rate(kept, len(gaps), grain, unit)
            return Clock(watch, True, True, rate, unit, skipped)
        if mean := _mean_rate(steps, gaps, unit):
            return Clock(watch, True, False, mean, unit)
    most = max(3 * float(np.percentile(steps, 99)), 10 * usual)
    kept = steps[(steps >= 0) & (steps <= most)]
    step = float(kept.mean())
    unit = unit or _unit(step, values[0])
    enough = np.count_nonzero(kept) >= 20 and kept.sum() > 0.1 * steps[steps > 0].sum()
    average = 1 / (step * unit) if unit and enough else None
    return Clock(Watch(step, most, may_stand=True), False, False, average, unit)


def read_clock(values: Floats, unit: float | None, hold: float = 1) -> Clock | None:
    """What a time column shows.

    `unit` is in seconds, where it is known, and each sample fills `hold` rows on average.
    """
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < len(values):  # a row without a stamp is no lost row
        steps = np.diff(values)
        values = np.cumsum(np.r_[values[known[:1]], steps[np.isfinite(steps)]]).round(9)
    clock = _read(values[:ROWS], unit, hold)
    if len(values) > ROWS and not (clock and clock.exact):
        # A rough clock needs more rows to show its ways.
        return _read(values[: 20 * ROWS], unit, hold)
    return clock
