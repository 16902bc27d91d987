"""Reads the folder, and publishes its trials, its model and its control file.

Whatever is wrong with one of them is shown in its place, and the others still open.
"""

import shlex
from pathlib import Path

from myowrist.control.control_file import NO_FILE, load_control
from myowrist.files import readable
from myowrist.learn.model import load_model
from myowrist.studio import servo_settings, summaries, trials
from myowrist.studio.project import CONTROL
from myowrist.studio.session import Session, collected_warnings, in_words


def refresh(session: Session, chosen: str | None = None) -> None:
    """`chosen` names the model to use. Otherwise it is the last one chosen, or a newer file."""
    with session.project.lock, collected_warnings():  # `train` gives the warnings that matter
        refresh_trials(session)
        _refresh_model(session, chosen)
        _refresh_control(session)


def refresh_trials(session: Session) -> None:
    project = session.project
    with project.lock, collected_warnings():
        try:
            both = project.sources(), project.sources(aside=True)
            subjects = [*dict.fromkeys(x.meta["subject"] for x in both[0] if "subject" in x.meta)]
            subject = session.subject = session.subject if session.subject in subjects else None
            theirs = (
                [x for x in part if subject in (None, x.meta.get("subject"))] for part in both
            )
            listed = {"list": trials.listing(*theirs), "subjects": subjects, "subject": subject}
            listed["replay"] = _replay_command(project.folder, subject) if both[0] else None
        except Exception as error:
            session.publish(trials={"list": [], "subjects": [], "problem": in_words(error)})
        else:
            session.publish(trials=listed | {"problem": None})


def _replay_command(folder: Path, subject: str | None) -> str:
    whose = ["--where", f"subject={subject}"] if subject else []
    return readable(shlex.join(["myowrist", "studio", str(folder), "--play", str(folder), *whose]))


def _refresh_model(session: Session, chosen: str | None) -> None:
    names, before = session.project.models(), session.state.get("models", {})
    if chosen is None:
        chosen = before.get("chosen") if names == before.get("names") else next(iter(names), None)
    model, problem, outdated = None, None, False
    try:
        if chosen:
            path, manifest = session.project.path(chosen), session.project.manifest()
            model = load_model(path)
            outdated = bool(manifest and manifest.stat().st_mtime > path.stat().st_mtime)
    except Exception as error:
        problem = in_words(error)
    if model != session.model or "model" not in session.state:
        session.model = model
        session.publish(model=model and summaries.of_model(model))
    session.publish(
        models={"names": names, "chosen": chosen, "outdated": outdated, "problem": problem}
    )


def _refresh_control(session: Session) -> None:
    """With a file that cannot be used, the page shows the defaults, and may save them over it."""
    problem = None
    with collected_warnings() as warned:
        try:
            path = session.project.path(CONTROL)
            control = load_control(path if path.exists() else None)
            shown, session.control = servo_settings.shown(session.model, control), control
        except Exception as error:
            problem, session.control = in_words(error), None
            shown = servo_settings.shown(session.model, NO_FILE)
    session.publish(control=shown | {"problem": problem, "warnings": warned})
