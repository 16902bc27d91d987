"""One run of cues: checks contact, counts down to each movement, and saves its rows."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from myowrist.errors import REMEDIES, InputError, warn
from myowrist.link.live.contact import UNUSABLE, advise, with_guard
from myowrist.link.live.cues import LEAD_IN, Cue, Phase, Schedule, clean_text
from myowrist.link.live.folder import Folder
from myowrist.link.live.interrupts import Interrupts
from myowrist.link.live.receiver import Receiver
from myowrist.link.live.take import Take
from myowrist.link.live.timeline import clip
from myowrist.link.messages import Info, Samples

SPOILT = "spoilt"
CHECK = 1.0  # seconds of signal by which contact is judged
GLANCE = 0.5  # seconds, the least that shows whether an electrode has come off
PUNCTUAL = 0.1  # seconds; a cue that shows later than this moves the whole schedule


def manifest_facts(info: Info, subject: str, session: str, mains: int | None) -> dict[str, str]:
    """A trial's row of the manifest, with its label and its number still to fill in."""
    facts = {"label": "", "subject": subject, "session": session, "trial": ""}
    facts |= {"rate": f"{info.rate:.10g}"} | ({"mains": str(mains)} if mains else {})
    return facts | {"board": clean_text(info.board, "the board's name")}


class Cancelled(Exception):
    """The run was ended on purpose."""


class Run:
    """All times are the device's rows, so a slow computer cannot shorten a trial.

    With a `shelf`, a second manifest, a trial that was cut short or had bad contact is listed
    there, with the reason in its column `spoilt`. Without one, it is listed like any other.
    """

    def __init__(
        self, receiver: Receiver, schedule: Schedule, folder: Folder, facts: dict[str, str],
        show: Callable[[Cue], None], interrupts: Interrupts, shelf: Path | None = None,
    ) -> None:  # fmt: skip
        self._receiver, self._schedule, self._folder = receiver, schedule, folder
        self._facts, self._show, self._interrupts = facts, show, interrupts
        self._rate, self._grace = receiver.info.rate, PUNCTUAL * receiver.info.rate
        self._cue = Cue("check", schedule.labels[0], 1, len(schedule.movements), 1)
        self._blocks: list[Samples] = []  # of the trial under way, with its margins
        self._margins = schedule.margins
        self._cued = self._first = self._end = self._restarts = 0  # rows, but for the last
        self._take: Take | None = None  # the last trial's, which waits for the release
        self._cancelled = False
        self._shelf = shelf
        self.tolerated: set[int] = set()  # channels whose bad contact shelves no trial
        self.saved: list[Path] = []
        self.shelved: list[Path] = []
        self.last_faults: dict[int, str] = {}  # those for which the last trial was shelved

    def kept(self) -> str:
        if not self.saved:
            return "Nothing was recorded"
        return f"{self._folder.manifest} lists the {len(self.saved)} recording(s) made so far"

    def check_contact(self, force: bool, quiet: bool = False) -> list[str]:
        """Each channel's verdict. Raises InputError for a useless one, unless `force` is set.

        It then warns of that channel, unless the caller will deal with it and asks for `quiet`.
        """
        receiver = self._receiver
        self._show(self._cue)
        self.reach(receiver.timeline.end + round(CHECK * self._rate))
        verdicts = receiver.sensors.judge(receiver.newest(CHECK))
        if receiver.sensors.signal == "raw":  # a guard set for raw EMG takes 0 V for a fault
            verdicts = self._with_device(verdicts)
        elif not receiver.sensors.stated:
            warn(
                "these look like envelope sensors, which rest near 0 V. If they are raw ones, "
                "check their power; --signal raw or --signal envelope settles it"
            )
        if not force and (problems := advise(verdicts, UNUSABLE)):
            ending = "`myowrist monitor` shows the contact live, and --force records regardless"
            lines = ["bad contact; nothing was recorded", *problems, ending, REMEDIES]
            raise InputError("\n  ".join(lines))
        for problem in advise(["good" if quiet and x in UNUSABLE else x for x in verdicts]):
            warn(problem)
        return verdicts

    def faults(self, blocks: Sequence[Samples]) -> dict[int, str]:
        """Each channel that is useless in any half second of these rows, with its verdict."""
        found: dict[int, str] = {}
        first, end = (
            (blocks[0].index, blocks[-1].index + len(blocks[-1].counts)) if blocks else (0, 0)
        )
        rows = round(GLANCE * self._rate)
        for last in range(end, first, -rows):
            verdicts = self._receiver.sensors.judge(_clipped(blocks, last - rows, last))
            found |= {at: verdict for at, verdict in enumerate(verdicts) if verdict in UNUSABLE}
        return found

    def _with_device(self, verdicts: list[str]) -> list[str]:
        """A model's guard judges by its training, so it must not bar the way to a new one."""
        guarded = with_guard(verdicts, self._receiver.status)
        if not self._receiver.info.window:
            return guarded
        news = [x if own == "good" else "good" for x, own in zip(guarded, verdicts, strict=True)]
        for problem in advise(news):
            warn(f"judged by the model on the board, {problem}. If all is sound, calibrate it")
        return verdicts

    def perform(self, acted: bool, rests: bool) -> None:
        """A simulated wearer has `acted` the schedule out beforehand, so it must not move.

        One that never `rests` has no onsets to keep.
        """
        schedule, row = self._schedule, self._receiver.timeline.end
        if not rests:
            self._margins = None
        if acted:
            row, self._grace = round(LEAD_IN * self._rate), math.inf
        first_trial = self._folder.next_trial(self._facts["subject"])
        for done, label in enumerate(schedule.movements):
            trial = first_trial + done // len(schedule.labels)
            row = self.take(Cue("relax", label, done + 1, len(schedule.movements), 0, trial), row)
        self.finish(row)

    def take(self, cue: Cue, row: int) -> int:
        """Cues one movement from `row` on, saves it, and returns the row at which it ended."""
        schedule, self._cue, self.last_faults = self._schedule, cue, {}
        self._facts |= {"label": cue.label, "trial": str(cue.trial)}
        try:
            row = self._relax(row, schedule.rest)
            row = self._phase("ready", row, schedule.countdown)
            row = self._phase("hold", row, schedule.reaction + schedule.seconds)
            if not _clipped(self._blocks, self._first, self._end):
                warn(f"no samples came during trial {cue.trial} of {cue.label!r}")
            self._save(row)
        finally:
            self._save(None)
        return row

    def finish(self, row: int) -> None:
        """Asks the wearer to relax after the last movement, to keep its release too."""
        if self._take and self._margins:
            self._cue = replace(self._cue, last=True)
            self._relax(row, self._margins[1])

    def cancel(self) -> None:
        """From another thread: `take` saves what it has, and raises Cancelled."""
        self._cancelled = True

    def reach(self, row: int) -> None:
        """Waits until the device has sent this row."""
        self._receiver.wait(lambda: self._cancelled or self._receiver.timeline.end >= row)
        if self._cancelled:
            raise Cancelled

    def _relax(self, row: int, seconds: float) -> int:
        try:
            return self._phase("relax", row, seconds)
        finally:
            with self._interrupts.held():
                take, self._take = self._take, None
                if take and not self.faults([*take.blocks]):
                    take.save()

    def _phase(self, phase: Phase, row: int, seconds: float) -> int:
        """Counts down from `row`, and returns the row at which the phase ended."""
        if not seconds:
            return row
        receiver, cue = self._receiver, replace(self._cue, phase=phase, left=math.ceil(seconds))
        self.reach(row)
        self._show(cue)
        if phase != "relax" and receiver.timeline.end > row + self._grace:
            row = receiver.timeline.end
        end = row + round(seconds * self._rate)
        if phase == "hold":
            self._first = end - round(self._schedule.seconds * self._rate)
            self._cued, self._end, self._restarts = row, end, receiver.timeline.restarts
            before, after = (round(x * self._rate) for x in self._margins or (0, 0))
            self._blocks = receiver.take(min(row - before, self._first), end + after)
        for left in range(cue.left - 1, 0, -1):
            self.reach(end - round(left * self._rate))
            self._show(replace(cue, left=left))
        self.reach(end)
        return end

    def _save(self, end: int | None) -> None:
        """Saves the trial under way, if any. One that was cut short has no `end`."""
        with self._interrupts.held():
            blocks, growing, self._blocks = (
                _clipped(self._blocks, self._first, self._end),
                self._blocks,
                [],
            )
            if not blocks:
                return
            sensors = self._receiver.sensors
            verdicts = sensors.judge(blocks)
            known = sensors.stated or sensors.signal == "envelope"
            facts = self._facts | ({"signal": sensors.signal} if known else {})
            if self._shelf:
                faults = self.faults(blocks)
                flaws = [f"electrode {at + 1} {verdict}" for at, verdict in sorted(faults.items())]
                if flaws or end is None:
                    facts[SPOILT] = ", ".join(flaws) or "cut short"
                self.last_faults = {x: faults[x] for x in faults.keys() - self.tolerated}
                if end is None or self.last_faults:
                    self.shelved.append(self._folder.add(blocks, facts, self._shelf))
                    return
            self.saved.append(path := self._folder.add(blocks, facts))
            if end and self._margins:
                self._take = Take(path, growing, self._cued, end)
        firsts = [block.index for block in blocks]
        ends = [self._first, *(block.index + len(block.counts) for block in blocks)]
        gaps = [b - a for a, b in zip(ends, [*firsts, end or ends[-1]], strict=True) if b > a]
        if end is None:
            warn(f"{path}: cut short after {(ends[-1] - self._first) / self._rate:.1f} s")
        if gaps:
            restarted = self._receiver.timeline.restarts > self._restarts
            cause = "The device restarted: check its power" if restarted else "Check the cable"
            warn(f"{path}: {sum(gaps)} rows are missing, in {len(gaps)} gap(s). {cause}")
        for problem in advise(verdicts):
            warn(f"{path}: {problem}")


def _clipped(blocks: Sequence[Samples], first: int, end: int) -> list[Samples]:
    return [part for block in [*blocks] if (part := clip(block, first, end))]
