"""The board under a check, and the wearer: listens to one, and asks the other."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.errors import LinkError
from myowrist.learn.model import Model
from myowrist.link import messages as m
from myowrist.link.check.findings import Ask, Question, Topic
from myowrist.link.client import Link, UnknownQuestion
from myowrist.link.frames import Frame
from myowrist.link.live.sensors import Sensors
from myowrist.link.live.timeline import Timeline

RENEWAL = 0.15  # seconds; a jog lasts 0.5
STREAMS = c.STREAM_SAMPLES | c.STREAM_WINDOWS | c.STREAM_STATUS
OLD_FIRMWARE = "this firmware is too old for that; flash the board again"
NOBODY = "it needs the wearer's help"


@dataclass
class Heard:
    """All that the board sent during one stretch of time."""

    timeline: Timeline
    blocks: list[m.Samples] = field(default_factory=list)
    windows: list[m.Window] = field(default_factory=list)
    statuses: list[m.Status] = field(default_factory=list)
    arrivals: list[tuple[float, int]] = field(default_factory=list)  # host's time, and rows by then
    bytes: int = 0

    @property
    def rows(self) -> int:
        return self.timeline.end - self.timeline.first

    def counts(self) -> NDArray[np.int16]:
        return np.concatenate([block.counts for block in self.blocks])

    def take(self, frames: list[Frame], channels: int) -> None:
        now, before = time.monotonic(), self.rows
        for frame in frames:
            self.bytes += len(frame.encode())
            if frame.kind == c.TELL_WINDOW:
                self.windows.append(m.parse_window(frame.payload))
            elif frame.kind == c.TELL_STATUS:
                self.statuses.append(m.parse_status(frame.payload))
            elif frame.kind == c.TELL_SAMPLES and (
                block := self.timeline.place(m.parse_samples(frame.payload, channels), now)
            ):
                self.blocks.append(block)
        if self.rows > before:
            self.arrivals.append((now, self.rows))


class Subject:
    """While it listens or asks, the muscles move nothing, if the firmware `jogs`."""

    def __init__(
        self, link: Link, model: Model | None, control: Control | None, ask: Ask | None
    ) -> None:
        self.link, self.info, self.wanted, self.control = link, link.info, model, control
        self.model = model if model and model.hash == link.info.hash else None  # the one it holds
        signal = self.model.signal if self.model else None
        self.sensors = Sensors(link.info, signal)
        self.labels: tuple[str, ...] = ()
        self.settings: list[int] | None = None
        self.jogs, self.can_ask, self._ask = False, ask is not None, ask

    @property
    def samples(self) -> bool:
        """Whether any rows will come."""
        return self.info.fault not in (c.FAULT_TOO_SLOW, c.FAULT_DAMAGED)

    def greet(self) -> None:
        self.labels, self.settings = tuple(self.link.class_names()), self.link.settings()
        with suppress(UnknownQuestion):
            self.link.jog(0, c.ACTION_STAY)
            self.jogs = True

    def ask(self, topic: Topic, text: str, label: str = "") -> bool:
        if not self._ask:
            return False
        answered = threading.Event()

        def keep_still() -> None:
            with suppress(LinkError):  # the next question to the board will tell of it
                while self.jogs and not answered.wait(RENEWAL):
                    self.link.jog(0, c.ACTION_STAY)

        keeper = threading.Thread(target=keep_still, daemon=True)
        keeper.start()
        try:
            return self._ask(Question(topic, text, label))
        finally:
            answered.set()
            keeper.join()

    def listen(
        self,
        seconds: float,
        until: Callable[[Heard], object] = lambda heard: False,
        axis: int = 0,
        action: int = c.ACTION_STAY,
    ) -> Heard:
        """For so many of the board's seconds, while one axis does the action."""
        link, heard = self.link, Heard(Timeline(self.info.rate))
        link.stream(STREAMS)
        link.told()  # what came before that answer is stale
        began, renewed = time.monotonic(), 0.0
        try:
            while heard.rows < seconds * self.info.rate and not until(heard):
                if (now := time.monotonic()) - renewed >= RENEWAL:
                    renewed = now
                    if self.jogs:
                        link.jog(axis, action)
                    if not self.jogs or now - self._last_row(heard, began) > 1:
                        link.stream(STREAMS)  # also after a restart, which ends the stream
                heard.take(link.told(), self.info.channels)
                if now - self._last_row(heard, began) > link.timeout:
                    raise LinkError(
                        f"{link.name}: the board answers, but sends no samples; restart it"
                    )
        finally:
            with suppress(LinkError):
                if self.jogs:
                    link.jog(0, c.ACTION_STAY)
                link.stream(0)
        return heard

    @staticmethod
    def _last_row(heard: Heard, began: float) -> float:
        return heard.arrivals[-1][0] if heard.arrivals else began
