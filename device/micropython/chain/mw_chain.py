"""The signal chain: ADC counts in, a decision for each window out, with no allocation.

As mw_chain.c, and bit for bit the same in its results.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

from array import array

import micropython
from micropython import const
from mw_decide import Gates, decide, reason
from mw_features import extract, window_sums
from mw_filter import LANE, band_pass, finish_piece, notches
from mw_terms import FIRST_TOTAL, NEWEST, kernels_for

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any
    ptr32: Any  # also called, as a cast

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_CHANNELS = const(8)
_MAX_PIECE = const(25)
_NO_CLASS = const(255)
_KERNEL_ANALYSIS = const(5)
_FILTERED_ENVELOPE = const(2)
_PLAN_WINDOW = const(3)
_PLAN_HOP = const(4)
_PLAN_SLOTS = const(5)
_PLAN_FILTERED = const(6)
_PLAN_PHASES_AT = const(38)
_PLAN_SUMS_AT = const(39)
_PLAN_PASSES_AT = const(40)
_PLAN_FORMULAS_AT = const(41)
_PLAN_FILTER_STEP = const(46)
_PLAN_STATE_SIZE = const(50)
_PLAN_HISTORY_AT = const(51)
_PLAN_FEATURES_AT = const(52)
_PLAN_WORK_SIZE = const(56)
_SUM_SIZE = const(4)
_PASS_KERNEL = const(0)
_PASS_SIZE = const(9)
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
_PHASES_PLACEMENT_SIZE = const(11)
_PHASES_PLACEMENT_AT = const(21)
# End of generated.


def zeros(code: str, count: int) -> "array[int]":
    """MicroPython and CPython both take the bytes as the array's memory."""
    return array(code, bytes(count * (2 if code == "h" else 4)))


@micropython.viper
def clear(memory: ptr16, halves: int):
    for i in range(halves):
        memory[i] = 0


@micropython.viper
def _push(chain, counts, row: int, rows: int, plan: ptr32, state: ptr32) -> int:
    """Runs the filters and the kernels, a piece at a time, up to the end of a window.

    Other functions are given the arrays as objects, not as pointers. Viper would pass a pointer
    as a Python integer, and a large one would be allocated.
    """
    plan_array, state_array = chain.plan, chain.state
    lanes, totals, kernels = chain.lanes, chain.totals, chain.kernels
    first_stage = chain.first_stage
    taken = 0
    while taken < rows and state[_STATE_LEFT]:
        age = state[_STATE_AGE]
        piece = rows - taken if rows - taken < _MAX_PIECE else _MAX_PIECE
        if piece > state[_STATE_LEFT]:
            piece = state[_STATE_LEFT]
        if piece > plan[_PLAN_HOP] - age:
            piece = plan[_PLAN_HOP] - age
        first_stage(row + taken, piece, lanes, counts, plan_array, state_array)
        notches(piece, 0, lanes, plan_array, state_array)
        ptr32(totals)[int(NEWEST)] = (state[_STATE_NEWEST] + 1) * int(chain.totals_size)
        for kernel, passes in kernels:
            kernel(age, piece, lanes, passes, totals)
        finish_piece(lanes, plan_array, state_array, piece)
        taken += piece
        state[_STATE_CENTRED] = 1
        state[_STATE_LEFT] -= piece
        state[_STATE_AGE] = age + piece
        if state[_STATE_AGE] == plan[_PLAN_HOP]:
            state[_STATE_AGE] = 0
            state[_STATE_NEWEST] = (state[_STATE_NEWEST] + 1) % plan[_PLAN_SLOTS]
    return taken


class Chain:
    """After a push that leaves `ready` true, the result properties describe the new window."""

    analysing = False

    def __init__(self, plan: "array[int]", table: "array[int]") -> None:
        self.plan, self.table = plan, table
        self.state = zeros("i", plan[_PLAN_STATE_SIZE])
        sums = (plan[_PLAN_PASSES_AT] - plan[_PLAN_SUMS_AT]) // _SUM_SIZE
        self.totals_size = FIRST_TOTAL + 2 * sums  # in words, as is each copy
        # The work area starts with room for C's totals. Ours are larger, so they start before it.
        # Analysers do use that room.
        room = 0 if self.analysing else plan[_PLAN_HISTORY_AT]
        before = max(0, 2 * self.totals_size * (plan[_PLAN_SLOTS] + 1) - room)
        self.totals = zeros("h", (before + plan[_PLAN_WORK_SIZE] + 1) & ~1)
        self.work = memoryview(self.totals)[before:]
        self._sums = zeros("i", 3 * sums)
        self.lanes = zeros("h", _MAX_CHANNELS * LANE)
        self.kernels = kernels_for(plan, table)
        self.gates = Gates(plan)
        # A reset keeps the placement. The lanes after it hold nothing between pieces.
        phases = plan[_PLAN_PHASES_AT]
        kept = plan[phases + _PHASES_PLACEMENT_AT if phases else _PLAN_WORK_SIZE]
        size = plan[phases + _PHASES_PLACEMENT_SIZE] if phases else 0
        self._cleared, self.placement = before + kept, self.work[kept : kept + size]
        self.first_stage: Any = band_pass
        if plan[_PLAN_FILTERED] == _FILTERED_ENVELOPE:
            from mw_envelope import scale  # only such a model's bundle has this module

            self.first_stage = scale
        self.reset()

    def reset(self, tracing: bool = False) -> None:
        """Forgets the stream so far. Tracing keeps a checksum of the filtered samples."""
        state = self.state
        clear(state, 2 * len(state))
        clear(self.totals, self._cleared)
        state[_STATE_LEFT] = self.plan[_PLAN_WINDOW]
        state[_STATE_RAW] = state[_STATE_DECISION] = _NO_CLASS
        state[_STATE_TRACE] = int(tracing)
        self.ready = False

    def push(self, counts: "array[int]", row: int, rows: int) -> int:
        """Takes rows of counts from `row` on, up to the end of a window. Returns how many."""
        taken = _push(self, counts, row, rows, self.plan, self.state)
        self.ready = not self.state[_STATE_LEFT]
        if self.ready:
            self._end_window()
        return taken

    def _end_window(self) -> None:
        # MicroPython would allocate a tuple to assign more than three names at once.
        work, table, plan = self.work, self.table, self.plan
        state, sums = self.state, self._sums
        copy = (state[_STATE_OLDEST] + 1) * self.totals_size
        window_sums(FIRST_TOTAL, copy, self.totals, table, plan, sums)
        extract(0, 0, work, table, plan, state, sums)
        decide(work, table, plan, state, sums, self.gates)
        state[_STATE_OLDEST] = (state[_STATE_OLDEST] + 1) % plan[_PLAN_SLOTS]
        state[_STATE_LEFT] = plan[_PLAN_HOP]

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
    def reason(self) -> int:
        """Why there is no decision, or 0 if there is one."""
        return reason(self.plan, self.state, self.gates)

    @property
    def confidence(self) -> int:
        """The raw class's share, from 0 to 1000."""
        return self.state[_STATE_CONFIDENCE]

    @property
    def effort(self) -> int:
        """From 0 to 1000."""
        return self.state[_STATE_EFFORT]

    @property
    def angle(self) -> int:
        """In tenths of a degree."""
        return self.state[_STATE_ANGLE]


def make_chain(plan: "array[int]", table: "array[int]") -> Chain:
    """Loads the code of the spectral features only for a model that has them."""
    for row in range(plan[_PLAN_PASSES_AT], plan[_PLAN_FORMULAS_AT], _PASS_SIZE):
        if table[row + _PASS_KERNEL] == _KERNEL_ANALYSIS:
            from mw_spectral import SpectralChain

            return SpectralChain(plan, table)
    return Chain(plan, table)
