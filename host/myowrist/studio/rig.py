"""The one connection to the board, which every step and every page shares."""

import threading
import time
import zlib
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from typing import Any

from myowrist import contract as c
from myowrist.control.control_file import Control
from myowrist.control.held import holds
from myowrist.control.settings import settings_crc
from myowrist.control.words import SIGNALS
from myowrist.errors import LinkError
from myowrist.learn.model import Model
from myowrist.link import wire
from myowrist.link.client import Link
from myowrist.link.live.level import LevelMeter
from myowrist.link.live.readings import Monitor, Reading
from myowrist.link.ports import connect

SILENT = 1.0  # seconds without a reading, after which the last one is no longer shown


class Rig:
    """Connects as it is made. A thread then passes on each reading, or what ended them."""

    def __init__(
        self, port: str, timeout: float, hear: Callable[[Reading], None],
        lost: Callable[["Rig", LinkError], None],
    ) -> None:  # fmt: skip
        with ExitStack() as stack:
            link = stack.enter_context(connect(port, timeout))
            self.port, self.info, self.monitor = port, link.info, Monitor(link, None, shares=True)
            self.settings = self.monitor.settings
            placement = link.placement() if self.settings else []
            stack.enter_context(self.monitor.receiver)
            self._stack = stack.pop_all()
        self.reading: Reading | None = None
        self.settings_crc = f"{settings_crc(self.settings):08x}" if self.settings else ""
        self.can_calibrate = bool(placement)
        self.calibration = _name_of(placement)  # the one that the board made itself, or ""
        self._compared: tuple[Model, Control, bool] | None = None
        self._hear, self._lost, self._heard = hear, lost, 0.0
        self._meter, self._level = LevelMeter(), 0.0
        self._closing = threading.Event()
        self._thread = threading.Thread(target=self._run, name="myowrist-rig", daemon=True)

    def start(self) -> None:
        self._thread.start()

    def close(self) -> None:
        self._closing.set()
        self._thread.join()

    def runs_with(self, model: Model, control: Control) -> bool:
        """Whether the board holds these settings. Every frame asks, so the answer is kept."""
        last = self._compared
        if not last or last[0] is not model or last[1] != control:
            self._compared = last = model, control, holds(self.settings or (), model, control)
        return last[2]

    def live(self) -> dict[str, Any] | None:
        if self.reading is None or time.monotonic() - self._heard > SILENT:
            return None
        status = self.monitor.receiver.status
        return asdict(self.reading) | {
            "panel": status and status.panel and _panel(status.panel),
            "shares": self.monitor.shares(),
            "drives": [(x - c.LEVEL_STILL) / c.LEVEL_FULL if x else 0 for x in self.reading.pulses],
            "level": round(self._level, 3),
            "signal": self.monitor.receiver.sensors.signal,
        }

    def _run(self) -> None:
        try:
            with self._stack:
                for reading in self.monitor:
                    if self._closing.is_set():
                        return
                    if not self.reading or reading.quality != self.reading.quality:
                        self._meter = LevelMeter()  # a loose electrode is no measure of rest
                    last = self.reading or reading
                    if (last.light, last.calibrated) != (reading.light, reading.calibrated):
                        self.calibration = _name_of(self.monitor.receiver.ask(Link.placement))
                    self.reading, self._heard = reading, time.monotonic()
                    self._level = self._meter.share(reading.levels)
                    self._hear(reading)
        except LinkError as error:
            if not self._closing.is_set():
                self._lost(self, error)


def _name_of(placement: list[int]) -> str:
    return f"{zlib.crc32(repr(placement).encode()):08x}" if any(placement) else ""


def _panel(panel: wire.Panel) -> dict[str, Any]:
    """The light as it is lit at this moment, and what it means."""
    lit = [bool(panel.light & bit) for bit in (c.LIGHT_RED, c.LIGHT_GREEN, c.LIGHT_BLUE)]
    told = {"number": panel.number, "flicks": panel.flicks, "button": bool(panel.fitted & 1)}
    return told | {"lit": lit, "signal": SIGNALS.get(panel.signal)}
