"""What stands between a decision and the servo, as mw_guard.c and mw_servo.c."""

import micropython
from micropython import const
from mw_chain import Chain, zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr16, ptr32

# Generated from shared/ by tools/generate.py. Do not edit.
_ONE_SHARE = const(1000)
_FAULT_NONE = const(0)
_FAULT_FLAT = const(1)
_FAULT_RAILED = const(2)
_FAULT_HUM = const(3)
_ACTION_STAY = const(0)
_ACTION_UP = const(1)
_ACTION_DOWN = const(2)
_ACTION_HOME = const(3)
_SET_CHANNELS = const(1)
_SET_BLOCK = const(4)
_SET_FLAT = const(6)
_SET_RAIL_LOW = const(7)
_SET_RAIL_HIGH = const(8)
_SET_HUM_STEP = const(9)
_SET_HUM_LEVEL = const(10)
_SET_HUM_BLOCKS = const(11)
_SET_LOWEST = const(13)
_SET_HIGHEST = const(14)
_SET_HOME = const(15)
_SET_SLOWEST = const(16)
_SET_FASTEST = const(17)
_SET_FOLLOWS = const(19)
_SET_ANGLE_FROM = const(20)
_SET_ANGLE_SLOPE = const(21)
_SET_SIZE = const(22)
# End of generated.

# What is kept of each channel. Counts are held plus 32768.
_MEAN = const(0)
_LOWEST = const(1)
_HIGHEST = const(2)
_RAILED = const(3)
_TOTAL = const(4)
_SPREAD = const(5)
_IN_PHASE = const(6)
_QUADRATURE = const(7)
_WATCH = const(8)


@micropython.viper
def _watch(
    counts: ptr16, kept: ptr32, settings: ptr32, row: int, rows: int, seen: int, first_phase: int
):
    channels = settings[_SET_CHANNELS]
    step = settings[_SET_HUM_STEP]
    low_rail = (settings[_SET_RAIL_LOW] + 32768) & 0xFFFF
    high_rail = (settings[_SET_RAIL_HIGH] + 32768) & 0xFFFF
    end = (row + rows) * channels
    for channel in range(channels):
        mine = channel * _WATCH
        at = row * channels + channel
        if seen <= 0:
            if seen:
                kept[mine + _MEAN] = counts[at] ^ 0x8000
            kept[mine + _LOWEST] = 65535
            for i in range(_HIGHEST, _WATCH):
                kept[mine + i] = 0
        mean = kept[mine + _MEAN]
        lowest = kept[mine + _LOWEST]
        highest = kept[mine + _HIGHEST]
        total = 0
        spread = 0
        in_phase = 0
        quadrature = 0
        phase = first_phase
        while at < end:
            x = counts[at] ^ 0x8000
            if x < lowest:
                lowest = x
            if x > highest:
                highest = x
            if x <= low_rail or x >= high_rail:
                kept[mine + _RAILED] += 1
            total += x
            x -= mean
            spread += 0 - x if x < 0 else x
            in_phase += x if phase & 0x8000 else 0 - x
            quadrature += x if (phase + 0x4000) & 0x8000 else 0 - x
            phase += step
            at += channels
        kept[mine + _LOWEST] = lowest
        kept[mine + _HIGHEST] = highest
        kept[mine + _TOTAL] += total
        kept[mine + _SPREAD] += spread
        kept[mine + _IN_PHASE] += in_phase
        kept[mine + _QUADRATURE] += quadrature


class Guard:
    """Judges the raw counts of each channel, a block of about 100 ms at a time."""

    def __init__(self, settings: ptr32) -> None:
        channels = settings[_SET_CHANNELS]
        self._settings, self._kept = settings, zeros("i", channels * _WATCH)
        self.faults, self._humming = bytearray(channels), bytearray(channels)
        self.levels = zeros("i", channels)
        self.reset()

    def reset(self) -> None:
        self.seen = self._phase = 0
        self._started = False
        for channel in range(len(self.faults)):
            self.faults[channel] = self._humming[channel] = self.levels[channel] = 0

    def take(self, counts: ptr16, row: int, rows: int) -> bool:
        """Takes rows that do not cross the end of a block. True when they end it."""
        settings = self._settings
        seen = self.seen if self._started else -1
        _watch(counts, self._kept, settings, row, rows, seen, self._phase)
        self._started = True
        self._phase = (self._phase + rows * settings[_SET_HUM_STEP]) & 0xFFFF
        self.seen += rows
        if self.seen < settings[_SET_BLOCK]:
            return False
        for channel in range(len(self.faults)):
            self.faults[channel] = self._judge(channel)
        self.seen = 0
        return True

    def _judge(self, channel: int) -> int:
        settings, kept, mine = self._settings, self._kept, channel * _WATCH
        block, spread = settings[_SET_BLOCK], kept[mine + _SPREAD]
        i, q = abs(kept[mine + _IN_PHASE]), abs(kept[mine + _QUADRATURE])
        hum = max(i, q) + (min(i, q) >> 1)
        self.levels[channel] = spread // block
        kept[mine + _MEAN] = kept[mine + _TOTAL] // block
        if self.levels[channel] < settings[_SET_HUM_LEVEL] or hum < spread - (spread >> 2):
            self._humming[channel] = 0
        elif self._humming[channel] < settings[_SET_HUM_BLOCKS]:
            self._humming[channel] += 1
        if kept[mine + _RAILED] >= block - (block >> 2):
            return _FAULT_RAILED
        if kept[mine + _HIGHEST] - kept[mine + _LOWEST] <= settings[_SET_FLAT]:
            return _FAULT_FLAT
        return _FAULT_HUM if self._humming[channel] == settings[_SET_HUM_BLOCKS] else _FAULT_NONE


class Servo:
    """A position, in 1/256 microseconds of pulse, within the travel and the slew limit."""

    def __init__(self, settings: ptr32) -> None:
        self._settings = settings
        self.position = self.target = settings[_SET_HOME]
        self._speed = 0

    def aim(self, chain: Chain) -> None:
        settings = self._settings
        lowest, highest = settings[_SET_LOWEST], settings[_SET_HIGHEST]
        slowest, fastest = settings[_SET_SLOWEST], settings[_SET_FASTEST]
        if settings[_SET_FOLLOWS]:
            moved = (chain.angle - settings[_SET_ANGLE_FROM]) * settings[_SET_ANGLE_SLOPE]
            self.target, self._speed = min(max(lowest + moved, lowest), highest), fastest
            return
        decision = chain.decision
        action = _ACTION_STAY if decision is None else settings[_SET_SIZE + decision]
        if action == _ACTION_UP:
            self.target = highest
        elif action == _ACTION_DOWN:
            self.target = lowest
        else:
            self.target = settings[_SET_HOME] if action == _ACTION_HOME else self.position
        self._speed = slowest + (fastest - slowest) * chain.effort // _ONE_SHARE

    def step(self) -> None:
        self.position += min(max(self.target - self.position, -self._speed), self._speed)
