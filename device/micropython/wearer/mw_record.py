"""Keeps a calibration through a power cut, in the two slots that mw_record.c explains."""

import struct

from micropython import const
from mw_store import crc_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from mw_device import Device

# Generated from shared/ by tools/generate.py. Do not edit.
_RECORD_VERSION = const(1)
_RECORD_HEAD = const(8)
_SET_CALIBRATION_WORDS = const(22)
# End of generated.
_SEQUENCE_AT = const(1)


class Record:
    """All that calibration changes: the chain's placement, and then the guard's rest rows.

    `size` is in words, and is 0 where the board cannot calibrate.
    """

    def __init__(self, device: "Device") -> None:
        self._hash, self._folder, self.saving = device.setup.hash, "", False
        self._placement: Any = ()
        self._rests, self.size = device.guard.rests, 0
        if device.chain and device.settings[_SET_CALIBRATION_WORDS]:
            self._placement = device.chain.placement
            self.size = len(self._placement) + len(self._rests)

    def word(self, at: int) -> int:
        size = len(self._placement)
        return self._placement[at] if at < size else self._rests[at - size]

    def keep_in(self, folder: str) -> None:
        if self.size:
            self._folder = folder
            self._load()

    def clear(self) -> None:
        self._set(b"")

    def begin(self) -> None:
        self.saving = bool(self._folder)

    def save(self) -> bool:
        """May take a second, with interrupts off. False if the old record has to stay."""
        sequence, self.saving = self._sequence, False
        body = self._head(sequence) + bytes(self._placement) + bytes(self._rests)
        try:
            with open(self._path(self._slot), "wb") as file:
                file.write(body + struct.pack("<I", crc_of(body, 0, len(body))))
        except OSError:  # a full or worn flash memory must not stop the wrist
            pass
        self._load()  # so that the wrist runs what it will run after a power cut
        return self._sequence != sequence

    def _set(self, data: bytes) -> None:
        """Loads a record's bytes. No bytes clear it, which restores the flashed model."""
        at = _RECORD_HEAD
        for words in self._placement, self._rests:
            for n in range(len(words)):
                words[n] = struct.unpack_from("<h", data, at)[0] if data else 0
                at += 2

    def _path(self, slot: int) -> str:
        return f"{self._folder}/calibration{slot}.bin"

    def _head(self, sequence: int) -> bytes:
        return struct.pack("<BBHI", _RECORD_VERSION, sequence, self.size, self._hash)

    def _read(self, slot: int) -> bytes:
        """A whole record for this model, or nothing."""
        body = _RECORD_HEAD + 2 * self.size
        try:
            with open(self._path(slot), "rb") as file:
                data = file.read(body + 4)
        except OSError:
            return b""
        whole = data[body:] == struct.pack("<I", crc_of(data, 0, min(body, len(data))))
        return data if whole and data[:_RECORD_HEAD] == self._head(data[_SEQUENCE_AT]) else b""

    def _load(self) -> None:
        """Takes up the newer record, or with none the flashed model."""
        first, second = self._read(0), self._read(1)
        newer = not first or (second and second[_SEQUENCE_AT] == (first[_SEQUENCE_AT] + 1) & 255)
        data = second if newer else first
        self._set(data)
        self._slot = 0 if newer else 1
        self._sequence = (data[_SEQUENCE_AT] + 1) & 255 if data else 0
