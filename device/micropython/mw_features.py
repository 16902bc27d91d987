"""Running totals -> sums over a window -> features, as mw_sums.c and mw_features.c.

The totals are those of mw_terms.py. Their copies lie in the work area, as limbs of 16 bits.
"""

import micropython
from micropython import const
from mw_math import exp2, log2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_PLAN_LIMBS = const(13)
_PLAN_SUMS = const(15)
_PLAN_FEATURES = const(16)
_PLAN_SUMS_AT = const(36)
_PLAN_PASSES_AT = const(37)
_PLAN_RECIPES_AT = const(38)
_PLAN_FEATURES_AT = const(49)
_SUM_LAG = const(1)
_SUM_LIMBS = const(2)
_SUM_AT = const(3)
_SUM_SIZE = const(4)
_RECIPE_OP = const(0)
_RECIPE_A = const(1)
_RECIPE_B = const(2)
_RECIPE_C = const(3)
_RECIPE_SIZE = const(4)
_STATE_PRIMED = const(8)
_STATE_NEWEST = const(11)
_STATE_OLDEST = const(12)
_OP_COUNT = const(0)
_OP_LOG = const(1)
_OP_LOG_ROOT = const(2)
_OP_MEAN = const(3)
_OP_ROOT = const(4)
_OP_CORRELATION = const(5)
# End of generated.


@micropython.viper
def copy_totals(work: ptr16, table: ptr16, totals: ptr32, plan: ptr32, state: ptr32, age: int):
    """Of the sums whose first term in the newest window lies at this age."""
    copy = (state[_STATE_NEWEST] + 1) * plan[_PLAN_LIMBS]
    total = 0
    for row in range(plan[_PLAN_SUMS_AT], plan[_PLAN_PASSES_AT], _SUM_SIZE):
        total += 2
        if table[row + _SUM_LAG] == age:
            high = totals[total + 1] + (totals[total] >> 16)
            totals[total] &= 0xFFFF  # so that it cannot wrap
            totals[total + 1] = high
            at = copy + table[row + _SUM_AT]
            work[at] = totals[total]
            if table[row + _SUM_LIMBS] > 1:
                work[at + 1] = high
                if table[row + _SUM_LIMBS] > 2:
                    work[at + 2] = high >> 16


@micropython.viper
def window_sums(work: ptr16, table: ptr16, totals: ptr32, plan: ptr32, state: ptr32, sums: ptr32):
    """Three words for each sum: its magnitude, its logarithm plus 512, and its sign plus 1."""
    copy = (state[_STATE_OLDEST] + 1) * plan[_PLAN_LIMBS]
    row = plan[_PLAN_SUMS_AT]
    log = log2
    for index in range(plan[_PLAN_SUMS]):
        at = copy + table[row + _SUM_AT]
        limbs = table[row + _SUM_LIMBS]
        row += _SUM_SIZE
        low = totals[2 * index + 2] - work[at]
        if limbs == 1:
            sums[3 * index] = low & 0xFFFF
            continue
        middle = totals[2 * index + 3] - work[at + 1] + (low >> 16)
        high = middle & 0xFFFF
        if limbs > 2:
            top = ((middle >> 16) - work[at + 2]) & 0xFFFF
            high += ((top ^ 0x8000) - 0x8000) << 16
        low &= 0xFFFF
        dropped = 14 if high >= 16384 or high <= -16384 else 0
        value = (high << 2) + (low >> 14) if dropped else (high << 16) + low
        size = 0 - value if value < 0 else value
        sums[3 * index] = size
        sums[3 * index + 1] = int(log(size)) + (dropped + 1) * _ONE_LOG
        sums[3 * index + 2] = 0 if value < 0 else 2 if value else 1


@micropython.viper
def extract(work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32):
    sign = 1
    sign <<= 31
    exp = exp2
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
            value = int(exp(((sums[3 * a + 1] - _ONE_LOG - b) >> 1) + 7 * _ONE_LOG))
        elif op == _OP_CORRELATION:
            value = sums[3 * a + 1] - ((sums[3 * b + 1] + sums[3 * c + 1]) >> 1)
            value = int(exp((value if value < 0 else 0) + 14 * _ONE_LOG))
            value *= sums[3 * a + 2] - 1
        else:
            now = ((work[features + a] ^ 0x8000) - 0x8000) << 6
            value = (state[c] ^ sign) - sign if state[_STATE_PRIMED] else now
            value += ((now - value) * b + 128) >> 8
            state[c] = value
            value = (value + 32) >> 6
        work[features + i] = value
        row += _RECIPE_SIZE
