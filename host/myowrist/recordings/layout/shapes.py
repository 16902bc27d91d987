"""What a column's first values say about it, where its name says nothing."""

from collections.abc import Sequence

import numpy as np

from myowrist.recordings.table import ROWS, Floats, Integers


def steps_of(values: Floats) -> Floats:
    steps = np.diff(values[:ROWS])
    return steps[np.isfinite(steps)]


def counts_rows(values: Floats) -> bool:
    """Whether a column counts rows or packets: it nearly always moves by the same whole step."""
    steps = steps_of(values[:2000])
    moves = steps[steps != 0]
    if len(moves) < 12:
        return len(steps) >= 2 and bool(np.mean(steps == 1) >= 0.85)
    step = np.sort(moves)[len(moves) // 2]
    # One that starts again may do so every few rows, and always falls back as far.
    restarts = moves * step < 0
    again = restarts.any() and not np.ptp(moves[restarts]) and restarts.mean() < 0.3
    even = np.mean((moves == step) | (restarts & again)) >= 0.85
    by_row = len(moves) > len(steps) / 2
    return bool(even and step % 1 == 0 and (again or step < 0 or (step == 1 and by_row)))


def only_rises(values: Floats) -> bool:
    """Whether a column rises throughout, as a clock does and no signal."""
    steps = steps_of(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    even = len(steps) >= 3 and rises == len(steps) and np.ptp(steps) < 0.01 * steps[0]
    often = rises >= max(12, len(steps) / 50) and falls <= rises / 100
    # Whole seconds since 1970 rise seldom, but lie far above any count of an ADC.
    return bool(even or often or (rises and not falls and values[0] > 1e9))


def rows_per_sample(channels: Sequence[Floats]) -> float:
    """Above 1 where most rows repeat the one before, as when a logger outruns its sensor."""
    steps = np.abs(np.diff([values[:ROWS] for values in channels], axis=1))
    sizes = np.nan_to_num(steps.sum(axis=0), nan=0)
    changes = np.flatnonzero(sizes)
    if len(changes) < 10 or np.median(np.diff(changes)) < 2:
        return 1
    # A quiet signal stands still as well, but then moves by the least step that it has.
    if np.median(sizes[changes]) < 1.9 * steps[steps > 0].min():
        return 1
    return float(np.diff(changes).mean())


def takes_turns(values: Floats | Integers) -> bool:
    """Whether a column cycles through a few whole numbers in a row, as channel numbers do."""
    values = values[:1000]
    if len(values) < 20 or not 1 <= np.ptp(values) < 64:
        return False
    turn = len(np.unique(values))
    whole = turn == np.ptp(values) + 1 and 4 * turn <= len(values)
    moving = np.mean(values[1:] != values[:-1]) > 0.9
    return bool(whole and moving and np.mean(values[turn:] == values[:-turn]) > 0.9)
