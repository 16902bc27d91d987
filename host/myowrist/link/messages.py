"""What a device says, decoded. A later firmware may add bytes at the end of STATUS or WINDOW."""

import struct
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.errors import LinkError

FAULTS = {
    c.FAULT_NONE: "none",
    c.FAULT_FLAT: "flat",
    c.FAULT_RAILED: "railed",
    c.FAULT_HUM: "hum",
    c.FAULT_LOST: "lost samples",
    c.FAULT_NO_MODEL: "no model",
    c.FAULT_DAMAGED: "damaged model",
    c.FAULT_SELF_TEST: "failed self-test",
    c.FAULT_EXCEPTION: "exception",
}
RUNTIMES = {c.RUNTIME_C: "C", c.RUNTIME_MICROPYTHON: "MicroPython"}


@dataclass(frozen=True)
class Info:
    """The handshake. Without a model, `window` is 0."""

    version: str
    runtime: str
    fault: int
    hash: str
    rate: float
    channels: int
    bits: int
    rows: int  # the most in one FEED
    window: int
    hop: int
    features: int
    classes: int
    board: str

    def __str__(self) -> str:
        return f"{self.runtime} firmware {self.version} on {self.board}"


@dataclass(frozen=True)
class Status:
    index: int
    lost: int
    late: int
    dropped: int
    pulse: int
    mode: int
    fault: int
    channel: int | None  # the one to blame, from 0
    last_fault: int
    levels: tuple[int, ...]  # each channel's mean distance from its mean, in counts
    faults: tuple[int, ...]


@dataclass(frozen=True)
class Window:
    index: int  # the rows sampled when it ended
    raw: int
    decision: int
    confidence: int
    effort: int
    angle: int


@dataclass(frozen=True, eq=False)
class Samples:
    index: int  # of the first row
    counts: NDArray[np.int16]


def parse_info(payload: bytes) -> Info:
    if payload and payload[0] != c.PROTOCOL_VERSION:
        raise LinkError(
            f"the device speaks protocol {payload[0]}, and this myowrist {c.PROTOCOL_VERSION}; "
            "upgrade myowrist, or flash the device again"
        )
    layout = "<x3BBBIIBBHHHBB"
    major, minor, patch, runtime, fault, model, millihertz, *sizes = _unpack(layout, payload)
    if not (1 <= sizes[0] <= c.MAX_CHANNELS and sizes[2] and millihertz):
        raise LinkError("the device's handshake makes no sense; flash it again")
    board = payload[struct.calcsize(layout) :].partition(b"\0")[0].decode(errors="replace")
    version, name = f"{major}.{minor}.{patch}", RUNTIMES.get(runtime, "unknown")
    channels, bits, rows, window, hop, features, classes = sizes
    return Info(
        version, name, fault, f"{model:08x}", millihertz / 1000, channels, bits, rows,
        window, hop, features, classes, board,
    )  # fmt: skip


def parse_status(payload: bytes) -> Status:
    layout = "<4IH5B"
    index, lost, late, dropped, pulse, mode, fault, blamed, last, count = _unpack(layout, payload)
    each = _unpack("<" + "HB" * count, payload[struct.calcsize(layout) :])
    channel = None if blamed == c.NO_CLASS else blamed
    return Status(
        index, lost, late, dropped, pulse, mode, fault, channel, last, each[::2], each[1::2]
    )


def parse_window(payload: bytes) -> Window:
    return Window(*_unpack("<I5h", payload))


def parse_samples(payload: bytes, channels: int) -> Samples:
    index, *counts = _unpack(f"<I{max(0, len(payload) - 4) // (2 * channels) * channels}h", payload)
    return Samples(index, np.array(counts, np.int16).reshape(-1, channels))


def parse_fed(payload: bytes, info: Info) -> tuple[int, tuple[int, ...]]:
    """The rows fed so far, and the window that they ended, if any, as a row of `Windows`."""
    layout = "<I" if len(payload) <= 4 else f"<I5h{info.channels}I{info.features}h"
    end, *window = _unpack(layout, payload)
    return end, tuple(window)


def _unpack(layout: str, payload: bytes) -> tuple[int, ...]:
    if len(payload) < struct.calcsize(layout):
        raise LinkError("the device sent a message that is too short; flash it again")
    return struct.unpack_from(layout, payload)
