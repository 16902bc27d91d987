"""Frames on the serial line, as mw_frame.c."""

import micropython
from micropython import const
from mw_chain import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from viper import ptr8, ptr32, uint

# Generated from shared/ by tools/generate.py. Do not edit.
_FRAME_FLAG = const(126)
_FRAME_ESCAPE = const(125)
_FRAME_FLIP = const(32)
_FRAME_CONTROL = const(5)
_FRAME_OVERHEAD = const(6)
_FRAME_PAYLOAD = const(640)
# End of generated.

_OUTBOX = const(2048)  # a power of two that holds the longest answer, all escaped


@micropython.viper
def _fill_crc_table(table: ptr32):
    polynomial = uint(0xEDB8) << uint(16) | uint(0x8320)
    for byte in range(256):
        crc = uint(byte)
        for _ in range(8):
            crc = (crc >> uint(1)) ^ polynomial if crc & uint(1) else crc >> uint(1)
        table[byte] = int(crc)


_CRC_TABLE = zeros("i", 256)
_fill_crc_table(_CRC_TABLE)


@micropython.viper
def _crc32(data: ptr8, table: ptr32, start: int, end: int, register: ptr32):
    ones = uint(0xFFFF)
    ones |= ones << uint(16)
    crc = uint(register[0]) ^ ones
    while start < end:
        crc = uint(table[(int(crc) ^ data[start]) & 0xFF]) ^ (crc >> uint(8))
        start += 1
    register[0] = int(crc ^ ones)


def crc32(register: ptr32, data: ptr8, start: int, end: int) -> None:
    """Continues the CRC in register[0], which starts at 0, as zlib's. It is kept in an array
    because 32 bits do not fit a small integer."""
    _crc32(data, _CRC_TABLE, start, end, register)


@micropython.viper
def copy_bytes(target: ptr8, at: int, source: ptr8, start: int, count: int):
    for i in range(count):
        target[at + i] = source[start + i]


@micropython.viper
def _copy_plain(target: ptr8, at: int, source: ptr8, start: int, end: int) -> int:
    while start < end and source[start] != _FRAME_FLAG and source[start] != _FRAME_ESCAPE:
        target[at] = source[start]
        at += 1
        start += 1
    return start


@micropython.viper
def _ends_with(data: ptr8, at: int, register: ptr8) -> bool:
    wrong = 0
    for i in range(4):
        wrong |= data[at + i] ^ register[i]
    return wrong == 0


@micropython.viper
def _escape(ring: ptr8, at: int, stop: int, frame: ptr8, length: int) -> int:
    """Writes a frame into the ring. Returns where it ends, or -1 if it would reach `stop`."""
    mask = _OUTBOX - 1
    room = ((stop - at - 1) & mask) - length - 2
    if room < 0:
        return -1
    ring[at] = _FRAME_FLAG
    for i in range(length):
        byte = frame[i]
        at = (at + 1) & mask
        if (byte > 0 and byte <= _FRAME_CONTROL) or byte == _FRAME_FLAG or byte == _FRAME_ESCAPE:
            room -= 1
            if room < 0:
                return -1
            ring[at] = _FRAME_ESCAPE
            at = (at + 1) & mask
            byte ^= _FRAME_FLIP
        ring[at] = byte
    ring[(at + 1) & mask] = _FRAME_FLAG
    return (at + 2) & mask


@micropython.viper
def _put(frame: ptr8, at: int, value: int, size: int) -> int:
    for i in range(size):
        frame[at + i] = value >> 8 * i
    return at + size


class Inbox:
    def __init__(self, size: int) -> None:
        self.bytes = bytearray(size)
        self._crc = zeros("i", 1)
        self._length, self._escaped = 0, False

    def take(self, byte: int) -> int:
        """Returns the payload's length when this byte ends a sound frame, else -1."""
        if byte == _FRAME_FLAG:
            length = 0 if self._escaped else self._length
            self._length, self._escaped = 0, False
            if _FRAME_OVERHEAD <= length <= len(self.bytes):
                self._crc[0] = 0
                crc32(self._crc, self.bytes, 0, length - 4)
                if _ends_with(self.bytes, length - 4, self._crc):
                    return length - _FRAME_OVERHEAD
        elif byte == _FRAME_ESCAPE and not self._escaped:
            self._escaped = True
        else:
            if self._length < len(self.bytes):
                self.bytes[self._length] = byte ^ _FRAME_FLIP if self._escaped else byte
            self._length = min(self._length, len(self.bytes)) + 1
            self._escaped = False
        return -1

    def take_plain(self, data: ptr8, start: int, end: int) -> int:
        """Takes bytes for as long as they need no thought. Returns where it stopped."""
        if self._escaped:
            return start
        end = min(end, start + len(self.bytes) - self._length)
        stopped = _copy_plain(self.bytes, self._length, data, start, end)
        self._length += stopped - start
        return stopped


class Outbox:
    """A ring of whole frames. One that does not fit is dropped, so nothing waits for the host."""

    def __init__(self) -> None:
        self._ring = bytearray(_OUTBOX)
        self._frame = bytearray(_FRAME_PAYLOAD + _FRAME_OVERHEAD)
        self._crc = zeros("i", 1)
        self._length = self._head = self._sent = self._complete = 0

    def open(self, kind: int, sequence: int) -> None:
        self._frame[0], self._frame[1] = kind, sequence
        self._length = 2

    def put(self, value: int, size: int) -> None:
        self._length = _put(self._frame, self._length, value, size)

    def add_head(self, size: int) -> None:
        """Makes room for the head of a message or of a part, whose fields `set` then fills."""
        self._head = self._length
        self._length += size

    def set(self, field: int, value: int) -> None:
        """`field` is a generated constant: its offset times 8, plus its width in bytes."""
        _put(self._frame, self._head + (field >> 3), value, field & 7)

    def put_bytes(self, source: ptr8, start: int, count: int) -> None:
        copy_bytes(self._frame, self._length, source, start, count)
        self._length += count

    def close(self) -> bool:
        """False if the frame was dropped."""
        self._crc[0] = 0
        crc32(self._crc, self._frame, 0, self._length)
        self.put_bytes(self._crc, 0, 4)
        end = _escape(self._ring, self._complete, self._sent, self._frame, self._length)
        if end >= 0:
            self._complete = end
        return end >= 0

    def peek(self, buffer: bytearray) -> int:
        """Copies waiting bytes into the buffer, and returns how many."""
        waiting = (self._complete - self._sent) & (_OUTBOX - 1)
        if not waiting:
            return 0
        count = min(len(buffer), waiting, _OUTBOX - self._sent)
        copy_bytes(buffer, 0, self._ring, self._sent, count)
        return count

    def sent(self, count: int) -> None:
        self._sent = (self._sent + count) & (_OUTBOX - 1)
