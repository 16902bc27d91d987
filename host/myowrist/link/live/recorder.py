"""Guided recording: checks contact, cues each movement, and keeps the rows that the board saw."""

import math
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path

from myowrist import contract as c
from myowrist.errors import InputError, LinkError, warn
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.link.live import cues
from myowrist.link.live.contact import UNUSABLE, advise, judge_contact, with_guard
from myowrist.link.live.cues import Cue, Schedule
from myowrist.link.live.folder import Folder
from myowrist.link.live.interrupts import Interrupts
from myowrist.link.live.receiver import Receiver, open_link
from myowrist.link.live.terminal import CuePrinter
from myowrist.link.messages import Samples
from myowrist.pipeline.record import require
from myowrist.recordings import Recording

LABELS = ("rest", "flexion", "extension")
PUNCTUAL = 0.1  # seconds; a cue that shows later than this moves the whole schedule


def record(
    folder: StrPath,
    *,
    port: str,
    labels: str | Sequence[str] | None = None,
    trials: int = 3,
    seconds: float = 3.0,
    rest: float = 2.0,
    countdown: float = 3.0,
    reaction: float = 0.5,
    subject: str = "",
    session: str = "",
    mains: int | None = None,
    force: bool = False,
    model: Model | StrPath | None = None,
    play: Sequence[Recording] = (),
    timeout: float = 5.0,
    cue: Callable[[Cue], None] | None = None,
) -> list[Path]:
    """Adds `trials` recordings of each label to a folder and its manifest, and returns them.

    Each follows `rest` and `countdown` seconds, drops the first `reaction` seconds of the
    movement, and keeps the next `seconds`. Bad contact raises InputError unless `force` is set.
    `labels` default to the classes of `model`, or else to rest, flexion and extension.
    A simulator runs `model`, and samples `play`. `cue` replaces the cues on standard error.

    What was recorded, with the trial under way, is saved before Ctrl-C, SIGTERM or SIGHUP raises
    KeyboardInterrupt, and before a lost device raises LinkError.
    """
    model = None if model is None else as_model(model)
    if labels is None:
        labels = (model and model.classes) or LABELS
    schedule = Schedule(cues.clean_labels(labels), trials, seconds, rest, countdown, reaction)
    require(mains in (None, 50, 60), f"--mains is {mains}; choose 50 or 60")
    subject, session = cues.clean_text(subject, "--subject"), cues.clean_text(session, "--session")
    target = Folder(folder)
    acts = cues.act_out(schedule, play) if play else []
    with ExitStack() as stack:
        interrupts = stack.enter_context(Interrupts())
        link = stack.enter_context(open_link(port, timeout, model, acts or play))
        if model and len(model.channels) != link.info.channels:
            raise InputError(
                f"{link.name}: the device samples {link.info.channels} channels, and the model "
                f"takes {len(model.channels)}; flash the board with this model"
            )
        facts = {"label": "", "subject": subject, "session": session, "trial": ""}
        facts |= {"rate": f"{link.info.rate:.10g}"} | ({"mains": str(mains)} if mains else {})
        facts |= {"board": cues.clean_text(link.info.board, "the board's name")}
        receiver = stack.enter_context(Receiver(link, c.STREAM_STATUS))
        show = cue or stack.enter_context(CuePrinter())
        run = _Run(receiver, schedule, target, facts, show, interrupts)
        try:
            run.check_contact(force)
            run.perform(round(cues.LEAD_IN * link.info.rate) if acts else None)
        except LinkError as error:
            raise LinkError(f"{error}. {run.kept()}") from error
        except KeyboardInterrupt as stop:
            raise KeyboardInterrupt(run.kept()) from stop
        require(run.saved, f"{link.name}: no samples came during any trial; check the cable")
        return run.saved


class _Run:
    """All times are the device's rows, so a slow computer cannot shorten a trial."""

    def __init__(
        self, receiver: Receiver, schedule: Schedule, folder: Folder, facts: dict[str, str],
        show: Callable[[Cue], None], interrupts: Interrupts,
    ) -> None:  # fmt: skip
        self._receiver, self._schedule, self._folder = receiver, schedule, folder
        self._facts, self._show, self._interrupts = facts, show, interrupts
        self._rate = receiver.info.rate
        self._cue = Cue("check", schedule.labels[0], 1, len(schedule.movements), 1)
        self._blocks: list[Samples] = []  # of the trial under way
        self._first = self._restarts = 0
        self.saved: list[Path] = []

    def kept(self) -> str:
        if not self.saved:
            return "Nothing was recorded"
        return f"{self._folder.manifest} lists the {len(self.saved)} recording(s) made so far"

    def check_contact(self, force: bool) -> None:
        receiver = self._receiver
        self._show(self._cue)
        receiver.reach(receiver.timeline.end + round(cues.CHECK * self._rate))
        verdicts = judge_contact(receiver.newest(cues.CHECK), receiver.info)
        verdicts = with_guard(verdicts, receiver.status)
        if not force and (problems := advise(verdicts, UNUSABLE)):
            ending = "`myowrist monitor` shows the contact live, and --force records regardless"
            raise InputError("\n  ".join(["bad contact; nothing was recorded", *problems, ending]))
        for problem in advise(verdicts):
            warn(problem)

    def perform(self, start: int | None) -> None:
        schedule, row = self._schedule, start or self._receiver.timeline.end
        trial = self._folder.next_trial(self._facts["subject"])
        try:
            for number, label in enumerate(schedule.movements):
                self._facts |= {
                    "label": label,
                    "trial": f"{trial + number // len(schedule.labels)}",
                }
                self._cue = replace(self._cue, label=label, number=number + 1)
                row = self._count_down(replace(self._cue, phase="relax"), row, schedule.rest)
                row = self._count_down(replace(self._cue, phase="ready"), row, schedule.countdown)
                row = self._hold(row)
                if not self._blocks:
                    warn(f"no samples came during trial {self._facts['trial']} of {label!r}")
                self._save(row)
        finally:
            self._save(None)

    def _hold(self, row: int) -> int:
        schedule, cue = self._schedule, replace(self._cue, phase="hold")
        self._receiver.reach(row)
        self._show(replace(cue, left=math.ceil(schedule.reaction + schedule.seconds)))
        if (now := self._receiver.timeline.end) > row + PUNCTUAL * self._rate:
            row = now
        self._first = row + round(schedule.reaction * self._rate)
        end = self._first + max(1, round(schedule.seconds * self._rate))
        self._restarts = self._receiver.timeline.restarts
        self._blocks = self._receiver.take(self._first, end)
        self._tick(cue, end, math.ceil(schedule.reaction + schedule.seconds) - 1)
        return end

    def _count_down(self, cue: Cue, row: int, seconds: float) -> int:
        end = row + round(seconds * self._rate)
        if seconds:
            self._receiver.reach(row)
            self._show(replace(cue, left=math.ceil(seconds)))
            self._tick(cue, end, math.ceil(seconds) - 1)
        return end

    def _tick(self, cue: Cue, end: int, seconds: int) -> None:
        for left in range(seconds, 0, -1):
            self._receiver.reach(end - round(left * self._rate))
            self._show(replace(cue, left=left))
        self._receiver.reach(end)

    def _save(self, end: int | None) -> None:
        """Saves the trial under way, if any. One that was cut short has no `end`."""
        with self._interrupts.held():
            blocks, self._blocks = [*self._blocks], []
            if not blocks:
                return
            self.saved.append(path := self._folder.add(blocks, self._facts))
        firsts = [block.index for block in blocks]
        ends = [self._first, *(block.index + len(block.counts) for block in blocks)]
        gaps = [b - a for a, b in zip(ends, [*firsts, end or ends[-1]], strict=True) if b > a]
        if end is None:
            warn(f"{path}: cut short after {(ends[-1] - self._first) / self._rate:.1f} s")
        if gaps:
            restarted = self._receiver.timeline.restarts > self._restarts
            cause = "The device restarted: check its power" if restarted else "Check the cable"
            warn(f"{path}: {sum(gaps)} rows are missing, in {len(gaps)} gap(s). {cause}")
        for problem in advise(judge_contact(blocks, self._receiver.info)):
            warn(f"{path}: {problem}")
