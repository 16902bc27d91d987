"""What the whole Arduino firmware needs of an AVR at 16 MHz, and the buffers that follow."""

from collections.abc import Sequence
from functools import partial
from math import ceil
from typing import NamedTuple

from myowrist import contract as c
from myowrist.hardware.cost.targets import Size, size_in_c
from myowrist.hardware.cost.weights import Bill
from myowrist.hardware.cost.work import (
    Work,
    count_work,
    firmware_work,
    mean_work,
    stack_counts,
    times,
)
from myowrist.pipeline.spec import Pipeline

CLOCK = 16_000_000
LEAST_RAM = 2048  # bytes, of an ATmega328P
LINE_BYTES, PORT_BUFFER = 10_000, 63  # a second at 115200 baud, with a margin; Serial's own
CALLBACK = 0.004  # seconds that the ring leaves to the sketch
# A busy board drops frames, and never rows. It must have time for this share of its telemetry.
TELEMETRY_KEPT = 0.5


class Bills(NamedTuple):
    flash: Bill
    ram: Bill
    alone: Bill  # cycles in each second with no host listening
    streaming: Bill  # and with one that asks for everything
    longest: Bill  # cycles for a batch that ends a window, with no host listening


class Needs(NamedTuple):
    batch: int  # rows that go through the chain at one go, and into one frame
    ring: int  # rows
    outbox: int  # bytes
    flash: int
    table: int  # bytes of the model's arrays
    ram: int  # with the stack
    chain_load: float  # the processor's share with no host listening
    load: float  # and with the telemetry that it must have time for
    pause: float  # seconds for a batch that ends a window
    telemetry: int  # bytes a second
    line: int  # bytes a second that it can send; the port runs dry while the chain works
    bills: Bills


def batch_rows(rate: float, most: int) -> int:
    """About 16 ms, so that no decision or stop waits longer for its last row."""
    return min(most, max(1, round(rate / 64)))


def estimate(
    rate: float,
    channels: int,
    pipeline: Pipeline | None,
    labels: Sequence[str] = (),
    baselines: bool = False,
    mega: bool = False,
    drives: bool = False,
    lock: bool = False,
    calibration_words: int = 0,
) -> Needs:
    """Without a pipeline, of the firmware that only records.

    `baselines` adds the guard that knows the wearer, and `drives` the outputs other than servos.
    `lock` adds the lock's signal, and `calibration_words` the board's calibration.
    A Mega has more interrupt vectors, and longer addresses.
    """
    needs = partial(
        _needs, rate, channels, pipeline, labels, baselines, drives, lock, calibration_words
    )
    usual, half = batch_rows(rate, 8), batch_rows(rate, 4)
    # Half the batch takes more time, and smaller buffers. One export serves every AVR.
    tight = needs(usual, False).ram > LEAST_RAM >= needs(half, False).ram
    return needs(half if tight else usual, mega)


def _needs(
    rate: float, channels: int, pipeline: Pipeline | None, labels: Sequence[str],
    baselines: bool, drives: bool, lock: bool, calibration_words: int, batch: int, mega: bool,
) -> Needs:  # fmt: skip
    windows = rate / pipeline.hop if pipeline else 0
    work = count_work(pipeline) if pipeline else Work({}, {}, {}, {})
    size = size_in_c(pipeline) if pipeline else Size(0, 0)
    # The upper byte of a 10-bit count nearly always needs an escape.
    telemetry = rate * (3.05 * channels + 14 / batch) + 10 * (40 + 4 * channels) + 26 * windows

    second = firmware_work(rate, channels, baselines) | {"batch": rate / batch, "drives": drives}
    chain = mean_work(pipeline, work, batch, rows=rate) if pipeline else {}
    alone = Bill("avr", "time", second | chain)
    streaming = Bill("avr", "time", second | chain | {"byte": telemetry, "told": windows + 10})
    busiest = times(second, batch / rate) | times(work.row, batch) | work.piece
    longest = Bill("avr", "time", busiest | work.window | {"block_end": 1})
    chain_load = alone.estimate / CLOCK
    load = chain_load + TELEMETRY_KEPT * (streaming.estimate - alone.estimate) / CLOCK
    pause = longest.estimate / CLOCK + (load - chain_load) * batch / rate

    ring = batch * max(3, 1 + ceil((pause + CALLBACK) * rate / batch))
    outbox = _outbox(batch, channels, len(pipeline.features) if pipeline else 0, labels)
    buffers = outbox + 2 * channels * (ring + batch)
    names = sum(len(label.encode()) + 5 for label in labels)
    parts = {"firmware": 1, "mega": mega, "baselines": baselines, "drives": drives}
    parts |= {"channel": channels, "baseline_channel": channels * baselines}
    parts |= {"lock": lock, "calibration": calibration_words > 0}
    buffers += 4 * calibration_words + 8 * channels * (calibration_words > 0)
    flash = Bill("avr", "flash", parts | work.code, size.constants + names)
    ram = Bill("avr", "ram", parts | stack_counts(work.code), size.memory + buffers)
    return Needs(
        batch, ring, outbox, ceil(flash.estimate), size.constants, ceil(ram.estimate),
        chain_load, load, pause, round(telemetry),
        line=round(min(LINE_BYTES, LINE_BYTES * (1 - chain_load) + PORT_BUFFER * rate / batch)),
        bills=Bills(flash, ram, alone, streaming, longest),
    )  # fmt: skip


def _outbox(batch: int, channels: int, features: int, labels: Sequence[str]) -> int:
    """Room for the longest answer with every byte escaped, and for all that one batch can tell."""
    fed = 2 * (14 + 4 * channels + 2 * features)
    names = (len(x.encode()) + sum(map(x.count, "\1\2\3\4\5}~")) for x in labels)
    told = 3 * batch * channels + 8 * channels + 150
    return max(told, max([fed, *names]) + 2 * c.FRAME_OVERHEAD + 3)
