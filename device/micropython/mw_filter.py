"""Counts -> filtered samples, as mw_filter.c.

Viper loads 16 bits unsigned, so a lane holds each sample plus 8192. A 64-bit viper loads 32 bits
unsigned too, so signed words are extended by `(word ^ sign) - sign`.
"""

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_PLAN_CHANNELS = const(2)
_PLAN_LOW_A1 = const(7)
_PLAN_LOW_A2 = const(8)
_PLAN_HIGH_K1 = const(9)
_PLAN_HIGH_K2 = const(10)
_PLAN_NOTCHES = const(11)
_PLAN_INPUTS_AT = const(30)
_PLAN_NOTCHES_AT = const(31)
_PLAN_FILTER_STEP = const(41)
_PLAN_LANES_AT = const(48)
_PLAN_LANE_STEP = const(49)
_INPUT_GAIN = const(0)
_INPUT_LIMIT = const(1)
_INPUT_SIZE = const(2)
_NOTCH_TUNING = const(0)
_NOTCH_DAMPING = const(1)
_NOTCH_SIZE = const(2)
_STATE_CENTRED = const(7)
_STATE_SIZE = const(13)
_FILTER_CHECK = const(0)
_FILTER_CENTRE = const(1)
_FILTER_LOW_1 = const(2)
_FILTER_LOW_2 = const(3)
_FILTER_HIGH_1 = const(4)
_FILTER_HIGH_2 = const(5)
_FILTER_SIZE = const(6)
# End of generated.


@micropython.viper
def band_pass(
    counts: ptr16, work: ptr16, plan: ptr32, state: ptr32, channel: int, row: int, rows: int
):
    sign = 1
    sign <<= 31
    stride = plan[_PLAN_CHANNELS]
    at = plan[_PLAN_INPUTS_AT] + channel * _INPUT_SIZE
    gain = plan[at + _INPUT_GAIN]
    limit = plan[at + _INPUT_LIMIT]
    floor = 0 - limit
    a1 = (plan[_PLAN_LOW_A1] ^ sign) - sign
    a2 = (plan[_PLAN_LOW_A2] ^ sign) - sign
    k1 = (plan[_PLAN_HIGH_K1] ^ sign) - sign
    k2 = (plan[_PLAN_HIGH_K2] ^ sign) - sign
    mine = _STATE_SIZE + channel * plan[_PLAN_FILTER_STEP]
    at = row * stride + channel
    centre = state[mine + _FILTER_CENTRE] if state[_STATE_CENTRED] else counts[at] ^ 0x8000
    low1 = (state[mine + _FILTER_LOW_1] ^ sign) - sign
    low2 = (state[mine + _FILTER_LOW_2] ^ sign) - sign
    drift = (state[mine + _FILTER_HIGH_1] ^ sign) - sign
    slope = (state[mine + _FILTER_HIGH_2] ^ sign) - sign
    out = plan[_PLAN_LANES_AT] + channel * plan[_PLAN_LANE_STEP]
    end = out + rows
    while out < end:
        x = (counts[at] ^ 0x8000) - centre
        if x > limit:
            centre += x - limit
            x = limit
        elif x < floor:
            centre += x - floor
            x = floor
        at += stride
        x *= gain
        y = (x + low1) >> 16
        low1 = low2 + x + x - a1 * y
        low2 = x - a2 * y
        y -= drift >> 16
        slope += k1 * y
        drift += slope + k2 * y
        y += 8192
        if y >> 14:
            y = 0 if y < 0 else 16383
        work[out] = y
        out += 1
    state[mine + _FILTER_CENTRE] = centre
    state[mine + _FILTER_LOW_1] = low1
    state[mine + _FILTER_LOW_2] = low2
    state[mine + _FILTER_HIGH_1] = drift
    state[mine + _FILTER_HIGH_2] = slope


@micropython.viper
def notches(work: ptr16, plan: ptr32, state: ptr32, channel: int, rows: int):
    sign = 1
    sign <<= 31
    lane = plan[_PLAN_LANES_AT] + channel * plan[_PLAN_LANE_STEP]
    end = lane + rows
    mine = _STATE_SIZE + channel * plan[_PLAN_FILTER_STEP] + _FILTER_SIZE
    design = plan[_PLAN_NOTCHES_AT]
    for _ in range(plan[_PLAN_NOTCHES]):
        tuning = (plan[design + _NOTCH_TUNING] ^ sign) - sign
        damping = plan[design + _NOTCH_DAMPING]
        coarse = tuning >> 2
        hum = (state[mine] ^ sign) - sign
        before = (state[mine + 1] ^ sign) - sign
        at = lane
        while at < end:
            y = work[at] - (hum >> 16)
            nudge = damping * (y - 8192)
            now = hum + nudge
            hum = tuning * (now >> 16) + (coarse * (now & 0xFFFF) >> 14) - before
            before = now + nudge
            if y >> 14:
                y = 0 if y < 0 else 16383
            work[at] = y
            at += 1
        state[mine] = hum
        state[mine + 1] = before
        mine += 2
        design += _NOTCH_SIZE


@micropython.viper
def trace(work: ptr16, plan: ptr32, state: ptr32, channel: int, rows: int):
    lane = plan[_PLAN_LANES_AT] + channel * plan[_PLAN_LANE_STEP]
    mine = _STATE_SIZE + channel * plan[_PLAN_FILTER_STEP] + _FILTER_CHECK
    for i in range(rows):
        state[mine] = (state[mine] * 61 + work[lane + i] - 8192) & 0xFFFFFF
