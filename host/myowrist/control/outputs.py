"""Each axis's output as the settings describe it, and what its pulse means."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from myowrist import contract as c
from myowrist.control.settings import axis_rows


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


def outputs_of(settings: Sequence[int]) -> list[Output]:
    outputs = []
    for number, axis in enumerate(axis_rows(settings)):
        at = c.SET_SIZE + number * c.AXIS_SIZE + axis.drive_at
        drive = c.DriveRow(*settings[at : at + c.DRIVE_SIZE]) if axis.drive_at else None
        outputs.append(Output(axis, drive))
    return outputs
