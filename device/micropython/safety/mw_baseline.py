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
_FAULT_OPEN = const(10)
_FAULT_CHANGED = const(11)
_GUARD_ALIKE = const(192)
_SET_CHANNELS = const(1)
_SET_LASTING = const(11)
_SET_BASELINES_AT = const(12)
_SET_AUDIBLE = const(26)
_BASELINE_FLAT = const(0)
_BASELINE_MEAN = const(2)
_BASELINE_FAR = const(3)
_BASELINE_QUIET = const(4)
_BASELINE_FAINT = const(5)
_BASELINE_BELOW = const(6)
_BASELINE_ABOVE = const(7)
_BASELINE_OTHERS = const(8)
_BASELINE_LOW = const(9)
_BASELINE_CORRELATION = const(10)
_BASELINE_SHARED_HUM = const(11)
_BASELINE_SIZE = const(12)
_REST_MEAN = const(0)
_REST_QUIET = const(1)
_REST_SIZE = const(2)
_WATCH_SPREAD = const(4)
_WATCH_AGREEMENT = const(5)
_WATCH_LATE_AGREEMENT = const(6)
_WATCH_HIGHEST = const(7)
_WATCH_LOWEST = const(8)
_WATCH_MEAN = const(9)
_WATCH_LAST_SPREAD = const(10)
_WATCH_MOSTLY_HUM = const(11)
_WATCH_BUMPED = const(12)
_WATCH_LAST_SIGN = const(14)
_WATCH_HUMMING = const(15)
_WATCH_DEAD = const(16)
_WATCH_COPYING = const(17)
_WATCH_SIZE = const(18)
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


def judge(kept: ptr32, settings: ptr32, rests: ptr16, levels: ptr32, faults: ptr8) -> None:
    """At the end of a block, gives a fault to channels that have left their baseline."""
    channels = settings[_SET_CHANNELS]
    if channels <= 2 or kept[_WATCH_LATE_AGREEMENT] > kept[_WATCH_AGREEMENT]:
        kept[_WATCH_AGREEMENT] = kept[_WATCH_LATE_AGREEMENT]
    _blame(kept, settings, levels, faults, _judge_lives(kept, settings, rests, levels, faults))


def learn(kept: ptr32, settings: ptr32, rests: ptr16) -> None:
    for channel in range(settings[_SET_CHANNELS]):
        mine, rest = channel * _WATCH_SIZE, channel * _REST_SIZE
        signal = kept[mine + _WATCH_LAST_SPREAD] - (settings[_SET_AUDIBLE] >> 2)
        quiet = 1 + (min(max(signal, 0), 65532) >> 1)
        if not 0 < rests[rest + _REST_QUIET] <= quiet:
            rests[rest + _REST_QUIET] = quiet
            rests[rest + _REST_MEAN] = kept[mine + _WATCH_MEAN] - 32768


@micropython.viper
def _judge_lives(kept: ptr32, settings: ptr32, rests: ptr16, levels: ptr32, faults: ptr8) -> int:
    """Counts how long each channel has seemed dead. Returns how many ail."""
    sign = 1
    sign <<= 31
    channels = settings[_SET_CHANNELS]
    all_levels = 0
    ailing = 0
    for channel in range(channels):
        if kept[channel * _WATCH_SIZE + _WATCH_HUMMING] == 0:
            all_levels += levels[channel]
    for channel in range(channels):
        mine = channel * _WATCH_SIZE
        row = settings[_SET_BASELINES_AT] + channel * _BASELINE_SIZE
        spread = kept[mine + _WATCH_SPREAD]
        quiet = settings[row + _BASELINE_QUIET]
        faint = settings[row + _BASELINE_FAINT]
        low = settings[row + _BASELINE_LOW]
        mean = (settings[row + _BASELINE_MEAN] ^ sign) - sign + 32768
        today = rests[channel * _REST_SIZE + _REST_QUIET]
        if today:
            mean = rests[channel * _REST_SIZE + _REST_MEAN] ^ 0x8000
        lowest = kept[mine + _WATCH_LOWEST] - mean
        highest = kept[mine + _WATCH_HIGHEST] - mean
        mean = kept[mine + _WATCH_MEAN] - mean
        if today > 0 and today <= quiet:
            quiet = today - 1
            faint = 0
            low = 0
        elif faults[channel] == _FAULT_NONE and (
            highest - lowest <= (settings[row + _BASELINE_FLAT] ^ sign) - sign
        ):
            faults[channel] = _FAULT_FLAT
        far = settings[row + _BASELINE_FAR]
        stuck = (highest + far < 0 or lowest > far) and kept[mine + _WATCH_BUMPED] == 0
        too_faint = spread < faint and (
            mean + settings[row + _BASELINE_BELOW] < 0
            or mean > settings[row + _BASELINE_ABOVE]
            or all_levels - levels[channel] > settings[row + _BASELINE_OTHERS]
        )
        if stuck or too_faint or spread < quiet:
            ailing += 1
            if kept[mine + _WATCH_DEAD] < settings[_SET_LASTING]:
                kept[mine + _WATCH_DEAD] += 1
        else:
            kept[mine + _WATCH_DEAD] = 0
            if spread < low:
                ailing += 1
    return ailing


@micropython.viper
def _blame(kept: ptr32, settings: ptr32, levels: ptr32, faults: ptr8, ailing: int):
    sign = 1
    sign <<= 31
    channels = settings[_SET_CHANNELS]
    enough = settings[_SET_LASTING]
    audible = settings[_SET_AUDIBLE]
    all_alike = channels > 2
    for mine in range(0, channels * _WATCH_SIZE, _WATCH_SIZE):
        spread = kept[mine + _WATCH_SPREAD]
        limit = (spread >> 8) * _GUARD_ALIKE + ((spread & 255) * _GUARD_ALIKE >> 8)
        if (kept[mine + _WATCH_AGREEMENT] ^ sign) - sign <= limit:
            all_alike = False
    before = channels - 1
    for channel in range(channels):
        mine = channel * _WATCH_SIZE
        row = settings[_SET_BASELINES_AT] + channel * _BASELINE_SIZE
        spread = kept[mine + _WATCH_SPREAD]
        spread_before = kept[before * _WATCH_SIZE + _WATCH_SPREAD]
        if kept[mine + _WATCH_DEAD] == enough and faults[channel] == _FAULT_NONE:
            faults[channel] = _FAULT_CHANGED if ailing > 1 or spread >= 2 * audible else _FAULT_FLAT

        correlation = settings[row + _BASELINE_CORRELATION]
        limit = (spread >> 8) * correlation + ((spread & 255) * correlation >> 8)
        if (
            all_alike
            or (kept[mine + _WATCH_AGREEMENT] ^ sign) - sign <= limit
            or (
                kept[mine + _WATCH_MOSTLY_HUM] == 1
                and levels[channel] > settings[row + _BASELINE_SHARED_HUM]
            )
            or spread < audible
            or spread_before < audible
            or kept[before * _WATCH_SIZE + _WATCH_BUMPED] == 1
        ):
            kept[mine + _WATCH_COPYING] = 0
        elif kept[mine + _WATCH_COPYING] < enough:
            kept[mine + _WATCH_COPYING] += 1
        if kept[mine + _WATCH_COPYING] == enough:
            blamed = before if spread_before < spread - (spread + 7 >> 3) else channel
            if faults[blamed] == _FAULT_NONE or faults[blamed] == _FAULT_CHANGED:
                faults[blamed] = _FAULT_OPEN
        before = channel
