"""What the studio knows and does, apart from any page. A page only shows it, and may go."""

import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from myowrist.control.control_file import Control
from myowrist.errors import InputError, require
from myowrist.learn.model import Model
from myowrist.link.live.readings import Reading
from myowrist.studio.project import Project
from myowrist.studio.rig import Rig
from myowrist.studio.wearer import FIRM, Electrodes
from myowrist.studio.wording import Problem, in_plain_words, problem

Topic = Literal["trials", "model", "control", "board"]
PRESENT = 2.0  # seconds; a page that has asked for no frame for longer is hidden, or hung
_thread = threading.local()


@dataclass(eq=False)
class Page:
    seen: float = -PRESENT  # when it last asked for a frame
    held: str | None = None  # the movement whose key is down
    firm: bool = False
    step: str = ""  # the one that it shows


class Outcome(NamedTuple):
    """How a job ended. Only what the user wanted is "good"."""

    kind: Literal["good", "info", "warn", "bad"]
    text: str | None = None
    lines: Collection[Any] = ()  # what a job with several findings has found


Work = Callable[[], Outcome | None]


@dataclass(eq=False)
class Job:
    """The one piece of slow work under way."""

    name: str
    cancel: Callable[[], None] | None = None
    thread: threading.Thread | None = None
    hear: Callable[[str], None] | None = None  # takes the user's answer, if it has asked anything


class Session:
    """`state` has a section for each topic. A section is replaced whole, and never changed.

    It holds facts alone: what is in the folder, and what the board said. `standing` judges them.
    """

    def __init__(self, project: Project, port: str, timeout: float) -> None:
        self.project, self.port, self.timeout = project, port, timeout
        self.state: dict[str, Any] = {}
        self.outcomes: dict[str, tuple[dict[str, Any], dict[Topic, object]]] = {}
        self.pages: tuple[Page, ...] = ()
        self.job: Job | None = None
        self.rig: Rig | None = None
        self.plugged = 0  # rises whenever the board may have become another, or been flashed
        self.electrodes: Electrodes | None = None  # of the simulated wearer, if there is one
        self.simulator = ExitStack()  # ends the simulator that the wearer wears
        self.simulator_port = ""
        self.model: Model | None = None
        self.control: Control | None = Control()  # None while its file cannot be used
        self.cued: tuple[str, int | None] | None = None  # the label and the trial being held
        self.listener: Callable[[Reading], None] | None = None
        self.wearer = ""  # the one whose trials are in use, if any
        self._lock, self._ending = threading.Lock(), False

    @property
    def patience(self) -> float:
        """Seconds to wait for an answer. A simulator may be starting, and cannot be unplugged."""
        return max(self.timeout, 30) if self.electrodes else self.timeout

    def publish(self, **sections: Any) -> None:
        self.state |= {k: v for k, v in sections.items() if self.state.get(k, ...) != v}

    def basis(self) -> dict[Topic, object]:
        """What an outcome may be about, as it is now."""
        return {
            "trials": self.state.get("trials"),
            "model": self.model,
            "control": self.control,
            "board": (self.plugged, rig.calibration if (rig := self.rig) else ""),
        }

    def watching(self, step: str = "") -> list[Page]:
        """The pages that someone may be looking at: all, or those that show this step."""
        present = (page for page in self.pages if time.monotonic() - page.seen < PRESENT)
        return [page for page in present if step in ("", page.step)]

    def intent(self) -> tuple[str | None, int | None]:
        """What a simulated wearer does. A key counts only while its page keeps saying so."""
        if self.job and self.job.name in ("record", "calibrate", "check"):
            return self.cued or (None, None)
        keys = ((page.held, FIRM if page.firm else None) for page in self.watching() if page.held)
        return next(keys, (None, None))

    def hear(self, reading: Reading) -> None:
        if listener := self.listener:
            listener(reading)

    def connected(self) -> Rig:
        if rig := self.rig:
            return rig
        raise InputError("no board is connected; go back to Connect")

    def trained(self) -> Model:
        if model := self.model:
            return model
        raise InputError("there is no model yet; go back to Train")

    def start(self, name: str, text: str, work: Work, about: Collection[Topic]) -> None:
        """Does the work in a thread. What it returns, warns of or raises becomes its outcome.

        The outcome is shown for as long as all that it is `about` stays as the work left it.
        """
        with self._lock:
            require(self.job is None, "the studio is busy; wait for it, or stop what it is doing")
            self.job = job = Job(name)
            self.outcomes = {key: self.outcomes[key] for key in self.outcomes if key != name}
            self.progress(text)
            job.thread = threading.Thread(target=self._work, args=(name, work, about), daemon=True)
            job.thread.start()

    def progress(self, text: str, share: float | None = None) -> None:
        if job := self.job:
            can_stop = job.cancel is not None
            self.publish(job={"name": job.name, "text": text, "share": share, "stops": can_stop})

    def on_stop(self, cancel: Callable[[], None]) -> None:
        """Lets the page stop the job under way."""
        assert self.job
        self.job.cancel = cancel
        self.publish(job=self.state["job"] | {"stops": True})
        if self._ending:
            cancel()

    def end_work(self) -> None:
        """Stops the job if it can be stopped, and waits for it. A flash is let finish."""
        self._ending = True
        if (job := self.job) and job.thread:
            if job.cancel:
                job.cancel()
            job.thread.join()

    def _work(self, name: str, work: Work, about: Collection[Topic]) -> None:
        with collected_warnings() as warned:
            try:
                told = (work() or Outcome("good"))._asdict()
            except Exception as error:
                told = {"kind": "bad", **problem(error)._asdict()}
        told["warnings"] = [warning._asdict() for warning in warned]
        with self._lock:
            basis = self.basis()
            self.outcomes = self.outcomes | {name: (told, {topic: basis[topic] for topic in about})}
            self.job = None
            self.publish(job=None)


@contextmanager
def collected_warnings() -> Iterator[list[Problem]]:
    """The warnings of this thread alone, while `keep_warning` shows warnings."""
    before, _thread.warned = getattr(_thread, "warned", None), []
    try:
        yield _thread.warned
    finally:
        _thread.warned = before


def keep_warning(message: Warning | str, *_: Any) -> None:
    warned = getattr(_thread, "warned", None)
    if warned is not None and (told := in_plain_words(str(message))) not in warned:
        warned.append(told)
