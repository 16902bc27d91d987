"""Check: `myowrist check`, with its questions on the page."""

import queue
from dataclasses import asdict
from typing import Any

import myowrist
from myowrist.link.check import Finding, Question
from myowrist.link.live.movements import describe
from myowrist.link.live.run import Cancelled
from myowrist.studio import control_form
from myowrist.studio.cueing import PATIENCE
from myowrist.studio.project import CONTROL
from myowrist.studio.session import Outcome, Session
from myowrist.studio.steps import connect

POSED = ("rest", "movement")  # the questions that come with a drawing
WAIT = 0.2  # seconds between looks at whether the page is still there


class _Dialogue:
    """Shows each finding and question, and waits for the page's answer."""

    def __init__(self, session: Session) -> None:
        self._session, self._stopped = session, False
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

    def _show(self, **now: Any) -> None:
        self._session.publish(check={"lines": [*self.lines], **now})


def check(session: Session) -> None:
    session.connected()
    model, port = session.model, session.state["board"]["port"]
    timeout = max(session.timeout, 30) if session.electrodes else session.timeout

    def work() -> Outcome:
        dialogue = _Dialogue(session)
        try:
            with (
                control_form.as_file(session.project.path(CONTROL), model) as control,
                connect.port_lent(session, port) as device,
            ):
                myowrist.check(
                    model, port=device, control=control, ask=dialogue.ask,
                    progress=dialogue.found, timeout=timeout,
                )  # fmt: skip
        except Cancelled:
            return Outcome("info", "The check was stopped before its end.", dialogue.lines)
        finally:
            session.cued = None
            session.publish(check=None)
        verdicts = [line["verdict"] for line in dialogue.lines]
        passed, failed, skipped = map(verdicts.count, ("passed", "failed", "skipped"))
        text = f"{passed} passed, {failed} failed, {skipped} skipped."
        return Outcome("bad" if failed else "good", text, dialogue.lines)

    session.start("check", "Checking the board", work, about=("model", "control", "board"))


COMMANDS = (check,)
