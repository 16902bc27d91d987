"""Each axis's output as the settings describe it, and what its pulse means."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from myowrist import contract as c
from myowrist.control.settings import axis_rows
from myowrist.hardware.pins import Use


class Output(NamedTuple):
    axis: c.AxisRow
    drive: c.DriveRow | None = None  # None for a servo

    @property
    def kind(self) -> Literal["servo", "motor", "lines"]:
        if not self.drive:
            return "servo"
        return "lines" if self.drive.wiring == c.WIRING_LINES else "motor"

    def level(self, pulse: int) -> float:
        """A motor's duty, or the volts on the line that is high. It is negative for down."""
        assert self.drive
        full = self.drive.millivolts / 1000 if self.kind == "lines" else 1
        return full * (pulse - c.LEVEL_STILL) / c.LEVEL_FULL if pulse else 0

    def show(self, pulse: int) -> str:
        """Such as "1620 us", "up 45 %" or "down 1.20 V"."""
        if not self.drive:
            return f"{pulse} us" if pulse else "no pulse"
        if not (level := self.level(pulse)):
            return "braked" if pulse and self.drive.wiring == c.WIRING_BRAKE else "off"
        size = f"{abs(level):.2f} V" if self.kind == "lines" else f"{100 * abs(level):.0f} %"
        return f"{'up' if level > 0 else 'down'} {size}"

    def uses(self, name: str, usual: int | str | None) -> list[Use]:
        """What each of its pins does. A servo without a `pin` takes the `usual` one, if any."""
        if not (drive := self.drive):
            pin = usual if self.axis.pin == c.NO_PIN else self.axis.pin
            return [] if pin is None else [Use(f"the {name}servo", pin, "servo")]
        owner = f"the {name}motor's" if self.kind == "motor" else f"the {name}axis's"
        directed = drive.wiring == c.WIRING_DIRECTION
        noun = "input" if self.kind == "motor" else "line"
        first, second = ("PWM", "direction") if directed else ("up", "down")
        uses = [
            Use(f"{owner} {first} {noun}", drive.first_pin, "pwm"),
            Use(f"{owner} {second} {noun}", drive.second_pin, "plain" if directed else "pwm"),
            Use(f"{owner} upper switch", drive.up_switch),
            Use(f"{owner} lower switch", drive.down_switch),
        ]
        return [use for use in uses if use.pin != c.NO_PIN]


def output_uses(settings: Sequence[int], usual: Sequence[int | str | None]) -> list[Use]:
    """`usual` holds the board's pin for each axis's servo."""
    axes = zip(outputs_of(settings), ("", "second "), usual, strict=False)
    return [use for output, name, pin in axes for use in output.uses(name, pin)]


def outputs_of(settings: Sequence[int]) -> list[Output]:
    outputs = []
    for number, axis in enumerate(axis_rows(settings)):
        at = c.SET_SIZE + number * c.AXIS_SIZE + axis.drive_at
        drive = c.DriveRow(*settings[at : at + c.DRIVE_SIZE]) if axis.drive_at else None
        outputs.append(Output(axis, drive))
    return outputs
