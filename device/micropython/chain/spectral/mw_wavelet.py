"""A wavelet's filter bank, and the size of each of its bands. mw_wavelet.c explains them."""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const
from mw_math import log2
from mw_spectral import analysed_sum, copy_apart

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    ptr16: Any  # also called, as casts
    ptr32: Any

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_LOG = const(512)
_BAND_SILENT = const(-2048)
_PLAN_WINDOW = const(3)
_PLAN_HISTORY_AT = const(51)
_ANALYSER_LENGTH = const(0)
_ANALYSER_LEVELS = const(1)
_ANALYSER_TOTALS_AT = const(2)
_ANALYSER_MEMORY_AT = const(6)
_ANALYSER_CONSTANTS_AT = const(7)
# End of generated.


@micropython.viper
def decompose(chain, row: int, start: int, rows: int):
    """Takes `rows` samples of the lanes from `start` on. `row` is the analyser's place."""
    work = ptr16(chain.work)
    table = ptr16(chain.table)
    lanes = ptr16(chain.lanes)
    clock = ptr32(chain.plan)[_PLAN_HISTORY_AT] + table[row + _ANALYSER_MEMORY_AT]
    taps = table[row + _ANALYSER_LENGTH]
    levels = table[row + _ANALYSER_LEVELS]
    for n in range(start, start + rows):
        value = (lanes[n] - 8192) << 1
        total = table[row + _ANALYSER_TOTALS_AT]
        line = clock + 1
        for level in range(levels + 1):
            if level == levels:
                high = value  # the last approximation is a band too
            elif work[clock] >> level & 1:
                work[line + taps - 1] = value
                tap = table[row + _ANALYSER_CONSTANTS_AT]
                value = high = 16384
                for at in range(line, line + taps):
                    x = (work[at] ^ 0x8000) - 0x8000
                    value += ((table[tap] ^ 0x8000) - 0x8000) * x
                    high += ((table[tap + 1] ^ 0x8000) - 0x8000) * x
                    tap += 2
                    if at - line >= 2:
                        work[at - 2] = x
                value >>= 15
                high >>= 15
            else:
                work[line + taps - 2] = value
                break
            x = high * high + work[total]
            work[total] = x
            x = (x >> 16) + work[total + 1]
            work[total + 1] = x
            work[total + 2] += x >> 16
            total += 3
            line += taps
        work[clock] += 1


@micropython.viper
def band_size(chain, row: int, band: int) -> int:
    table = ptr16(chain.table)
    plan = ptr32(chain.plan)
    level = band + 1 if band < table[row + _ANALYSER_LEVELS] else band
    window = plan[_PLAN_WINDOW]
    clock = ptr16(chain.work)[plan[_PLAN_HISTORY_AT] + table[row + _ANALYSER_MEMORY_AT]]
    phase = (clock - window) & ((1 << level) - 1)
    total = table[row + _ANALYSER_TOTALS_AT] + 3 * band
    high = int(analysed_sum(chain.work, total, copy_apart(chain), 0, chain.scratch))
    dropped = 14 if high >> 14 else 0
    squares = (high << (16 - dropped)) + (ptr32(chain.scratch)[0] >> dropped)
    log_power = int(log2(squares)) + (dropped + level - 2) * _ONE_LOG
    log_power -= int(log2((window + phase) >> level))
    if squares == 0 or log_power <= 2 * _BAND_SILENT:
        return _BAND_SILENT
    return log_power >> 1
