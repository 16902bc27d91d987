"""What the studio knows and does, apart from any page. A page only shows it, and may go."""

import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import Any

from myowrist.control.settings import Control
from myowrist.errors import InputError, MyowristError, require
from myowrist.files import readable
from myowrist.learn.model import Model
from myowrist.link.live.readings import Reading
from myowrist.recordings.signal_kind import Signal
from myowrist.studio.project import Project
from myowrist.studio.rig import Rig
from myowrist.studio.wearer import Electrodes

PRESENT = 2.0  # seconds; a page that has asked for no frame for longer is hidden, or hung
_thread = threading.local()


@dataclass(eq=False)
class Page:
    seen: float = -PRESENT  # when it last asked for a frame
    held: str | None = None  # the movement whose key is down


@dataclass(eq=False)
class Job:
    """The one piece of slow work under way."""

    name: str
    cancel: Callable[[], None] | None = None
    thread: threading.Thread | None = None


class Session:
    """`state` has a section for each topic. A section is replaced whole, and never changed."""

    def __init__(self, project: Project, port: str, timeout: float) -> None:
        self.project, self.port, self.timeout = project, port, timeout
        self.state: dict[str, Any] = {"outcomes": {}}
        self.pages: tuple[Page, ...] = ()
        self.job: Job | None = None
        self.rig: Rig | None = None
        self.electrodes: Electrodes | None = None  # of the simulated wearer, if there is one
        self.simulator = ExitStack()  # ends the simulator that the wearer wears
        self.simulator_port = ""
        self.model: Model | None = None
        self.control: Control | None = Control()  # None while its file cannot be used
        self.cued: tuple[str, int] | None = None  # the label and the trial being held
        self.listener: Callable[[Reading], None] | None = None
        self.subject: str | None = None  # the one wearer whose trials are in use, if any
        self.signal: Signal | None = None  # the kind of sensor, if the user has said
        self._lock, self._ending = threading.Lock(), False

    def publish(self, **sections: Any) -> None:
        self.state |= {k: v for k, v in sections.items() if self.state.get(k, ...) != v}

    def watching(self) -> list[Page]:
        return [page for page in self.pages if time.monotonic() - page.seen < PRESENT]

    def intent(self) -> tuple[str | None, int | None]:
        """What a simulated wearer does. A key counts only while its page keeps saying so."""
        if self.job and self.job.name in ("record", "calibrate"):
            return self.cued or (None, None)
        return next((page.held for page in self.watching() if page.held), None), None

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

    def start(self, name: str, text: str, work: Callable[[], str | None]) -> None:
        """Does the work in a thread. What it returns, warns of or raises becomes its outcome."""
        with self._lock:
            require(self.job is None, "the studio is busy; wait for it, or stop what it is doing")
            self.job = job = Job(name)
            outcomes = self.state["outcomes"]
            self.publish(outcomes={key: outcomes[key] for key in outcomes if key != name})
            self.progress(text)
            job.thread = threading.Thread(target=self._work, args=(name, work), daemon=True)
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

    def _work(self, name: str, work: Callable[[], str | None]) -> None:
        with collected_warnings() as warned:
            try:
                outcome = {"ok": True, "text": work()}
            except Exception as error:
                outcome = {"ok": False, "text": in_words(error)}
        with self._lock:
            outcomes = self.state["outcomes"] | {name: outcome | {"warnings": warned}}
            self.job = None
            self.publish(outcomes=outcomes, job=None)


def in_words(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return readable(f"{error.filename}: {error.strerror}")
    if isinstance(error, MyowristError | OSError):
        return readable(str(error))
    traceback.print_exception(error)
    return f"a fault in myowrist itself, which the terminal shows in full: {error!r}"


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """The warnings of this thread alone, while `keep_warning` shows warnings."""
    before, _thread.warned = getattr(_thread, "warned", None), []
    try:
        yield _thread.warned
    finally:
        _thread.warned = before


def keep_warning(message: Warning | str, *_: Any) -> None:
    warned = getattr(_thread, "warned", None)
    if warned is not None and str(message) not in warned:
        warned.append(str(message))
