"""What each kind of sum adds for a stretch of a lane, as mw_sums.c.

A kernel takes the work area, where the stretch starts and ends, its argument (a threshold, or the
distance to the other samples of a product) and its total. Products may not fit a small integer,
which viper would allocate to return, so their kernels add to the total themselves.
"""

import micropython
from micropython import const
from mw_math import log2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16

# Generated from shared/ by tools/generate.py. Do not edit.
_TERM_ABS = const(0)
_TERM_PRODUCT = const(1)
_TERM_LENGTH = const(2)
_TERM_CROSSING = const(3)
_TERM_TURN = const(4)
_TERM_STEP = const(5)
_TERM_PULSE = const(6)
_TERM_LOG = const(7)
_TERM_SIGNED_SQUARE = const(8)
_TERM_STEP_PRODUCT = const(9)
_TERM_BEND_PRODUCT = const(10)
# End of generated.


@micropython.viper
def _abs(work: ptr16, at: int, end: int, unused: int, total: int) -> int:
    amount = 0
    while at < end:
        x = work[at]
        amount += x - 8192 if x > 8192 else 8192 - x
        at += 1
    return amount


@micropython.viper
def _product(work: ptr16, at: int, end: int, distance: int, total: int) -> int:
    amount = 0
    while at < end:
        amount += (work[at] - 8192) * (work[at + distance] - 8192)
        at += 1
    high = (amount >> 16) + work[total + 1]
    work[total + 1] = high
    work[total + 2] += high >> 16
    return amount & 0xFFFF


@micropython.viper
def _length(work: ptr16, at: int, end: int, unused: int, total: int) -> int:
    amount = 0
    last = work[at - 1]
    while at < end:
        x = work[at]
        amount += x - last if x > last else last - x
        last = x
        at += 1
    return amount


@micropython.viper
def _crossing(work: ptr16, at: int, end: int, threshold: int, total: int) -> int:
    amount = 0
    last = work[at - 1] - 8192
    while at < end:
        x = work[at] - 8192
        if x * last < 0 and (x - last if x > last else last - x) >= threshold:
            amount += 1
        last = x
        at += 1
    return amount


@micropython.viper
def _turn(work: ptr16, at: int, end: int, threshold: int, total: int) -> int:
    amount = 0
    square = threshold * threshold
    last = work[at - 1]
    fall = work[at - 2] - last
    while at < end:
        x = work[at]
        if (x - last) * fall >= square:
            amount += 1
        fall = last - x
        last = x
        at += 1
    return amount


@micropython.viper
def _step(work: ptr16, at: int, end: int, threshold: int, total: int) -> int:
    amount = 0
    last = work[at - 1]
    while at < end:
        x = work[at]
        if (x - last if x > last else last - x) >= threshold:
            amount += 1
        last = x
        at += 1
    return amount


@micropython.viper
def _pulse(work: ptr16, at: int, end: int, threshold: int, total: int) -> int:
    amount = 0
    while at < end:
        x = work[at]
        if (x - 8192 if x > 8192 else 8192 - x) >= threshold:
            amount += 1
        at += 1
    return amount


@micropython.viper
def _log(work: ptr16, at: int, end: int, unused: int, total: int) -> int:
    amount = 0
    while at < end:
        x = work[at] - 8192
        if x:
            amount += int(log2(x if x > 0 else 0 - x))
        at += 1
    return amount


@micropython.viper
def _signed_square(work: ptr16, at: int, end: int, unused: int, total: int) -> int:
    amount = 0
    while at < end:
        x = work[at] - 8192
        amount += x * (x if x > 0 else 0 - x)
        at += 1
    high = (amount >> 16) + work[total + 1]
    work[total + 1] = high
    work[total + 2] += high >> 16
    return amount & 0xFFFF


@micropython.viper
def wide(work: ptr16, at: int, end: int, distance: int, total: int, term: int) -> int:
    """Products of two channels' differences."""
    low = 0
    high = work[total + 1]
    x_before = 0
    y_before = 0
    if term != _TERM_STEP_PRODUCT:
        x_before = work[at - 1] - work[at - 2]
        y_before = work[at + distance - 1] - work[at + distance - 2]
    x = work[at - 1]
    y = work[at + distance - 1]
    while at < end:
        dx = work[at] - x
        dy = work[at + distance] - y
        if term == _TERM_STEP_PRODUCT:
            product = dx * dy
        elif term == _TERM_BEND_PRODUCT:
            product = (dx - x_before) * (dy - y_before)
        else:
            product = dy * x_before - dx * y_before
        low += product & 0xFFFF
        high += product >> 16
        x += dx
        y += dy
        x_before = dx
        y_before = dy
        at += 1
    work[total + 1] = high
    work[total + 2] += high >> 16
    return low


KERNELS = {
    _TERM_ABS: _abs,
    _TERM_PRODUCT: _product,
    _TERM_LENGTH: _length,
    _TERM_CROSSING: _crossing,
    _TERM_TURN: _turn,
    _TERM_STEP: _step,
    _TERM_PULSE: _pulse,
    _TERM_LOG: _log,
    _TERM_SIGNED_SQUARE: _signed_square,
}
