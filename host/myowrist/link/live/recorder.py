"""Guided recording, of the very integers that the board saw."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from pathlib import Path

from myowrist import contract as c
from myowrist.errors import InputError, LinkError, require
from myowrist.files import StrPath
from myowrist.learn.model import Model, as_model
from myowrist.link.live import cues
from myowrist.link.live.cue_printer import CuePrinter
from myowrist.link.live.cues import Cue, Schedule
from myowrist.link.live.folder import Folder
from myowrist.link.live.interrupts import Interrupts
from myowrist.link.live.receiver import Receiver, open_link
from myowrist.link.live.run import Run, manifest_facts
from myowrist.link.live.sensors import Sensors
from myowrist.recordings import Recording
from myowrist.recordings.signal_kind import as_signal

LABELS = ("rest", "flexion", "extension")


def record(
    folder: StrPath,
    *,
    port: str,
    labels: str | Sequence[str] | None = None,
    other: bool = False,
    trials: int = 3,
    seconds: float = 3.0,
    rest: float = 2.0,
    countdown: float = 3.0,
    reaction: float = 0.5,
    subject: str = "",
    session: str = "",
    mains: int | None = None,
    signal: str | None = None,
    force: bool = False,
    model: Model | StrPath | None = None,
    play: Sequence[Recording] = (),
    timeout: float = 5.0,
    cue: Callable[[Cue], None] | None = None,
) -> list[Path]:
    """Adds `trials` recordings of each label to a folder and its manifest, and returns them.

    Each follows `rest` and `countdown` seconds, drops the first `reaction` seconds of the
    movement, and keeps the next `seconds`. Its onset and release go into the folder `takes`.
    Bad contact raises InputError unless `force` is set.
    `labels` default to the classes of `model`, or else to rest, flexion and extension.
    `other` adds a cue for "anything else", which training learns to keep still for.
    `signal` is "raw" or "envelope"; without it, the stream tells which the sensors give.
    A simulator runs `model`, and samples `play`. `cue` replaces the cues on standard error.

    What was recorded, with the trial under way, is saved before Ctrl-C, SIGTERM or SIGHUP raises
    KeyboardInterrupt, and before a lost device raises LinkError.
    """
    model = None if model is None else as_model(model)
    if labels is None:
        labels = (model and model.classes) or LABELS
    labels = cues.clean_labels(labels, other)
    schedule = Schedule(labels, trials, seconds, rest, countdown, reaction)
    require(mains in (None, 50, 60), f"--mains is {mains}; choose 50 or 60")
    subject, session = cues.clean_text(subject, "--subject"), cues.clean_text(session, "--session")
    stated = None if signal is None else as_signal(signal, "--signal")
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
        facts = manifest_facts(link.info, subject, session, mains)
        receiver = stack.enter_context(Receiver(link, c.STREAM_STATUS))
        receiver.sensors = Sensors(link.info, stated)
        show = cue or stack.enter_context(CuePrinter(receiver.levels))
        run = Run(receiver, schedule, target, facts, show, interrupts)
        try:
            verdicts = run.check_contact(force)
            if isinstance(show, CuePrinter):
                show.contact(verdicts)
            run.perform(acted=bool(acts), rests=not play or cues.can_rest(acts))
        except LinkError as error:
            raise LinkError(f"{error}. {run.kept()}") from error
        except KeyboardInterrupt as stop:
            raise KeyboardInterrupt(run.kept()) from stop
        require(run.saved, f"{link.name}: no samples came during any trial; check the cable")
        return run.saved
