"""A timer that samples the ADC into a ring. The timer owns the head, and the main loop the tail.

Each row has its time on the microsecond clock, so a tick that comes late or never is noticed
whatever the timer does about it. There is one sampler, because globals are what a handler
reaches fastest.
"""

import sys
from time import ticks_us

import machine
import micropython
import mw_spi_adc
from machine import ADC, Pin, Timer
from micropython import const
from mw_chain import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_device import Device

    ptr16: Any
    ptr32: Any

# Generated from shared/ by tools/generate.py. Do not edit.
_FRAME_INDEX_MASK = const(268435455)
_MODE_LIVE = const(0)
_FAULT_LOST = const(4)
_SET_CHANNELS = const(1)
_SET_TICK = const(13)
# End of generated.

_HEAD = const(0)
_TAIL = const(1)
_DUE = const(2)  # the time of the next row; negative before the first
_GAP = const(3)  # rows lost since the newest one in the ring
_LATE = const(4)  # a total, which wraps
_PERIOD = const(5)
_ROWS = const(6)
_CHANNELS = const(7)
_REGISTERS = const(8)  # the address of an RP2040's ADC, or 0
_SELECT = const(9)  # for each channel, the CS register that selects it
_GAPS = const(17)  # from here on, for each row of the ring, how many were lost just before it

_TICKS = const(8)  # servo ticks in the ring: 160 ms
_GRACE = const(4)  # periods after which a row is lost, and no longer just late
_CLOCK = const(0x3FFFFFFF)
_HALF = const(0x20000000)

# The RP2040's registers.
_CHIP_ID, _ADC = 0x40000000, 0x4004C000
_CS = const(0)
_RESULT = const(1)
_ENABLE = const(3)  # the converter, and the temperature sensor in case a callback reads it
_START_ONCE = const(4)
_READY = const(256)

_state: "Any" = None
_ring: "Any" = None
_reads: "Any" = None
_read_row: "Any" = None


@micropython.viper
def _read_pins(counts: object, at: int, channels: int) -> int:
    ring = ptr16(counts)
    for channel in range(channels):
        ring[at + channel] = int(_reads[channel]()) >> 4
    return 0


@micropython.viper
def _on_tick(timer: object) -> int:
    """Viper, because bytecode here could swallow a Ctrl-C."""
    state = ptr32(_state)
    ring = ptr16(_ring)
    now = int(ticks_us()) & _CLOCK
    period = state[_PERIOD]
    if state[_DUE] >> 30:
        state[_DUE] = now
    behind = ((now - state[_DUE] + _HALF) & _CLOCK) - _HALF
    if behind >= _GRACE * period:
        skipped = behind // period
        state[_GAP] += skipped
        behind -= skipped * period
    # A tick that only makes up for an earlier one finds nothing due.
    while behind + (period >> 2) >= 0:
        head = state[_HEAD]
        after = head + 1 if head + 1 < state[_ROWS] else 0
        if after == state[_TAIL]:
            state[_GAP] += 1
        else:
            at = head * state[_CHANNELS]
            if state[_REGISTERS]:  # what read_u16() does on an RP2040, in half the time
                adc = ptr32(state[_REGISTERS])
                for channel in range(state[_CHANNELS]):
                    adc[_CS] = state[_SELECT + channel]
                    adc[_CS] = state[_SELECT + channel] | _START_ONCE
                    while (adc[_CS] & _READY) == 0:
                        pass
                    ring[at + channel] = adc[_RESULT]
            else:
                _read_row(_ring, at, state[_CHANNELS])
            if behind > period >> 1:
                state[_LATE] = (state[_LATE] + 1) & _FRAME_INDEX_MASK
            state[_GAPS + head] = state[_GAP]
            state[_GAP] = 0
            state[_HEAD] = after
        behind -= period
    state[_DUE] = (now - behind) & _CLOCK
    return 0


@micropython.viper
def _unbroken(words: object, first: int, most: int) -> int:
    """How many rows follow each other from `first` on, without a gap or the ring's end."""
    state = ptr32(words)
    rows = 1
    while rows < most and first + rows < state[_ROWS] and state[_GAPS + first + rows] == 0:
        rows += 1
    return rows


class Sampler:
    def __init__(self, device: "Device", board: "dict[str, Any]") -> None:
        global _state, _ring, _reads, _read_row
        self._device, self._board, self._late = device, board, 0
        rows, channels = _TICKS * device.settings[_SET_TICK], device.settings[_SET_CHANNELS]
        inputs, spi = board["adc"][:channels], board.get("spi")
        if spi:
            mw_spi_adc.connect(spi, inputs)
        _read_row = mw_spi_adc.read_row if spi else _read_pins
        _reads = [] if spi else [ADC(Pin(pin)).read_u16 for pin in inputs]
        _state, _ring = zeros("i", _GAPS + rows), zeros("h", rows * channels)
        _state[_ROWS], _state[_CHANNELS] = rows, channels
        _state[_PERIOD] = board["period"]
        self._timer = Timer(board["timers"][0])
        numbered = all(pin in (26, 27, 28, 29) for pin in board["adc"])
        if numbered and sys.platform == "rp2" and machine.mem32[_CHIP_ID] & 0xFFFFFFF == 0x2927:
            _state[_REGISTERS] = _ADC
            for channel in range(channels):
                _state[_SELECT + channel] = (board["adc"][channel] - 26) << 12 | _ENABLE

    def start(self) -> None:
        _state[_DUE], _state[_TAIL] = -1, _state[_HEAD]
        kind = {"hard": True} if self._board["hard"] else {}
        self._timer.init(period=_state[_PERIOD], tick_hz=1_000_000, callback=_on_tick, **kind)

    def stop(self) -> None:
        self._timer.deinit()

    def pause(self) -> int:
        """The milliseconds until `deliver` will have something."""
        state = _state
        lacking = self._device.rows_to_tick() - (state[_HEAD] - state[_TAIL]) % state[_ROWS]
        return lacking * state[_PERIOD] // 1000 + 1 if lacking > 0 else 0

    def deliver(self) -> bool:
        """Gives the device the rows up to its next servo tick, if they have all come."""
        state, device = _state, self._device
        tail, wanted = state[_TAIL], device.rows_to_tick()
        if (state[_HEAD] - tail) % state[_ROWS] < wanted:
            return False
        if state[_GAP] and device.mode == _MODE_LIVE:
            device.stop(_FAULT_LOST)  # the ring is full, and what it holds is stale
        late, lost = state[_LATE], state[_GAPS + tail]
        rows = _unbroken(state, tail, wanted)
        try:
            if lost or late != self._late:
                device.missed(lost, (late - self._late) & _FRAME_INDEX_MASK)
            start = ticks_us()
            device.sample(_ring, tail, rows)
            device.worked(ticks_us() - start)
        finally:
            self._late, state[_TAIL] = late, (tail + rows) % state[_ROWS]
        return True
