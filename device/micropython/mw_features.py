"""Filtered samples -> running totals -> sums over a window -> features, as mw_sums.c and
mw_features.c.
"""

import micropython
from micropython import const
from mw_math import exp2, log2
from mw_terms import KERNELS, wide

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_PLAN_LAG = const(12)
_PLAN_LIMBS = const(13)
_PLAN_SUMS = const(14)
_PLAN_FEATURES = const(15)
_PLAN_SUMS_AT = const(35)
_PLAN_RECIPES_AT = const(36)
_PLAN_HISTORY_AT = const(46)
_PLAN_FEATURES_AT = const(47)
_PLAN_LANES_AT = const(48)
_PLAN_LANE_STEP = const(49)
_SUM_TERM = const(0)
_SUM_CHANNEL = const(1)
_SUM_ARGUMENT = const(2)
_SUM_LAG = const(3)
_SUM_LIMBS = const(4)
_SUM_AT = const(5)
_SUM_SIZE = const(6)
_RECIPE_OP = const(0)
_RECIPE_A = const(1)
_RECIPE_B = const(2)
_RECIPE_C = const(3)
_RECIPE_SIZE = const(4)
_STATE_PRIMED = const(8)
_STATE_AGE = const(9)
_STATE_NEWEST = const(11)
_STATE_OLDEST = const(12)
_TERM_PRODUCT = const(1)
_TERM_STEP_PRODUCT = const(9)
_OP_COUNT = const(0)
_OP_LOG = const(1)
_OP_LOG_ROOT = const(2)
_OP_MEAN = const(3)
_OP_ROOT = const(4)
_OP_CORRELATION = const(5)
# End of generated.


@micropython.viper
def accumulate(
    work: ptr16, table: ptr16, plan: ptr32, state: ptr32, buffer, row: int, rows: int
) -> int:
    """Runs the sums of one channel, from this row of the table. Returns the row after them.

    `buffer` is the work area again: passing a pointer on could allocate.
    """
    kernels = KERNELS
    last = plan[_PLAN_SUMS_AT] + plan[_PLAN_SUMS] * _SUM_SIZE
    channel = table[row + _SUM_CHANNEL]
    lane = plan[_PLAN_LANES_AT] + channel * plan[_PLAN_LANE_STEP]
    copy = (state[_STATE_NEWEST] + 1) * plan[_PLAN_LIMBS]
    while row < last and table[row + _SUM_CHANNEL] == channel:
        term = table[row + _SUM_TERM]
        argument = table[row + _SUM_ARGUMENT]
        total = table[row + _SUM_AT]
        after = total + table[row + _SUM_LIMBS]
        if term == _TERM_PRODUCT:
            argument = (argument - channel) * plan[_PLAN_LANE_STEP] - table[row + _SUM_LAG]
        elif term >= _TERM_STEP_PRODUCT:
            argument = (argument - channel) * plan[_PLAN_LANE_STEP]
        edge = table[row + _SUM_LAG] - state[_STATE_AGE]
        start = 0
        while start < rows:
            if start == edge:
                for limb in range(total, after):
                    work[limb + copy] = work[limb]
            end = edge if start < edge and edge < rows else rows
            if term >= _TERM_STEP_PRODUCT:
                amount = int(wide(buffer, lane + start, lane + end, argument, total, term))
            else:
                amount = int(kernels[term](buffer, lane + start, lane + end, argument, total))
            for limb in range(total, after):
                amount += work[limb]
                work[limb] = amount
                amount >>= 16
            start = end
        row += _SUM_SIZE
    return row


@micropython.viper
def keep_history(work: ptr16, plan: ptr32, channel: int, rows: int):
    lag = plan[_PLAN_LAG]
    before = plan[_PLAN_LANES_AT] + channel * plan[_PLAN_LANE_STEP] - lag
    history = plan[_PLAN_HISTORY_AT] + channel * lag
    for i in range(lag):
        work[before + i] = work[history + i]
    for i in range(lag):
        work[history + i] = work[before + rows + i]


@micropython.viper
def window_sums(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32):
    """Three words for each sum: its magnitude, its logarithm plus 512, and its sign plus 1."""
    copy = (state[_STATE_OLDEST] + 1) * plan[_PLAN_LIMBS]
    row = plan[_PLAN_SUMS_AT]
    for index in range(plan[_PLAN_SUMS]):
        total = table[row + _SUM_AT]
        low = work[total] - work[total + copy]
        high = 0
        if table[row + _SUM_LIMBS] > 1:
            middle = work[total + 1] - work[total + copy + 1] + (low >> 16)
            high = middle & 0xFFFF
            if table[row + _SUM_LIMBS] > 2:
                top = (work[total + 2] - work[total + copy + 2] + (middle >> 16)) & 0xFFFF
                high += ((top ^ 0x8000) - 0x8000) << 16
        low &= 0xFFFF
        dropped = 14 if high >= 16384 or high <= -16384 else 0
        value = (high << 2) + (low >> 14) if dropped else (high << 16) + low
        size = 0 - value if value < 0 else value
        sums[3 * index] = size
        sums[3 * index + 1] = int(log2(size)) + (dropped + 1) * _ONE_LOG
        sums[3 * index + 2] = 0 if value < 0 else 2 if value else 1
        row += _SUM_SIZE


@micropython.viper
def extract(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32):
    sign = 1
    sign <<= 31
    row = plan[_PLAN_RECIPES_AT]
    features = plan[_PLAN_FEATURES_AT]
    for i in range(plan[_PLAN_FEATURES]):
        op = table[row + _RECIPE_OP]
        a = table[row + _RECIPE_A]
        b = table[row + _RECIPE_B]
        c = table[row + _RECIPE_C]
        if op == _OP_COUNT:
            value = sums[3 * a]
        elif op == _OP_LOG:
            value = sums[3 * a + 1] - _ONE_LOG - b
        elif op == _OP_LOG_ROOT:
            value = (sums[3 * a + 1] - _ONE_LOG - b) >> 1
        elif op == _OP_MEAN:
            value = (sums[3 * a] + (b >> 1)) // b
        elif op == _OP_ROOT:
            value = int(exp2(((sums[3 * a + 1] - _ONE_LOG - b) >> 1) + 7 * _ONE_LOG))
        elif op == _OP_CORRELATION:
            value = sums[3 * a + 1] - ((sums[3 * b + 1] + sums[3 * c + 1]) >> 1)
            value = int(exp2((value if value < 0 else 0) + 14 * _ONE_LOG))
            value *= sums[3 * a + 2] - 1
        else:
            now = ((work[features + a] ^ 0x8000) - 0x8000) << 6
            value = (state[c] ^ sign) - sign if state[_STATE_PRIMED] else now
            value += ((now - value) * b + 128) >> 8
            state[c] = value
            value = (value + 32) >> 6
        work[features + i] = value
        row += _RECIPE_SIZE
