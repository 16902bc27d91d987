"""A model as an Arduino sketch with its library."""

import hashlib
import re
from collections.abc import Sequence
from math import ceil
from pathlib import Path

from myowrist import __version__
from myowrist import contract as c
from myowrist.control.guard import for_coarser_adc, without_baselines
from myowrist.control.settings import Sampling
from myowrist.errors import InputError, warn
from myowrist.export.arduino_pins import pin_values
from myowrist.export.sources import Files, device_files, render
from myowrist.hardware.arduino_boards import (
    ARDUINO_BOARDS,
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
    needs, problems = _needs(model, settings, sampling)
    wanted, fixed = board or "uno", without_baselines(settings)
    if problems.get(wanted) and not _needs(model, fixed, sampling)[1][wanted]:
        warn(
            f"with the guard that knows the wearer, the model needs {problems[wanted]}. So this "
            "export has the fixed guard, which misses a dead sensor that shows noise; train with "
            f"--board {wanted} to have both"
        )
        return arduino_files(model, fixed, sampling, board)
    board = _choose(board, problems, bool(model))
    chosen, batch = ARDUINO_BOARDS[board], batch_rows(rate, 16)
    sent, line = (
        (needs.telemetry, needs.line) if chosen.is_avr else (telemetry(rate, channels), chosen.line)
    )
    if 0 < line < sent:
        warn(
            "with this model the board may not manage to send every sample, so `record` and "
            "`monitor` may show gaps; the control itself loses none"
        )
    fits = f"{needs.flash} bytes of flash, {needs.ram} of RAM, {needs.chain_load:.0%} of its time"
    judged = [(known, problems[name]) for name, known in ARDUINO_BOARDS.items() if known.macro]
    values = {
        "model": model,
        "sampling": sampling,
        "pins": _pins(channels),
        "devkit_pins": DEVKIT_PINS[:channels],
        **pin_values(settings, board, channels),
        "avr": needs,
        "batch": batch,
        "ring": batch * min(64, ceil(RING_SECONDS * rate / batch)),
        "refusals": [(known.macro, problem) for known, problem in judged if problem],
        "verdicts": [
            (known.title, f"Refused: it needs {why}" if why else fits if known.is_avr else "Fits")
            for known, why in judged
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


def _needs(
    model: Model | None, settings: Sequence[int], sampling: Sampling
) -> tuple[Needs, dict[str, str | None]]:
    """What the firmware needs of an AVR, and what each board lacks."""
    rate, channels = sampling.rate, sampling.channels
    pipeline, labels = (model.pipeline, model.classes) if model else (None, ())
    needs = estimate(rate, channels, pipeline, labels, bool(settings[c.SET_BASELINES_AT]))
    return needs, {
        name: excess(known, needs, rate, channels, records_only=not model)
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
