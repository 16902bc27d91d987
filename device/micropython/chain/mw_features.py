"""Running totals -> sums over a window -> features, as mw_sums.c and mw_features.c.

The totals are those of mw_terms.py. Their copies lie in the work area, as limbs of 16 bits.
"""

import micropython
from micropython import const
from mw_math import exp2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_OP_COUNT = const(0)
_OP_LOG = const(1)
_OP_LOG_ROOT = const(2)
_OP_MEAN = const(3)
_OP_ROOT = const(4)
_OP_CORRELATION = const(5)
_OP_SMOOTH = const(6)
_PLAN_FEATURES = const(16)
_PLAN_SUMS_AT = const(39)
_PLAN_PASSES_AT = const(40)
_PLAN_FORMULAS_AT = const(41)
_PLAN_FEATURES_AT = const(52)
_SUM_LIMBS = const(2)
_SUM_SIZE = const(4)
_FORMULA_OP = const(0)
_FORMULA_SOURCE = const(1)
_FORMULA_LOG_DIVISOR = const(2)
_FORMULA_DIVISOR = const(2)
_FORMULA_FIRST_SQUARES = const(2)
_FORMULA_SECOND_SQUARES = const(3)
_FORMULA_RATE = const(2)
_FORMULA_AVERAGE_AT = const(3)
_FORMULA_SIZE = const(4)
_STATE_PRIMED = const(8)
# End of generated.


@micropython.viper
def window_sums(at: int, x: int, totals: ptr32, table: ptr16, plan: ptr32, sums: ptr32):
    """Three words for each sum: its magnitude, its logarithm plus 512, and its sign plus 1.

    `at` brings the first total's place, and `x` the distance to its copy.
    """
    copy = x
    bits_31 = 0x3FFFFFFF
    bits_31 += bits_31 + 1
    out = 0
    for row in range(plan[_PLAN_SUMS_AT], plan[_PLAN_PASSES_AT], _SUM_SIZE):
        # The totals wrap. Each growth is raised above 0 first, so that a mask recovers it.
        low = (totals[at] - totals[at + copy] + 65536) & bits_31
        if table[row + _SUM_LIMBS] == 1:
            sums[out] = low - 65536
        else:
            high = (totals[at + 1] - totals[at + copy + 1] + 0x20000000) & 0x3FFFFFFF
            high += (low >> 16) - 0x20000001
            whole = 31  # of the logarithm, plus 1
            if high >= 16384 or high <= -16384:
                x = (high << 2) + (low >> 14 & 3)
                whole += 14
            else:
                x = (high << 16) + (low & 0xFFFF)
            sums[out + 2] = (x >> 31 | 1) + 1 if x else 1
            x *= x >> 31 | 1
            sums[out] = x
            # As mw_math.log2. A call would take longer than all the rest.
            if not x:
                x = 1
                whole -= 1
            if not x >> 15:
                x <<= 16
                whole -= 16
            if not x >> 23:
                x <<= 8
                whole -= 8
            if not x >> 27:
                x <<= 4
                whole -= 4
            if not x >> 29:
                x <<= 2
                whole -= 2
            if not x >> 30:
                x <<= 1
                whole -= 1
            x = (x >> 15) - 32768
            x += (x * (32768 - x) >> 15) * (13857 - (5217 * x >> 15)) >> 15
            sums[out + 1] = (whole << 9) + ((x + 32) >> 6)
        at += 2
        out += 3


@micropython.viper
def extract(
    row: int, value: int, work: ptr16, table: ptr16, plan: ptr32, state: ptr32, sums: ptr32
):
    """`row` and `value` are arguments only to be in registers."""
    sign = 1
    sign <<= 31
    exp = exp2
    row = plan[_PLAN_FORMULAS_AT]
    features = plan[_PLAN_FEATURES_AT]
    for i in range(plan[_PLAN_FEATURES]):
        op = table[row + _FORMULA_OP]
        source = table[row + _FORMULA_SOURCE]
        at = 3 * source  # in `sums`
        if op == _OP_CORRELATION:
            first = sums[3 * table[row + _FORMULA_FIRST_SQUARES] + 1]
            second = sums[3 * table[row + _FORMULA_SECOND_SQUARES] + 1]
            value = sums[at + 1] - ((first + second) >> 1)
            if value > 0:
                value = 0
            if value + 14 * _ONE_LOG < 0:
                value = 0
            else:  # as mw_math.exp2(value + 14 * 512)
                x = value & 511
                x = 32768 + (x << 6) - (x * (512 - x) * (9975 + (2563 * x >> 9)) >> 18)
                value = (x >> (1 - (value >> 9))) * (sums[at + 2] - 1)
        elif op == _OP_COUNT:
            value = sums[at]
        elif op == _OP_LOG:
            value = sums[at + 1] - _ONE_LOG - table[row + _FORMULA_LOG_DIVISOR]
        elif op == _OP_LOG_ROOT:
            value = (sums[at + 1] - _ONE_LOG - table[row + _FORMULA_LOG_DIVISOR]) >> 1
        elif op == _OP_MEAN:
            divisor = table[row + _FORMULA_DIVISOR]
            value = (sums[at] + (divisor >> 1)) // divisor
        elif op == _OP_ROOT:
            value = (sums[at + 1] - _ONE_LOG - table[row + _FORMULA_LOG_DIVISOR]) >> 1
            value = int(exp(value + 7 * _ONE_LOG))
        elif op == _OP_SMOOTH:
            at = table[row + _FORMULA_AVERAGE_AT]
            now = ((work[features + source] ^ 0x8000) - 0x8000) << 6
            value = (state[at] ^ sign) - sign if state[_STATE_PRIMED] else now
            value += ((now - value) * table[row + _FORMULA_RATE] + 128) >> 8
            state[at] = value
            value = (value + 32) >> 6
        else:
            value = work[features + i]  # mw_spectral.py has written it
        work[features + i] = value
        row += _FORMULA_SIZE
