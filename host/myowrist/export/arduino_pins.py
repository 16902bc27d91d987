"""The pins that a control file names in an Arduino export, and which boards can drive them."""

from collections.abc import Collection, Sequence
from typing import Any

from myowrist import contract as c
from myowrist.control.outputs import Output, output_uses, outputs_of
from myowrist.control.panel import lights_of, panel_uses, pins_row
from myowrist.errors import InputError, require
from myowrist.hardware.arduino_boards import ARDUINO_BOARDS
from myowrist.hardware.pins import Use, barred, clash, shared_rp2_timer, unfit_for_first_esp32

# On an AVR the library takes Timer1 for the servos and Timer2 for sampling, and leaves the rest.
# On an UNO R4 it takes a timer that none of the pins marked for PWM needs.
_R4 = (3, 5, 6, 9, 10, 11)
_PWM = {
    "uno": (5, 6),
    "nano": (5, 6),
    "mega": (2, 3, 4, 5, 6, 7, 8, 13, 44, 45, 46),
    "uno-r4-minima": _R4,
    "uno-r4-wifi": _R4,
}
_TIMER1 = {"uno": (9, 10), "nano": (9, 10), "mega": (11, 12)}
_AVR_A0 = {"uno": 14, "nano": 14, "mega": 54}
_TC3 = (5, 10, 12)  # on one SAMD21 board or another, their PWM comes from the sampling timer


def pin_values(settings: Sequence[int], board: str, channels: int) -> dict[str, Any]:
    """For the templates. It refuses pins that do not suit `board`, and the compiler other boards.

    A clash with a servo's pin is left to the compiler as well, since a sketch may name another.
    """
    outputs = outputs_of(settings)
    uses = [use for use in output_uses(settings, (None, None)) if use.signal != "servo"]
    panel = pins_row(settings)
    of_panel = panel_uses(panel.button, lights_of(panel), panel.buzzer)
    given = [-1 if x.axis.pin == c.NO_PIN else x.axis.pin for x in outputs]
    title, timed = ARDUINO_BOARDS[board].title, _TIMER1.get(board)
    if timed and (pin := next((x for x in given if x not in (-1, *timed)), None)) is not None:
        raise InputError(
            f"the control file gives pin {pin}, but on the {title} only pins {timed[0]} and "
            f"{timed[1]} can drive a servo"
        )
    problems = {name: _problem(name, uses + of_panel, channels) for name in ARDUINO_BOARDS}
    require(
        not problems[board],
        f"the control file does not suit the {title}: {problems[board]}; change it, or --board",
    )
    return {
        "servos": [*given, -1][:2],
        "drives": [_drive_pins(output) for output in outputs],
        "drive_uses": uses,
        "panel_uses": of_panel,
        "panel": panel,
        "lights": len(lights_of(panel)),
        "pin_refusals": [(ARDUINO_BOARDS[name], why) for name, why in problems.items() if why],
    }


def _drive_pins(output: Output) -> tuple[int, ...]:
    """The fields of mw_drive_pins."""
    if not (x := output.drive):
        return (*[c.NO_PIN] * 4, 0)
    return x.first_pin, x.second_pin, x.up_switch, x.down_switch, x.wiring == c.WIRING_DIRECTION


def _problem(board: str, uses: Collection[Use], channels: int) -> str | None:
    pwm = [use for use in uses if use.signal == "pwm"]
    problems = [clash(uses)]
    if board in _AVR_A0:
        sensors = range(_AVR_A0[board], _AVR_A0[board] + channels)
        problems.append(barred(uses, (0, 1), "which is the serial line's"))
        problems.append(barred(uses, sensors, "which is a sensor's"))
    if board in _PWM:
        free = ", ".join(map(str, _PWM[board]))
        others = {*range(256)} - {*_PWM[board]}
        problems.append(barred(pwm, others, f"but only pins {free} have a timer left for PWM"))
    elif board in ("samd21", "zero"):
        problems.append(barred(pwm, _TC3, "which may share the timer that samples the sensors"))
    elif board in ("rp2040", "pico"):
        problems.append(shared_rp2_timer(pwm))  # the servos' pulses need no slice here
    elif board == "esp32-devkit":
        problems.append(unfit_for_first_esp32(uses))
    return next(filter(None, problems), None)
