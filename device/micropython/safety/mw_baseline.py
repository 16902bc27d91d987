"""Holds each channel to its baseline, as mw_baseline.c, which explains the rules."""

# mypy: allow-untyped-defs, allow-incomplete-defs

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8, ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_NONE = const(0)
_FAULT_FLAT = const(1)
_FAULT_RAILED = const(2)
_FAULT_OPEN = const(10)
_SET_CHANNELS = const(1)
_SET_LASTING = const(11)
_SET_BASELINES_AT = const(12)
_BASELINE_FAR_LOW = const(2)
_BASELINE_FAR_HIGH = const(3)
_BASELINE_STUCK_SPAN = const(4)
_BASELINE_QUIET = const(5)
_BASELINE_FAINT = const(6)
_BASELINE_NEAR_LOW = const(7)
_BASELINE_NEAR_HIGH = const(8)
_BASELINE_OTHERS = const(9)
_BASELINE_CORRELATION = const(10)
_BASELINE_OPEN_LEVEL = const(11)
_BASELINE_SHARED_HUM = const(12)
_BASELINE_SIZE = const(13)
_WATCH_SPREAD = const(4)
_WATCH_AGREEMENT = const(5)
_WATCH_LATE_AGREEMENT = const(6)
_WATCH_HIGHEST = const(8)
_WATCH_LOWEST = const(9)
_WATCH_MEAN = const(10)
_WATCH_MOSTLY_HUM = const(11)
_WATCH_LAST_SIGN = const(12)
_WATCH_DEAD = const(14)
_WATCH_COPYING = const(15)
_WATCH_SIZE = const(16)
# End of generated.


@micropython.viper
def take(counts: ptr16, kept: ptr32, channels: int, row: int, rows: int):
    """Adds rows to the agreements. A sign is 0 or -1, so `(x ^ sign) - sign` is x or -x."""
    end = (row + rows) * channels
    last = channels - 1
    before = last
    for channel in range(channels):
        mean = kept[channel * _WATCH_SIZE + _WATCH_MEAN]
        mean_before = kept[before * _WATCH_SIZE + _WATCH_MEAN]
        apart = before - channel
        agreement = 0
        at = row * channels + channel
        while at < end:
            sign = ((counts[at + apart] ^ 0x8000) - mean_before) >> 31
            agreement += (((counts[at] ^ 0x8000) - mean) ^ sign) - sign
            at += channels
        kept[channel * _WATCH_SIZE + _WATCH_AGREEMENT] += agreement
        before = channel
    mean = kept[_WATCH_MEAN]
    mean_before = kept[last * _WATCH_SIZE + _WATCH_MEAN]
    sign = 0 - kept[_WATCH_LAST_SIGN]
    agreement = 0
    at = row * channels
    while at < end:
        agreement += (((counts[at] ^ 0x8000) - mean) ^ sign) - sign
        sign = ((counts[at + last] ^ 0x8000) - mean_before) >> 31
        at += channels
    kept[_WATCH_LATE_AGREEMENT] += agreement
    kept[_WATCH_LAST_SIGN] = 0 - sign


def judge(kept: ptr32, settings: ptr32, levels: ptr32, faults: ptr8) -> None:
    """At the end of a block, gives a fault to channels that have left their baseline."""
    channels = settings[_SET_CHANNELS]
    if channels <= 2 or kept[_WATCH_LATE_AGREEMENT] > kept[_WATCH_AGREEMENT]:
        kept[_WATCH_AGREEMENT] = kept[_WATCH_LATE_AGREEMENT]
    _judge(kept, settings, levels, faults)


@micropython.viper
def _judge(kept: ptr32, settings: ptr32, levels: ptr32, faults: ptr8):
    sign = 1
    sign <<= 31
    channels = settings[_SET_CHANNELS]
    enough = settings[_SET_LASTING]
    all_levels = 0
    for channel in range(channels):
        all_levels += levels[channel]
    before = channels - 1
    for channel in range(channels):
        mine = channel * _WATCH_SIZE
        row = settings[_SET_BASELINES_AT] + channel * _BASELINE_SIZE
        spread = kept[mine + _WATCH_SPREAD]
        mean = kept[mine + _WATCH_MEAN] - 32768
        lowest = kept[mine + _WATCH_LOWEST] - 32768
        highest = kept[mine + _WATCH_HIGHEST] - 32768
        stuck = highest - lowest <= (settings[row + _BASELINE_STUCK_SPAN] ^ sign) - sign and (
            highest < (settings[row + _BASELINE_FAR_LOW] ^ sign) - sign
            or lowest > (settings[row + _BASELINE_FAR_HIGH] ^ sign) - sign
        )
        too_faint = spread < settings[row + _BASELINE_FAINT] and (
            mean < (settings[row + _BASELINE_NEAR_LOW] ^ sign) - sign
            or mean > (settings[row + _BASELINE_NEAR_HIGH] ^ sign) - sign
            or all_levels - levels[channel] > settings[row + _BASELINE_OTHERS]
        )
        if not (stuck or too_faint or spread < settings[row + _BASELINE_QUIET]):
            kept[mine + _WATCH_DEAD] = 0
        elif kept[mine + _WATCH_DEAD] < enough:
            kept[mine + _WATCH_DEAD] += 1
        if kept[mine + _WATCH_DEAD] == enough and faults[channel] != _FAULT_RAILED:
            faults[channel] = _FAULT_FLAT

        correlation = settings[row + _BASELINE_CORRELATION]
        limit = (spread >> 8) * correlation + ((spread & 255) * correlation >> 8)
        if (
            (
                kept[mine + _WATCH_MOSTLY_HUM] == 1
                and levels[channel] > settings[row + _BASELINE_SHARED_HUM]
            )
            or (kept[mine + _WATCH_AGREEMENT] ^ sign) - sign <= limit
            or levels[channel] < settings[row + _BASELINE_OPEN_LEVEL]
            or levels[before] < settings[row + _BASELINE_OPEN_LEVEL]
        ):
            kept[mine + _WATCH_COPYING] = 0
        elif kept[mine + _WATCH_COPYING] < enough:
            kept[mine + _WATCH_COPYING] += 1
        if kept[mine + _WATCH_COPYING] == enough:
            smaller = kept[before * _WATCH_SIZE + _WATCH_SPREAD] < spread - (spread >> 3)
            blamed = before if smaller else channel
            if faults[blamed] == _FAULT_NONE:
                faults[blamed] = _FAULT_OPEN
        before = channel
