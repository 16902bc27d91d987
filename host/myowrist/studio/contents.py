"""Reads the folder, and publishes its trials, its models, its control file and its tests.

Whatever is wrong with one of them is shown in its place, and the others still open.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from myowrist.control.control_file import NO_FILE
from myowrist.errors import InputError
from myowrist.files import readable
from myowrist.recordings import Source, label_key
from myowrist.shell import command_line
from myowrist.studio import control_form, history, summaries, trials
from myowrist.studio.notes import Notes, Started, load_notes
from myowrist.studio.project import CONTROL, NOTES, TESTS, Project
from myowrist.studio.session import Session, collected_warnings
from myowrist.studio.target_test import saved_tests
from myowrist.studio.wording import problem


class _Chosen(NamedTuple):
    """The trials of the wearer who is chosen, or of everyone."""

    wearer: str = ""
    kept: Sequence[Source] = ()
    aside: Sequence[Source] = ()


def refresh(session: Session) -> None:
    """Publishes all at once, so that no page sees a new model beside the old one's settings."""
    project = session.project
    with project.lock, collected_warnings():  # `train` gives the warnings that matter
        notes = project.notes()
        try:
            chosen, listed = _trials(project, notes)
        except Exception as error:
            chosen, listed = _Chosen(), {"list": [], "subjects": [], "problem": problem(error).text}
        session.wearer = chosen.wearer
        listed["added"] = [summaries.of_movement(label) for label in notes.added]
        sections = {"trials": listed | {"removed": notes.removed}, "signal": notes.signal}
        sections |= _models(session, notes, chosen)
        sections["control"] = _control(session)
        session.publish(**sections, tests=saved_tests(project.folder / TESTS))


def left_to_record(project: Project, started: Started) -> list[tuple[str, int]]:
    if started.replaces:  # whose number the manifest has already
        return [*started.trials]

    def key(subject: str, label: str, trial: object) -> tuple[str, ...]:
        return label_key(subject), label_key(label), str(trial)

    done = {
        key(*(source.meta.get(name, "") for name in ("subject", "label", "trial")))
        for source in project.sources()
    }
    return [todo for todo in started.trials if key(started.plan.subject, *todo) not in done]


def _trials(project: Project, notes: Notes) -> tuple[_Chosen, dict[str, Any]]:
    listed: dict[str, Any] = {"problem": None}
    try:
        every = project.sources()
        listed["unfinished"] = notes.started and len(left_to_record(project, notes.started))
    except InputError:
        if not (manifest := project.manifest()) or not (gone := project.gone(manifest)):
            raise
        every, listed["gone"] = project.still_there(manifest), gone
    subjects = [*dict.fromkeys(x.meta["subject"] for x in every if "subject" in x.meta)]
    wearer = next((x for x in subjects if label_key(x) == label_key(notes.wearer)), "")

    def theirs(sources: list[Source]) -> list[Source]:
        key = label_key(wearer)
        return [x for x in sources if key in ("", label_key(x.meta.get("subject", "")))]

    chosen = _Chosen(wearer, theirs(every))
    try:
        chosen = chosen._replace(aside=theirs(project.set_aside()))
    except InputError as error:
        listed["problem"] = problem(error).text
    last = chosen.kept[-1].meta if chosen.kept else {}
    listed |= {"list": trials.listing(chosen.kept, chosen.aside), "subjects": subjects}
    listed["last"] = {key: last.get(key, "") for key in ("subject", "session", "mains")}
    listed["replay"] = _replay_command(project.folder, wearer) if every else None
    return chosen, listed | {"subject": wearer}


def _replay_command(folder: Path, wearer: str) -> str:
    whose = ["--where", f"subject={wearer}"] if wearer else []
    return readable(command_line("myowrist", "studio", str(folder), "--play", str(folder), *whose))


def _models(session: Session, notes: Notes, chosen: _Chosen) -> dict[str, Any]:
    project, shown = session.project, session.state.get("model")
    models: dict[str, Any] = {"history": [], "chosen": None, "problem": None}
    model = None
    try:
        found = history.entries(project)
        models["history"] = [summaries.of_entry(entry) for entry in found]
        if entry := history.in_use(found, notes, chosen.wearer):
            model = entry.model
            models |= {"chosen": entry.name, "problem": entry.problem}
        if entry and model:
            wearers = {label_key(x.meta.get("subject", "")) for x in chosen.kept} - {""}
            models["stranger"] = stranger = bool(chosen.kept) and wearers != {*entry.wearers}
            current = not chosen.kept or history.is_of(model, chosen.kept, chosen.aside)
            models["outdated"] = not (stranger or current)
            theirs = [x for x in chosen.kept if _is_among(x, entry.wearers)]
            models["patterns"] = history.patterns(model, theirs, project.calibration_trials())
        load_notes(project.path(NOTES))  # to say so, if the choice was lost
    except Exception as error:
        models["problem"] = problem(error).text
    if model is not session.model:
        session.model, shown = model, model and summaries.of_model(model)
    return {"model": shown, "models": models}


def _is_among(source: Source, wearers: Sequence[str]) -> bool:
    return not wearers or label_key(source.meta.get("subject", "")) in wearers


def _control(session: Session) -> dict[str, Any]:
    with collected_warnings() as warned:
        try:
            control = control_form.load(session.project.path(CONTROL), session.model)
            shown = control_form.shown(session.model, control) | {"problem": None}
        except Exception as error:
            control, shown = None, control_form.shown(session.model, NO_FILE)
            shown["problem"] = problem(error).text
    session.control = control
    return shown | {"warnings": [warning.text for warning in warned]}
