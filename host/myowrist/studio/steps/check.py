"""Check: `myowrist check`, with its questions on the page."""

import queue
from dataclasses import asdict
from typing import Any

from myowrist.control.control_file import NO_FILE
from myowrist.errors import require
from myowrist.link.check import Finding, Question, check_link
from myowrist.link.client import Link
from myowrist.link.live.movements import describe
from myowrist.link.live.run import Cancelled
from myowrist.link.ports import connect as open_port
from myowrist.studio.cueing import PATIENCE
from myowrist.studio.session import Outcome, Session
from myowrist.studio.steps import connect

POSED = ("rest", "movement")  # the questions that come with a drawing
WAIT = 0.2  # seconds between looks at whether the page is still there


class _Dialogue:
    """Shows each finding and question, and waits for the page's answer."""

    def __init__(self, session: Session, link: Link) -> None:
        self._session, self._link, self._stopped = session, link, False
        self.declined = False  # whether the user has left a part out
        self.lines: list[dict[str, Any]] = []
        session.on_stop(self._stop)
        self._show()

    def ask(self, question: Question) -> bool:
        self._session.cued, answers = None, queue.SimpleQueue[str]()
        assert self._session.job
        self._session.job.hear = answers.put  # an answer to an earlier question is void
        pose = describe(question.label or "rest").pose if question.topic in POSED else None
        self._show(question={"topic": question.topic, "text": question.text, "pose": pose})
        unseen = 0.0
        while True:
            try:
                yes = answers.get(timeout=WAIT) == "yes"
                break
            except queue.Empty:
                unseen = 0 if self._session.watching() else unseen + WAIT
            if self._stopped or unseen > PATIENCE:
                raise Cancelled
        self.declined |= not yes
        if yes and question.topic == "movement" and question.label:
            self._session.cued = question.label, None
        self._show(doing=yes and {"topic": question.topic, "pose": pose})
        return yes

    def found(self, finding: Finding) -> None:
        if self._stopped:
            raise Cancelled
        self._session.cued = None
        self.lines.append(asdict(finding))
        self._show()

    def _stop(self) -> None:
        self._stopped = True
        self._link.timeout = 0  # nothing more is sent, so a sweep ends within half a second

    def _show(self, **now: Any) -> None:
        self._session.publish(check={"lines": [*self.lines], **now})


def check(session: Session) -> None:
    session.connected()
    model, port = session.model, session.state["board"]["port"]
    require(session.control or not model, session.state["control"]["problem"])
    control = session.control if model and session.control is not NO_FILE else None

    def work() -> Outcome:
        try:
            with (
                connect.port_lent(session, port) as device,
                open_port(device, session.patience) as link,
            ):
                dialogue = _Dialogue(session, link)
                check_link(link, model, control, dialogue.ask, dialogue.found)
        except Cancelled:
            return Outcome("info", "The check was stopped before its end.", dialogue.lines)
        finally:
            session.cued = None
            session.publish(check=None)
        verdicts = [line["verdict"] for line in dialogue.lines]
        passed, failed, skipped = map(verdicts.count, ("passed", "failed", "skipped"))
        text = f"{passed} passed, {failed} failed, {skipped} skipped."
        return Outcome(
            "bad" if failed else "info" if dialogue.declined else "good", text, dialogue.lines
        )

    session.start("check", "Checking the board", work, about=("model", "control", "board"))


COMMANDS = (check,)
