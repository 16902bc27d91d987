"""The firmware's settings, from a model, a control file and the ADC."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from math import isfinite

import numpy as np

from myowrist import contract as c
from myowrist.control.actions import ServoActions, actions_for, plain_actions
from myowrist.control.control_file import Axis, Control, load_control
from myowrist.control.guard import guard_settings
from myowrist.control.panel import lock_rows, panel_rows
from myowrist.control.trained import Trained
from myowrist.errors import require, require_range
from myowrist.hardware.boards import TICK
from myowrist.pipeline.calibration import calibration_words

__all__ = ["TICK", "Control", "Sampling", "axis_rows", "device_settings", "load_control"]

ACTIONS = {"stay": c.ACTION_STAY, "up": c.ACTION_UP, "down": c.ACTION_DOWN, "home": c.ACTION_HOME}
PATIENCE = 5  # seconds


@dataclass(frozen=True)
class Sampling:
    """What the ADC gives. Counts run from 0 to 2**bits - 1, or over all of int16 for 16 bits."""

    rate: float = 1000.0
    channels: int = 4
    bits: int = 12
    mains: int = 50

    @staticmethod
    def of(model: Trained, bits: int | None = None) -> "Sampling":
        """Without `bits`, 12 if the training counts would fit such an ADC, else 16."""
        low, high = model.training.counts
        bits = bits or (12 if low >= 0 and high < 4096 else 16)
        return Sampling(model.rate, len(model.channels), bits, model.training.profile.mains or 50)


def device_settings(
    model: Trained | None, control: Control, sampling: Sampling, *, advise: bool = True
) -> list[int]:
    """The firmware's settings array. With `advise`, it warns of actions that may be unwanted."""
    rate = sampling.rate
    require_range("the sample rate", round(rate) if isfinite(rate) else rate, 50, 100_000)
    require_range("the number of channels", sampling.channels, 1, c.MAX_CHANNELS)
    guard, baselines = guard_settings(model, control, rate, sampling.bits, sampling.mains)
    tick, block = round(TICK * rate), guard[c.SET_BLOCK]
    choose = actions_for if advise else plain_actions
    actions = choose(model, control) if model else ServoActions(None, ({},))
    settings = guard | {
        c.SET_MILLIHERTZ: round(1000 * rate),
        c.SET_CHANNELS: sampling.channels,
        c.SET_BITS: sampling.bits,
        c.SET_PATIENCE: round(PATIENCE * rate),
        c.SET_RECOVERY: max(5, -(-(model.window if model else 0) // block) + 1),
        c.SET_TICK: tick,
        c.SET_AXES: len(actions.axes),
        c.SET_LIMP: int(control.stop == "limp"),
    }
    if model and model.classes:
        settings[c.SET_CALIBRATION_WORDS] = calibration_words(model.pipeline)
        ramp = model.training.ramp if control.ramp is None else control.ramp
        settings[c.SET_RAMP] = min(max(round(ramp * rate / tick), 0), 255)
    if model and model.training.angles:
        require(
            not control.drive,
            f"an angle model needs a servo: an axis with [{control.kind}] cannot tell where it is",
        )
        first, last = (round(10 * angle) for angle in control.angles or model.training.angles)
        settings[c.SET_FOLLOWS], settings[c.SET_ANGLE_FROM] = 1, first
        span = last - first if abs(last - first) >= 10 else 10
        settings[c.SET_ANGLE_SLOPE] = round(256 * (control.travel[1] - control.travel[0]) / span)
    rows, lists = list[int](), list[int]()
    for axis, of_classes in zip(control.axes, actions.axes, strict=False):
        actions_at = c.SET_SIZE + len(actions.axes) * c.AXIS_SIZE + len(lists)
        lists += [ACTIONS[action] for action in of_classes.values()]
        if axis.drive:
            drive_at = actions_at + len(of_classes) - c.SET_SIZE - len(rows)
            rows += _drive_axis_row(axis.drive.levels_of_full, actions_at, drive_at)
            lists += axis.drive.row(tick / rate)
        else:
            rows += _servo_axis_row(axis, tick, rate, actions_at)
    for at, more in (
        (c.SET_PINS_AT, panel_rows(control)),
        (c.SET_LOCK_AT, lock_rows(model, control)),
    ):
        settings[at] = c.SET_SIZE + len(rows) + len(lists) if more else 0
        lists += more
    if baselines:
        settings[c.SET_BASELINES_AT] = c.SET_SIZE + len(rows) + len(lists)
        lists += [value for row in baselines for value in row]
    return [settings.get(at, 0) for at in range(c.SET_SIZE)] + rows + lists


def settings_crc(settings: Sequence[int]) -> int:
    """As the firmware checks it at start-up, and tells it to the host."""
    return zlib.crc32(np.array(settings, "<i4").tobytes())


def check_settings(settings: Sequence[int], channels: int, classes: int) -> None:
    """The controller checks no bounds, and `hil` gives it the settings that a device sent."""

    def lies_inside(at: int, words: int) -> bool:
        return 0 <= at <= len(settings) - words

    def lock_fits(at: int) -> bool:
        flicks = settings[at + c.LOCK_FLICKS] if lies_inside(at, c.LOCK_SIZE) else 0
        labels = settings[at + c.LOCK_SIZE :][:flicks]
        return not at or (0 < flicks == len(labels) and all(0 <= x < classes for x in labels))

    require(
        lies_inside(0, c.SET_SIZE)
        and 1 <= settings[c.SET_CHANNELS] == channels <= c.MAX_CHANNELS
        and 1 <= settings[c.SET_AXES] <= c.MAX_AXES
        and all(1 <= settings[at] < 2**15 for at in (c.SET_TICK, c.SET_BLOCK))
        and lock_fits(settings[c.SET_LOCK_AT])
        and lies_inside(c.SET_SIZE, settings[c.SET_AXES] * c.AXIS_SIZE)
        and all(lies_inside(axis.actions_at, classes) for axis in axis_rows(settings))
        and all(
            lies_inside(c.SET_SIZE + n * c.AXIS_SIZE + axis.drive_at, c.DRIVE_SIZE)
            for n, axis in enumerate(axis_rows(settings))
            if axis.drive_at
        )
        and (
            not (at := settings[c.SET_BASELINES_AT]) or lies_inside(at, channels * c.BASELINE_SIZE)
        ),
        "the settings do not suit the model, or are from another version of myowrist",
    )


def axis_rows(settings: Sequence[int]) -> list[c.AxisRow]:
    starts = (c.SET_SIZE + axis * c.AXIS_SIZE for axis in range(settings[c.SET_AXES]))
    return [c.AxisRow(*settings[start : start + c.AXIS_SIZE]) for start in starts]


def _servo_axis_row(axis: Axis, tick: int, rate: float, actions_at: int) -> c.AxisRow:
    low, high = (256 * pulse for pulse in axis.travel)
    return c.AxisRow(
        lowest=low,
        highest=high,
        home=256 * axis.home if axis.home else (low + high) // 2,
        slowest=int(256 * axis.slowest * tick / rate),
        fastest=max(1, int(256 * axis.fastest * tick / rate)),
        pin=c.NO_PIN if axis.pin is None else axis.pin,
        actions_at=actions_at,
        drive_at=0,
    )


def _drive_axis_row(levels: tuple[float, float], actions_at: int, drive_at: int) -> c.AxisRow:
    """A speed of 255 adds nothing to the least level, and yet is not the 0 that keeps still."""
    low, high = (round(c.LEVEL_FULL * level) for level in levels)
    return c.AxisRow(low, high, 0, 255, 255 + 256 * (high - low), c.NO_PIN, actions_at, drive_at)
