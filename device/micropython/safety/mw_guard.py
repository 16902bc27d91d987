"""Finds a flat, railed or hum-swamped channel, as mw_guard.c."""

import micropython
import mw_baseline
from micropython import const
from mw_chain import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8, ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_NONE = const(0)
_FAULT_FLAT = const(1)
_FAULT_RAILED = const(2)
_FAULT_HUM = const(3)
_GUARD_RAIL_DECAY = const(3)
_SET_CHANNELS = const(1)
_SET_BLOCK = const(4)
_SET_FLAT = const(6)
_SET_RAIL_LOW = const(7)
_SET_RAIL_HIGH = const(8)
_SET_HUM_STEP = const(9)
_SET_HUM_LEVEL = const(10)
_SET_LASTING = const(11)
_SET_BASELINES_AT = const(12)
_SET_RAIL_ROWS = const(23)
_SET_OTHER_HUM_STEP = const(24)
_SET_HUM_PURITY = const(25)
_SET_AUDIBLE = const(26)
_BASELINE_HUM_LEVEL = const(1)
_BASELINE_SIZE = const(12)
_REST_SIZE = const(2)
_WATCH_QUARTER_1 = const(0)
_WATCH_QUARTER_2 = const(1)
_WATCH_QUARTER_3 = const(2)
_WATCH_QUARTER_4 = const(3)
_WATCH_SPREAD = const(4)
_WATCH_HIGHEST = const(7)
_WATCH_LOWEST = const(8)
_WATCH_MEAN = const(9)
_WATCH_LAST_SPREAD = const(10)
_WATCH_MOSTLY_HUM = const(11)
_WATCH_BUMPED = const(12)
_WATCH_RAILED = const(13)
_WATCH_HUMMING = const(15)
_WATCH_SIZE = const(18)
# End of generated.


@micropython.viper
def _watch(
    counts: ptr16, kept: ptr32, settings: ptr32, row: int, rows: int, first_phase: int, step: int
) -> int:
    """Adds rows to the block. Returns a bit for each channel that they have railed."""
    channels = settings[_SET_CHANNELS]
    news = 0
    sign = 1
    sign <<= 31
    low_rail = (settings[_SET_RAIL_LOW] ^ sign) - sign + 32768
    high_rail = (settings[_SET_RAIL_HIGH] ^ sign) - sign + 32768
    flip = 0x8000
    end = (row + rows) * channels
    for channel in range(channels):
        mine = channel * _WATCH_SIZE
        mean = kept[mine + _WATCH_MEAN]
        lowest = kept[mine + _WATCH_LOWEST] - mean
        highest = kept[mine + _WATCH_HIGHEST] - mean
        spread = 0
        phase = first_phase
        at = row * channels + channel
        while at < end:
            x = (counts[at] ^ flip) - mean
            if ((x - lowest) | (highest - x)) < 0:
                lowest = x if x < lowest else lowest
                highest = x if x > highest else highest
            quarter = mine + (phase >> 14 & 3)
            kept[quarter] = kept[quarter] + x
            spread += (x ^ x >> 31) - (x >> 31)
            phase += step
            at += channels
        kept[mine + _WATCH_SPREAD] += spread
        kept[mine + _WATCH_LOWEST] = lowest + mean
        kept[mine + _WATCH_HIGHEST] = highest + mean
        railed = kept[mine + _WATCH_RAILED]
        enough = settings[_SET_RAIL_ROWS]
        if railed < enough and (
            railed > 0 or lowest + mean <= low_rail or highest + mean >= high_rail
        ):
            at = row * channels + channel
            while at < end and railed < enough:
                x = counts[at] ^ flip
                if x <= low_rail or x >= high_rail:
                    railed += 1
                else:
                    railed = railed - _GUARD_RAIL_DECAY if railed > _GUARD_RAIL_DECAY else 0
                at += channels
            kept[mine + _WATCH_RAILED] = railed
            if railed == enough:
                news |= 1 << channel
    return news


@micropython.viper
def _judge(kept: ptr32, settings: ptr32, levels: ptr32, faults: ptr8) -> int:
    """Gives each channel's level, new mean and fault as a block ends. Returns 0 if none hums."""
    heard = 0
    sign = 1
    sign <<= 31
    block = settings[_SET_BLOCK]
    baselines = settings[_SET_BASELINES_AT]
    flat = (settings[_SET_FLAT] ^ sign) - sign
    hum_level = settings[_SET_HUM_LEVEL]
    for channel in range(settings[_SET_CHANNELS]):
        mine = channel * _WATCH_SIZE
        total = kept[mine + _WATCH_MEAN] * block
        if baselines:
            flat = -1
            hum_level = settings[baselines + channel * _BASELINE_SIZE + _BASELINE_HUM_LEVEL]
            total += block >> 1  # so that the mean is rounded to the nearest
        first = (kept[mine + _WATCH_QUARTER_1] ^ sign) - sign
        second = (kept[mine + _WATCH_QUARTER_2] ^ sign) - sign
        third = (kept[mine + _WATCH_QUARTER_3] ^ sign) - sign
        fourth = (kept[mine + _WATCH_QUARTER_4] ^ sign) - sign
        i = third + fourth - first - second
        q = second + third - first - fourth
        i = 0 - i if i < 0 else i
        q = 0 - q if q < 0 else q
        hum = i + (q >> 1) if i > q else q + (i >> 1)
        spread = kept[mine + _WATCH_SPREAD]
        levels[channel] = spread // block
        moved = first + second + third + fourth
        kept[mine + _WATCH_MEAN] = (total + moved) // block
        moved = 0 - moved if moved < 0 else moved
        kept[mine + _WATCH_BUMPED] = 1 if moved > (spread >> 1) + settings[_SET_AUDIBLE] else 0
        purity = settings[_SET_HUM_PURITY]
        mostly = (spread >> 8) * purity + ((spread & 255) * purity >> 8)
        kept[mine + _WATCH_MOSTLY_HUM] = 1 if hum >= mostly else 0
        if levels[channel] < hum_level or kept[mine + _WATCH_MOSTLY_HUM] == 0:
            kept[mine + _WATCH_HUMMING] = 0
        elif kept[mine + _WATCH_HUMMING] < settings[_SET_LASTING]:
            kept[mine + _WATCH_HUMMING] += 1
        heard |= kept[mine + _WATCH_HUMMING]
        fault = _FAULT_NONE
        if kept[mine + _WATCH_RAILED] == settings[_SET_RAIL_ROWS]:
            kept[mine + _WATCH_RAILED] = 0
            fault = _FAULT_RAILED
        elif kept[mine + _WATCH_HIGHEST] - kept[mine + _WATCH_LOWEST] <= flat:
            fault = _FAULT_FLAT
        elif kept[mine + _WATCH_HUMMING] == settings[_SET_LASTING]:
            fault = _FAULT_HUM
        faults[channel] = fault
    return heard


@micropython.viper
def _begin_block(kept: ptr32, channels: int):
    for mine in range(0, channels * _WATCH_SIZE, _WATCH_SIZE):
        kept[mine + _WATCH_LAST_SPREAD] = kept[mine + _WATCH_SPREAD]
        for at in range(mine, mine + _WATCH_LOWEST):
            kept[at] = 0
        kept[mine + _WATCH_LOWEST] = 65535


class Guard:
    """Judges the raw counts of each channel, a block of about 100 ms at a time."""

    def __init__(self, settings: ptr32) -> None:
        channels = settings[_SET_CHANNELS]
        self._settings, self._kept = settings, zeros("i", channels * _WATCH_SIZE)
        self.faults, self.levels = bytearray(channels), zeros("i", channels)
        self.rests = zeros("h", channels * _REST_SIZE)  # which a calibration fills in
        self.reset()

    def reset(self) -> None:
        self.seen = self._phase = 0
        self._started = self._other_mains = self.has_news = False
        for at in range(len(self._kept)):
            self._kept[at] = 65535 if at % _WATCH_SIZE == _WATCH_LOWEST else 0
        for channel in range(len(self.faults)):
            self.faults[channel] = self.levels[channel] = 0

    def take(self, counts: ptr16, row: int, rows: int) -> bool:
        """Takes rows that do not cross the end of a block. True when they end it.

        `has_news` tells whether they ended it, or railed a channel.
        """
        settings = self._settings
        if not self._started:
            self._start(counts, row)
        step = settings[_SET_OTHER_HUM_STEP if self._other_mains else _SET_HUM_STEP]
        railed = _watch(counts, self._kept, settings, row, rows, self._phase, step)
        if railed:
            for channel in range(len(self.faults)):
                if railed >> channel & 1:
                    self.faults[channel] = _FAULT_RAILED
        if settings[_SET_BASELINES_AT]:
            mw_baseline.take(counts, self._kept, len(self.faults), row, rows)
        self._phase = (self._phase + rows * step) & 0xFFFF
        self.seen += rows
        if self.seen < settings[_SET_BLOCK]:
            self.has_news = railed != 0
            return False
        if not _judge(self._kept, settings, self.levels, self.faults):
            self._other_mains = not self._other_mains
        if settings[_SET_BASELINES_AT]:
            mw_baseline.judge(self._kept, settings, self.rests, self.levels, self.faults)
        _begin_block(self._kept, len(self.faults))
        self.seen, self.has_news = 0, True
        return True

    def learn(self, rests: ptr16) -> None:
        """Adds the block that has just ended to `rests`, as mw_baseline_learn does."""
        mw_baseline.learn(self._kept, self._settings, rests)

    def _start(self, counts: ptr16, row: int) -> None:
        """Until a block has given a mean, the first row stands for it."""
        self._started, channels = True, len(self.faults)
        for channel in range(channels):
            self._kept[channel * _WATCH_SIZE + _WATCH_MEAN] = (
                counts[row * channels + channel] + 32768
            )
