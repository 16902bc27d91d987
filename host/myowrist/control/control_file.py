"""The control file: how the outputs move, and when they stop. servos.md explains each key."""

from pathlib import Path
from typing import Annotated, Literal

from msgspec import Meta

from myowrist.control.drives import Lines, Motor, Pin
from myowrist.errors import require, require_range
from myowrist.files import StrPath
from myowrist.pipeline.profile import Degrees, Share
from myowrist.pipeline.record import Record
from myowrist.pipeline.settings_file import load_settings

Pulse = Annotated[int, Meta(ge=400, le=2600)]
Speed = Annotated[float, Meta(ge=0, le=20_000)]
Action = Literal["stay", "up", "down", "home"]


class _Drive(Record, frozen=True, kw_only=True):
    """Keyword-only fields come last, so the others keep the places that pickles know them by."""

    motor: Motor | None = None
    lines: Lines | None = None


class Axis(_Drive, frozen=True):
    """One output: a servo, unless it has a `motor` or `lines`.

    Pulses are in microseconds, and speeds in microseconds of pulse a second.
    """

    pin: Pin | None = None
    travel: tuple[Pulse, Pulse] = (1000, 2000)
    home: Pulse | None = None
    slowest: Speed = 100
    fastest: Speed = 1000
    actions: dict[str, Action] | None = None

    def __post_init__(self) -> None:
        low, high = self.travel
        require(low < high, "`travel` must go from the shorter pulse to the longer")
        require_range("`home`", self.home or low, low, high)
        require(self.slowest <= self.fastest > 0, "`fastest` must be above 0 and `slowest`")
        require(not (self.motor and self.lines), "an axis has a [motor] or [lines], but not both")
        if self.drive:
            for key in ("pin", "travel", "home", "slowest", "fastest"):
                require(
                    getattr(self, key) == getattr(Axis(), key),
                    f"`{key}` is for a servo, and this axis has [{self.kind}]; remove it",
                )
            require(
                "home" not in (self.actions or {}).values(),
                f'an axis with [{self.kind}] cannot tell where it is, so no action can be "home"',
            )

    @property
    def drive(self) -> Motor | Lines | None:
        return self.motor or self.lines

    @property
    def pins(self) -> tuple[int, ...]:
        """All that the control file gives to this axis."""
        if not self.drive:
            return () if self.pin is None else (self.pin,)
        return (*self.drive.pins, *((self.motor and self.motor.switches) or ()))

    @property
    def kind(self) -> Literal["servo", "motor", "lines"]:
        return "motor" if self.motor else "lines" if self.lines else "servo"


class Control(Axis, frozen=True):
    """The first axis, and what holds for both. Without `second`, there is no second axis."""

    version: int = 1
    second: Axis | None = None
    stop: Literal["hold", "limp"] = "hold"
    guard: Literal["wearer", "fixed"] = "wearer"
    angles: tuple[Degrees, Degrees] | None = None  # at the two ends of the travel
    flat: Annotated[int, Meta(ge=-1, le=65535)] = 1  # counts from peak to peak in a block
    rail: Annotated[float, Meta(ge=0, le=0.4)] = 0.01  # the margin, as a share of the ADC's range
    hum: Share = 0.05  # mean size, likewise
    ramp: Annotated[float, Meta(ge=0, le=2)] | None = None  # seconds; by default the model's
    lock: bool = True  # whether a model's signal for the lock is heeded
    # None leaves these pins to the board.
    button: Pin | None = None
    light: Pin | Annotated[tuple[Pin, ...], Meta(max_length=3)] | None = None
    light_low: bool = False
    buzzer: Pin | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require(len(self.lights or ()) != 2, "`light` is one pin, or three: red, green and blue")
        require(
            not self.angles or abs(self.angles[1] - self.angles[0]) >= 1,
            "the two `angles` must be at least a degree apart",
        )
        require(
            self.pin is None or not self.second or self.second.pin != self.pin,
            f"both axes have the `pin` {self.pin}",
        )
        pins = [pin for axis in self.axes for pin in axis.pins]
        pins += [x for x in (self.button, *(self.lights or ()), self.buzzer) if x is not None]
        for pin in pins:
            require(pins.count(pin) == 1, f"pin {pin} is given two jobs")

    @property
    def lights(self) -> tuple[int, ...] | None:
        return (self.light,) if isinstance(self.light, int) else self.light

    @property
    def axes(self) -> tuple[Axis, ...]:
        return (self, self.second) if self.second else (self,)


NO_FILE = Control(second=Axis())


def load_control(path: StrPath | None) -> Control:
    if path is None:
        return NO_FILE
    require(Path(path).is_file(), f"{path}: no such control file")
    return load_settings(Path(path), Control)
