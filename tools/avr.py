"""Measures the Arduino firmware for a model on an emulated board: flash, RAM and cycles.

usage: python tools/avr.py MODEL [uno|nano|mega]
"""

import sys
import tempfile
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import myowrist
import numpy as np
from avr_board import CLOCK, Board, Firmware, build
from myowrist import contract as c
from myowrist.files import StrPath
from myowrist.link.client import Link
from numpy.typing import NDArray


@dataclass(frozen=True)
class Measured:
    """Of the whole sketch at 16 MHz, with Arduino's core and every interrupt."""

    flash: int
    variables: int
    stack: int  # the deepest, had the deepest interrupt come at that moment
    ram: int  # variables and stack
    cycles: int  # awake for each row, with no host listening
    load: float  # the same, as a share of the time
    streaming_load: float  # while it tells every sample, window and status
    longest: float  # seconds awake at one go: a batch of rows that ends a window
    start: float  # seconds from reset to the first row
    lost: int  # rows
    dropped: int  # frames


def measure(model: myowrist.Model | StrPath | None, board: str = "uno") -> Measured:
    """Exports, builds and runs a model. Raises InputError if the board is too small for it."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = myowrist.export_model(model, Path(scratch, "out"), target="arduino", board=board)
        return measure_firmware(build(folder / "wrist/wrist.ino", board, Path(scratch)))


def measure_firmware(firmware: Firmware, readings: NDArray[np.int16] | None = None) -> Measured:
    """Runs it on 10-bit readings, or on noise: alone, streaming, and in a test, as `hil` would."""
    board = Board(firmware)
    board.boot()
    link, gauges = Link(board, firmware.board, 30), board.gauges
    info = link.info
    noise: NDArray[Any] = np.random.default_rng(0).normal(512, 60, (4096, info.channels))
    noise = noise if readings is None else readings
    board.play(noise.astype(np.int16), info.rate)
    board.run(info.window / info.rate + 0.1)
    span = max(info.hop, 1) / info.rate * np.ceil(info.rate / max(info.hop, 1))  # whole hops

    def load() -> float:
        cycles, asleep = gauges.cycles, gauges.asleep
        board.run(span)
        return float(1 - (gauges.asleep - asleep) / (gauges.cycles - cycles))

    gauges.longest_awake = 0
    alone, longest = load(), gauges.longest_awake / CLOCK
    link.stream(c.STREAM_SAMPLES | c.STREAM_WINDOWS | c.STREAM_STATUS)
    streaming, status = load(), link.status()
    if info.window:
        link.ask(c.ASK_BEGIN, c.SAY_OK, b"\1")
        for first in range(0, info.window, info.rows):
            rows = noise.take(range(first, first + info.rows), axis=0, mode="wrap")
            link.ask(c.ASK_FEED, c.SAY_FED, first.to_bytes(4, "little") + rows.astype("<i2").data)
    if gauges.restarts or status.last_fault > c.FAULT_NO_MODEL:
        raise RuntimeError(f"the firmware restarted or failed its self-test: {status}")
    return Measured(
        len(firmware.flash), firmware.variables, board.stack, firmware.variables + board.stack,
        round(alone * CLOCK / info.rate), alone, streaming, longest, gauges.first_row / CLOCK,
        status.lost, status.dropped,
    )  # fmt: skip


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3:
        sys.exit(__doc__)
    try:
        for name, value in asdict(measure(*sys.argv[1:])).items():
            print(f"{name:15} {value:g}")
    except myowrist.MyowristError as error:
        sys.exit(f"error: {error}")
