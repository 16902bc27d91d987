"""The firmware on a board: sampler -> device -> servo or callback, with the host in between."""

import gc
import sys
import time

import micropython
import mw_callback
import mw_watchdog
from machine import PWM, Pin, Timer
from micropython import const
from mw_console import Console
from mw_device import Device
from mw_sampler import Sampler
from mw_store import Setup, Unreadable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_EXCEPTION = const(8)
# End of generated.
_FRAME = const(20)  # milliseconds from one servo pulse to the next
_SILENCE = const(100)  # milliseconds without a row, after which the timer is taken for dead
# Milliseconds between two changes of the pulses. On the first ESP32, a change waits, with
# interrupts off, until the one before it has reached the pin at the start of a frame.
_SETTLE = _FRAME - 2 if sys.platform == "esp32" else 0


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
        self._outputs: list[Any] = []  # a PWM for each axis that has a pin
        self._pulses = [0] * len(self.device.outputs)
        self._stand_in: Any = None
        self._looked = self._silent = 0
        self._changed = time.ticks_ms()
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
        board = self._board
        self._sampler, self._stand_in = Sampler(self.device, board), Timer(board["timers"][1])
        if self._watchdog.bit():
            raise RuntimeError("the firmware hung, and the watchdog restarted the board")
        if mw_callback.attach(self.device, folder):
            return
        for pin in (board["servo"], board["second_servo"])[: len(self._pulses)]:
            if pin is not None:
                self._outputs.append(PWM(Pin(pin), freq=1000 // _FRAME, duty_ns=0))

    def _start(self) -> None:
        gc.collect()
        try:
            self._watchdog.start()
            self._looked = time.ticks_ms()
            if self._sampler:
                self._sampler.start()
                self._stand_in.init(period=_FRAME, callback=self._while_writing)
        except Exception as error:
            self._fail(error)

    def _release(self) -> None:
        self._watchdog.release()
        if self._stand_in:
            self._stand_in.deinit()
        if self._sampler:
            self._sampler.stop()
        if self._outputs:
            self._end_pulses()
            time.sleep_ms(_FRAME + 1)  # a pulse cut short would throw the servo to its end

    def _turn(self) -> None:
        if self._interrupted:
            raise KeyboardInterrupt
        self._control()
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
        if self._sampler and self._sampler.deliver():
            self._silent = 0
            self._drive()
            return True
        if self._silent > _SILENCE:
            self._silent = 0
            if not self.error:
                raise OSError("the sample timer has stopped")
        return False

    def _while_writing(self, timer: object) -> None:
        """A write to an unread port waits 500 ms, but runs soft timers: control goes on here."""
        try:
            try:
                self._watchdog.check()
                for _ in range(4):
                    if not (self._console.writing and self._control()):
                        break
            except Exception as error:
                self._fail(error)
        except KeyboardInterrupt:  # MicroPython would only print it
            self._interrupted = True

    def _drive(self) -> None:
        if 0 <= time.ticks_diff(time.ticks_ms(), self._changed) < _SETTLE:
            return
        for axis in range(len(self._outputs)):
            pulse = self.device.pulse(axis)
            if pulse != self._pulses[axis]:
                self._pulses[axis] = pulse
                self._outputs[axis].duty_ns(1000 * pulse)
                self._changed = time.ticks_ms()

    def _fail(self, error: Exception) -> None:
        """The first error is kept, and printed at Ctrl-C: printing now could wait for the host."""
        self.error = self.error or error
        self._stop()
        self._end_pulses()

    def _end_pulses(self) -> None:
        for axis in range(len(self._outputs)):
            try:
                self._pulses[axis] = 0
                self._outputs[axis].duty_ns(0)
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
