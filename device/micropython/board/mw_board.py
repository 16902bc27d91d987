"""The firmware on a board: sampler -> device -> outputs or callback, with the host in between."""

import gc
import sys
import time

import micropython
import mw_callback
import mw_watchdog
from machine import Timer
from micropython import const
from mw_console import Console
from mw_device import Device
from mw_output import is_drive
from mw_panel_pins import PanelPins
from mw_sampler import Sampler
from mw_servo_pin import ServoPin
from mw_store import Setup, Unreadable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from shared/ by tools/generate.py. Do not edit.
_MODE_LIVE = const(0)
_FAULT_LOST = const(4)
_FAULT_EXCEPTION = const(8)
# End of generated.
_FRAME = const(20)  # milliseconds from one servo pulse to the next
_SILENCE = const(100)  # milliseconds without a row, after which the timer is taken for dead
_STALL = const(100)  # milliseconds without the main loop, after which no motor may go on turning


class Wearable:
    """Whatever goes wrong, it can be made, and `serve` answers the host. `error` says what did."""

    def __init__(self, folder: str) -> None:
        self.error: Exception | None = None
        try:
            setup = Setup(folder)
            if not setup.board:
                raise ValueError("setup.json is damaged, or was not made for a board")
            self._board, self.device = setup.board, Device(setup, setup.board["name"])
        except Exception as error:
            self._board, self.device = {}, Device(Unreadable(), "an unknown board")
            self.error = error
        self._console = Console(self.device.messages, self._board.get("baud", 0))
        self._watchdog = mw_watchdog.for_this_port()
        self._sampler: Sampler | None = None
        self._outputs: list[Any] = []  # the pins of each axis that has any
        self._panel_pins: PanelPins | None = None
        self._has_drives = self._stalled = False
        self._stand_in: Any = None
        self._looked = self._silent = 0
        self._nap = 1
        self._interrupted = False
        try:
            if self._board:
                self._connect(folder)
        except Exception as error:
            self._fail(error)

    def serve(self) -> None:
        """Runs until Ctrl-C, and leaves the board as if it had not run."""
        try:
            self._start()
            while True:
                try:
                    self._turn()
                except Exception as error:
                    self._fail(error)
                    time.sleep_ms(1)
        finally:
            micropython.kbd_intr(-1)  # a second Ctrl-C must not leave the watchdog running
            try:
                self._release()
            finally:
                micropython.kbd_intr(3)
            self._stop()
            if self.error:
                sys.print_exception(self.error)

    def _connect(self, folder: str) -> None:
        board, axes = self._board, range(len(self.device.outputs))
        # Drives come first, as PWM may outlast the restart that ends a hang.
        drives = [axis for axis in axes if is_drive(self.device.settings, axis)]
        for axis in drives:
            from mw_drive_pins import DrivePins

            self._outputs.append(DrivePins(self.device, axis))
        self._sampler, self._stand_in = Sampler(self.device, board), Timer(board["timers"][1])
        self._panel_pins = PanelPins(self.device.panel, board)
        self.device.record.keep_in(folder)
        if self._watchdog.bit():
            raise RuntimeError("the firmware hung, and the watchdog restarted the board")
        if mw_callback.attach(self.device, folder):
            self._outputs = []
            return
        self._has_drives = bool(drives)
        for axis in axes:
            pin = board["second_servo" if axis else "servo"]
            if pin is not None and axis not in drives:
                self._outputs.append(ServoPin(self.device, axis, pin))

    def _start(self) -> None:
        gc.collect()
        try:
            self._watchdog.start()
            self._run_timers()
        except Exception as error:
            self._fail(error)

    def _release(self) -> None:
        self._watchdog.release()
        if self._stand_in:
            self._stand_in.deinit()
        if self._sampler:
            self._sampler.stop()
        if self._panel_pins:
            self._panel_pins.show(0)
        if self._outputs:
            self._end_pulses()
            time.sleep_ms(_FRAME + 1)  # a pulse cut short would throw the servo to its end

    def _turn(self) -> None:
        if self._interrupted:
            raise KeyboardInterrupt
        self._control()
        if self.device.record.saving and self.device.routine.may_save():
            self._save()
        received, sent = self._console.receive(), self._console.send()
        if received:
            self._nap = 1  # one question is often followed by another
        elif not sent:
            pause = self._sampler.pause() if self._sampler else _FRAME
            if self._nap < pause:
                pause, self._nap = self._nap, 2 * self._nap
            time.sleep_ms(pause)

    def _control(self) -> bool:
        """Runs one servo tick, if its rows have come."""
        self._watchdog.feed()
        now = time.ticks_ms()
        # Whatever held this loop up may have held the timer up too, so it counts as one frame.
        self._silent += min(time.ticks_diff(now, self._looked), _FRAME)
        self._looked = now
        if self._stalled:
            self._stalled = False
            self.device.stop(_FAULT_LOST)
        if self._sampler and self._sampler.deliver():
            self._silent = 0
            for output in self._outputs:
                output.update()
            if self._panel_pins:
                self._panel_pins.update()
            return True
        if self._silent > _SILENCE:
            self._silent = 0
            if not self.error:
                raise OSError("the sample timer has stopped")
        return False

    def _save(self) -> None:
        """Writing to flash stops every interrupt, so sampling starts afresh after it.

        The routine has held the outputs still for some ticks, so no motor turns meanwhile.
        """
        assert self._sampler
        self._sampler.stop()
        self._stand_in.deinit()
        self.device.save()
        self._watchdog.feed()
        self.device.enter(_MODE_LIVE)
        self._run_timers()

    def _run_timers(self) -> None:
        self._looked = time.ticks_ms()
        if self._sampler:
            self._sampler.start()
            self._stand_in.init(period=_FRAME, callback=self._while_writing)

    def _while_writing(self, timer: object) -> None:
        """A write to an unread port waits 500 ms, but runs soft timers: control goes on here."""
        try:
            try:
                self._watchdog.check()
                if self._has_drives and time.ticks_diff(time.ticks_ms(), self._looked) >= _STALL:
                    self._stalled = True
                    self._end_pulses()
                for _ in range(4):
                    if not (self._console.writing and self._control()):
                        break
            except Exception as error:
                self._fail(error)
        except KeyboardInterrupt:  # MicroPython would only print it
            self._interrupted = True

    def _fail(self, error: Exception) -> None:
        """The first error is kept, and printed at Ctrl-C: printing now could wait for the host."""
        self.error = self.error or error
        self._stop()
        self._end_pulses()

    def _end_pulses(self) -> None:
        for output in self._outputs:
            try:
                output.release()
            except Exception as error:  # a broken output must not keep the other one going
                self.error = self.error or error

    def _stop(self) -> None:
        try:
            self.device.stop(_FAULT_EXCEPTION)
        except Exception as error:  # from the callback; the device has stopped before it is told
            self.error = self.error or error
        self.device.on_window = None


def run(folder: str) -> None:
    Wearable(folder).serve()
