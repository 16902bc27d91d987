"""A column that tells how far a recording has come: a time, or a counter.

An exact clock stamps each sample as it is taken, so any jump in it is a gap. A rough one stamps
rows as they arrive, late or in bursts. It gives a mean rate, and only a jump beyond its usual
wander is a gap. A counter is an exact clock without a unit.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.recordings.table import ROWS, Floats

Rows = NDArray[np.intp]
TIME_WRAPS = (86400.0, 2.0**16, 2.0**24, 2.0**32)  # midnight, and a board's timers
LIKELY_RATES = (8.1, 8010)  # less than 1000 times apart, so at most one unit fits
LONGEST_WAIT = 1.001  # seconds between two bursts; a pause between trials is longer
RARE = 1 / 200  # a kind of step that has a smaller share is an accident, not the clock's habit


@dataclass(frozen=True)
class Clock:
    step: float  # from one row to the next, on average
    longest: float  # the longest step that is no gap
    shortest: float  # and the shortest: 0 where rows share a stamp, less where stamps cross
    wraps: tuple[float, ...] = TIME_WRAPS
    kind: Literal["counter", "exact", "rough", "irregular"] = "exact"
    unit: float | None = None  # in seconds
    error: float = 0.0  # of `step`, as a share of it
    caveat: str = ""  # what was taken for the clock's habit, and could be lost rows

    @property
    def rate(self) -> float | None:
        """The roundest number of rows a second that the stamps allow."""
        if not self.unit:
            return None
        rate = 1 / (self.step * self.unit)
        near = rate * min(self.error, 1 if self.kind == "exact" else 0.01)
        usual = min(50 * round(rate / 50), 2 ** round(np.log2(rate)), key=lambda x: abs(x - rate))
        rounded = usual, *(round(rate, places) for places in range(6))
        return float(next((x for x in rounded if abs(x - rate) <= near), rate))

    def steps(self, values: Floats) -> Floats:
        """The step from each row to the next, across a wrap. NaN where a stamp is missing."""
        steps = np.diff(values)
        for wrap in self.wraps if (steps < 0).any() else ():
            near = max(self.longest, wrap / 100)
            steps[(steps < -wrap / 2) & (values[1:] <= near) & (abs(steps + wrap) <= near)] += wrap
        return steps

    def gaps(self, values: Floats) -> Rows:
        """The rows that do not follow on from the row before."""
        known = np.flatnonzero(np.isfinite(values))
        steps = self.steps(values[known])
        if self.shortest > 0:  # a row without a stamp is no lost row
            steps -= (np.diff(known) - 1) * self.step
        odd = np.flatnonzero((steps > self.longest) | (steps < self.shortest))
        if len(odd) and self.kind != "counter":
            # A time with a fixed count of digits gets coarser as it grows.
            rounded = abs(steps - self.step) < _last_digit(values[known][1:]) - self.step * RARE
            odd = odd[~rounded[odd]]
            odd = odd[~self._caught_up(steps, odd)]
        return known[odd + 1]

    def changes_pace(self, values: Floats, gaps: Rows) -> bool:
        """Whether these stamps, if they are enough to tell, run a tenth faster or slower."""
        steps = np.delete(self.steps(values), gaps - 1)
        steps = steps[np.isfinite(steps)]
        enough = self.kind != "counter" and len(steps) > 5000 and steps.sum() > 30 * self.longest
        return bool(enough and abs(steps.mean() / self.step - 1) > 0.1)

    def _caught_up(self, steps: Floats, odd: Rows) -> NDArray[np.bool_]:
        """Which of the odd steps are only a late stamp, after which the clock is on time again."""
        lateness = np.cumsum(steps - self.step)
        excused = np.zeros(len(odd), bool)
        for number, row in enumerate(odd[:2000].tolist()):
            excess = abs(steps[row] - self.step)
            reach = round(min(4 * excess / self.step, 1e6)) + 40
            if row and reach < 20_000:
                before, after = lateness[max(0, row - reach) : row], lateness[row : row + reach]
                if abs(middle(after) - middle(before)) < excess / 3:
                    excused[number] = True
                    excused |= (abs(odd - row) < reach) & (abs(steps[odd]) < self.step)
        return excused


class Timing(NamedTuple):
    rate: float | None
    source: str  # of the rate, in words
    clocks: Mapping[int, Clock]  # the columns that give the rate or the gaps
    watched: Mapping[int, Clock]  # those that give the gaps
    seconds: tuple[int, float] | None  # a time column, and the seconds in its unit
    measured: float | None  # the file's own rate, where only that column gives one


def middle(values: Floats) -> float:
    """A median that is one of the values."""
    return float(np.partition(values, (len(values) - 1) // 2)[(len(values) - 1) // 2])


def _last_digit(values: Floats) -> Floats:
    """What each value's last digit is worth, where all have few significant digits; else 0."""
    decades = 10.0 ** np.floor(np.log10(np.maximum(abs(values), 1e-12)))
    for digits in range(4, 9):
        worth = decades / 10 ** (digits - 1)
        if np.allclose(values, np.round(values / worth) * worth, rtol=1e-13, atol=0):
            return worth
    return np.zeros(len(values))


def _wander(steps: Floats) -> float:
    """How far the stamps stray from a straight line, in a typical stretch of some 250 rows."""
    parts = np.array_split(steps, min(len(steps), max(5, len(steps) // 250)))
    return middle(np.array([np.ptp(np.cumsum(part - part.mean())) for part in parts]))


def read_counter(values: Floats, hold: float) -> Clock | None:
    """A counter may start again, and may count packets of rows. `hold` is as in `read_time`."""
    steps = np.diff(values[np.isfinite(values)][: 2 * ROWS])
    rises, falls = steps[steps > 0], steps[steps < 0]
    if len(falls) > len(rises):
        return None
    step = 1.0 if not len(rises) or np.mean(rises == 1) > 0.2 else middle(rises)
    wraps = [2.0**bits for bits in (4, 6, 7, 8, 16, 32)]
    if len(falls) > 1 and (fall := middle(falls)) > -256 and np.mean(falls == fall) > 0.6:
        wraps.append(step - fall)
    shortest = 0.0 if np.sum(steps == 0) > len(steps) / 4 else step * RARE
    return Clock(step, step * (2 * hold if hold > 1 else 1.001), shortest, (*wraps,), "counter")


def likely_unit(step: float, first: float) -> float | None:
    """The seconds in a unit that nobody named. Steps of one may as well count samples."""
    if step == 1 and not 1e12 < first < 4e12:
        return None
    low, high = LIKELY_RATES
    return next((x for x in (1, 1e-3, 1e-6, 1e-9) if low <= 1 / (step * x) <= high), None)


def _held(steps: Floats, usual: float, hold: float) -> Clock | None:
    """A logger that ticks evenly but often falls behind, as in UCI's "EMG data for gestures".

    It loses nothing while it holds each value. Nor do chance losses skip two ticks nearly as
    often as one.
    """
    ticks = np.round(steps / usual)
    if np.mean(abs(steps - usual) < 0.01 * usual) < 0.6:
        return None
    if hold > 1 and ((ticks > 1) & (ticks <= 2 * hold)).any():
        return Clock(usual, 2 * hold * usual, 0, error=1e-4)
    one, two = np.count_nonzero(ticks == 2), np.count_nonzero(ticks == 3)
    often = 4 * two >= one >= max(5, len(steps) * RARE) and one + two < len(steps) / 9
    if often and ticks.min() > 0 and np.isclose(usual, (1, 1e-3), rtol=1e-3).any():
        return Clock(usual, 3.5 * usual, 0, error=1e-4, caveat="often skips a tick or two")
    return None


def _exact(steps: Floats, usual: float, unit: float) -> Clock | None:
    """The clock, if its short steps keep to a line and its long ones are whole lost samples."""
    longest, caveat = 1.5 * usual, ""
    # A tick that is a little shorter than a sample is counted twice now and then.
    both = steps[(steps >= 0) & (steps < 2.5 * usual)][:2000]
    apart = np.diff(np.flatnonzero(both > longest))
    if len(apart) >= max(2, len(both) * RARE):
        straight = np.ptp(np.cumsum(both - both.mean())) <= 3 * usual
        decimal = abs(np.log10(usual) - round(np.log10(usual))) < 1e-3
        if straight and (decimal or np.ptp(apart)):
            longest = 2.5 * usual
            if not np.ptp(apart) and apart[0] > 5:
                caveat = f"skips a tick every {apart[0]} rows"
    short, long = steps[(steps >= 0) & (steps <= longest)], steps[steps > longest]
    step, spread = float(short.mean()), float(short.std())
    # Rows that arrive in bursts leave most of the time to waits. So may a loop that fills a buffer
    # and then sends it, but its short steps are even, and as long as a sample.
    waits, sampling = long[long * unit <= LONGEST_WAIT], step * unit > 4e-4 and spread < step / 4
    bursts = waits.sum() > 3 * short.sum() and not sampling
    if bursts or usual > 3 * step or _wander(short) > 2.1 * usual:
        return None
    if len(long) > max(1, len(steps) * RARE):
        beside = abs(long - step * np.round(long / step)).mean()
        whole = beside <= 0.02 * step + spread * (1.5 + 3 * long.mean() / step / len(short) ** 0.5)
        regular = not np.ptp(np.diff(np.flatnonzero(steps > longest)))
        if not (whole or middle(long) > 12 * step) or (len(long) > len(short) / 9 and not regular):
            return None
    shared = np.count_nonzero(short == 0) > max(1, len(short) * RARE) or longest > 2 * usual
    return Clock(step, longest, 0 if shared else step * RARE, caveat=caveat)


def _rough(steps: Floats, waits: Floats) -> Clock:
    """`waits` are the steps in rising order, without the pauses."""
    # Half of the time passes in longer waits than this. In bursts, it is the wait between two.
    wait = waits[min(np.searchsorted(waits.cumsum(), waits.sum() / 2), max(0, len(waits) - 3))]
    longest = 2 * max(float(wait), _wander(steps), float(waits[waits > 0][0]))
    paces = [part.mean() for part in np.array_split(steps, max(1, len(steps) // 1000))]
    step = max(middle(np.array(paces)), float(waits[waits <= longest].mean()))
    return Clock(step, longest, -longest, kind="rough", error=longest / (3 * float(waits.sum())))


def _fitted(clock: Clock, values: Floats, lost: Floats) -> Clock | None:
    """The clock with its step fitted between the gaps. None if it keeps no steady pace."""
    steps, whole = clock.steps(values), np.ones(len(values) - 1, bool)
    whole[clock.gaps(values) - 1] = False
    stretch = np.r_[0, np.cumsum(~whole)]
    sums = [np.r_[0, np.cumsum(x * whole)] for x in (1 + lost, steps)]
    rows, times = (x - (np.bincount(stretch, x) / np.bincount(stretch))[stretch] for x in sums)
    if rows @ times <= 0:
        return None
    step = float(rows @ times / (rows @ rows))
    behind = (steps - step * (1 + lost))[whole]
    for tenth in np.array_split(behind, min(10, len(behind) // 20 + 1)):
        if abs(tenth.sum()) > 0.1 * step * len(tenth) + clock.longest:
            return None
    if clock.kind == "rough":
        return replace(clock, step=step, error=max(0.002, clock.error))
    blur = 4 * float(np.std(times - step * rows) * np.sqrt(1 + stretch[-1]))
    return replace(clock, step=step, error=max(1e-7, blur / (step * whole.sum())))


def read_time(values: Floats, unit: float | None, hold: float, lost: Floats) -> Clock | None:
    """What a column of times shows, or None if it never moves on.

    Each sample fills `hold` rows on average, and a counter shows `lost` rows before each next row.
    """
    if not np.isfinite(values).all():  # a row without a stamp is no lost row
        known = np.isfinite(steps := np.diff(values))
        values = np.cumsum(np.r_[values[np.isfinite(values)][:1], steps[known]]).round(9)
        lost = lost[known]
    steps = Clock(1, 0, 0).steps(values[: 20 * ROWS])
    if not (steps[:ROWS] > 1e-12).any():
        return None
    usual = middle(steps[:ROWS][steps[:ROWS] > 1e-12])
    scale = unit or likely_unit(float(steps[steps >= 0].mean()), values[0]) or 0
    unpaused = (steps >= 0) & (steps * scale <= max(LONGEST_WAIT, usual * scale))
    if held := _held(steps[:ROWS], usual, hold):
        return replace(held, unit=unit or (1e-3 if usual == 1 else likely_unit(usual, values[0])))
    # The start shows an exact clock, whose digits may run out later. A rough one needs more.
    exact = _exact(steps[:ROWS], usual, scale)
    clock = exact and _fitted(exact, values[: ROWS + 1], lost[:ROWS])
    if not clock:
        rough = _rough(steps, np.sort(steps[unpaused]))
        clock = _fitted(rough, values[: 20 * ROWS], lost[: len(steps)])
        clock = clock or replace(rough, step=float(steps[unpaused].mean()), kind="irregular")
    return replace(clock, unit=unit or likely_unit(round(clock.step, 9), values[0]))
