"""Filtered samples -> running totals, as mw_terms.c.

A kernel makes all of its passes in one call, as a call costs more than a short loop. It is called
as `kernel(age, number of rows, lanes, passes, totals)`. The first two arguments are named `at` and
`x` because the inner loop reuses them; mw_filter.py says why. `>> 31` is -1 for a negative number,
else 0, so the counts here run downwards.

A total is two words, which count ones and 65536s. One whose terms look k samples back is copied k
samples into each window. So a kernel's loop stops after each of a window's first samples, and
copies the totals that are due; `into` counts those samples.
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
_KERNEL_PAIRS = const(4)
_KERNEL_ANALYSIS = const(5)
_PLAN_PASSES_AT = const(40)
_PLAN_FORMULAS_AT = const(41)
_PASS_KERNEL = const(0)
_PASS_CHANNEL = const(1)
_PASS_TERMS = const(2)
_PASS_SUMS_END = const(5)
_PASS_PULSE_THRESHOLD = const(6)
_PASS_CROSSING_THRESHOLD = const(6)
_PASS_TURN_THRESHOLD = const(7)
_PASS_STEP_THRESHOLD = const(8)
_PASS_OTHER_CHANNEL = const(6)
_PASS_SIZE = const(9)
# End of generated.
_LANE = const(_MAX_LAG + _MAX_PIECE)
# The totals start with one for the terms that are not wanted, and then the distance from a total
# to its copy for the newest window.
_NEWEST = const(2)
NEWEST, FIRST_TOTAL = _NEWEST, 3
# A pass as a kernel takes it, in int32: where its piece starts in the lanes, the fields of its
# variant of the pass row, and the place of each of its four terms' totals.
_START = const(0)
_PULSE_THRESHOLD = const(_PASS_PULSE_THRESHOLD - _PASS_SUMS_END)
_CROSSING_THRESHOLD = const(_PASS_CROSSING_THRESHOLD - _PASS_SUMS_END)
_TURN_THRESHOLD = const(_PASS_TURN_THRESHOLD - _PASS_SUMS_END)
_STEP_THRESHOLD = const(_PASS_STEP_THRESHOLD - _PASS_SUMS_END)
_OTHER_CHANNEL = const(_PASS_OTHER_CHANNEL - _PASS_SUMS_END)
_TOTALS = const(_PASS_SIZE - _PASS_SUMS_END)
_SIZE = const(_TOTALS + _MAX_TERMS)


def kernels_for(plan: "array[int]", table: "array[int]") -> "list[tuple[Any, array[int]]]":
    """Each kernel that the model needs, and its passes after their end's index."""
    kernels = (_amplitude, _differences, _autocorrelation, _logs, _pairs, _squared_differences)
    passes: dict[int, list[int]] = {}
    total = FIRST_TOTAL
    for row in range(plan[_PLAN_PASSES_AT], plan[_PLAN_FORMULAS_AT], _PASS_SIZE):
        number, channel = table[row + _PASS_KERNEL], table[row + _PASS_CHANNEL]
        if number == _KERNEL_ANALYSIS:
            continue
        if number == _KERNEL_PAIRS and table[row + _PASS_OTHER_CHANNEL] == channel:
            number += 1
        words = passes.setdefault(number, [0])
        words.append(channel * _LANE + _MAX_LAG)
        words.extend(table[row + _PASS_PULSE_THRESHOLD : row + _PASS_SIZE])
        for term in range(_MAX_TERMS):
            wanted = table[row + _PASS_TERMS] >> term & 1
            words.append(total * wanted)
            total += 2 * wanted
        words[0] = len(words)
    return [(kernels[number], array("i", words)) for number, words in passes.items()]


@micropython.viper
def _amplitude(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    age = at
    rows = x
    copy = totals[_NEWEST]
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        end = at + rows
        pulse = passes[row + _PULSE_THRESHOLD] - 1
        if age == 0:
            for term in range(_MAX_TERMS):
                x = passes[row + _TOTALS + term]
                totals[copy + x] = totals[x]
                totals[copy + x + 1] = totals[x + 1]
        with_signs = passes[row + _TOTALS + 3]
        absolutes = pulses = squares = signed_squares = 0
        while end - at:
            x = lanes[at] - 8192
            squares = x * x + squares
            if with_signs:
                signed_squares = (x >> 31 | 1) * x * x + signed_squares
            x *= x >> 31 | 1
            absolutes = x + absolutes
            pulses = ((pulse - x) >> 31) + pulses
            at += 1
        totals[passes[row + _TOTALS]] += absolutes
        totals[passes[row + _TOTALS + 1]] -= pulses
        at = passes[row + _TOTALS + 2]
        totals[at] += squares & 0xFFFF
        totals[at + 1] += squares >> 16
        at = passes[row + _TOTALS + 3]
        totals[at] += signed_squares & 0xFFFF
        totals[at + 1] += signed_squares >> 16


@micropython.viper
def _differences(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    age = at
    rows = x
    copy = totals[_NEWEST]
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        end = at + rows
        crossing = passes[row + _CROSSING_THRESHOLD] - 1
        turn = passes[row + _TURN_THRESHOLD] * passes[row + _TURN_THRESHOLD] - 1
        step = passes[row + _STEP_THRESHOLD] - 1
        length_at = passes[row + _TOTALS]
        crossings_at = passes[row + _TOTALS + 1]
        turns_at = passes[row + _TOTALS + 2]
        steps_at = passes[row + _TOTALS + 3]
        with_shape = crossings_at | turns_at
        last = lanes[at - 1] - 8192
        before = lanes[at - 1] - lanes[at - 2]
        length = crossings = turns = steps = sign = 0
        into = age
        stop = at if age <= 2 else end
        while True:
            while stop - at:
                x = lanes[at] - 8192 - last
                if with_shape:
                    sign = (x + last) * last
                    turns = ((x * before + turn) >> 31) + turns
                    before = x
                last = x + last
                x *= x >> 31 | 1
                length = x + length
                steps = ((step - x) >> 31) + steps
                if with_shape:
                    crossings = (((crossing - x) & sign) >> 31) + crossings
                at += 1
            if at == end:
                break
            if into == 1:
                totals[copy + length_at] = totals[length_at] + length
                totals[copy + crossings_at] = totals[crossings_at] - crossings
                totals[copy + steps_at] = totals[steps_at] - steps
            elif into == 2:
                totals[copy + turns_at] = totals[turns_at] - turns
            stop = at + 1 if into < 2 else end
            into += 1
        totals[length_at] += length
        totals[crossings_at] -= crossings
        totals[turns_at] -= turns
        totals[steps_at] -= steps


@micropython.viper
def _autocorrelation(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    age = at
    rows = x
    copy = totals[_NEWEST]
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        end = at + rows
        x1 = lanes[at - 1] - 8192
        x2 = lanes[at - 2] - 8192
        x3 = lanes[at - 3] - 8192
        x4 = lanes[at - 4] - 8192
        first = second = third = fourth = 0
        into = age
        stop = at if age <= _MAX_LAG else end
        while True:
            while stop - at:
                x = lanes[at] - 8192
                first = x * x1 + first
                second = x * x2 + second
                third = x * x3 + third
                fourth = x * x4 + fourth
                x4 = x3
                x3 = x2
                x2 = x1
                x1 = x
                at += 1
            if at == end:
                break
            if into:
                x = first if into == 1 else second if into == 2 else third if into == 3 else fourth
                place = passes[row + _TOTALS - 1 + into]
                totals[copy + place] = totals[place] + (x & 0xFFFF)
                totals[copy + place + 1] = totals[place + 1] + (x >> 16)
            stop = at + 1 if into < _MAX_LAG else end
            into += 1
        for term in range(_MAX_TERMS):
            at = passes[row + _TOTALS + term]
            totals[at] += first & 0xFFFF
            totals[at + 1] += first >> 16
            first = second
            second = third
            third = fourth


@micropython.viper
def _pairs(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    """A sum of products of differences may wrap. The sum of their upper halves says by how much."""
    age = at
    rows = x
    copy = totals[_NEWEST]
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        end = at + rows
        apart = passes[row + _OTHER_CHANNEL] * _LANE + _MAX_LAG - at
        products_at = passes[row + _TOTALS]
        steps_at = passes[row + _TOTALS + 1]
        second_diffs_at = passes[row + _TOTALS + 2]
        leads_at = passes[row + _TOTALS + 3]
        x_last = lanes[at - 1] - 8192
        y_last = lanes[at + apart - 1] - 8192
        x_before = lanes[at - 1] - lanes[at - 2]
        y_before = lanes[at + apart - 1] - lanes[at + apart - 2]
        products = steps = steps_high = second_diffs = second_diffs_high = leads = leads_high = 0
        into = age
        stop = at if age <= 2 else end
        while True:
            while stop - at:
                x = lanes[at] - 8192
                dx = x - x_last
                x_last = x
                x = lanes[at + apart] - 8192
                products = x * x_last + products
                dy = x - y_last
                y_last = x
                if steps_at:
                    x = dx * dy
                    steps = x + steps
                    steps_high = (x >> 16) + steps_high
                if second_diffs_at:
                    x = dx
                    x = (x - x_before) * (dy - y_before)
                    second_diffs = x + second_diffs
                    second_diffs_high = (x >> 16) + second_diffs_high
                if leads_at:
                    x = dx
                    x *= y_before
                    x = dy * x_before - x
                    leads = x + leads
                    leads_high = (x >> 16) + leads_high
                x_before = dx
                y_before = dy
                at += 1
            if at == end:
                break
            if into == 0:
                totals[copy + products_at] = totals[products_at]
                totals[copy + products_at + 1] = totals[products_at + 1]
            elif into == 1:
                totals[copy + steps_at] = totals[steps_at] + steps - (steps_high << 16)
                totals[copy + steps_at + 1] = totals[steps_at + 1] + steps_high
            else:
                totals[copy + second_diffs_at] = (
                    totals[second_diffs_at] + second_diffs - (second_diffs_high << 16)
                )
                totals[copy + second_diffs_at + 1] = totals[second_diffs_at + 1] + second_diffs_high
                totals[copy + leads_at] = totals[leads_at] + leads - (leads_high << 16)
                totals[copy + leads_at + 1] = totals[leads_at + 1] + leads_high
            stop = at + 1 if into < 2 else end
            into += 1
        totals[products_at] += products & 0xFFFF
        totals[products_at + 1] += products >> 16
        totals[steps_at] += steps - (steps_high << 16)
        totals[steps_at + 1] += steps_high
        totals[second_diffs_at] += second_diffs - (second_diffs_high << 16)
        totals[second_diffs_at + 1] += second_diffs_high
        totals[leads_at] += leads - (leads_high << 16)
        totals[leads_at + 1] += leads_high


@micropython.viper
def _squared_differences(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    """What _pairs gives for a channel with itself, in half the time."""
    age = at
    rows = x
    copy = totals[_NEWEST]
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        end = at + rows
        steps_at = passes[row + _TOTALS + 1]
        second_diffs_at = passes[row + _TOTALS + 2]
        last = lanes[at - 1]
        before = last - lanes[at - 2]
        steps = steps_high = second_diffs = second_diffs_high = 0
        into = age
        stop = at if age <= 2 else end
        while True:
            while stop - at:
                x = lanes[at] - last
                last = x + last
                second_diff = x - before
                before = x
                x *= x
                steps = x + steps
                steps_high = (x >> 16) + steps_high
                x = second_diff
                x *= x
                second_diffs = x + second_diffs
                second_diffs_high = (x >> 16) + second_diffs_high
                at += 1
            if at == end:
                break
            if into == 1:
                totals[copy + steps_at] = totals[steps_at] + steps - (steps_high << 16)
                totals[copy + steps_at + 1] = totals[steps_at + 1] + steps_high
            elif into == 2:
                totals[copy + second_diffs_at] = (
                    totals[second_diffs_at] + second_diffs - (second_diffs_high << 16)
                )
                totals[copy + second_diffs_at + 1] = totals[second_diffs_at + 1] + second_diffs_high
            stop = at + 1 if into < 2 else end
            into += 1
        totals[steps_at] += steps - (steps_high << 16)
        totals[steps_at + 1] += steps_high
        totals[second_diffs_at] += second_diffs - (second_diffs_high << 16)
        totals[second_diffs_at + 1] += second_diffs_high


@micropython.viper
def _logs(at: int, x: int, lanes: ptr16, passes: ptr32, totals: ptr32):
    age = at
    rows = x
    log = log2
    for row in range(1, passes[0], _SIZE):
        at = passes[row + _START]
        place = passes[row + _TOTALS]
        if age == 0:
            totals[totals[_NEWEST] + place] = totals[place]
        for i in range(rows):
            x = lanes[at + i] - 8192
            if x:
                totals[place] += int(log((x >> 31 | 1) * x))
