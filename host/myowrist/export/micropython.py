"""A model as a MicroPython bundle: the firmware, the model's arrays, and its settings."""

import json
import zlib
from collections.abc import Sequence

from msgspec.structs import replace

from myowrist import contract as c
from myowrist.control.guard import for_coarser_adc
from myowrist.control.outputs import output_uses
from myowrist.control.panel import lights_of, panel_uses, pins_row
from myowrist.control.settings import Control, Sampling, axis_rows, device_settings, settings_crc
from myowrist.errors import InputError, require, warn
from myowrist.export.sources import (
    VERSION,
    Files,
    device_files,
    known_answer,
    render,
)
from myowrist.files import StrPath
from myowrist.hardware.boards import BITS, DEFAULT, Board, load_board
from myowrist.learn.model import Model
from myowrist.pipeline.image import build_image

FORMAT = 1


def micropython_bundle(
    model: Model, control: Control, board: Board | StrPath | None = None
) -> Files:
    """What `export` writes: a folder for the board's 12-bit ADC, whatever the model was fed."""
    sampling = Sampling.of(model, BITS)
    if board is None and (problem := DEFAULT.problem(sampling.rate, sampling.channels)):
        warn(f"the folder will run on a computer only: {problem}")
    return micropython_files(model, device_settings(model, control, sampling), board)


def micropython_files(
    model: Model | None,
    settings: Sequence[int],
    board: Board | StrPath | None = None,
    *,
    simulated: bool = False,
) -> Files:
    """Labels go into JSON, never into code. Without a model the firmware only records.

    Without a board it is for the XIAO RP2040 if that can sample so, else for a computer alone.
    A `simulated` one drives no pins, so the control file may be meant for any board.
    """
    rate = settings[c.SET_MILLIHERTZ] / 1000
    chosen = DEFAULT if board is None else load_board(board)
    problem = chosen.problem(rate, settings[c.SET_CHANNELS])
    if not problem and settings[c.SET_BITS] != BITS:
        problem = f"the settings are for {settings[c.SET_BITS]}-bit counts, and boards give {BITS}"
    require(board is None or not problem, str(problem))
    settings, servos = for_coarser_adc(settings, chosen.step), _servo_pins(chosen, settings)
    uses = output_uses(settings, servos)
    chosen = _with_panel(chosen, settings, {use.pin for use in uses})
    uses += panel_uses(chosen.button, chosen.lights, chosen.buzzer)
    if not simulated and (clash := chosen.pin_problem(uses, settings[c.SET_CHANNELS])):
        raise InputError(f"the pins do not suit {chosen.name}: {clash}; change one, or --board")
    files = device_files("micropython", "*.py")
    for name in _unused_modules(model, settings):
        del files[name]
    files["README.md"] = render(
        "micropython_README.md",
        model=model,
        board=chosen,
        pins=chosen.adc[: settings[c.SET_CHANNELS]],
        uses=uses,
        problem=problem,
        foreign=foreign_hardware(model, chosen) if model else None,
    )
    setup = {
        "format": FORMAT,
        "version": VERSION,
        "board": None if problem else chosen.for_firmware(rate, servos),
        "classes": model.classes if model else [],
        "settings": list(settings),
        "settings_crc": settings_crc(settings),
        "model": None,
    }
    if model:
        image = build_image(model.pipeline)
        plan = image.plan.astype("<i4")
        files |= {"plan.bin": plan.tobytes(), "table.bin": image.table.astype("<i2").tobytes()}
        setup["model"] = {
            "plan": len(plan),
            "table": len(image.table),
            "layout": zlib.crc32(plan[c.PLAN_INPUTS_AT : c.PLAN_SIZE].tobytes()),
            "hash": int(model.hash, 16),
            "crc": image.crc,
            "answer": known_answer(model.pipeline),
        }
    # MicroPython's JSON reader does not join surrogate pairs, so text stays UTF-8.
    return files | {"setup.json": json.dumps(setup, ensure_ascii=False).encode()}


def _unused_modules(model: Model | None, settings: Sequence[int]) -> list[str]:
    """A board gets the code of features, gates and outputs only as far as it uses them."""
    analysers = model.pipeline.analysers if model else []
    used = {
        **dict.fromkeys(("mw_space.py", "mw_phases.py"), bool(model and model.pipeline.phases)),
        **dict.fromkeys(("mw_gate.py", "mw_reject.py"), bool(model and model.pipeline.thresholded)),
        "mw_calibration.py": bool(settings[c.SET_CALIBRATION_WORDS]),
        "mw_lock.py": bool(settings[c.SET_LOCK_AT]),
        "mw_envelope.py": bool(model and model.pipeline.envelope),
        **dict.fromkeys(
            ("mw_drive.py", "mw_drive_pins.py"), any(x.drive_at for x in axis_rows(settings))
        ),
        "mw_spectral.py": bool(analysers),
        "mw_correlator.py": any(x.lags for x in analysers),
        "mw_ar.py": any(feature.order for x in analysers for feature in x.features),
        "mw_wavelet.py": any(x.levels for x in analysers),
    }
    return [name for name in used if not used[name]]


def _with_panel(board: Board, settings: Sequence[int], taken: set[int | str]) -> Board:
    """A control file's pins stand before the board's own, and so do its outputs."""
    row = pins_row(settings)
    if row.lights != c.NO_PIN or taken & set(board.lights):
        board = replace(board, light=lights_of(row), light_low=bool(row.light_low))
    given = {"button": row.button, "buzzer": row.buzzer}
    return replace(board, **{job: pin for job, pin in given.items() if pin != c.NO_PIN})


def _servo_pins(board: Board, settings: Sequence[int]) -> list[int | str | None]:
    """For each of two axes, or None. A control file's pins stand before the board's own."""
    axes = axis_rows(settings)
    pins = [
        None if axis.drive_at else usual if axis.pin == c.NO_PIN else axis.pin
        for axis, usual in zip(axes, (board.servo, board.second_servo), strict=False)
    ]
    driven = [axis.drive_at or pin is not None for axis, pin in zip(axes, pins, strict=True)]
    if len(axes) > 1 and driven[0] and not driven[1]:
        warn(
            f"{board.name} has no pin for the second servo, so only the first moves; add "
            "`second_servo` to the board file, or `pin` under [second] in a control file"
        )
    return [*pins, None][:2]


def foreign_hardware(model: Model, board: Board) -> str | None:
    """Why the board's signals may not be of the size that the model expects, if they may not."""
    training = model.training
    if model.units.offset != 0 or training.counts[0] < 0 or training.counts[1] >= 2**BITS:
        cause = f"recordings that are not the {BITS}-bit ADC counts which {board.name} gives"
    elif training.calibrated or board.name in training.boards:
        return None
    elif training.boards:
        cause = f"recordings from {', '.join(training.boards)}, not from {board.name}"
    else:
        cause = f"recordings that are not known to come from {board.name}"
    return (
        f"the model was trained on {cause}, and has not been calibrated on this hardware, so its "
        "decisions may be wrong; run `myowrist record` with the board, then `myowrist calibrate`"
    )
