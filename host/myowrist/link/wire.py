"""Generated from shared/ by tools/generate.py. Do not edit."""

# ruff: noqa: E501, RUF009, RUF100
# fmt: off

from dataclasses import dataclass

from myowrist.link.codec import Message, field


@dataclass(frozen=True)
class Result(Message):
    raw: int = field("h")  # The class of this window alone [class]
    decision: int = field("h")  # The class that passed the gate, or 255 [class]
    confidence: int = field("h")  # The raw class's share [1/1000]
    effort: int = field("h")  # How hard the decided movement is made [1/1000]
    angle: int = field("h")  # An angle model's estimate [0.1 degree]


@dataclass(frozen=True)
class Panel(Message):
    locked: int = field("B")  # Whether the wrist is locked [0 or 1]
    flicks: int = field("B")  # Of the lock's signal, so far
    calibrated: int = field("B")  # Whether a calibration made on the board is in use [0 or 1]
    fitted: int = field("B")  # The sum of 1 for a button, and 2 for a light [flags]
    pressed: int = field("B")  # Whether the button is down [0 or 1]
    signal: int = field("B")  # What the light tells [signal]
    number: int = field("B")  # The movement or the electrode that it names, from 1; or 0
    light: int = field("B")  # The sum of 1 for red, 2 for green, 4 for blue and 8 for the buzzer [flags]


@dataclass(frozen=True)
class Output(Message):
    pulse: int = field("H")  # The output's pulse, or 0 for none [us]
    position: int = field("I")  # A servo's exact position; a drive's run in ticks, in two's complement [1/256 us]


@dataclass(frozen=True)
class Contact(Message):
    level: int = field("H")  # The mean distance from the mean, in the latest block [counts]
    fault: int = field("B")  # What is wrong with this channel, if anything [fault]


@dataclass(frozen=True)
class Begin(Message):
    drive: int = field("B")  # Whether the servo may move during the test [0 or 1]


@dataclass(frozen=True)
class Feed(Message):
    first: int = field("I")  # Fed since BEGIN, before these [rows]
    counts: tuple[int, ...] = field("h", count="rest")  # Whole rows, one after another [counts]


@dataclass(frozen=True)
class Subscription(Message):
    streams: int = field("B")  # The sum of 1 for SAMPLES, 2 for WINDOW, 4 for STATUS, 8 for WINDOW's shares [flags]


@dataclass(frozen=True)
class NameQuery(Message):
    number: int = field("B")  # From 0 [class]


@dataclass(frozen=True)
class Order(Message):
    order: int = field("B")  # 0 lock, 1 unlock, 2 calibrate, 3 cancel that, 4 forget it, 5 press, 6 release


@dataclass(frozen=True)
class Page(Message):
    page: int = field("B")  # From 0; a page has 12 words


@dataclass(frozen=True)
class Jog(Message):
    axis: int = field("B")  # From 0
    action: int = field("B")  # 0 keeps still, 1 goes up, 2 down and 3 home


@dataclass(frozen=True)
class Info(Message):
    protocol: int = field("B")  # The protocol's version
    major: int = field("B")  # The firmware's version: its first number
    minor: int = field("B")  # Its second number
    patch: int = field("B")  # Its third number
    runtime: int = field("B")  # 0 for C, 1 for MicroPython
    fault: int = field("B")  # Why the servo is stopped, if it is [fault]
    hash: int = field("I")  # The model's hash
    millihertz: int = field("I")  # The sample rate [mHz]
    channels: int = field("B")  # Counts in a row
    bits: int = field("B")  # The width of a count [bits]
    rows: int = field("H")  # The most in one FEED [rows]
    window: int = field("H")  # The window's length; 0 without a model [rows]
    hop: int = field("H")  # From one window to the next [rows]
    features: int = field("B")  # The model's features
    classes: int = field("B")  # The model's classes
    board: str = field("s")  # The board's name


@dataclass(frozen=True)
class Fed(Message):
    end: int = field("I")  # Fed since BEGIN [rows]
    result: Result | None = field(Result, optional=True, default=None)  # Only if the last row ended a window
    checksums: tuple[int, ...] = field("I", count="channels", default=())  # Of each channel's filtered samples
    codes: tuple[int, ...] = field("h", count="features", default=())  # The window's features


@dataclass(frozen=True)
class Status(Message):
    index: int = field("I")  # Sampled or lost so far [rows]
    lost: int = field("I")  # Never sampled, or overwritten [rows]
    late: int = field("I")  # Sampled late [rows]
    dropped: int = field("I")  # Not sent, as the outbox was full [frames]
    pulse: int = field("H")  # The first output's pulse, or 0 for none [us]
    mode: int = field("B")  # 0 live, 1 in a test, 2 in a test that may move the servo
    fault: int = field("B")  # Why the servo is stopped, if it is [fault]
    channel: int = field("B")  # The channel at fault, from 0, or 255
    last_fault: int = field("B")  # The latest, even if it has passed [fault]
    channels: int = field("B")  # Counts in a row
    contacts: tuple[Contact, ...] = field(Contact, count="channels")  # The guard's view of each channel
    axes: int | None = field("B", optional=True, default=None)  # Outputs
    pulses: tuple[int, ...] = field("H", count="axes", default=())  # Each output's pulse, or 0 for none [us]
    panel: Panel | None = field(Panel, optional=True, default=None)  # The lock, the button and the light


@dataclass(frozen=True)
class Name(Message):
    label: str = field("s")  # The class's label


@dataclass(frozen=True)
class Settings(Message):
    crc: int = field("I")  # The CRC-32 that the export gave the whole array
    length: int = field("H")  # The whole array [words]
    words: tuple[int, ...] = field("I", count="rest")  # This page, in two's complement


@dataclass(frozen=True)
class Placement(Message):
    length: int = field("H")  # All that the board's calibration changes; 0 if it has none [words]
    words: tuple[int, ...] = field("h", count="rest")  # This page


@dataclass(frozen=True)
class Outcome(Message):
    fault: int = field("B")  # Why the outputs are stopped, if they are [fault]
    channel: int = field("B")  # The channel at fault, from 0, or 255
    reason: int = field("B")  # Why nothing moves, if nothing does [reason]
    locked: int = field("B")  # Whether the wrist is locked [0 or 1]
    calm: int = field("H")  # Clean ones since the latest fault, up to the end of a stop [blocks]
    axes: int = field("B")  # Outputs
    outputs: tuple[Output, ...] = field(Output, count="axes")  # In a test that may not move them: as they would be
    classes: int = field("B")  # The model's classes
    shares: tuple[int, ...] = field("H", count="classes")  # Each class's share in the latest window [1/1000]


@dataclass(frozen=True)
class Load(Message):
    index: int = field("I")  # Sampled or lost so far [rows]
    busy: int = field("I")  # Spent on those rows; it wraps at 28 bits. Always 0 if the board does not time them [us]


@dataclass(frozen=True)
class Refusal(Message):
    reason: int = field("B")  # 0 unknown type, 1 malformed, 2 no model, 3 not in a test, 4 out of step, 5 cannot calibrate now


@dataclass(frozen=True)
class Samples(Message):
    index: int = field("I")  # Sampled or lost before these [rows]
    counts: tuple[int, ...] = field("h", count="rest")  # Whole rows, one after another [counts]


@dataclass(frozen=True)
class Window(Message):
    index: int = field("I")  # Sampled or lost when the window ended [rows]
    result: Result = field(Result)  # What the model made of the window
    axes: int | None = field("B", optional=True, default=None)  # Outputs
    pulses: tuple[int, ...] = field("H", count="axes", default=())  # Each output's pulse, or 0 for none [us]
    classes: int | None = field("B", default=None)  # Shares that follow; 0 unless STREAM asked for them
    shares: tuple[int, ...] = field("H", count="classes", default=())  # Each class's share [1/1000]
    reason: int | None = field("B", optional=True, default=None)  # Why nothing moves, if nothing does [reason]
