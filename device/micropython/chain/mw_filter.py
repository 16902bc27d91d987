"""Counts -> filtered samples, as mw_filter.c, which gives the difference equations.

Viper loads 16 bits unsigned, so a lane holds each sample plus 8192. A 64-bit viper loads 32 bits
unsigned too, so signed words are extended by `(word ^ sign) - sign`. A comparison costs more
than a test for zero, hence `while end - at`.

Precompiled viper keeps only a function's first two locals in registers. So a function's busiest
variables are its first two arguments, whatever those bring. `a * b + sum` is also quicker than
`sum + a * b`, which would put `sum` aside on the stack.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_LAG = const(4)
_MAX_PIECE = const(25)
_PLAN_CHANNELS = const(2)
_PLAN_LOW_A1 = const(7)
_PLAN_LOW_A2 = const(8)
_PLAN_HIGH_K1 = const(9)
_PLAN_HIGH_K2 = const(10)
_PLAN_NOTCHES = const(11)
_PLAN_LAG = const(12)
_PLAN_INPUTS_AT = const(32)
_PLAN_NOTCHES_AT = const(33)
_PLAN_FILTER_STEP = const(46)
_INPUT_GAIN = const(0)
_INPUT_LIMIT = const(1)
_INPUT_SIZE = const(2)
_NOTCH_TUNING = const(0)
_NOTCH_DAMPING = const(1)
_NOTCH_SIZE = const(2)
_STATE_TRACE = const(6)
_STATE_CENTRED = const(7)
_STATE_SIZE = const(13)
_FILTER_CHECK = const(0)
_FILTER_TOP = const(1)
_FILTER_LOW_1 = const(2)
_FILTER_LOW_2 = const(3)
_FILTER_DRIFT = const(4)
_FILTER_SLOPE = const(5)
_FILTER_SIZE = const(6)
_RESONATOR_HUM = const(0)
_RESONATOR_DELAYED = const(1)
_RESONATOR_SIZE = const(2)
# End of generated.
LANE = const(_MAX_LAG + _MAX_PIECE)  # a channel's history, then its piece


@micropython.viper
def band_pass(out: int, y: int, lanes: ptr16, counts: ptr16, plan: ptr32, state: ptr32):
    """Filters `y` rows of counts, from row `out` on, into the lanes."""
    rows = y
    sign = 1
    sign <<= 31
    stride = plan[_PLAN_CHANNELS]
    first = out * stride
    minus_a1 = sign - (plan[_PLAN_LOW_A1] ^ sign)
    minus_a2 = sign - (plan[_PLAN_LOW_A2] ^ sign)
    k1 = (plan[_PLAN_HIGH_K1] ^ sign) - sign
    k2 = (plan[_PLAN_HIGH_K2] ^ sign) - sign
    for channel in range(stride):
        at = plan[_PLAN_INPUTS_AT] + channel * _INPUT_SIZE
        gain = plan[at + _INPUT_GAIN]
        limit = plan[at + _INPUT_LIMIT]
        span = limit + limit
        mine = _STATE_SIZE + channel * plan[_PLAN_FILTER_STEP]
        at = first + channel
        top = state[mine + _FILTER_TOP] if state[_STATE_CENTRED] else (counts[at] ^ 0x8000) + limit
        low1 = (state[mine + _FILTER_LOW_1] ^ sign) - sign
        low2 = (state[mine + _FILTER_LOW_2] ^ sign) - sign
        drift = (state[mine + _FILTER_DRIFT] ^ sign) - sign
        slope = (state[mine + _FILTER_SLOPE] ^ sign) - sign
        out = channel * LANE + _MAX_LAG
        end = out + rows
        while end - out:
            y = counts[at] ^ 0x8000
            y = top - y
            if (span - y | y) >> 31:
                y = 0 if y < 0 else span
                top = (counts[at] ^ 0x8000) + y
            y = (limit - y) * gain
            x = y
            y = (y + low1) >> 16
            low1 = y * minus_a1 + low2 + x + x
            low2 = y * minus_a2 + x
            y -= drift >> 16
            slope = y * k1 + slope
            drift = y * k2 + slope + drift
            at += stride
            y += 8192
            if y >> 14:
                y = 0 if y < 0 else 16383
            lanes[out] = y
            out += 1
        state[mine + _FILTER_TOP] = top
        state[mine + _FILTER_LOW_1] = low1
        state[mine + _FILTER_LOW_2] = low2
        state[mine + _FILTER_DRIFT] = drift
        state[mine + _FILTER_SLOPE] = slope


@micropython.viper
def notches(at: int, y: int, lanes: ptr16, plan: ptr32, state: ptr32):
    """Filters the first `at` samples of each lane in place. `y` is an argument for its register."""
    sign = 1
    sign <<= 31
    rows = at
    for number in range(plan[_PLAN_NOTCHES]):
        design = plan[_PLAN_NOTCHES_AT] + number * _NOTCH_SIZE
        tuning = (plan[design + _NOTCH_TUNING] ^ sign) - sign
        damping = plan[design + _NOTCH_DAMPING]
        tuning_q14 = tuning >> 2
        mine = _STATE_SIZE + _FILTER_SIZE + _RESONATOR_SIZE * number
        for channel in range(plan[_PLAN_CHANNELS]):
            hum = (state[mine + _RESONATOR_HUM] ^ sign) - sign
            delayed = (state[mine + _RESONATOR_DELAYED] ^ sign) - sign
            at = channel * LANE + _MAX_LAG
            end = at + rows
            while end - at:
                y = hum >> 16
                y = lanes[at] - y
                if y >> 14:
                    lanes[at] = 0 if y < 0 else 16383
                else:
                    lanes[at] = y
                y = (y - 8192) * damping
                drive = y
                y += hum  # mw_filter.c calls this `now`
                hum = ((y & 0xFFFF) * tuning_q14 >> 14) - delayed + (y >> 16) * tuning
                delayed = y + drive
                at += 1
            state[mine + _RESONATOR_HUM] = hum
            state[mine + _RESONATOR_DELAYED] = delayed
            mine += plan[_PLAN_FILTER_STEP]


@micropython.viper
def finish_piece(lanes: ptr16, plan: ptr32, state: ptr32, rows: int):
    """Adds the piece to the checksums, if they are kept, and makes its end the history."""
    for channel in range(plan[_PLAN_CHANNELS]):
        lane = channel * LANE
        if state[_STATE_TRACE]:
            mine = _STATE_SIZE + channel * plan[_PLAN_FILTER_STEP] + _FILTER_CHECK
            for i in range(rows):
                state[mine] = (state[mine] * 61 + lanes[lane + _MAX_LAG + i] - 8192) & 0xFFFFFF
        for at in range(lane + _MAX_LAG - plan[_PLAN_LAG], lane + _MAX_LAG):
            lanes[at] = lanes[at + rows]
