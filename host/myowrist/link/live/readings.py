"""A device's state as it changes. A slow reader gets fewer readings, never older ones."""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.outputs import Output, outputs_of
from myowrist.control.words import REASONS, SIGNALS
from myowrist.errors import require, warn
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.link.client import Link
from myowrist.link.live.contact import with_guard
from myowrist.link.live.receiver import Receiver, open_link
from myowrist.link.messages import FAULTS, Status, Window
from myowrist.recordings import Recording

STALE = 0.25  # seconds; a reading that waited longer gives way to a newer one
JUDGED_EVERY, TRACE = 0.5, 5.0  # seconds


@dataclass(frozen=True, kw_only=True)
class Reading:
    """One line of `monitor --json`. docs/reference/live.md describes each field."""

    number: int
    event: Literal["window", "status"]
    time: float
    sample: int
    levels: tuple[int, ...]
    quality: tuple[str, ...]
    raw: str | None = None
    decision: str | None = None
    confidence: float | None = None
    effort: float | None = None
    angle: float | None = None
    pulse: int
    pulses: tuple[int, ...] = ()
    stop: str | None
    stop_channel: int | None
    lost: int
    late: int
    missed: int
    restarts: int
    reason: str | None = None
    locked: bool | None = None
    calibrated: bool | None = None
    light: str | None = None
    outputs: tuple[str, ...] = ()


class _News(NamedTuple):
    number: int
    arrived: float
    row: int
    latest: Status | Window
    status: Status
    window: Window | None


class Monitor:
    """Iterate for Readings. `device`, `rate`, `bits`, `channels` and `classes` describe it."""

    def __init__(self, link: Link, seconds: float | None, shares: bool = False) -> None:
        info = link.info
        self.device, self.rate, self.bits = str(info), info.rate, info.bits
        self.channels, self.classes = info.channels, tuple(link.class_names())
        self.settings = link.settings()  # None if the firmware is too old to tell them
        self._outputs = outputs_of(self.settings) if self.settings else []
        streams = c.STREAM_WINDOWS | c.STREAM_STATUS | shares * c.STREAM_SHARES
        self.receiver = Receiver(link, streams, self._hear)
        self._news: deque[_News] = deque(maxlen=64)
        self._status = link.status()
        self._window: Window | None = None
        self._seconds, self._number, self._restarts = seconds, 0, 0
        self._verdicts, self._judged = ["good"] * info.channels, -JUDGED_EVERY

    def __iter__(self) -> Iterator[Reading]:
        receiver, waiting = self.receiver, self._news
        while True:
            receiver.wait(lambda: waiting or self._over(receiver.timeline.end))
            with receiver.lock:
                while len(waiting) > 1 and waiting[0].arrived < time.monotonic() - STALE:
                    waiting.popleft()
                if not waiting:
                    return
                news = waiting.popleft()
            yield self._reading(news)

    def traces(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The last 5 s: times up to 0, and a row of counts for each, with NaN in gaps."""
        end, rows = self.receiver.timeline.end, round(TRACE * self.rate)
        return np.arange(1 - rows, 1) / self.rate, self.rows(end - rows, end)

    def rows(self, first: int, end: int) -> NDArray[np.float64]:
        """The counts of these rows, or NaN for those that never came or are no longer kept."""
        counts = np.full((end - first, self.channels), np.nan)
        for block in self.receiver.between(first, end):
            counts[block.index - first :][: len(block.counts)] = block.counts
        return counts

    def shares(self) -> list[float]:
        """Each class's in the newest window, if they were asked for and the firmware tells them."""
        window = self._window
        return [share / c.ONE_SHARE for share in window.shares] if window else []

    def _over(self, row: int) -> bool:
        return self._seconds is not None and self._time(row) > self._seconds

    def _time(self, row: int) -> float:
        return (row - self.receiver.timeline.first) / self.rate

    def _hear(self, latest: Status | Window) -> None:
        timeline = self.receiver.timeline
        if timeline.restarts > self._restarts:
            self._restarts, self._window = timeline.restarts, None
        if isinstance(latest, Status):
            self._status = latest
        else:
            self._window = latest
        # Far from the samples, it is from a restart that they have yet to show.
        if abs((row := timeline.row(latest.index)) - timeline.end) > TRACE * self.rate:
            row = timeline.end
        if not self._over(row):
            self._number += 1
            now = time.monotonic()
            self._news.append(_News(self._number, now, row, latest, self._status, self._window))

    def _reading(self, news: _News) -> Reading:
        receiver, status = self.receiver, news.status
        if news.arrived - self._judged >= JUDGED_EVERY:
            self._verdicts = receiver.sensors.judge(receiver.newest(1))
            self._judged = news.arrived
        # Without a model, the device's guard is set for raw EMG.
        unguarded = receiver.sensors.signal == "envelope" and not receiver.info.window
        pulses = news.latest.pulses or status.pulses  # the first release's windows have none
        return Reading(
            number=news.number,
            event="status" if news.latest is status else "window",
            time=round(self._time(news.row), 4),
            sample=news.row,
            levels=receiver.levels() if receiver.sensors.signal == "envelope" else status.levels,
            quality=tuple(with_guard(self._verdicts, None if unguarded else status)),
            **self._results(news.window, status),
            pulse=pulses[0],
            pulses=pulses,
            outputs=self._in_words(pulses),
            stop=FAULTS.get(status.fault, "unknown") if status.fault else None,
            stop_channel=None if status.channel is None else status.channel + 1,
            reason=_reason(news.window, status),
            **_of_panel(status),
            lost=status.lost,
            late=status.late,
            missed=receiver.timeline.missed,
            restarts=receiver.timeline.restarts,
        )

    def _in_words(self, pulses: Sequence[int]) -> tuple[str, ...]:
        """Firmware that does not tell its settings has only servos."""
        return tuple(map(Output.show, self._outputs, pulses)) or tuple(f"{x} us" for x in pulses)

    def _results(self, window: Window | None, status: Status) -> dict[str, Any]:
        if window is None:
            return {}
        if not self.classes:
            return {"angle": window.angle / 10}
        # A program that follows the decision must stop when the wrist does.
        names, moves = dict(enumerate(self.classes)), not _held_back(status)
        return {
            "raw": names.get(window.raw),
            "decision": names.get(window.decision) if moves else None,
            "confidence": window.confidence / c.ONE_SHARE,
            "effort": window.effort / c.ONE_SHARE if moves else 0.0,
        }


def _held_back(status: Status) -> int | None:
    """The reason, if the controller lets no decision through."""
    panel = status.panel
    if panel and panel.signal in (c.SIGNAL_RELAX, c.SIGNAL_NEXT, c.SIGNAL_HOLD):
        return c.REASON_CALIBRATING
    if status.fault:
        return c.REASON_STOPPED
    return c.REASON_LOCKED if panel and panel.locked else None


def _reason(window: Window | None, status: Status) -> str | None:
    """Firmware before 0.2.0 tells no reason but a stop."""
    number = _held_back(status) or (window and window.reason)
    return REASONS.get(number, "unknown") if number else None


def _of_panel(status: Status) -> dict[str, Any]:
    if not (panel := status.panel):
        return {}
    light = SIGNALS.get(panel.signal, "unknown")
    return {"locked": bool(panel.locked), "calibrated": bool(panel.calibrated), "light": light}


@contextmanager
def monitor(
    model: Model | StrPath | None = None,
    *,
    port: str,
    seconds: float | None = None,
    play: Sequence[Recording] = (),
    timeout: float = 5.0,
    control: StrPath | None = None,
    callback: StrPath | None = None,
) -> Iterator[Monitor]:
    """Watches a device for the length of a `with` block. Iterate over the result for Readings.

    They end after `seconds` of the device's time. Warns if the device does not hold `model`.
    A simulator runs `model` with `control` and `callback`, and samples `play`. Raises LinkError
    if the device is lost.
    """
    require(seconds is None or 0 < seconds < 1e9, f"--seconds is {seconds}, and must be above 0")
    model = None if model is None else as_model(model)
    with open_link(port, timeout, model, play, control, callback) as link:
        if model and model.hash != link.info.hash:
            held = f"another model, {link.info.hash}" if link.info.window else "no usable model"
            warn(f"the device holds {held}; `myowrist flash` installs this one, {model.hash}")
        watched = Monitor(link, seconds)
        with watched.receiver:
            yield watched
