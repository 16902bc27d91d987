"""Rows -> chain and guard -> commands -> outputs; and the one path to a safe stop.

As mw_controller.c. No call waits or allocates, and none may be made from an interrupt.
"""

from micropython import const
from mw_command import Command
from mw_guard import Guard
from mw_output import make_output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Callable
    from typing import Any

    from mw_chain import Chain
    from mw_drive import Drive
    from mw_servo import Servo

# Generated from shared/ by tools/generate.py. Do not edit.
_NO_CLASS = const(255)
_FAULT_LASTING = const(992)
_MODE_LIVE = const(0)
_MODE_TEST = const(1)
_FAULT_NONE = const(0)
_FAULT_LOST = const(4)
_FAULT_SIZE = const(12)
_REASON_NONE = const(0)
_REASON_WEAK = const(5)
_REASON_STOPPED = const(6)
_REASON_NO_ACTION = const(7)
_REASON_ARRIVED = const(8)
_REASON_LOCKED = const(9)
_REASON_CALIBRATING = const(10)
_COMMAND_JOG_EFFORT = const(200)
_COMMAND_JOG_TICKS = const(25)
_ACTION_STAY = const(0)
_SET_BLOCK = const(4)
_SET_RECOVERY = const(5)
_SET_TICK = const(13)
_SET_AXES = const(14)
_SET_LIMP = const(15)
_SET_FOLLOWS = const(16)
_SET_LOCK_AT = const(21)
# End of generated.


class Controller:
    """`on_window` gets the chain after each window that may move an output, and None at a stop."""

    def __init__(self, chain: "Chain | None", settings: "array[int]", fault: int) -> None:
        self.chain, self.settings = chain, settings
        self.guard = Guard(settings)
        self.commands = [Command(settings, axis) for axis in range(settings[_SET_AXES])]
        self.outputs = [make_output(settings, axis) for axis in range(settings[_SET_AXES])]
        self.on_window: Callable[[Chain | None], None] | None = None
        self.fault = self.last_fault = fault
        self.channel, self.calm, self.mode = _NO_CLASS, 0, _MODE_LIVE
        self.ended_window = self.ended_block = self.paused = False
        self.locked = settings[_SET_LOCK_AT] != 0
        # Only a bundle with a signal has this module.
        self.listener: Any = __import__("mw_lock").Lock(settings) if self.locked else None

    def enter(self, mode: int) -> None:
        """Starts the chain and the guard afresh, with the outputs still. A stop goes on."""
        self.mode, self._ticked, self._jogging = mode, 0, 0
        self.guard.reset()
        self._halt()
        chain = self._running_chain()
        if chain:
            chain.reset(mode != _MODE_LIVE)

    def stop(self, fault: int, channel: int = _NO_CLASS) -> None:
        """The one way to stop the outputs."""
        self.calm = 0
        if not self._has_lasting_fault():
            was_moving = not self.fault
            self.fault = self.last_fault = fault
            self.channel = channel
            if was_moving:
                self._halt()

    def jog(self, axis: int, action: int) -> None:
        """Gives one axis a slow action and keeps the others still, for half a second."""
        if not self._jogging:
            self._halt()
        self._jogging = _COMMAND_JOG_TICKS
        if not (self.fault or self.paused):
            for n in range(len(self.commands)):
                self.commands[n].act(action if n == axis else _ACTION_STAY, _COMMAND_JOG_EFFORT)

    def lock(self, locked: bool) -> None:
        """A locked wrist keeps still, and listens only for the signal."""
        was_locked, self.locked = self.locked, locked
        if locked and not was_locked:
            self._halt()

    def pause(self, paused: bool) -> None:
        """Keeps the outputs still while the board calibrates."""
        was_paused, self.paused = self.paused, paused
        if paused and not was_paused:
            self._halt()

    def gap(self) -> None:
        """Stops for rows that were lost, and forgets the signal before them."""
        self.stop(_FAULT_LOST)
        chain = self._running_chain()
        if chain:
            chain.reset()

    def rows_to_tick(self) -> int:
        """The outputs move no sooner, so a board may as well gather this many."""
        return self.settings[_SET_TICK] - self._ticked

    def push(self, counts: "array[int]", row: int, rows: int) -> int:
        """Takes rows up to the end of the next window, block or tick. Returns how many."""
        tick, chain = self.settings[_SET_TICK], self._running_chain()
        rows = min(rows, tick - self._ticked, self.settings[_SET_BLOCK] - self.guard.seen)
        self.ended_window = False
        if chain:
            rows = chain.push(counts, row, rows)
            self.ended_window = chain.ready
        self.ended_block = self.guard.take(counts, row, rows)
        if self.guard.has_news:
            self._obey_guard()
        if chain and chain.ready and not (self.fault or self._jogging or self.paused):
            self._end_window(chain)
        self._ticked += rows
        if self._ticked == tick:
            self._ticked = 0
            for axis in range(len(self.outputs)):
                command = self.commands[axis]
                self.outputs[axis].step(command, command.tick())
            if self._jogging:
                self._jogging -= 1
                if not self._jogging:
                    self._halt()
        return rows

    def pulse_of(self, output: "Servo | Drive") -> int:
        """In microseconds, or 0 where a stop allows none."""
        if self.fault and (self.settings[_SET_LIMP] or self._has_lasting_fault()):
            return 0
        return output.pulse()

    def reason(self) -> int:
        """Why nothing moves, or 0 if something does."""
        if self.paused:
            return _REASON_CALIBRATING
        if self.fault or not self.chain:
            return _REASON_STOPPED
        if self.locked:
            return _REASON_LOCKED
        if self.settings[_SET_FOLLOWS]:
            return _REASON_NONE
        reason = _REASON_NO_ACTION
        for axis in range(len(self.outputs)):
            command = self.commands[axis]
            if command.action != _ACTION_STAY:
                if command.speed and self.outputs[axis].way(command):
                    return _REASON_NONE
                reason = _REASON_ARRIVED if command.speed else _REASON_WEAK
        return self.chain.reason or reason

    def _has_lasting_fault(self) -> int:
        return self.fault >= _FAULT_SIZE or _FAULT_LASTING >> self.fault & 1

    def _running_chain(self) -> "Chain | None":
        """A damaged model may still be tested, so that the host can say where it differs."""
        if self.fault and self.mode == _MODE_LIVE and self._has_lasting_fault():
            return None
        return self.chain

    def _halt(self) -> None:
        for axis in range(len(self.outputs)):
            self.commands[axis].halt()
            self.outputs[axis].halt()
        if self.listener:
            self.listener.reset()
        if self.on_window:
            self.on_window(None)

    def _end_window(self, chain: "Chain") -> None:
        if self.listener and self.listener.hears(chain):
            self.lock(not self.locked)
        if self.locked:
            return
        for command in self.commands:
            command.aim(chain)
        if self.on_window and self.mode != _MODE_TEST:
            self.on_window(chain)

    def _obey_guard(self) -> None:
        """A stop ends once the signal has been clean for longer than a window."""
        recovery, faults = self.settings[_SET_RECOVERY], self.guard.faults
        self.calm = min(self.calm + 1, recovery)
        for channel in range(len(faults) - 1, -1, -1):
            if faults[channel]:
                self.stop(faults[channel], channel)
        if self.calm == recovery and not self._has_lasting_fault():
            self.fault, self.channel = _FAULT_NONE, _NO_CLASS
