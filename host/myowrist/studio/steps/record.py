"""Record: runs of cues, the user's own movements, and what can be done with each trial."""

from typing import Any

import numpy as np

from myowrist.errors import InputError, require
from myowrist.link.live.cues import MARGIN, clean_labels, clean_name
from myowrist.link.live.run import manifest_facts
from myowrist.link.live.take import Take
from myowrist.link.messages import Samples
from myowrist.recordings import Source, label_key
from myowrist.studio import contents, trials
from myowrist.studio.cueing import Cueing
from myowrist.studio.notes import Started
from myowrist.studio.plan import Plan
from myowrist.studio.session import Outcome, Session
from myowrist.studio.wearer import BLOCK, Counts, Wearer

MOST_AT_ONCE = 6  # trials of each movement, where the demo skips the cues


def facts_of(session: Session, plan: Plan) -> dict[str, str]:
    """A trial's row of the manifest. A simulated wearer's trials always carry its name."""
    wearer = session.electrodes.wearer if session.electrodes else None
    plan.subject = clean_name(wearer.name if wearer else plan.subject, "--subject")
    sitting, mains = clean_name(plan.session, "--session"), plan.mains or (wearer and wearer.mains)
    return manifest_facts(session.connected().info, plan.subject, sitting, mains or None)


def record(session: Session, plan: Plan) -> None:
    _start(session, Started(plan, _movements(session, plan)))


def resume(session: Session) -> None:
    """Records what an interrupted run left."""
    started = session.project.notes().started
    require(started, "no run is unfinished")
    assert started
    _start(session, started)


def forget_run(session: Session) -> None:
    with session.project.noting() as notes:
        notes.started = None
    contents.refresh(session)


def redo(session: Session, name: str, plan: Plan) -> None:
    """Records a trial again. The old one is set aside once the new one is whole."""
    meta = _source(session, name).meta
    require(meta.get("label"), f"{name} has no one label, so it cannot be cued")
    plan.labels, plan.trials = [meta["label"]], 1
    plan.subject, plan.session = meta.get("subject", ""), meta.get("session", "")
    todo = _movements(session, plan)
    if meta.get("trial", "").isdecimal():
        todo = [(meta["label"], int(meta["trial"]))]
    _start(session, Started(plan, todo, name))


def set_aside(session: Session, names: list[str], aside: bool) -> None:
    _require_free(session)
    for name in names:
        session.project.move(name, aside)
    contents.refresh(session)


def add_movement(session: Session, label: str) -> str:
    (label,) = clean_labels([label])
    with session.project.noting() as notes:
        notes.added = [*_without(notes.added, label), label]
        notes.removed = _without(notes.removed, label)
    contents.refresh(session)
    return label


def rename_movement(session: Session, old: str, label: str) -> str:
    """In every wearer's trials. A model keeps the old name until it is trained again."""
    _require_free(session)
    (label,), project = clean_labels([label]), session.project
    taken = {label_key(x.meta.get("label", "")) for x in project.sources()} - {label_key(old)}
    require(
        label_key(label) not in taken,
        f"there are trials of {label!r} already, and the two would become one movement",
        field="labels",
    )
    project.relabel(old, label)
    with project.noting() as notes:
        notes.added = _without(notes.added, old)
        for started in filter(None, [notes.started]):
            started.trials = [(label if x == old else x, n) for x, n in started.trials]
    return add_movement(session, label)


def remove_movement(session: Session, label: str) -> None:
    """Sets the shown trials of it aside. Adding the movement again brings them back into view."""
    shown = session.state["trials"]["list"]
    theirs = [x for x in shown if label_key(x["label"]) == label_key(label) and not x["aside"]]
    set_aside(session, [trial["name"] for trial in theirs], True)
    with session.project.noting() as notes:
        notes.added = _without(notes.added, label)
        notes.removed = [*_without(notes.removed, label), label]
    contents.refresh(session)


def view(session: Session, name: str) -> dict[str, Any]:
    return trials.in_full(_source(session, name))


def record_at_once(session: Session) -> None:
    """The demo's short cut: its wearer makes every trial that is lacking, with no waiting."""
    assert session.electrodes
    wearer, project = session.electrodes.wearer.twin(), session.project
    if any(
        label_key(x.meta.get("subject", "")) != label_key(wearer.name) for x in project.sources()
    ):
        return  # the folder is someone's own, so training takes it as it is
    require(
        wearer.usual,
        "the recordings that the demo plays have no labels, so there is nothing to cue. To train "
        "on their angles, open their folder in the studio",
    )
    plan = Plan([*wearer.usual], trials=int(min([MOST_AT_ONCE, *map(wearer.trials, wearer.usual)])))
    folder, facts = project.writable(), facts_of(session, plan)
    if session.connected().monitor.receiver.sensors.signal == "envelope":
        facts["signal"] = "envelope"
    whole = [(label, turn + 1) for turn in range(plan.trials) for label in plan.labels]
    rate = wearer.sampling.rate
    for label, trial in contents.left_to_record(project, Started(plan, whole)):
        before, after = (_acted(wearer, None, trial, MARGIN) for _ in range(2))
        held = _acted(wearer, label, trial, plan.reaction + plan.seconds)
        kept, end = round(plan.seconds * rate), len(before) + len(held)
        row = facts | {"label": label, "trial": str(trial)}
        path = folder.add([Samples(end - kept, held[-kept:])], row)
        Take(path, [Samples(0, np.concatenate([before, held, after]))], len(before), end).save()
    with project.noting() as notes:
        notes.started, notes.wearer = None, notes.wearer and plan.subject
    contents.refresh(session)


def _acted(wearer: Wearer, label: str | None, trial: int, seconds: float) -> Counts:
    blocks = wearer.act(label, trial)
    return np.concatenate(
        [next(blocks) for _ in range(round(seconds * wearer.sampling.rate / BLOCK))]
    )


def _movements(session: Session, plan: Plan) -> list[tuple[str, int]]:
    schedule = plan.schedule()
    first = session.project.writable().next_trial(facts_of(session, plan)["subject"])
    return [(label, first + turn) for turn in range(plan.trials) for label in schedule.labels]


def _start(session: Session, started: Started) -> None:
    project, plan, replaces = session.project, started.plan, started.replaces
    facts, todo = facts_of(session, plan), contents.left_to_record(project, started)
    cueing = Cueing(session, project.writable(), plan.schedule(), facts, todo)

    def work() -> Outcome:
        with project.noting() as notes:  # first, as nothing may be left to do it later
            notes.started = started
            notes.wearer = notes.wearer and plan.subject  # or the new trials would not show
        try:
            early = cueing.perform(lambda: contents.refresh(session))
        finally:
            if not todo:
                if any(source.name == replaces for source in project.sources()):
                    project.move(str(replaces), aside=True)
                with project.noting() as notes:
                    notes.started = None
            contents.refresh(session)
        told = [early, f"Saved {_trials(len(cueing.saved))}."]
        if cueing.shelved:
            told.append(f"Set {_trials(len(cueing.shelved))} aside as spoilt.")
        return Outcome("warn" if early or cueing.shelved else "good", " ".join(filter(None, told)))

    session.start("record", "Recording", work, about=["trials"])


def _trials(count: int) -> str:
    return f"{count} trial{'s' * (count != 1)}"


def _without(labels: list[str], label: str) -> list[str]:
    return [each for each in labels if label_key(each) != label_key(label)]


def _require_free(session: Session) -> None:
    busy = session.job and session.job.name in ("record", "train")
    require(not busy, "the trials are in use; wait until that has ended")


def _source(session: Session, name: str) -> Source:
    project = session.project
    kept = project.still_there(manifest) if (manifest := project.manifest()) else project.sources()
    for source in (*kept, *project.set_aside()):
        if source.name == name:
            return source
    raise InputError(f"the folder lists no {name}")


COMMANDS = (
    record, resume, forget_run, redo, set_aside, add_movement, rename_movement, remove_movement,
    view,
)  # fmt: skip
