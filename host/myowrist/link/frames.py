"""Frames on the serial line. docs/reference/protocol.md gives the bytes."""

import re
import zlib
from typing import NamedTuple

from myowrist import contract as c

_FLAG, _ESCAPE = bytes([c.FRAME_FLAG]), bytes([c.FRAME_ESCAPE])
_SPECIAL = re.compile(b"[\x01-%c%s]" % (c.FRAME_CONTROL, re.escape(_FLAG + _ESCAPE)))
_ESCAPED = re.compile(re.escape(_ESCAPE) + b"(.?)", re.S)
_LONGEST = c.FRAME_PAYLOAD + c.FRAME_OVERHEAD


class Frame(NamedTuple):
    kind: int
    sequence: int
    payload: bytes = b""

    def encode(self) -> bytes:
        body = bytes([self.kind, self.sequence]) + self.payload
        body += zlib.crc32(body).to_bytes(4, "little")
        return _FLAG + _SPECIAL.sub(lambda found: _ESCAPE + _flip(found[0]), body) + _FLAG


class Decoder:
    """Finds the sound frames in a stream, in bounded memory, and counts what else came."""

    def __init__(self) -> None:
        self._pending = b""
        self.rejected = 0

    def feed(self, data: bytes) -> list[Frame]:
        *whole, pending = (self._pending + data).split(_FLAG)
        self._pending = pending[: 2 * _LONGEST + 2]
        frames = [_decode(chunk) for chunk in whole if chunk]
        self.rejected += frames.count(None)
        return [frame for frame in frames if frame]


def _flip(byte: bytes) -> bytes:
    return bytes([byte[0] ^ c.FRAME_FLIP])


def _decode(chunk: bytes) -> Frame | None:
    try:
        body = _ESCAPED.sub(lambda found: _flip(found[1]), chunk)
    except IndexError:  # it ends in an escape
        return None
    sound = zlib.crc32(body[:-4]).to_bytes(4, "little") == body[-4:]
    fits = c.FRAME_OVERHEAD <= len(body) <= _LONGEST
    return Frame(body[0], body[1], body[2:-4]) if sound and fits else None
