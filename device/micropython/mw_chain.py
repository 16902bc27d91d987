"""The signal chain: ADC counts in, a decision for each window out, with no allocation.

As mw_chain.c, and bit for bit the same in its results.
"""

from array import array

from micropython import const
from mw_decide import decide
from mw_features import accumulate, extract, keep_history, window_sums
from mw_filter import band_pass, notches, trace

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_PIECE = const(25)
_NO_CLASS = const(255)
_PLAN_CHANNELS = const(2)
_PLAN_WINDOW = const(3)
_PLAN_HOP = const(4)
_PLAN_SLOTS = const(5)
_PLAN_SUMS = const(14)
_PLAN_SUMS_AT = const(35)
_PLAN_FILTER_STEP = const(41)
_PLAN_STATE_SIZE = const(45)
_PLAN_FEATURES_AT = const(47)
_PLAN_WORK_SIZE = const(51)
_SUM_CHANNEL = const(1)
_SUM_SIZE = const(6)
_STATE_RAW = const(1)
_STATE_DECISION = const(2)
_STATE_CONFIDENCE = const(3)
_STATE_EFFORT = const(4)
_STATE_ANGLE = const(5)
_STATE_TRACE = const(6)
_STATE_CENTRED = const(7)
_STATE_AGE = const(9)
_STATE_LEFT = const(10)
_STATE_NEWEST = const(11)
_STATE_OLDEST = const(12)
_STATE_SIZE = const(13)
_FILTER_CHECK = const(0)
# End of generated.


def zeros(code: str, count: int) -> "array[int]":
    """MicroPython and CPython both take the bytes as the array's memory."""
    return array(code, bytes(count * (2 if code == "h" else 4)))


class Chain:
    """After a push that leaves `ready` true, the result properties describe the new window."""

    def __init__(self, plan: "array[int]", table: "array[int]") -> None:
        self.plan, self.table = plan, table
        self.state = zeros("i", plan[_PLAN_STATE_SIZE])
        self.work = zeros("h", plan[_PLAN_WORK_SIZE])
        self._sums = zeros("i", 3 * plan[_PLAN_SUMS])
        self.reset()

    def reset(self, tracing: bool = False) -> None:
        """Forgets the stream so far. Tracing keeps a checksum of the filtered samples."""
        state, work = self.state, self.work
        for i in range(len(state)):
            state[i] = 0
        for i in range(self.plan[_PLAN_FEATURES_AT]):
            work[i] = 0
        state[_STATE_LEFT] = self.plan[_PLAN_WINDOW]
        state[_STATE_RAW] = state[_STATE_DECISION] = _NO_CLASS
        state[_STATE_TRACE] = int(tracing)
        self.ready = False

    def push(self, counts: "array[int]", row: int, rows: int) -> int:
        """Takes rows of counts from `row` on, up to the end of a window. Returns how many."""
        plan, state = self.plan, self.state
        hop, taken = plan[_PLAN_HOP], 0
        self.ready = False
        while taken < rows and not self.ready:
            piece = min(rows - taken, _MAX_PIECE, state[_STATE_LEFT], hop - state[_STATE_AGE])
            self._run_piece(counts, row + taken, piece)
            taken += piece
            state[_STATE_AGE] += piece
            state[_STATE_LEFT] -= piece
            if state[_STATE_AGE] == hop:
                state[_STATE_AGE] = 0
                state[_STATE_NEWEST] = (state[_STATE_NEWEST] + 1) % plan[_PLAN_SLOTS]
            if not state[_STATE_LEFT]:
                window_sums(self.work, self.table, plan, state, self._sums)
                extract(self.work, self.table, plan, state, self._sums)
                decide(self.work, self.table, plan, state, self._sums)
                state[_STATE_OLDEST] = (state[_STATE_OLDEST] + 1) % plan[_PLAN_SLOTS]
                state[_STATE_LEFT] = hop
                self.ready = True
        return taken

    def _run_piece(self, counts: "array[int]", row: int, rows: int) -> None:
        plan, table, state, work = self.plan, self.table, self.state, self.work
        at = plan[_PLAN_SUMS_AT]
        end = at + plan[_PLAN_SUMS] * _SUM_SIZE
        for channel in range(plan[_PLAN_CHANNELS]):
            band_pass(counts, work, plan, state, channel, row, rows)
            notches(work, plan, state, channel, rows)
            if state[_STATE_TRACE]:
                trace(work, plan, state, channel, rows)
            keep_history(work, plan, channel, rows)
            if at < end and table[at + _SUM_CHANNEL] == channel:
                at = accumulate(work, table, plan, state, work, at, rows)
        state[_STATE_CENTRED] = 1

    def check(self, channel: int) -> int:
        return self.state[_STATE_SIZE + channel * self.plan[_PLAN_FILTER_STEP] + _FILTER_CHECK]

    def feature(self, number: int) -> int:
        return self.work[self.plan[_PLAN_FEATURES_AT] + number]

    @property
    def raw(self) -> int:
        """The class of this window alone."""
        return self.state[_STATE_RAW]

    @property
    def decision(self) -> "int | None":
        """The class that passed the gate, or None when nothing should move."""
        return None if self.state[_STATE_DECISION] == _NO_CLASS else self.state[_STATE_DECISION]

    @property
    def confidence(self) -> int:
        """In the raw class, from 0 to 1000."""
        return self.state[_STATE_CONFIDENCE]

    @property
    def effort(self) -> int:
        """From 0 to 1000."""
        return self.state[_STATE_EFFORT]

    @property
    def angle(self) -> int:
        """In tenths of a degree."""
        return self.state[_STATE_ANGLE]
