"""The firmware on a computer, with standard input and output as its serial port.

Given a file of int16 rows, it plays them in a loop, at the sample rate, as its ADC. With --show
after that, it tells standard error what the outputs do.
"""

import select
import sys
import time

import mw_posix_callback
from micropython import const
from mw_chain import zeros
from mw_device import Device
from mw_store import Setup, Unreadable

# Generated from shared/ by tools/generate.py. Do not edit.
_FAULT_EXCEPTION = const(8)
_SET_MILLIHERTZ = const(0)
_SET_CHANNELS = const(1)
# End of generated.
_ROWS = const(16)
_SHOWS_A_SECOND = const(4)


class Player:
    def __init__(self, device: Device, path: str, shows: bool) -> None:
        self._device, self._file = device, open(path, "rb")  # noqa: SIM115
        self._counts = zeros("h", _ROWS * device.settings[_SET_CHANNELS])
        self._due = self._next_show = time.time_ns()
        self._shown = [-1] * len(device.outputs) if shows else []

    def play(self) -> None:
        if time.time_ns() < self._due:
            return
        settings = self._device.settings
        rows = self._file.readinto(self._counts) // (2 * settings[_SET_CHANNELS])
        if rows < _ROWS:
            self._file.seek(0)
        self._device.sample(self._counts, 0, rows)
        self._due += rows * 10**12 // settings[_SET_MILLIHERTZ]
        if self._due >= self._next_show:
            self._next_show += 10**9 // _SHOWS_A_SECOND
            self._show()

    def _show(self) -> None:
        for axis, shown in enumerate(self._shown):
            if (pulse := self._device.pulse(axis)) != shown:
                self._shown[axis] = pulse
                mw_posix_callback.say(self._device, f"output {axis + 1}: {pulse}")


def run(folder: str) -> None:
    name, version = sys.implementation.name, sys.implementation.version
    name = "MicroPython" if name == "micropython" else "CPython"
    try:
        setup = Setup(folder)
    except Exception as error:
        print("setup.json cannot be used:", repr(error), file=sys.stderr)
        setup = Unreadable()
    device = Device(setup, f"a simulator under {name} {version[0]}.{version[1]}")
    called_back = mw_posix_callback.attach(device, folder)
    shows = "--show" in sys.argv[2:] and not called_back
    player = Player(device, sys.argv[1], shows) if len(sys.argv) > 1 else None
    with open(0, "rb", 0) as source, open(1, "wb", 0) as sink:
        readable, writable = select.poll(), select.poll()
        readable.register(source, select.POLLIN)
        writable.register(sink, select.POLLOUT)
        outbox, byte, block = device.messages.outbox, bytearray(1), bytearray(256)
        while True:
            waiting = outbox.peek(block)
            if waiting and writable.poll(0):
                outbox.sent(sink.write(block[:waiting]) or 0)
            elif readable.poll(2 if player or waiting else -1):
                # MicroPython would wait to fill a longer buffer.
                if source.readinto(byte) == 0:
                    sys.exit(int(device.fault == _FAULT_EXCEPTION))
                device.messages.receive(byte[0])
            if player:
                player.play()
