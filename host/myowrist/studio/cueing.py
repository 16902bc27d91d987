"""Cues movements on the page, and saves them as `myowrist record` does.

A run pauses while no page shows it, or while an electrode is off. A trial that either of them
spoilt is set aside, and recorded again.
"""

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
from myowrist.link.live.run import CHECK, GLANCE, Cancelled, Run
from myowrist.studio.project import SET_ASIDE
from myowrist.studio.session import Session

PATIENCE = 10.0  # seconds to wait for a page to come back, as after a reload


class _Unseen(Exception):
    """No page would show the cue, so the trial would get a label that means nothing."""


class _BadContact(Exception):
    """An electrode has come off."""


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
                require(wearer.trials(label), f"the demo has no recording of {label!r} to play")
            self._repeated = sorted({label for label, n in todo if n > wearer.trials(label)})
        self.todo, self._total = todo, len(todo)
        self._session, self._schedule = session, schedule
        self._receiver = session.connected().monitor.receiver
        shelf = folder.path / SET_ASIDE
        self._run = Run(self._receiver, schedule, folder, facts, self._show, Interrupts(), shelf)
        self._stopped, self._regardless = threading.Event(), threading.Event()

    @property
    def saved(self) -> list[Path]:
        return self._run.saved

    @property
    def shelved(self) -> list[Path]:
        return self._run.shelved

    def perform(self, after_each: Callable[[], None] = lambda: None) -> str | None:
        """Returns why it ended early, if it did."""
        assert self._session.job
        self._session.job.hear = lambda _: self._regardless.set()
        self._session.on_stop(self._stop)
        if self._repeated:
            warn(
                f"the demo has too few recordings of {', '.join(self._repeated)}, so some play "
                "twice. A score on these trials is too kind"
            )
        try:
            self._run.check_contact(force=True, quiet=True)
            while self.todo:
                try:
                    self._take(after_each)
                except _Unseen:
                    if not self._page_returns():
                        return "Recording paused, because no page was showing the cues."
            self._run.finish(self._receiver.timeline.end)
        except Cancelled:
            return "Stopped." if self.todo else None
        except LinkError:
            return "The board was lost." if self.todo else None
        finally:
            self._session.cued = None
            self._session.publish(cue=None)
        return None

    def _take(self, after_each: Callable[[], None]) -> None:
        (label, trial), saved = self.todo[0], len(self.saved)
        cue = Cue("relax", label, self._total - len(self.todo) + 1, self._total, 0, trial)
        try:
            self._await_contact(cue)
            self._run.take(cue, self._receiver.timeline.end)
        except _BadContact:
            pass
        finally:
            self._session.cued = None
        if len(self.saved) > saved:
            del self.todo[0]
        else:
            self._await_contact(cue, self._run.last_faults)
        after_each()

    def _faults(self, seconds: float) -> dict[int, str]:
        found = self._run.faults(self._receiver.newest(seconds))
        return {at: verdict for at, verdict in found.items() if at not in self._run.tolerated}

    def _await_contact(self, cue: Cue, faults: dict[int, str] | None = None) -> None:
        """Until every electrode has been sound for a while, or the user overrules that.

        `faults` are a spoilt trial's, which show for a moment even if they have passed.
        """
        self._regardless.clear()
        faults, rate = faults or self._faults(CHECK), self._receiver.info.rate
        while faults:
            if not self._session.watching():
                raise _Unseen
            self._session.publish(
                cue=asdict(cue) | {"phase": "paused", "faults": [*faults.items()]}
            )
            self._run.reach(self._receiver.timeline.end + round(CHECK * rate))
            if self._regardless.is_set():
                self._run.tolerated |= faults.keys()
            faults = self._faults(2 * CHECK)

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
        if cue.phase != "check" and not cue.last and self._faults(GLANCE):
            raise _BadContact
        session.cued = (cue.label, cue.trial) if holding else None
        lengths = {"relax": schedule.rest, "ready": schedule.countdown, "check": 1}
        seconds = math.ceil(lengths.get(cue.phase, schedule.reaction + schedule.seconds))
        movement = describe(cue.label, cue.trial)._asdict()
        session.publish(cue=asdict(cue) | movement | {"seconds": seconds})
