"""An envelope sensor's counts -> samples, as mw_envelope.h, which gives the equation."""

# mypy: allow-incomplete-defs, allow-untyped-defs

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_MAX_LAG = const(4)
_MAX_PIECE = const(25)
_ENVELOPE_GAIN = const(0)
_ENVELOPE_LIMIT = const(1)
_ENVELOPE_ZERO = const(2)
_ENVELOPE_FLOOR = const(3)
_ENVELOPE_SIZE = const(4)
_PLAN_CHANNELS = const(2)
_PLAN_INPUTS_AT = const(32)
# End of generated.
_LANE = const(_MAX_LAG + _MAX_PIECE)  # as in mw_filter.py


@micropython.viper
def scale(out: int, height: int, lanes: ptr16, counts: ptr16, plan: ptr32, state: ptr32):
    """Called as mw_filter.band_pass is: takes `height` rows of counts, from row `out` on."""
    rows = height
    stride = plan[_PLAN_CHANNELS]
    first = out * stride
    for channel in range(stride):
        at = plan[_PLAN_INPUTS_AT] + channel * _ENVELOPE_SIZE
        gain = plan[at + _ENVELOPE_GAIN]
        limit = plan[at + _ENVELOPE_LIMIT]
        # Counts load unsigned, so both they and the zero are moved up by 32768.
        zero = (plan[at + _ENVELOPE_ZERO] & 0xFFFF) ^ 0x8000
        base = ((plan[at + _ENVELOPE_FLOOR] + 8192) << 16) + 32768
        at = first + channel
        out = channel * _LANE + _MAX_LAG
        end = out + rows
        while end - out:
            height = (counts[at] ^ 0x8000) - zero
            if (limit - height | height) >> 31:
                height = 0 if height < 0 else limit
            lanes[out] = (base + gain * height) >> 16
            at += stride
            out += 1
