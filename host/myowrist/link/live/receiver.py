"""Reads a device's stream in a thread, so that no terminal, plot or disk can hold it up."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import takewhile
from typing import TypeVar

from myowrist import contract as c
from myowrist.errors import LinkError, require
from myowrist.files import StrPath
from myowrist.learn.model import Model
from myowrist.link import messages as m
from myowrist.link.client import Link
from myowrist.link.frames import Frame
from myowrist.link.live.sensors import Sensors
from myowrist.link.live.timeline import Timeline, clip
from myowrist.link.ports import SIMULATORS, connect
from myowrist.link.simulator import simulate
from myowrist.recordings import Recording

RENEWAL = 1.0  # seconds; the device's lease lasts 5, and a restart ends it
KEPT = 6  # seconds of the newest rows
Answer = TypeVar("Answer")
Listener = Callable[[m.Status | m.Window], None]


@contextmanager
def open_link(
    port: str,
    timeout: float,
    model: Model | None,
    play: Sequence[Recording],
    control: StrPath | None = None,
    callback: StrPath | None = None,
) -> Iterator[Link]:
    """As `connect`, with a signal, a control file and a callback for a simulator."""
    if port in SIMULATORS:
        require(play, f"--port {port} has no electrodes; give it recordings with --play DATA")
    else:
        require(not play, f"--play feeds a simulator, not {port}; give --port sim")
        require(
            not (control or callback),
            f"--control and --callback set up a simulator; for {port}, give them to `flash`",
        )
    with ExitStack() as stack:
        if play:
            runtime = SIMULATORS[port]
            simulator = stack.enter_context(
                simulate(model, runtime=runtime, play=play, control=control, callback=callback)
            )
            link = stack.enter_context(connect(simulator.port, max(timeout, 30)))
            link.name = port
        else:
            link = stack.enter_context(connect(port, timeout))
        yield link


class Receiver:
    """Owns the link for the length of a `with` block, which starts once rows come.

    The thread holds `lock` as it changes anything, and as it calls `listener`.
    """

    def __init__(self, link: Link, streams: int, listener: Listener | None = None) -> None:
        self.info, self.name, self.timeline = link.info, link.name, Timeline(link.info.rate)
        self.status: m.Status | None = None
        self.sensors = Sensors(link.info, None)
        self.lock = threading.Condition()
        self._link, self._streams, self._listener = link, streams | c.STREAM_SAMPLES, listener
        self._recent: deque[m.Samples] = deque()
        self._questions: deque[Callable[[], None]] = deque()
        self._wanted, self._taken = (0, 0), list[m.Samples]()
        self._error: Exception | None = None
        self._ending = threading.Event()
        self._thread = threading.Thread(target=self._run, name="myowrist-receiver", daemon=True)

    def __enter__(self) -> "Receiver":
        if self.info.fault == c.FAULT_TOO_SLOW:  # no row will ever come
            raise LinkError(
                f"{self.name}: ADC too slow: the board cannot read {self.info.channels} channels "
                f"at {self.info.rate:g} Hz. Export and upload with a lower rate or fewer channels"
            )
        self._thread.start()
        try:
            self.wait(lambda: self.timeline.started)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *error: object) -> None:
        self._ending.set()
        self._thread.join(1)  # longer only if the device is silent, and then it ends with the port

    def wait(self, done: Callable[[], object]) -> None:
        """Returns once `done()` is true, or raises what ended the stream."""
        with self.lock:
            while not done():
                if self._error:
                    raise self._error
                self.lock.wait(0.2)  # without a limit, Ctrl-C would not get in on Windows

    def ask(self, question: Callable[[Link], Answer]) -> Answer:
        """Lends the link between two reads, and waits. Not for the `listener` to call."""
        answers = list[Answer]()
        self._questions.append(lambda: answers.append(question(self._link)))
        self.wait(lambda: answers or not self._thread.is_alive())
        if not answers:
            raise self._error or LinkError(f"{self.name}: the connection was closed")
        return answers[0]

    def levels(self) -> tuple[int, ...]:
        if self.sensors.signal == "envelope" and (blocks := self.newest(0.1)):
            return self.sensors.levels(blocks)
        return self.status.levels if self.status else ()

    def newest(self, seconds: float) -> list[m.Samples]:
        return self.between(self.timeline.end - round(seconds * self.info.rate), 2**62)

    def take(self, first: int, end: int) -> list[m.Samples]:
        """A list that grows with these rows as they come, until the next call."""
        with self.lock:
            self._wanted, self._taken = (first, end), self.between(first, end)
            return self._taken

    def between(self, first: int, end: int) -> list[m.Samples]:
        with self.lock:
            # From the newest back, as a page asks for the last few rows many times a second.
            late = takewhile(lambda x: x.index + len(x.counts) > first, reversed(self._recent))
            return [part for block in late if (part := clip(block, first, end))][::-1]

    def _run(self) -> None:
        try:
            self._listen()
        except Exception as error:
            with suppress(LinkError):  # what came while the last question went unanswered
                self._hear(self._link.told())
            with self.lock:
                self._error = error
                self.lock.notify_all()

    def _listen(self) -> None:
        link, timeline = self._link, self.timeline
        link.told()  # what an earlier program left in the device's outbox is stale
        renewed, heard, restarts = -RENEWAL, time.monotonic(), 0
        while not self._ending.is_set():
            if (now := time.monotonic()) - renewed >= RENEWAL:
                if now - renewed > 2 * RENEWAL:  # the host slept, which is no fault of the device
                    heard = now
                link.stream(self._streams)
                renewed = time.monotonic()
            while self._questions:
                self._questions.popleft()()
            before = timeline.end
            self._hear(link.told())
            if timeline.restarts > restarts:
                restarts = timeline.restarts
                self._greet_again(before)
            if timeline.end > before:
                heard = time.monotonic()
            elif now - heard > link.timeout + RENEWAL:
                raise LinkError(
                    f"{self.name}: the device answers, but sends no samples. Restart the board; "
                    "a simulator needs --play DATA"
                )
            self._ending.wait(0.005)  # a board may send a frame for every row
        link.timeout = min(link.timeout, 0.5)
        link.stream(0)

    def _greet_again(self, row: int) -> None:
        info = m.parse_info(self._link.ask(c.ASK_HELLO, c.SAY_INFO))
        if replace(info, fault=self.info.fault) != self.info:
            self._wanted = (0, 0)
            self._taken[:] = [block for block in self._taken if block.index < row]
            raise LinkError(
                f"{self.name}: the device restarted with another model or other settings; "
                "run the command again"
            )

    def _hear(self, frames: list[Frame]) -> None:
        if not frames:
            return
        with self.lock:
            for frame in frames:
                if frame.kind == c.TELL_SAMPLES:
                    self._keep(m.parse_samples(frame.payload, self.info.channels))
                elif frame.kind == c.TELL_STATUS:
                    self.status = m.parse_status(frame.payload)
                    self._pass_on(self.status)
                elif frame.kind == c.TELL_WINDOW:
                    self._pass_on(m.parse_window(frame.payload))
            self.lock.notify_all()

    def _pass_on(self, news: m.Status | m.Window) -> None:
        if self._listener and self.timeline.started:
            self._listener(news)

    def _keep(self, samples: m.Samples) -> None:
        if block := self.timeline.place(samples, time.monotonic()):
            self._recent.append(block)
            while self._recent[0].index < block.index - KEPT * self.info.rate:
                self._recent.popleft()
            if part := clip(block, *self._wanted):
                self._taken.append(part)
