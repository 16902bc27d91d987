"""A watchdog that lets go when the firmware ends, so that it never resets a board in mid-upload.

MicroPython cannot stop a watchdog, so each port needs its own way.
"""

import sys
import time

import machine
from micropython import const

_PATIENCE = const(2000)  # milliseconds
_DAYS = const(500_000_000)
_CLEAR = const(0x3000)  # rp2: writing to this alias of a register clears bits
_SCRATCH = const(0x0C)  # rp2: a word that outlives a watchdog's reset, but not a power cut
_ARMED = const(0x6D7977)
_MARK = b"myowrist"  # esp32: the same, in the RTC's memory


class Watchdog:
    """For any port: resets if `check`, which a timer calls, finds that feeding has stopped."""

    def __init__(self) -> None:
        self._fed = time.ticks_ms()

    def bit(self) -> bool:
        """Whether this start follows a hang."""
        return False

    def start(self) -> None:
        self.feed()

    def feed(self) -> None:
        self._fed = time.ticks_ms()

    def check(self) -> None:
        if time.ticks_diff(time.ticks_ms(), self._fed) > _PATIENCE:
            machine.reset()

    def release(self) -> None:
        pass


class _Hardware(Watchdog):
    def bit(self) -> bool:
        return bool(machine.reset_cause() == machine.WDT_RESET)

    def start(self) -> None:
        self.feed = machine.WDT(timeout=_PATIENCE).feed  # type: ignore[method-assign]

    def check(self) -> None:
        pass


class _Esp32(_Hardware):
    """Some of these chips report a watchdog's reset at every power-up, so a mark tells a hang."""

    def bit(self) -> bool:
        return super().bit() and machine.RTC().memory() == _MARK

    def start(self) -> None:
        machine.RTC().memory(_MARK)
        super().start()

    def release(self) -> None:
        machine.WDT(timeout=_DAYS)
        machine.RTC().memory(b"")


class _Rp2(_Hardware):
    """machine.reset() counts as a watchdog's reset here, so a mark tells the two apart."""

    def __init__(self) -> None:
        self._base = 0x400D8000 if "RP2350" in sys.implementation._machine else 0x40058000

    def bit(self) -> bool:
        return super().bit() and machine.mem32[self._base + _SCRATCH] == _ARMED

    def start(self) -> None:
        machine.mem32[self._base + _SCRATCH] = _ARMED
        super().start()

    def release(self) -> None:
        machine.mem32[self._base + _CLEAR] = 1 << 30  # CTRL.ENABLE
        machine.mem32[self._base + _SCRATCH] = 0


def for_this_port() -> Watchdog:
    return {"rp2": _Rp2, "esp32": _Esp32}.get(sys.platform, Watchdog)()
