"""Runs a model over recordings, through the firmware's own controller."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.control_file import NO_FILE, Control
from myowrist.control.controller import Outcomes
from myowrist.control.playback import Playback
from myowrist.control.words import FAULTS, REASONS
from myowrist.errors import warn
from myowrist.learn.model import Model
from myowrist.pipeline.conditioning import report_short
from myowrist.pipeline.counts import Segment, mean_step, segments
from myowrist.recordings import Recording, match_channels

ODD_LEVEL = 12  # times beyond anything seen in training
LONG_REST = 20  # seconds
_STOPS = np.array(["", *(FAULTS[fault] for fault in range(1, c.FAULT_SIZE))])
_REASONS = np.array([REASONS[reason] for reason in range(c.REASON_SIZE)])


@dataclass(frozen=True, eq=False)
class Predictions:
    """Consecutive windows of one recording. What the model does not give is None.

    `samples` counts the rows read when each window ends. `raw` is the class of that window alone.
    `decision` follows the gate: it is the rest class, or "", when nothing should move.
    `confidence`, `effort` and `shares` (by classes) run from 0 to 1, and `angle` is in degrees.

    The rest is what the wrist makes of that. `stop` names a safe stop, and `stop_channel` its
    channel, from 1. `reason` says why nothing moves. Each is "" or 0 where there is none.
    `pulses` (by axes) are in microseconds: for a motor or lines, 1500 is still, and 500 more or
    less is full duty. A model with a signal for the lock starts `locked`.
    """

    file: str
    samples: NDArray[np.int64]
    raw: NDArray[np.str_] | None = None
    decision: NDArray[np.str_] | None = None
    confidence: NDArray[np.float64] | None = None
    effort: NDArray[np.float64] | None = None
    angle: NDArray[np.float64] | None = None
    stop: NDArray[np.str_] | None = None
    stop_channel: NDArray[np.int32] | None = None
    reason: NDArray[np.str_] | None = None
    shares: NDArray[np.float64] | None = None
    pulses: NDArray[np.int32] | None = None
    locked: NDArray[np.bool_] | None = None

    def __len__(self) -> int:
        return len(self.samples)


def warn_if_level_is_odd(model: Model, name: str, counts: NDArray[np.int16]) -> None:
    least, most = model.training.levels
    if model.signal == "envelope" and len(counts) < LONG_REST * model.rate:
        least = 0  # it may lie quite still
    if not least / ODD_LEVEL <= mean_step(counts) <= most * ODD_LEVEL:
        warn(
            f"{name}: far weaker or stronger than anything in training; if the units or "
            "the hardware differ, run `myowrist calibrate`"
        )


def model_segments(model: Model, name: str, blocks: Iterable[Recording]) -> Iterator[Segment]:
    """One recording as the counts that this model takes."""
    matched = (match_channels(block, model.channels, model.named) for block in blocks)
    judged = False
    for segment in segments(matched, model.units, model.rate, model.window):
        if not judged and len(segment.counts) >= model.window:
            judged = True
            warn_if_level_is_odd(model, name, segment.counts)
        yield segment


def run_model(
    model: Model, recordings: Iterable[tuple[str, Iterable[Recording]]], control: Control = NO_FILE
) -> Iterator[tuple[int, Predictions]]:
    """Takes each recording's name and blocks. Yields its number with each batch of windows."""
    wrist, short, any_window = Playback(model, control), [], False
    for number, (name, blocks) in enumerate(recordings):
        stretch, found, stretches = None, False, 0
        for segment in model_segments(model, name, blocks):
            if segment.first != stretch:
                wrist.begin(anew=stretch is None)
                stretch = segment.first
                stretches += 1
            ends = model.pipeline.ends(wrist.rows, wrist.rows + len(segment.counts))
            windows = wrist.push(segment.counts)
            if len(ends):
                found = any_window = True
                yield number, as_predictions(model, name, segment.rows_read(ends), windows)
        if not found:
            short.append((name, stretches - 1))
    report_short(short, any_window, model.window, model.rate)


def as_predictions(
    model: Model, name: str, ends: NDArray[np.int64], windows: Outcomes
) -> Predictions:
    wrist = Predictions(
        name,
        ends,
        stop=_STOPS[windows.fault],
        stop_channel=np.where(windows.channel == c.NO_CLASS, 0, windows.channel + 1),
        reason=_REASONS[windows.reason],
        locked=windows.locked != 0,
        pulses=windows.pulses.copy(),
    )
    if not model.classes:
        return replace(wrist, angle=windows.result("angle") / 10)
    labels = np.array([*model.classes, model.rest or ""])
    return replace(
        wrist,
        raw=labels[windows.result("raw")],
        decision=labels[np.minimum(windows.result("decision"), len(model.classes))],
        confidence=windows.result("confidence") / c.ONE_SHARE,
        effort=windows.result("effort") / c.ONE_SHARE,
        shares=windows.shares / c.ONE_SHARE,
    )
