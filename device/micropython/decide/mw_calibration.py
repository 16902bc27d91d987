"""Finds where each class lies today. As mw_calibration.c, which explains it.

It runs for half a minute a day, so it is plain Python. `take` allocates nothing.
"""

from micropython import const
from mw_chain import clear

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_chain import Chain

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ACTIVATION = const(4095)
_NO_CLASS = const(255)
_FILTERED_ENVELOPE = const(2)
_SPACE_SHIFT = const(2047)
_PHASE_ONSET = const(1)
_PHASE_HOLD = const(2)
_PHASE_RELEASE = const(3)
_CALIBRATION_MOST_WINDOWS = const(4096)
_CALIBRATION_ACROSS = const(192)
_CALIBRATION_ENVELOPE_ALONG = const(128)
_PLAN_FILTERED = const(6)
_PLAN_CLASSES = const(18)
_PLAN_REST = const(23)
_PLAN_IGNORED = const(24)
_PLAN_PHASES_AT = const(38)
_PHASES_DIMENSIONS = const(0)
_PHASES_SPAN = const(5)
_PHASES_MEANS_AT = const(13)
_PHASES_LEVELS_AT = const(15)
_PHASES_PROGRESS_AT = const(16)
_PHASES_POINT_AT = const(19)
_PHASES_SIZE = const(22)
_PROGRESS_LEVEL = const(0)
_PLACEMENT_CALIBRATED = const(0)
_PLACEMENT_SIZE = const(1)
_SHIFT_LEVEL = const(0)
_SHIFT_SIZE = const(1)
_VERDICT_SIZE = const(1)
_TALLY_WINDOWS = const(0)
_TALLY_LEVEL = const(1)
_TALLY_SIZE = const(2)
# End of generated.
_POINT_OFFSET = const(4096)  # which mw_space.py adds to each coordinate


class Calibration:
    def __init__(self, chain: "Chain", sums: "array[int]") -> None:
        plan = chain.plan
        self._chain, self._sums = chain, sums
        self._phases = plan[plan[_PLAN_PHASES_AT] :][:_PHASES_SIZE]
        self._dimensions, self._rest = self._phases[_PHASES_DIMENSIONS], plan[_PLAN_REST]
        self._steering = plan[_PLAN_CLASSES] - plan[_PLAN_IGNORED]  # rest, and the movements

    def begin(self) -> None:
        clear(self._sums, 2 * len(self._sums))

    def take(self, label: int) -> None:
        if label >= self._steering:
            return
        chain, sums, phases, tally = self._chain, self._sums, self._phases, self._tally(label)
        level = chain.state[phases[_PHASES_PROGRESS_AT] + _PROGRESS_LEVEL]
        if label != self._rest:
            level = max(level - self._resting_level(), 0)
            if level * sums[tally + _TALLY_WINDOWS] > 3 * sums[tally + _TALLY_LEVEL]:
                for at in range(tally, tally + _TALLY_SIZE + self._dimensions):
                    sums[at] = 0
            if 4 * level * sums[tally + _TALLY_WINDOWS] < sums[tally + _TALLY_LEVEL]:
                return
        windows = sums[tally + _TALLY_WINDOWS]
        if windows == _CALIBRATION_MOST_WINDOWS:
            return
        mean = self._mean_at(label, _PHASE_ONSET if windows < phases[_PHASES_SPAN] else _PHASE_HOLD)
        work, table, point = chain.work, chain.table, phases[_PHASES_POINT_AT]
        for i in range(self._dimensions):
            sums[tally + _TALLY_SIZE + i] += work[point + i] - _POINT_OFFSET - table[mean + i]
        sums[tally + _TALLY_LEVEL] += level
        sums[tally + _TALLY_WINDOWS] += 1

    def end(self) -> int:
        """Sets the placement and gives no class; or gives the movement at fault."""
        made = [x for x in range(self._steering) if self._sums[self._tally(x) + _TALLY_WINDOWS]]
        today = {label: self._locate(label) for label in made}
        unmade = _NO_CLASS
        for label in reversed(made):
            if label == self._rest:
                continue
            for other in made:
                if (other < label or other == self._rest) and self._swapped(today, label, other):
                    return label
            if self._unmade(label):
                unmade = label
        if unmade == _NO_CLASS:
            placement = self._chain.placement
            clear(placement, len(placement))
            placement[_PLACEMENT_CALIBRATED] = 1
            for label in made:
                self._place(label, today[label])
        return unmade

    def _tally(self, label: int) -> int:
        return _VERDICT_SIZE + label * (_TALLY_SIZE + self._dimensions)

    def _mean_at(self, label: int, phase: int) -> int:
        movement = label - (label > self._rest)
        state = 0 if label == self._rest else _PHASE_RELEASE * movement + phase
        return self._phases[_PHASES_MEANS_AT] + state * self._dimensions

    def _trained(self, label: int) -> "array[int]":
        at = self._mean_at(label, _PHASE_HOLD)
        return self._chain.table[at : at + self._dimensions]

    def _trained_level(self, label: int) -> int:
        return self._chain.table[self._phases[_PHASES_LEVELS_AT] + label]

    def _level(self, label: int) -> int:
        tally = self._tally(label)
        return self._sums[tally + _TALLY_LEVEL] // self._sums[tally + _TALLY_WINDOWS]

    def _resting_level(self) -> int:
        heard = self._sums[self._tally(self._rest) + _TALLY_WINDOWS]
        return self._level(self._rest) if heard else self._trained_level(self._rest)

    def _locate(self, label: int) -> "list[int]":
        sums, tally, mean = self._sums, self._tally(label), self._trained(label)
        away = (sums[tally + _TALLY_SIZE + i] for i in range(len(mean)))
        places = (mean[i] + _quotient(x, sums[tally + _TALLY_WINDOWS]) for i, x in enumerate(away))
        return [_clamp(x, 0, _MAX_ACTIVATION) for x in places]

    def _swapped(self, today: "dict[int, list[int]]", a: int, b: int) -> bool:
        as_given = crosswise = 0
        x, y, first, second = today[a], today[b], self._trained(a), self._trained(b)
        for i in range(self._dimensions):
            as_given += (x[i] - first[i]) ** 2 + (y[i] - second[i]) ** 2
            crosswise += (x[i] - second[i]) ** 2 + (y[i] - first[i]) ** 2
        return crosswise < as_given >> 1

    def _unmade(self, label: int) -> bool:
        quiet, level = self._trained_level(self._rest), self._level(label)
        usual = self._trained_level(label) - quiet
        return usual >= quiet and 8 * level < usual and 2 * level < self._resting_level()

    def _place(self, label: int, today: "list[int]") -> None:
        across, along = _CALIBRATION_ACROSS, 0
        usual, resting = self._trained_level(label), self._resting_level()
        level = usual + (across * (resting - usual) >> 8)
        if label != self._rest:
            made = resting + self._level(label)
            across = across * min(made, usual) // (max(made, usual) + 1)
            level = (usual + min(made, usual)) >> 1
        if self._chain.plan[_PLAN_FILTERED] == _FILTERED_ENVELOPE:
            across, along = 256, _CALIBRATION_ENVELOPE_ALONG
        mean, rest, axes = self._trained(label), self._trained(self._rest), range(len(today))
        way = [mean[i] - rest[i] for i in axes]
        product = sum(way[i] * (today[i] - mean[i]) for i in axes)
        effort = _clamp(_quotient(product, (sum(x * x for x in way) >> 8) + 1), -4096, 4096)
        placement, row = self._chain.placement, _PLACEMENT_SIZE + label * (_SHIFT_SIZE + len(today))
        for i in axes:
            of_effort = way[i] * effort >> 8
            shift = (across * (today[i] - mean[i] - of_effort) + along * of_effort) >> 8
            placement[row + _SHIFT_SIZE + i] = _clamp(shift, -_SPACE_SHIFT, _SPACE_SHIFT)
        placement[row + _SHIFT_LEVEL] = _clamp(level, 1, 32767)


def _quotient(x: int, divisor: int) -> int:
    """Rounded towards 0, as in C."""
    return -(-x // divisor) if x < 0 else x // divisor


def _clamp(x: int, low: int, high: int) -> int:
    return min(max(x, low), high)
