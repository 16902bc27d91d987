"""The output behind one axis's command, of whichever kind. As mw_output.h."""

from micropython import const
from mw_servo import Servo

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array

    from mw_drive import Drive

# Generated from shared/ by tools/generate.py. Do not edit.
_SET_SIZE = const(27)
_AXIS_DRIVE_AT = const(7)
_AXIS_SIZE = const(8)
# End of generated.


def is_drive(settings: "array[int]", axis: int) -> bool:
    return settings[_SET_SIZE + axis * _AXIS_SIZE + _AXIS_DRIVE_AT] != 0


def make_output(settings: "array[int]", axis: int) -> "Servo | Drive":
    if not is_drive(settings, axis):
        return Servo(settings, axis)
    from mw_drive import Drive

    return Drive(settings, axis)
