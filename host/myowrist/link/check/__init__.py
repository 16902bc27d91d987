"""`check`: tries on a real board what no emulator can, and says of each part whether it works.

board.py looks at the firmware and its timing, sensors.py at each channel, leads.py at their order,
sweep.py at the outputs, and panel.py at the button and the light. Others use only the names here.
"""

from collections.abc import Callable, Iterator, Sequence

from myowrist.control.control_file import Control
from myowrist.control.settings import load_control
from myowrist.errors import LinkError, require
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.link.check import board, leads, panel, sensors, sweep
from myowrist.link.check.findings import Ask, Checkup, Finding, Question, failed
from myowrist.link.check.subject import Subject
from myowrist.link.client import Link
from myowrist.link.live.receiver import open_link
from myowrist.link.ports import SIMULATORS
from myowrist.recordings import Recording

__all__ = ["Checkup", "Finding", "Question", "check", "check_link"]

REST = 5.0  # seconds of a relaxed arm; a shorter time would not show the clock's error
Progress = Callable[[Finding], None]


def check(
    model: Model | StrPath | None = None,
    *,
    port: str = "auto",
    control: StrPath | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
    play: Sequence[Recording] = (),
    timeout: float = 5.0,
) -> Checkup:
    """Checks a board, its sensors and its outputs. A board that cannot be reached fails it.

    `model` and `control` are what the board should hold. `ask` gets each Question for the wearer,
    and answers True or False; without it, those parts are skipped and nothing moves. `progress`
    gets each Finding as it is made. A simulator runs `model`, and samples `play`.
    """
    require(model or not control, "a control file belongs to a model; give the model too")
    model = None if model is None else as_model(model)
    wanted = None if control is None else load_control(control)
    try:
        with open_link(port, timeout, model, play, control if port in SIMULATORS else None) as link:
            return check_link(link, model, wanted, ask, progress)
    except LinkError as error:
        lost = _unreachable(error)
        if progress:
            progress(lost)
        return Checkup((lost,))


def check_link(
    link: Link,
    model: Model | None = None,
    control: Control | None = None,
    ask: Ask | None = None,
    progress: Progress | None = None,
) -> Checkup:
    """As `check`, on an open link that nothing else is reading."""
    subject, findings = Subject(link, model, control, ask), []
    for finding in _until_lost(_findings(subject)):
        findings.append(finding)
        if progress:
            progress(finding)
    return Checkup(tuple(findings), subject.labels)


def _findings(subject: Subject) -> Iterator[Finding]:
    subject.greet()
    yield from board.identity(subject)
    if not subject.samples:
        return
    relaxed = subject.ask("rest", "Put the electrodes on, and let the arm go loose.")
    rest, load = board.listen_with_load(subject, REST)
    yield from board.timing(subject, rest, load)
    yield from sensors.channels(subject, rest)
    yield leads.order(subject, rest if relaxed else None)
    yield from sweep.outputs(subject)
    yield from panel.button_and_light(subject)


def _until_lost(findings: Iterator[Finding]) -> Iterator[Finding]:
    try:
        yield from findings
    except LinkError as error:
        yield _unreachable(error)


def _unreachable(error: LinkError) -> Finding:
    """The error's own message names the port, which a bug report should not."""
    what, _, remedy = (error.cause or str(error).split(": ", 1)[-1]).partition("; ")
    return failed("connection", what, remedy or "restart the board, and check again")
