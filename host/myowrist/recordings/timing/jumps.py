"""Follows an index or a time column from batch to batch, to find where rows were lost."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings.table import Floats

TIME_WRAPS = (86400, 2.0**32)  # midnight, and a 32-bit counter of microseconds


def middle(values: Floats) -> float:
    """A median that is one of the values."""
    return float(np.partition(values, (len(values) - 1) // 2)[(len(values) - 1) // 2])


def _last_digit(values: Floats) -> Floats:
    """What each value's last digit is worth, where all have few significant digits; else 0."""
    decades = 10.0 ** np.floor(np.log10(np.maximum(np.abs(values), 1e-12)))
    for digits in range(4, 9):
        worth = decades / 10 ** (digits - 1)
        if np.abs(values / worth - np.round(values / worth)).max() < 1e-6:
            return worth
    return np.zeros(len(values))


@dataclass
class Watch:
    step: float
    most: float  # the longest step that is no jump
    may_stand: bool  # whether rows may share a value
    wraps: tuple[float, ...] | None = None  # the steps by which a counter starts again
    restart: float = 0.0  # the highest value at which it does
    back: float = 0.0  # how far jitter may set a row behind the one before
    pace: float = 1.0  # the last batch's steps, as a multiple of `step`
    _last: float = math.nan

    def jumps(self, values: Floats) -> NDArray[np.intp]:
        """The rows that do not follow from the row before."""
        rows, known = len(values), np.flatnonzero(np.isfinite(values))
        unseen = 0.0 if self.may_stand else self.step  # how far a row without a value moves on
        if not len(known):
            self._last += unseen * rows
            return known
        if len(known) == rows:
            steps = np.diff(values, prepend=self._last)
        else:
            values = values[known]
            steps = np.diff(values, prepend=self._last) - (np.diff(known, prepend=-1) - 1) * unseen
        self._last = values[-1] + unseen * (rows - 1 - known[-1])
        odd = np.flatnonzero(
            (steps > self.most) | (steps < -self.back if self.may_stand else steps <= 0)
        )
        if len(odd) and self.wraps is not None:
            odd = odd[~(np.isin(steps[odd], self.wraps) & (values[odd] <= self.restart))]
        if self.wraps is None:
            if len(odd):
                # A time with a fixed count of digits gets coarser as it grows.
                rounded = np.abs(steps - self.step) < _last_digit(values) - self.step / 200
                wrapped = [np.abs(steps[odd] + w - self.step) <= self.most / 2 for w in TIME_WRAPS]
                odd = odd[~(rounded[odd] | np.any(wrapped, axis=0))]
                odd = odd[~self._made_up_for(steps, odd)]
            usual = np.delete(steps, odd)[1:]
            usual = usual[usual >= -self.back]
            enough = len(usual) > 5000 and usual.sum() > 30 * self.most
            self.pace = float(usual.mean()) / self.step if enough else 1.0
        return known[odd]

    def _made_up_for(self, steps: Floats, odd: NDArray[np.intp]) -> NDArray[np.bool_]:
        """Which odd steps are a late stamp, after which the clock is back on time."""
        lateness = np.cumsum(np.nan_to_num(steps - self.step))
        excused = np.zeros(len(odd), bool)
        for number, row in enumerate(odd[:2000].tolist()):
            excess = abs(steps[row] - self.step)
            reach = round(4 * excess / self.step) + 40
            if row and reach < 20_000:
                before, after = lateness[max(0, row - reach) : row], lateness[row : row + reach]
                if abs(middle(after) - middle(before)) < excess / 3:
                    excused[number] = True
                    excused |= (abs(odd - row) < reach) & (abs(steps[odd]) < self.step)
        return excused


def watch_index(values: Floats, hold: float = 1) -> Watch | None:
    """A watch on a counter, which may start again at a power of two or count packets."""
    values = values[:20_000]
    values = values[np.isfinite(values)]
    steps = np.diff(values)
    rises, falls = steps[steps > 0], steps[steps < 0]
    if len(falls) > len(rises):
        return None
    step = 1.0 if not len(rises) or np.mean(rises == 1) > 0.2 else middle(rises)
    wraps = [step - 2.0**bits for bits in (4, 6, 7, 8, 16, 32)]
    restart = step
    if len(falls) > 1 and (fall := middle(falls)) > -256 and np.mean(falls == fall) > 0.6:
        wraps.append(fall)
        restart = max(step, middle(values[1:][steps == fall]))
    most = step * (2 * hold if hold > 1 else 1.001)
    return Watch(step, most, bool(np.sum(steps == 0) > len(steps) / 4), tuple(wraps), restart)
