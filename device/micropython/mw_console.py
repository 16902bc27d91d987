"""The protocol over MicroPython's console, a bounded piece at a time. Ctrl-C keeps its meaning."""

import select
import sys
import time

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_messages import Messages
    from viper import ptr8

_PACKET = const(64)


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
    """`writing` is true while a write may be waiting for a host that does not read."""

    def __init__(self, messages: "Messages", baud: int) -> None:
        self._messages, self._baud, self.writing = messages, baud, False
        readable, self._writable = select.poll(), select.poll()
        readable.register(sys.stdin, select.POLLIN)
        self._writable.register(sys.stdout, select.POLLOUT)
        self._ipoll, self._readinto = readable.ipoll, sys.stdin.buffer.readinto
        self._write: Any = sys.stdout.buffer.write
        self._byte, self._block = bytearray(1), bytearray(_PACKET)
        self._wrote = self._pause = 0

    def receive(self) -> int:
        """Returns how many bytes came."""
        count = _read(self._ipoll, self._readinto, self._byte, self._block)
        if count:
            self._messages.receive_block(self._block, count)
        return count

    def send(self) -> bool:
        """False if there is nothing to send, or no room for it."""
        outbox = self._messages.outbox
        count = outbox.peek(self._block)
        if not count:
            return False
        if self._pause and 0 <= time.ticks_diff(time.ticks_us(), self._wrote) < self._pause:
            time.sleep_ms(1)
            return True
        for _ in self._writable.ipoll(0):
            self.writing = True
            try:
                sent = self._write(self._block, count) or 0
            finally:
                self.writing = False
            outbox.sent(sent)
            if self._baud:  # a full UART would hold up a soft timer
                self._wrote, self._pause = time.ticks_us(), sent * 10_000_000 // self._baud
            return True
        return False
