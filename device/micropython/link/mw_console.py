"""The protocol over MicroPython's console, a bounded piece at a time. Ctrl-C keeps its meaning."""

import select
import sys
import time

import machine
import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_messages import Messages
    from viper import ptr8

_PACKET = const(64)
_GIVES_UP = const(500)  # milliseconds after which MicroPython abandons a write
_FRAME_NUMBER = 0x50110048  # rp2: the USB register SOF_RD, which counts while the host is awake
_WRITES = const(2)  # for each USB frame, so that the last ones fit MicroPython's 256 bytes


@micropython.viper
def _read(ipoll, readinto, byte, block: ptr8) -> int:
    """A byte at a time, because the console would wait to fill a longer buffer."""
    count = 0
    while count < _PACKET:
        before = count
        for _ in ipoll(0):
            if readinto(byte):
                block[count] = int(byte[0])
                count += 1
        if count == before:
            break
    return count


class Console:
    """`writing` is true while a write may be waiting for a host that does not read.

    A USB port whose host sleeps, or whose cable is pulled, still polls as writable. A write to it
    then holds up everything for up to a second. So after one such write, the console keeps quiet
    until the host speaks again. An rp2 sees that the host has gone, and never makes that write.
    """

    def __init__(self, messages: "Messages", baud: int) -> None:
        self._messages, self._baud, self.writing = messages, baud, False
        readable, self._writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)
        self._ipoll, self._readinto = readable.ipoll, sys.stdin.buffer.readinto
        self._write: Any = sys.stdout.buffer.write
        self._byte, self._block = bytearray(1), bytearray(_PACKET)
        self._wrote = self._pause = 0
        self._quiet = False
        self._counts_frames = sys.platform == "rp2" and not baud
        self._frame, self._writes_left = 0, -1  # no limit until a frame has been seen

    def receive(self) -> int:
        """Returns how many bytes came."""
        count = _read(self._ipoll, self._readinto, self._byte, self._block)
        if count:
            self._quiet = False
            self._messages.receive_block(self._block, count)
        return count

    def send(self) -> bool:
        """False if there is nothing to send, or no room for it."""
        outbox = self._messages.outbox
        count = outbox.peek(self._block)
        if not count:
            return False
        if self._too_soon():
            time.sleep_ms(1)
            return True
        for _ in self._writable.ipoll(0):
            if self._quiet:
                return False
            start, self.writing = time.ticks_ms(), True
            try:
                sent = self._write(self._block, count) or 0
            finally:
                self.writing = False
            outbox.sent(sent)
            if sent < count or self._baud:  # beside a UART, a write that USB refused looks whole
                self._quiet = time.ticks_diff(time.ticks_ms(), start) >= _GIVES_UP
            if self._writes_left > 0:
                self._writes_left -= 1
            if self._baud:  # a full UART would hold up a soft timer
                self._wrote, self._pause = time.ticks_us(), sent * 10_000_000 // self._baud
            return True
        self._quiet = False  # a port that says it is full has a host, and can be trusted
        return False

    def _too_soon(self) -> bool:
        """Whether the last writes may still be on their way."""
        if self._counts_frames and (frame := machine.mem32[_FRAME_NUMBER]) != self._frame:
            self._frame, self._writes_left = frame, _WRITES
        if self._pause and 0 <= time.ticks_diff(time.ticks_us(), self._wrote) < self._pause:
            return True
        return self._writes_left == 0
