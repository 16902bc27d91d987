"""Filtered samples -> running totals, as mw_terms.c.

A kernel makes all of its passes in one call, as a call costs more than a short loop. Its first
three locals get registers, so the loop's index and its sample come as arguments: `at` brings the
piece's row to start from, and `x` how many to take. `>> 31` is -1 for a negative number, else 0.

A total is two words, which count ones and 65536s. Terms that are not wanted go to total 0.
"""

# mypy: allow-untyped-defs, allow-incomplete-defs

from array import array

import micropython
from micropython import const
from mw_math import log2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_LAG = const(4)
_MAX_PIECE = const(25)
_MAX_TERMS = const(4)
_PLAN_PASSES_AT = const(37)
_PLAN_RECIPES_AT = const(38)
_PASS_KERNEL = const(0)
_PASS_CHANNEL = const(1)
_PASS_TERMS = const(2)
_PASS_LAG = const(3)
_PASS_A = const(6)
_PASS_SIZE = const(9)
# End of generated.
_LANE = const(_MAX_LAG + _MAX_PIECE)
# A pass as the kernels take it: where its piece starts, its arguments, and its four totals.
_START = const(0)
_A = const(1)
_B = const(2)
_C = const(3)
_TOTALS = const(4)
_SIZE = const(8)


def kernels_for(plan: "array[int]", table: "array[int]") -> "list[tuple[Any, int, array[int]]]":
    """Each kernel that the model needs, its longest lag, and its passes after their end's index."""
    passes: dict[int, list[int]] = {}
    lags: dict[int, int] = {}
    total = 0
    for row in range(plan[_PLAN_PASSES_AT], plan[_PLAN_RECIPES_AT], _PASS_SIZE):
        number = table[row + _PASS_KERNEL]
        lags[number] = max(lags.get(number, 0), table[row + _PASS_LAG])
        words = passes.setdefault(number, [0])
        words.append(table[row + _PASS_CHANNEL] * _LANE + _MAX_LAG)
        words.extend(table[row + _PASS_A : row + _PASS_SIZE])
        for term in range(_MAX_TERMS):
            wanted = table[row + _PASS_TERMS] >> term & 1
            total += 2 * wanted
            words.append(total * wanted)
        words[0] = len(words)
    kernels = enumerate((_sizes, _steps, _echoes, _logs, _pairs))
    return [(kernel, lags[n], array("i", passes[n])) for n, kernel in kernels if n in passes]


@micropython.viper
def _sizes(lanes: ptr16, at: int, x: int, passes: ptr32, totals: ptr32):
    start = at
    rows = x
    for row in range(1, passes[0], _SIZE):
        pulse = passes[row + _A] - 1
        at = passes[row + _START] + start
        end = at + rows
        sizes = pulses = squares = signed_squares = 0
        while end - at:
            x = lanes[at] - 8192
            size = (x >> 31 | 1) * x
            sizes += size
            pulses -= (pulse - size) >> 31
            squares += x * x
            signed_squares += x * size
            at += 1
        totals[passes[row + _TOTALS]] += sizes
        totals[passes[row + _TOTALS + 1]] += pulses
        at = passes[row + _TOTALS + 2]
        totals[at] += squares & 0xFFFF
        totals[at + 1] += squares >> 16
        at = passes[row + _TOTALS + 3]
        totals[at] += signed_squares & 0xFFFF
        totals[at + 1] += signed_squares >> 16


@micropython.viper
def _steps(lanes: ptr16, at: int, x: int, passes: ptr32, totals: ptr32):
    start = at
    rows = x
    for row in range(1, passes[0], _SIZE):
        crossing = passes[row + _A] - 1
        turn = passes[row + _B] * passes[row + _B] - 1
        step = passes[row + _C] - 1
        with_shape = passes[row + _TOTALS + 1] | passes[row + _TOTALS + 2]
        at = passes[row + _START] + start
        end = at + rows
        last = lanes[at - 1]
        before = last - lanes[at - 2]
        length = crossings = turns = strides = 0
        while end - at:
            x = lanes[at] - last
            size = (x >> 31 | 1) * x
            length += size
            strides -= (step - size) >> 31
            if with_shape:
                crossings -= ((last - 8192 + x) * (last - 8192) & (crossing - size)) >> 31
                turns -= (x * before + turn) >> 31
                before = x
            last += x
            at += 1
        totals[passes[row + _TOTALS]] += length
        totals[passes[row + _TOTALS + 1]] += crossings
        totals[passes[row + _TOTALS + 2]] += turns
        totals[passes[row + _TOTALS + 3]] += strides


@micropython.viper
def _echoes(lanes: ptr16, at: int, x: int, passes: ptr32, totals: ptr32):
    start = at
    rows = x
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START] + start
        end = at + rows
        x1 = lanes[at - 1] - 8192
        x2 = lanes[at - 2] - 8192
        x3 = lanes[at - 3] - 8192
        x4 = lanes[at - 4] - 8192
        first = second = third = fourth = 0
        while end - at:
            x = lanes[at] - 8192
            first += x * x1
            second += x * x2
            third += x * x3
            fourth += x * x4
            x4 = x3
            x3 = x2
            x2 = x1
            x1 = x
            at += 1
        for term in range(_MAX_TERMS):
            at = passes[row + _TOTALS + term]
            totals[at] += first & 0xFFFF
            totals[at + 1] += first >> 16
            first = second
            second = third
            third = fourth


@micropython.viper
def _pairs(lanes: ptr16, at: int, x: int, passes: ptr32, totals: ptr32):
    """A sum of products of differences may wrap. The sum of their upper halves says by how much."""
    start = at
    rows = x
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START] + start
        end = at + rows
        apart = passes[row + _A] * _LANE + _MAX_LAG + start - at
        with_products = passes[row + _TOTALS]
        with_steps = passes[row + _TOTALS + 1]
        with_bends = passes[row + _TOTALS + 2]
        with_twists = passes[row + _TOTALS + 3]
        x_last = lanes[at - 1]
        y_last = lanes[at + apart - 1]
        x_before = x_last - lanes[at - 2]
        y_before = y_last - lanes[at + apart - 2]
        products = steps = steps_high = bends = bends_high = twists = twists_high = 0
        while end - at:
            dx = lanes[at] - x_last
            dy = lanes[at + apart] - y_last
            x_last += dx
            y_last += dy
            if with_products:
                products += (x_last - 8192) * (y_last - 8192)
            if with_steps:
                x = dx * dy
                steps += x
                steps_high += x >> 16
            if with_bends:
                x = (dx - x_before) * (dy - y_before)
                bends += x
                bends_high += x >> 16
            if with_twists:
                x = dy * x_before - dx * y_before
                twists += x
                twists_high += x >> 16
            x_before = dx
            y_before = dy
            at += 1
        totals[with_products] += products & 0xFFFF
        totals[with_products + 1] += products >> 16
        totals[with_steps] += steps - (steps_high << 16)
        totals[with_steps + 1] += steps_high
        totals[with_bends] += bends - (bends_high << 16)
        totals[with_bends + 1] += bends_high
        totals[with_twists] += twists - (twists_high << 16)
        totals[with_twists + 1] += twists_high


@micropython.viper
def _logs(lanes: ptr16, at: int, x: int, passes: ptr32, totals: ptr32):
    start = at
    rows = x
    log = log2
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START] + start
        for i in range(rows):
            x = lanes[at + i] - 8192
            if x:
                totals[passes[row + _TOTALS]] += int(log((x >> 31 | 1) * x))
