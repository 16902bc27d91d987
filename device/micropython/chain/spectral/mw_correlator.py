"""A window's autocorrelation, and its mean and median frequency.

mw_correlator.c explains the arithmetic. No value that passes between functions reaches 2^30, as
MicroPython would allocate it. `(word ^ sign) - sign` restores the sign that a 64-bit viper drops.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_spectral import analysed_sum, copy_apart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any  # also called, as casts
    ptr32: Any

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ORDER = const(10)
_ONE_RATIO = const(16384)
_SPECTRUM_LAGS = const(16)
_ANALYSER_LENGTH = const(0)
_ANALYSER_TOTALS_AT = const(2)
_ANALYSER_CONSTANTS_AT = const(7)
# End of generated.
_TWO_OVER_PI = const(683565276)
_FOUR_OVER_PI_SQUARED = const(435171170)
_R = const(_MAX_ORDER)  # lag 0's place in the scratch array, whose word 0 takes part of a sum


@micropython.viper
def correlate(chain, row: int, start: int, rows: int):
    """Takes `rows` samples of the lanes from `start` on. `row` is the analyser's place."""
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    lanes = ptr16(chain.lanes)
    samples = ptr32(chain.scratch)
    lags = table[row + _ANALYSER_LENGTH]
    latest = table[row + _ANALYSER_TOTALS_AT] + 3 * (lags + 2)
    for i in range(lags):
        samples[i] = (work[latest + i] ^ 0x8000) - 0x8000
    total = 0
    for i in range(rows):
        x = lanes[start + i] - 8192
        samples[lags + i] = x
        total += x
    for i in range(lags):
        work[latest + i] = samples[rows + i]
    _add_lags(chain.scratch, lags, total, rows, chain.work, table[row + _ANALYSER_TOTALS_AT])


@micropython.viper
def _add_lags(samples: ptr32, at: int, amount: int, rows: int, work: ptr16, total: int):
    """Adds each lag's products to its total, and the samples' sum to the last.

    `at` comes as the number of lags and `amount` as that sum, so that the loop gets registers.
    Only the low 32 bits of `amount` count, so it does not matter how viper extends a sample.
    """
    lags = at
    end = lags + rows
    of_samples = amount
    for lag in range(lags + 2):
        amount = of_samples
        if lag <= lags:
            amount = 0
            at = lags
            while end - at:
                amount += samples[at] * samples[at - lag]
                at += 1
        at = (amount & 0xFFFF) + work[total]
        work[total] = at
        at = (at >> 16) + ((amount >> 16 & 0xFFFF) ^ 0x8000) - 0x8000 + work[total + 1]
        work[total + 1] = at
        work[total + 2] += at >> 16
        total += 3


@micropython.viper
def multiply(a: int, b: int) -> int:
    a_high = a >> 15
    b_high = b >> 15
    a &= 0x7FFF
    b &= 0x7FFF
    return a_high * b_high + (a_high * b >> 15) + ((a * b_high + (a * b >> 15) + 32768) >> 15)


@micropython.viper
def fraction(x: int, divisor: int) -> int:
    quotient = 0
    negative = x >> 31
    x *= negative | 1
    for _ in range(30):
        x += x
        quotient += quotient
        if x >= divisor:
            x -= divisor
            quotient += 1
    return quotient * (negative | 1)


@micropython.viper
def bit_length(x: int) -> int:
    bits = 0
    while x >> bits:
        bits += 1
    return bits


@micropython.viper
def autocorrelate(chain, row: int, last: int, circular: int) -> int:
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    scratch = ptr32(chain.scratch)
    lags = table[row + _ANALYSER_LENGTH]
    totals = table[row + _ANALYSER_TOTALS_AT]
    apart = int(copy_apart(chain))
    tail = totals + 3 * (lags + 2)
    head = tail + apart
    shift = 0
    for k in range(last + 1):
        edges = 0
        for i in range(0 if circular else k, lags):
            earlier = head + i - k if i >= k else tail + lags + i - k
            edges += ((work[head + i] ^ 0x8000) - 0x8000) * ((work[earlier] ^ 0x8000) - 0x8000)
        high = int(analysed_sum(chain.work, totals + 3 * k, apart, edges & 0xFFFF, chain.scratch))
        high += edges >> 16
        low = scratch[0]
        if k == 0:
            shift = 13 - int(bit_length(high)) if high else 29 - int(bit_length(low))
        if shift < 0:
            scratch[_R + k] = (high << (16 + shift)) + (low >> (0 - shift))
        else:
            scratch[_R + k] = ((high << 16) + low) << shift
    return shift


@micropython.viper
def frequencies(chain, row: int):
    scratch = ptr32(chain.scratch)
    codes = ptr16(chain.codes)
    sign = 1
    sign <<= 31
    autocorrelate(chain, row, _SPECTRUM_LAGS, 1)
    power = scratch[_R]
    codes[0] = 0
    codes[1] = 0
    if power:
        total = 0
        for k in range(1, _SPECTRUM_LAGS + 1):
            x = (scratch[_R + k] ^ sign) - sign
            if k & 1:
                total += int(multiply(x, _FOUR_OVER_PI_SQUARED // (k * k)))
            scratch[_R + k] = int(multiply(x, _TWO_OVER_PI // k)) >> 15
        codes[0] = _ONE_RATIO // 2 - ((int(fraction(total, power)) + 32768) >> 16)
        sines = ptr16(chain.table)[row + _ANALYSER_CONSTANTS_AT]
        if sines:  # only a model with a median frequency has them
            codes[1] = int(_median_frequency(chain.scratch, chain.table, sines))


@micropython.viper
def _median_frequency(scratch: ptr32, table: ptr16, sines: int) -> int:
    sign = 1
    sign <<= 31
    high_excess = scratch[_R] >> 2
    low_excess = 0 - high_excess
    low = 0
    step = 32
    while step:
        excess = (scratch[_R] >> 7) * (low + step - 32)
        for k in range(1, _SPECTRUM_LAGS + 1):
            angle = k * (low + step)
            term = ((scratch[_R + k] ^ sign) - sign) * table[sines + (angle & 63)]
            excess += 0 - term if angle & 64 else term
        if excess < 0:
            low += step
            low_excess = excess
        else:
            high_excess = excess
        step >>= 1
    return 256 * low + (int(fraction(0 - low_excess, high_excess - low_excess)) >> 22)
