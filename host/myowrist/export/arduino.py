"""A model as an Arduino sketch with its library."""

import hashlib
import re
import warnings
from collections.abc import Sequence
from math import ceil
from pathlib import Path

from myowrist import __version__
from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.guard import for_coarser_adc, without_baselines
from myowrist.control.panel import pins_row, record_bytes, without_calibration
from myowrist.control.settings import Sampling, axis_rows, device_settings
from myowrist.errors import InputError, MyowristWarning, warn
from myowrist.export.arduino_pins import pin_values
from myowrist.export.sources import Files, device_files, render
from myowrist.hardware.arduino_boards import (
    ARDUINO_BOARDS,
    ArduinoBoard,
    excess,
    find_board,
    telemetry,
)
from myowrist.hardware.boards import BOARDS
from myowrist.hardware.cost.avr import Needs, batch_rows, estimate
from myowrist.learn.model import Model

SKETCH, LIBRARY = "wrist/wrist.ino", "wrist/src/Myowrist"
EXAMPLES = ("Wrist", "PrintDecisions")
BITS = (10, 12, 16)
RING_SECONDS = 0.16  # on a 32-bit board; a SAMD21 waits 70 ms for a host that stops reading
DEVKIT_PINS = (*BOARDS["esp32-devkit"].adc, 25, 26)  # the last two work only with the radio off
# How the SHA-256 begins of each sketch and platformio.ini that earlier releases wrote.
EARLIER_STOCK = (
    "96e0811c31", "fb21d3c91a", "dd96092997", "78b13e2666", "0bfa1c7e86", "a19f508a08",
    "c4ce7edd23", "408871a148", "237df8665d", "0e9612a003", "d23c5ed22c", "897c282457",
    "03e7869388",
)  # fmt: skip


def count_bits(model: Model) -> int:
    """The width of the ADC that the model's training counts seem to come from."""
    low, high = model.training.counts
    if model.units.offset == 0 and low >= 0 and high < 4096:
        if model.signal == "envelope" and high < 1024:
            return _bits_of_a_low_envelope(model)
        return 10 if high < 1024 else 12
    warn(
        "the model was not trained on the counts of a 10-bit or 12-bit ADC, so the board's scale "
        "is a guess; record from the board, then run `myowrist calibrate` or train again"
    )
    return 16


def _bits_of_a_low_envelope(model: Model) -> int:
    """Raw EMG rests at half of the ADC's range, which tells its width. An envelope does not."""
    boards = set(model.training.boards)
    if boards and boards <= set(BOARDS):
        return 12
    if not boards:
        warn(
            "the training counts stay below 1024, so they are taken for a 10-bit ADC's; if they "
            "are a weak envelope on a 12-bit one, give --bits 12"
        )
    return 10


def arduino_files(
    model: Model | None, settings: Sequence[int], sampling: Sampling, board: str | None
) -> Files:
    """One folder serves every board that it fits, and stops the compiler for the others."""
    from myowrist.export.c_source import firmware_files

    rate, channels = sampling.rate, sampling.channels
    settings = _with_what_fits(model, settings, sampling, board)
    each, problems = _needs(model, settings, sampling)
    board = _choose(board, problems, bool(model))
    chosen, needs, batch = ARDUINO_BOARDS[board], each[board], batch_rows(rate, 16)
    sent, line = (
        (needs.telemetry, needs.line) if chosen.is_avr else (telemetry(rate, channels), chosen.line)
    )
    if 0 < line < sent:
        warn(
            "with this model the board may not manage to send every sample, so `record` and "
            "`monitor` may show gaps; the control itself loses none"
        )
    judged = {name: known for name, known in ARDUINO_BOARDS.items() if known.macro}
    values = {
        "model": model,
        "sampling": sampling,
        "pins": _pins(channels),
        "devkit_pins": DEVKIT_PINS[:channels],
        **pin_values(settings, board, channels),
        "avr": needs,
        "calibrates": settings[c.SET_CALIBRATION_WORDS] > 0,
        "batch": batch,
        "ring": batch * min(64, ceil(RING_SECONDS * rate / batch)),
        "refusals": [(x.macro, problems[name]) for name, x in judged.items() if problems[name]],
        "verdicts": [
            (x.title, _verdict(x, each[name], problems[name])) for name, x in judged.items()
        ],
        "version": __version__,
    }
    settings = for_coarser_adc(settings, 2 ** max(0, sampling.bits - chosen.bits))
    sources = firmware_files(model, settings, avr=(needs.batch * channels, needs.outbox))
    sources |= device_files("arduino", "*.c", "*.cpp", "*.h")
    sources["mw_sampling.h"] = render("mw_sampling.h", **values)
    files = {
        f"{LIBRARY}/{'' if name.startswith('LICENSE') else 'src/'}{name}": content
        for name, content in sources.items()
    }
    return files | {
        **{
            f"{LIBRARY}/examples/{name}/{name}.ino": _sketch(channels, f"examples/{name}.ino")
            for name in EXAMPLES
        },
        f"{LIBRARY}/library.properties": render("library.properties", **values),
        SKETCH: _sketch(channels),
        "platformio.ini": _platformio(board),
        "README.md": render("arduino_README.md", **values),
    }


def on_an_atmega328p(
    model: Model, control: Control, board: str | None, bits: int | None
) -> tuple[Needs, bool]:
    """What this export for Arduino would need of the chip, and whether an Uno can run it."""
    with warnings.catch_warnings(action="ignore", category=MyowristWarning):  # the export gave them
        sampling = Sampling.of(model, bits or count_bits(model))
        settings = device_settings(model, control, sampling)
        settings = _with_what_fits(model, settings, sampling, board)
    needs, problems = _needs(model, settings, sampling)
    return needs["uno"], not problems["uno"]


def _with_what_fits(
    model: Model | None, settings: Sequence[int], sampling: Sampling, board: str | None
) -> list[int]:
    """A small board gives up its calibration first, and then the guard that knows the wearer."""
    bare = _with_a_guard_that_fits(model, without_calibration(settings), sampling, board or "uno")
    problems = _needs(model, bare, sampling)[1]
    chosen = board or next(name for name, problem in problems.items() if not problem)
    whole = [*bare]
    whole[c.SET_CALIBRATION_WORDS] = settings[c.SET_CALIBRATION_WORDS]
    if whole == bare or problems.get(chosen, True):
        return bare
    if not (problem := _needs(model, whole, sampling)[1][chosen]):
        return whole
    if pins_row(settings).button != c.NO_PIN:
        warn(
            f"to calibrate by itself, the board needs {problem}. So its button only locks; "
            "calibrate with a laptop (`myowrist calibrate --port`), or use a larger board"
        )
    return bare


def _with_a_guard_that_fits(
    model: Model | None, settings: Sequence[int], sampling: Sampling, board: str
) -> list[int]:
    problem, fixed = _needs(model, settings, sampling)[1].get(board), without_baselines(settings)
    if not problem or _needs(model, fixed, sampling)[1][board]:
        return list(settings)
    warn(
        f"with the guard that knows the wearer, the model needs {problem}. So this export has the "
        "fixed guard, which misses a dead sensor that shows noise; train with "
        f"--board {board} to have both"
    )
    return fixed


def _verdict(board: ArduinoBoard, needs: Needs, problem: str | None) -> str:
    if problem or not board.is_avr:
        return f"Refused: it needs {problem}" if problem else "Fits"
    return f"{needs.flash} bytes of flash, {needs.ram} of RAM, {needs.chain_load:.1%} of its time"


def _needs(
    model: Model | None, settings: Sequence[int], sampling: Sampling
) -> tuple[dict[str, Needs], dict[str, str | None]]:
    """For each board, what the firmware would need of its AVR, and what the board lacks."""
    rate, channels = sampling.rate, sampling.channels
    pipeline, labels = (model.pipeline, model.classes) if model else (None, ())
    given = rate, channels, pipeline, labels, bool(settings[c.SET_BASELINES_AT])
    drives = any(axis.drive_at for axis in axis_rows(settings))
    parts = drives, bool(settings[c.SET_LOCK_AT]), settings[c.SET_CALIBRATION_WORDS]
    small, mega = (estimate(*given, mega, *parts) for mega in (False, True))
    if model and (budget := model.training.budget) and budget.board in ("uno", "nano"):
        # An earlier, smaller firmware may have left it more time. Telemetry then gives way.
        small = small._replace(load=small.chain_load)
    needs = dict.fromkeys(ARDUINO_BOARDS, small) | {"mega": mega}
    calibrated = pipeline if settings[c.SET_CALIBRATION_WORDS] else None
    stored = c.RECORD_SLOTS * record_bytes(calibrated) if calibrated else 0
    return needs, {
        name: f"{stored} bytes of EEPROM, and the {known.title} has {known.eeprom}"
        if 0 < known.eeprom < stored
        else excess(known, needs[name], rate, channels, records_only=not model)
        for name, known in ARDUINO_BOARDS.items()
    }


def edited_files(folder: Path) -> Files:
    """The sketch and PlatformIO's settings, where the user has made them their own."""
    stock = {
        SKETCH: [_sketch(channels + 1) for channels in range(c.MAX_CHANNELS)],
        "platformio.ini": [_platformio(board) for board in ARDUINO_BOARDS],
    }
    found = {name: (folder / name).read_bytes() for name in stock if (folder / name).is_file()}
    return {
        name: content
        for name, content in found.items()
        if content not in stock[name] and not _was_stock(content)
    }


def _was_stock(content: bytes) -> bool:
    """PlatformIO's settings differ by their default board, so the Uno's stand for them all."""
    for_uno = re.sub(rb"(?m)^default_envs = [\w-]+$", b"default_envs = uno", content)
    return any(hashlib.sha256(x).hexdigest().startswith(EARLIER_STOCK) for x in (content, for_uno))


def _pins(channels: int) -> str:
    return ", ".join(f"A{number}" for number in range(channels))


def _sketch(channels: int, template: str = "wrist.ino") -> bytes:
    return render(template, pins=_pins(channels), devkit_pins=DEVKIT_PINS[:channels])


def _platformio(board: str) -> bytes:
    return render("platformio.ini", default=board, boards=ARDUINO_BOARDS)


def _choose(board: str | None, problems: dict[str, str | None], has_model: bool) -> str:
    """Without a name, the first board that will do."""
    what = "the model" if has_model else "the recorder"
    fitting = next(name for name, problem in problems.items() if not problem)
    if not has_model:
        remedy = "lower --rate or --channels"
    elif find_board(board or "uno").is_avr:
        remedy = f"train it with --board {board or 'uno'}"
    else:
        remedy = "train it at a lower rate, or on fewer --channels"
    if board is None:
        if fitting != "uno":
            title = ARDUINO_BOARDS[fitting].title
            warn(
                f"{what} needs {problems['uno']}. So this export is for the {title} "
                f"(--board {fitting}); for an Uno or a Nano, {remedy}"
            )
        return fitting
    find_board(board)
    if problems[board]:
        others = [name for name, why in problems.items() if not why and name != "generic"]
        instead = f"; or use --board {', '.join(others)}" if others else ""
        raise InputError(f"{what} needs {problems[board]}; {remedy}{instead}")
    return board
