"""Hardware in the loop: streams recordings through a device and compares every window."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from myowrist import __version__
from myowrist import contract as c
from myowrist.control.control_file import NO_FILE
from myowrist.control.controller import Controller
from myowrist.control.settings import Sampling, device_settings
from myowrist.errors import LinkError, require, warn
from myowrist.learn.model import Model
from myowrist.learn.predict import model_segments
from myowrist.link import wire
from myowrist.link.client import Link
from myowrist.link.messages import BROKEN, FAULTS, parse_fed
from myowrist.pipeline.counts import Segment
from myowrist.pipeline.stream import RESULTS
from myowrist.recordings import Source
from myowrist.recordings.checks import remedy_for_short

STAGES = ("filter", "features", "model", "gate", "guard", "output")  # as the signal meets them
_OF_THE_MODEL = ("raw", "confidence", "angle")


@dataclass(frozen=True)
class Mismatch:
    """`stage` is handshake, or one of STAGES. `window` counts from 1."""

    stage: str
    detail: str
    window: int | None = None
    file: str | None = None
    sample: int | None = None
    channel: str | None = None

    def __str__(self) -> str:
        place = f"window {self.window} ({self.file}, sample {self.sample}), " if self.window else ""
        channel = f"channel {self.channel}, " if self.channel else ""
        return f"{place}{channel}stage {self.stage}: {self.detail}"


@dataclass(frozen=True)
class HilResult:
    """`mismatches` counts the windows that differ, and is at least 1 if the handshake does."""

    device: str
    windows: int
    mismatches: int
    first: Mismatch | None
    handshake: str | None  # what is wrong with the device's model, if anything
    retries: int  # questions sent again


def compare(
    link: Link, model: Model, sources: Sequence[Source], seconds: float | None, drive: bool
) -> HilResult:
    info, pipeline = link.info, model.pipeline
    handshake = None
    if info.hash != model.hash:
        held = f"the model {info.hash}" if info.window else "no usable model"
        handshake = f"the device holds {held}, and the host {model.hash}"
    elif info.fault in BROKEN:
        handshake = f"the device reports: {FAULTS.get(info.fault, 'an unknown fault')}"
    ours = (pipeline.channels, pipeline.window, pipeline.hop, len(pipeline.features))
    windows = mismatches = 0
    first = None
    if ours == (info.channels, info.window, info.hop, info.features):
        limit = None if seconds is None else round(seconds * model.rate)
        gaps: list[int] = []
        try:
            for name, sample, host, device in _exchange(
                link, model, _signal(model, sources, limit, gaps), drive
            ):
                windows += 1
                if host != device:
                    mismatches += 1
                    first = first or _blame(model, host, device, windows, name, sample)
        except LinkError:
            link.timeout = min(link.timeout, 0.5)
            raise
        finally:
            with suppress(LinkError):  # the device ends the test by itself after a while
                link.ask(c.ASK_END, c.SAY_OK)
        require(
            windows or not gaps,
            f"{len(gaps)} gaps leave no stretch of one window, so nothing was compared; "
            + remedy_for_short(len(gaps)),
        )
        require(
            windows,
            f"the signal sent is shorter than one window of {model.window} samples, so nothing "
            "was compared; send a longer recording, or raise --seconds",
        )
    elif not handshake:
        handshake = "the device's channels, window, hop or features are not the model's"
    if handshake and not mismatches:
        mismatches, first = 1, Mismatch("handshake", handshake)
    return HilResult(str(info), windows, mismatches, first, handshake, link.retries)


def _signal(
    model: Model, sources: Sequence[Source], limit: int | None, gaps: list[int]
) -> Iterator[tuple[str, bool, Segment]]:
    """Each segment, with its file and whether it starts a stretch, up to `limit` rows in all.

    The rows that follow a gap are added to `gaps`.
    """
    for source in sources:
        stretch = None
        for segment in model_segments(model, source.name, source.blocks()):
            yield (
                source.name,
                segment.first != stretch,
                segment._replace(counts=segment.counts[:limit]),
            )
            gaps += [segment.first] * (stretch not in (None, segment.first))
            stretch = segment.first
            if limit is not None and (limit := limit - len(segment.counts)) <= 0:
                return


def _exchange(
    link: Link, model: Model, signal: Iterable[tuple[str, bool, Segment]], drive: bool
) -> Iterator[tuple[str, int, tuple[int, ...], tuple[int, ...]]]:
    """Yields each window's file and row, and the host's and the device's integers for it.

    The host's controller takes the device's own settings and calibration, and starts each
    stretch where the device stands.
    """
    settings = link.settings() if link.info.version == __version__ else None
    if not (whole := settings is not None) and link.info.fault not in BROKEN:
        warn(
            f"the firmware is {link.info.version} and this is myowrist {__version__}, so the guard "
            "and the outputs are not compared; flash it again to compare them"
        )
    settings = settings or device_settings(model, NO_FILE, Sampling.of(model), advise=False)
    ours, size = Controller(model.pipeline, settings, trace=True), min(8, link.info.rows)
    if whole and link.info.hash == model.hash and (record := link.placement()):
        ours.calibrate(record)
    for name, starts, segment in signal:
        if starts:
            ours.begin()
            link.ask(c.ASK_BEGIN, c.SAY_OK, wire.Begin(drive).pack())
            if whole:
                told = link.outcome()
                positions = [output.position for output in told.outputs]
                ours.adopt(told.fault, told.channel, told.locked, told.calm, positions)
        counts = segment.counts
        while len(counts):
            # A FEED stops at a window's end, so its answer holds at most one.
            end = model.window + model.pipeline.windows_in(ours.rows) * model.hop
            block, counts = np.split(counts, [min(size, end - ours.rows)])
            retries = link.retries
            device = _feed(link, ours.rows, block)
            size = max(1, size // 2) if link.retries > retries else min(size + 2, link.info.rows)
            seen = ours.push(block)
            host = tuple(np.column_stack(seen if whole else seen[:1]).ravel().tolist())
            if device and whole:
                told = link.outcome()
                pulses = (output.pulse for output in told.outputs)
                device += (
                    told.fault,
                    told.channel,
                    told.reason,
                    told.locked,
                    *pulses,
                    *told.shares,
                )
            if host or device:
                yield name, int(segment.rows_read(np.array([ours.rows]))[0]), host, device


def _feed(link: Link, first: int, counts: NDArray[np.int16]) -> tuple[int, ...]:
    payload = wire.Feed(first & c.FRAME_INDEX_MASK, tuple(counts.ravel().tolist())).pack()
    end, window = parse_fed(link.ask(c.ASK_FEED, c.SAY_FED, payload), link.info)
    if end != (first + len(counts)) & c.FRAME_INDEX_MASK:
        raise LinkError(f"{link.name}: the device answered for other samples than were sent")
    return window


def _blame(
    model: Model, host: tuple[int, ...], device: tuple[int, ...], window: int, file: str, row: int
) -> Mismatch:
    """The earliest stage that differs."""
    if len(host) != len(device):
        return Mismatch("features", "only one side ended a window here", window, file, row)
    names = model.channels
    columns: list[tuple[str, str, str | None]] = [
        ("model" if x in _OF_THE_MODEL else "gate", x, None) for x in RESULTS
    ]
    columns += [("filter", "the checksum of the filtered samples", name) for name in names]
    columns += [("features", f.title(names), names[f.channel]) for f in model.pipeline.features]
    columns += [("guard", "the stop", None), ("guard", "the channel at fault", None)]
    columns += [("output", "the reason for keeping still", None), ("output", "the lock", None)]
    axes = len(host) - len(columns) - len(model.classes)
    columns += [("output", f"the pulse of output {axis + 1}", None) for axis in range(axes)]
    columns += [("model", f"the share of {label}", None) for label in model.classes]
    differing = [at for at in range(len(host)) if host[at] != device[at]]
    at = min(differing, key=lambda at: STAGES.index(columns[at][0]))
    stage, what, channel = columns[at]
    detail = f"{what} is {device[at]} on the device and {host[at]} on the host"
    return Mismatch(stage, detail, window, file, row, channel)
