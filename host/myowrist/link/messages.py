"""What a device says, in the form that the host uses. wire.py has the payloads themselves."""

from dataclasses import astuple, dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.words import FAULTS
from myowrist.errors import LinkError
from myowrist.link import wire

# The firmware or its model is at fault, and not the signal.
BROKEN = {x for x in FAULTS if c.FAULT_LASTING >> x & 1} - {c.FAULT_NO_MODEL}
RUNTIMES = {c.RUNTIME_C: "C", c.RUNTIME_MICROPYTHON: "MicroPython"}

View = TypeVar("View")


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
    pulses: tuple[int, ...] = ()  # of each axis
    panel: wire.Panel | None = None  # firmware before 0.2.0 has none


@dataclass(frozen=True)
class Window:
    index: int  # the rows sampled when it ended
    raw: int
    decision: int
    confidence: int
    effort: int
    angle: int
    # The first release tells neither.
    pulses: tuple[int, ...] = ()  # of each axis
    shares: tuple[int, ...] = ()  # of each class, if STREAM_SHARES asked for them
    reason: int | None = None  # why nothing moves; firmware before 0.2.0 does not tell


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
    told = wire.Info.parse(payload)
    if not (1 <= told.channels <= c.MAX_CHANNELS and told.rows and told.millihertz):
        raise LinkError("the device's handshake makes no sense; flash it again")
    return _view(
        Info,
        told,
        version=f"{told.major}.{told.minor}.{told.patch}",
        runtime=RUNTIMES.get(told.runtime, "unknown"),
        hash=f"{told.hash:08x}",
        rate=told.millihertz / 1000,
    )


def parse_status(payload: bytes) -> Status:
    told = wire.Status.parse(payload)
    return _view(
        Status,
        told,
        channel=None if told.channel == c.NO_CLASS else told.channel,
        levels=tuple(contact.level for contact in told.contacts),
        faults=tuple(contact.fault for contact in told.contacts),
        pulses=told.pulses or (told.pulse,),
    )


def parse_window(payload: bytes) -> Window:
    told = wire.Window.parse(payload)
    return _view(Window, told, **vars(told.result))


def parse_samples(payload: bytes, channels: int) -> Samples:
    told = wire.Samples.parse(payload)
    whole_rows = told.counts[: len(told.counts) // channels * channels]
    return Samples(told.index, np.array(whole_rows, np.int16).reshape(-1, channels))


def parse_fed(payload: bytes, info: Info) -> tuple[int, tuple[int, ...]]:
    """The rows fed so far, and the window that they ended, if any, as a row of `ChainOutput`."""
    told = wire.Fed.parse(payload, channels=info.channels, features=info.features)
    result = astuple(told.result) if told.result else ()
    return told.end, (*result, *told.checksums, *told.codes)


def _view(view: type[View], told: object, **converted: object) -> View:
    """Fills each field of the view that is not given from the message's field of that name."""
    values = vars(told) | converted
    return view(**{name: values[name] for name in view.__annotations__})
