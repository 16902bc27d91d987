"""Cues movements on the page, and saves them as `myowrist record` does."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from myowrist.errors import LinkError, require, warn
from myowrist.link.live.cues import Cue, Schedule
from myowrist.link.live.folder import Folder
from myowrist.link.live.interrupts import Interrupts
from myowrist.link.live.movements import describe
from myowrist.link.live.run import Cancelled, Run
from myowrist.studio.session import Session

PATIENCE = 10.0  # seconds to wait for a page to come back, as after a reload


class _Unseen(Exception):
    """No page would show the cue, so the trial would get a label that means nothing."""


class Cueing:
    """`todo` has each movement's label and trial number, and keeps those not yet recorded."""

    def __init__(
        self, session: Session, folder: Folder, schedule: Schedule, facts: dict[str, str],
        todo: list[tuple[str, int]],
    ) -> None:  # fmt: skip
        self._repeated: list[str] = []
        if session.electrodes:
            wearer = session.electrodes.wearer
            for label, _ in todo:
                require(wearer.trials(label), f"--play has no {label!r} to play")
            self._repeated = sorted({label for label, n in todo if n > wearer.trials(label)})
        self.todo, self._total = todo, len(todo)
        self._session, self._schedule = session, schedule
        self._receiver = session.connected().monitor.receiver
        self._run = Run(self._receiver, schedule, folder, facts, self._show, Interrupts())
        self._stopped = threading.Event()

    @property
    def saved(self) -> list[Path]:
        return self._run.saved

    def perform(self, force: bool, after_each: Callable[[], None] = lambda: None) -> str | None:
        """Returns why it ended early, if it did."""
        self._session.on_stop(self._stop)
        if self._repeated:
            warn(
                f"--play has too few recordings of {', '.join(self._repeated)}, so some play "
                "twice. A score on these trials is too kind"
            )
        try:
            self._run.check_contact(force)
            while self.todo:
                label, trial = self.todo[0]
                cue = Cue("relax", label, self._total - len(self.todo) + 1, self._total, 0, trial)
                try:
                    self._run.take(cue, self._receiver.timeline.end)
                except _Unseen:
                    if not self._page_returns():
                        return "Recording paused, because no page was showing the cues."
                else:
                    self._session.cued = None
                    del self.todo[0]
                    after_each()
            self._run.finish(self._receiver.timeline.end)
        except Cancelled:
            return "Stopped."
        except LinkError as error:
            raise LinkError(f"{error}. {self._run.kept()}") from error
        finally:
            self._session.cued = None
            self._session.publish(cue=None)
        return None

    def _stop(self) -> None:
        self._stopped.set()
        self._run.cancel()

    def _page_returns(self) -> bool:
        self._session.publish(cue=None)
        deadline = time.monotonic() + PATIENCE
        while not self._session.watching():
            if self._stopped.wait(0.05) or time.monotonic() > deadline:
                return False
        return True

    def _show(self, cue: Cue) -> None:
        session, schedule = self._session, self._schedule
        holding = cue.phase == "hold"
        if holding and not session.cued and not session.watching():
            raise _Unseen
        session.cued = (cue.label, cue.trial) if holding else None
        lengths = {"relax": schedule.rest, "ready": schedule.countdown, "check": 1}
        seconds = math.ceil(lengths.get(cue.phase, schedule.reaction + schedule.seconds))
        movement = describe(cue.label, cue.trial)._asdict()
        session.publish(cue=asdict(cue) | movement | {"seconds": seconds})
