"""Wear: the control file, `flash`, `export`, `calibrate` and `hil`.

Flash and Export save the form's `changes` first, so the board gets what the page shows.
"""

from typing import Literal

import myowrist
from myowrist.errors import InputError, LinkError, require
from myowrist.files import write_atomically
from myowrist.link.live.calibration import calibrate_recorded
from myowrist.link.live.folder import Folder
from myowrist.studio import contents, control_form, history
from myowrist.studio.cueing import Cueing
from myowrist.studio.plan import Plan
from myowrist.studio.project import CALIBRATION, CONTROL, EXPORTS
from myowrist.studio.session import Outcome, Session, Topic
from myowrist.studio.steps import connect, record, train

Changes = dict[str, control_form.Value] | None
PROOF_SECONDS, OLD_CONTROL = 10, ("control-old", ".toml")
ON_BOARD: tuple[Topic, ...] = ("model", "control", "board")


def save_control(session: Session, changes: Changes) -> None:
    _save(session, changes)

    def work() -> Outcome:
        path = session.project.path(CONTROL)
        if not session.electrodes:
            return Outcome("good", f"Saved as {path}")
        connect.restart_simulator(session)
        return Outcome("good", f"Saved as {path}, and the simulated board runs it.")

    session.start("control", "Saving", work, about=("model", "control"))


def reset_control(session: Session) -> None:
    """Goes back to the default settings, and keeps the file under another name."""

    def work() -> Outcome:
        kept = session.project.new_path(*OLD_CONTROL)
        session.project.path(CONTROL).rename(kept)
        contents.refresh(session)
        if session.electrodes:
            connect.restart_simulator(session)
        return Outcome("warn", f"These are the defaults: check the travel. The old file is {kept}")

    session.start("control", "Saving", work, about=("model", "control"))


def flash(session: Session, board: str | None = None, changes: Changes = None) -> None:
    model, port = session.trained(), session.state.get("board", {}).get("port")
    require(port, "no board is connected; go back to Connect")
    _save(session, changes)

    def work() -> Outcome:
        if session.electrodes:
            connect.restart_simulator(session)
            require(
                session.connected().info.hash == model.hash,
                f"the model takes {len(model.channels)} channels at {model.rate:g} Hz, which the "
                "simulated wearer does not give; start a demo that plays its recordings",
            )
            return Outcome("good", f"The simulated board runs model {model.hash}.")
        with control_form.as_file(session.project.path(CONTROL), model) as control:
            done = connect.flash_board(session, port, board, model=model, control=control)
        return Outcome("good", f"{done.board} runs model {done.model}, and passed its self-test.")

    session.start("flash", "Flashing", work, ON_BOARD)


def export(
    session: Session, target: Literal["c", "arduino", "micropython"], board: str | None = None,
    changes: Changes = None,
) -> None:  # fmt: skip
    model, folder = session.trained(), session.project.path(f"{EXPORTS}/{target}")
    board = connect.known_board(board)
    _save(session, changes)

    def work() -> Outcome:
        with control_form.as_file(session.project.path(CONTROL), model) as control:
            myowrist.export_model(model, folder, target=target, control=control, board=board)
        return Outcome("good", f"Wrote {folder}. Its README says what to do next.")

    session.start("export", "Exporting", work, about=("model", "control"))


def calibrate(session: Session, subject: str = "") -> None:
    """A calibration comes into use only if it helps. The history keeps it either way."""
    model, project = session.trained(), session.project
    require(model.classes, "an angle model needs measured angles; use `myowrist calibrate`")
    channels = session.connected().info.channels
    require(channels == len(model.channels), f"the board has {channels} channels, unlike the model")
    project.writable()
    plan = Plan([*model.classes], rest=1, countdown=2, subject=subject)
    folder, facts = Folder(project.path(CALIBRATION)), record.facts_of(session, plan)
    todo = [(label, folder.next_trial(facts["subject"])) for label in model.classes]
    cueing = Cueing(session, folder, plan.schedule(), facts, todo)

    def work() -> Outcome:
        if early := cueing.perform():
            return Outcome("info", f"{early} The model is as it was.")
        session.progress("Adapting the model")
        try:
            adapted = calibrate_recorded(model, folder.path, cueing.saved)
        except InputError as error:
            raise InputError(f"{error}. The model is as it was") from error
        current, score = session.state["models"]["chosen"], adapted.score
        name, helped = history.add(project, adapted), bool(score and score.helped)
        train.adopt(session, name if helped else current)
        if helped:
            return Outcome("good", f"It helped, and {name} is now in use.")
        return Outcome("warn", f"It did not help, so {current} stays in use. Train keeps {name}.")

    session.start("calibrate", "Recording each movement once", work, about=["model"])


def prove(session: Session) -> None:
    """The servo stays still: a page never drives it."""
    session.connected()
    model, port = session.trained(), session.state["board"]["port"]
    require(session.project.sources(), "the proof needs recordings to send; go back to Record")

    def work() -> Outcome:
        with connect.port_lent(session, port) as device:
            result = myowrist.hil(
                model, session.project.folder, port=device, seconds=PROOF_SECONDS,
                timeout=session.patience,
            )  # fmt: skip
        if result.mismatches:
            raise LinkError(
                f"the board differs from this computer: {result.handshake or result.first}"
            )
        said = f"{result.windows} windows, 0 mismatches: the board computes what was scored."
        return Outcome("good", said)

    session.start("prove", "Sending recordings through the board", work, ("model", "board"))


def _save(session: Session, changes: Changes) -> None:
    """Raises InputError unless the control file is now usable."""
    require(not session.job, "the studio is busy; wait for it, or stop what it is doing")
    path, model = session.project.path(CONTROL), session.trained()
    if changes:
        text = control_form.edited(path, model, changes)
        if path.exists() and {"kind", "second.kind"} & changes.keys():  # which drops its limits
            write_atomically(session.project.new_path(*OLD_CONTROL), path.read_bytes())
        write_atomically(path, text)
    contents.refresh(session)
    require(session.control, session.state["control"]["problem"])


COMMANDS = (save_control, reset_control, flash, export, calibrate, prove)
