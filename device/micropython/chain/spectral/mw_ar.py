"""An autoregressive model of a window, by Burg's method or by Yule-Walker's. mw_ar.c explains both.

Their arrays lie in the chain's scratch array, at the places below.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_correlator import autocorrelate, bit_length, fraction, multiply
from mw_spectral import analysed_sum, copy_apart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any  # also called, as casts
    ptr32: Any

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_ORDER = const(10)
_PLAN_WINDOW = const(3)
_ANALYSER_LENGTH = const(0)
_ANALYSER_TOTALS_AT = const(2)
# End of generated.
_LARGEST = const(0x1FFFFFFF)
_NOISE = const(256)
_R = const(_MAX_ORDER)  # lag 0. Burg's g lies here too, with its negative lags below
_AR = const(_R + _MAX_ORDER + 1)
_EDGES = const(_AR + _MAX_ORDER)  # two of them; Yule-Walker keeps its backward array here
_FORWARD = const(_MAX_ORDER)  # after an edge's samples
_BACKWARD = const(2 * _MAX_ORDER)
_EDGE = const(3 * _MAX_ORDER)
SCRATCH = const(_EDGES + 2 * _EDGE)


@micropython.viper
def _add_products(
    scratch: ptr32, to: int, to_step: int, source: int, step: int, count: int, k: int
):
    """Adds k times each of `count` words to another. If `step` is not 0, it is the lattice's, and
    the source gains k times the target too. `multiply` is written out, as a call costs more."""
    sign = 1
    sign <<= 31
    k_high = k >> 15
    k &= 0x7FFF
    for _ in range(count):
        a = (scratch[to] ^ sign) - sign
        b = (scratch[source] ^ sign) - sign
        at = to
        for _ in range(2 if step else 1):
            high = b >> 15
            x = b & 0x7FFF
            x = k_high * high + (k_high * x >> 15) + ((k * high + (k * x >> 15) + 32768) >> 15) + a
            scratch[at] = _LARGEST if x > _LARGEST else -_LARGEST if x < -_LARGEST else x
            at = source
            x = a
            a = b
            b = x
        to += to_step
        source += step if step else 1


@micropython.viper
def _extend(scratch, m: int, numerator: int, denominator: int) -> int:
    k = 0
    if (numerator >> 31 | 1) * numerator < denominator:
        k -= int(fraction(numerator, denominator))
    _add_products(scratch, _AR, 1, _AR + m - 1, -1, (m + 1) >> 1, k)
    ptr32(scratch)[_AR + m] = (256 - k) >> 9
    return k


@micropython.viper
def _write_ar(scratch: ptr32, order: int, codes: ptr16):
    sign = 1
    sign <<= 31
    for i in range(order):
        x = ((scratch[_AR + i] ^ sign) - sign + 1024) >> 11
        codes[i] = 32767 if x > 32767 else -32767 if x < -32767 else x


@micropython.viper
def _remove_mean(chain, row: int, order: int, shift: int) -> int:
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    scratch = ptr32(chain.scratch)
    window = ptr32(chain.plan)[_PLAN_WINDOW]
    lags = table[row + _ANALYSER_LENGTH]
    tail = table[row + _ANALYSER_TOTALS_AT] + 3 * (lags + 2)
    apart = int(copy_apart(chain))
    bits = int(bit_length(window))
    spare = shift + 29 - bits
    unit = 1 << (spare >> 1)
    total = int(analysed_sum(chain.work, tail - 3, apart, 0, chain.scratch)) << 16
    total += scratch[0]
    for k in range(lags):
        total += (work[tail + apart + k] ^ 0x8000) - 0x8000
    total *= unit
    mean = int(fraction(total, window << (30 - bits)))
    for k in range(order + 1):
        if k:
            ends = (work[tail + apart + k - 1] ^ 0x8000) + (work[tail + lags - k] ^ 0x8000) - 65536
            total += (mean >> bits) - ends * unit
        scratch[_R + k] -= int(multiply(mean, total)) * (2 << (spare & 1))
    return mean >> ((spare >> 1) + bits - ((shift + 29) >> 1))


@micropython.viper
def yule_walker(chain, row: int, order: int):
    scratch = ptr32(chain.scratch)
    sign = 1
    sign <<= 31
    _remove_mean(chain, row, order, autocorrelate(chain, row, order, 0))
    for m in range(order + 1):
        scratch[_EDGES + m] = scratch[_R + m]
    for m in range(order):
        power = (scratch[_EDGES] ^ sign) - sign
        numerator = (scratch[_R + m + 1] ^ sign) - sign
        k = _extend(chain.scratch, m, numerator, power if power > _NOISE else 0)
        _add_products(chain.scratch, _R + m + 1, 1, _EDGES, 1, order - m, k)
    _write_ar(chain.scratch, order, chain.codes)


@micropython.viper
def _prediction_error(scratch: ptr32, at: int, step: int, m: int, unit: int) -> int:
    sign = 1
    sign <<= 31
    total = ((scratch[at] ^ sign) - sign) * unit >> 9
    for i in range(_AR, _AR + m):
        at += step
        total -= int(multiply((scratch[i] ^ sign) - sign, ((scratch[at] ^ sign) - sign) * unit))
    return total


@micropython.viper
def burg(chain, row: int, order: int):
    words = chain.scratch
    scratch = ptr32(words)
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    sign = 1
    sign <<= 31
    shift = int(autocorrelate(chain, row, order, 0))
    mean = int(_remove_mean(chain, row, order, shift))
    lags = table[row + _ANALYSER_LENGTH]
    tail = table[row + _ANALYSER_TOTALS_AT] + 3 * (lags + 2)
    head = tail + int(copy_apart(chain))
    for i in range(order):
        scratch[_R - i] = scratch[_R + i]
        for edge in range(_EDGES, SCRATCH, _EDGE):
            x = (work[head + i if edge == _EDGES else tail + lags - 1 - i] ^ 0x8000) - 0x8000
            x = (x << ((shift + 29) >> 1)) - mean
            x = _LARGEST if x > _LARGEST else -_LARGEST if x < -_LARGEST else x
            for at in range(edge + i, edge + _EDGE, _MAX_ORDER):
                scratch[at] = x
    for m in range(order):
        for edge in range(_EDGES, SCRATCH, _EDGE):
            lost = (-1 - ((shift + 29) & 1)) * ((scratch[edge + _FORWARD + m] ^ sign) - sign)
            _add_products(words, _R + m, -1, edge, 0, order, lost)
        largest = 0
        for i in range(m + 2):
            x = (scratch[_R + i] ^ sign) - sign
            largest |= (x >> 31 | 1) * x
        unit = 1 << (29 - int(bit_length(largest))) if largest > _NOISE else 0
        numerator = _prediction_error(words, _R + m + 1, -1, m, unit)
        k = int(_extend(words, m, numerator, _prediction_error(words, _R, 1, m, unit)))
        ptr16(chain.codes)[_MAX_ORDER + m] = (k + 32768) >> 16
        _add_products(words, _R + m + 1 - order, 1, _R + order, -1, order - (m >> 1), k)
        for edge in range(_EDGES, SCRATCH, _EDGE):
            _add_products(words, edge + _FORWARD + m + 1, 1, edge + _BACKWARD, 1, order - 1 - m, k)
    _write_ar(words, order, chain.codes)
