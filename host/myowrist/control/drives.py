"""The control file's [motor] and [lines] tables: the outputs that are not servos."""

from math import ceil
from typing import Annotated, Literal

from msgspec import Meta

from myowrist import contract as c
from myowrist.errors import require
from myowrist.pipeline.profile import Share
from myowrist.pipeline.record import Record

Pin = Annotated[int, Meta(ge=0, lt=c.NO_PIN)]
Pause = Annotated[float, Meta(ge=0.02, le=2)]
Volts = Annotated[float, Meta(ge=0, le=12)]
LONGEST_BETWEEN_SWITCHES = 10  # seconds; a switch that the joint misses must not mean no limit


class Motor(Record, frozen=True):
    """A DC motor through an H-bridge. Times are in seconds."""

    pins: tuple[Pin, Pin]  # up and down, or PWM and direction
    bridge: Literal["two-inputs", "pwm-direction"] = "two-inputs"
    duty: tuple[Share, Share] = (0.3, 1.0)  # at no effort and at full effort
    pause: Pause = 0.1
    idle: Literal["coast", "brake"] = "coast"
    switches: tuple[Pin, Pin] | None = None  # at the upper end and at the lower
    longest: Annotated[float, Meta(ge=0.1, le=60)] | None = None

    def __post_init__(self) -> None:
        require(
            0.01 <= self.duty[0] <= self.duty[1],
            "`duty` must go from the least, which is 0.01 or more, to the most",
        )
        require(
            self.switches or self.longest,
            "a motor needs a limit: give its end `switches`, or its `longest` run in seconds",
        )
        require(
            self.bridge == "two-inputs" or self.idle == "coast",
            "with PWM and direction, the bridge itself decides whether it brakes; remove `idle`",
        )

    @property
    def levels_of_full(self) -> tuple[float, float]:
        return self.duty

    def row(self, tick: float) -> c.DriveRow:
        wiring = c.WIRING_BRAKE if self.idle == "brake" else c.WIRING_COAST
        return c.DriveRow(
            c.WIRING_DIRECTION if self.bridge == "pwm-direction" else wiring,
            *self.pins,
            *self.switches or (c.NO_PIN, c.NO_PIN),
            pause=_at_least(self.pause, tick),
            longest=int(round((self.longest or LONGEST_BETWEEN_SWITCHES) / tick, 6)),
            rise=c.LEVEL_FULL,
            millivolts=0,
        )


class Lines(Record, frozen=True):
    """Two filtered PWM pins that imitate a pair of electrodes.

    The voltages have no default: only the manual of the hand or wrist can give them.
    """

    pins: tuple[Pin, Pin]  # up and down
    supply: Annotated[float, Meta(ge=1, le=12)]  # volts on a line whose pin stays high
    levels: tuple[Volts, Volts]  # at no effort and at full effort
    slope: Annotated[float, Meta(gt=0, le=1000)] = 10  # volts a second
    pause: Pause = 0.1

    def __post_init__(self) -> None:
        require(
            self.supply / 100 <= self.levels[0] <= self.levels[1] <= self.supply,
            "`levels` must go from the lower voltage to the higher, within 1 to 100 % of `supply`",
        )
        require(self.slope >= self.supply / 5, f"`slope` must be at least {self.supply / 5:g}")

    @property
    def levels_of_full(self) -> tuple[float, float]:
        return self.levels[0] / self.supply, self.levels[1] / self.supply

    def row(self, tick: float) -> c.DriveRow:
        rise = int(round(c.LEVEL_FULL * self.slope * tick / self.supply, 6))
        return c.DriveRow(
            c.WIRING_LINES,
            *self.pins,
            *(c.NO_PIN, c.NO_PIN),
            pause=_at_least(self.pause, tick),
            longest=0,
            rise=min(rise, c.LEVEL_FULL),
            millivolts=round(1000 * self.supply),
        )


def _at_least(seconds: float, tick: float) -> int:
    return ceil(round(seconds / tick, 6))
