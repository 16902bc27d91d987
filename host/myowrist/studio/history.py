"""The folder's models and calibrations: whose each is, what it learnt from, and which is in use."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from myowrist.errors import InputError
from myowrist.learn.model import Model, load_model
from myowrist.recordings import Source, label_key
from myowrist.studio.notes import Notes
from myowrist.studio.project import Project
from myowrist.studio.trials import digest
from myowrist.studio.wording import problem


class Entry(NamedTuple):
    name: str
    made: float  # when its file was written
    model: Model | None
    problem: str | None = None
    wearers: tuple[str, ...] = ()  # as `label_key` spells them

    def suits(self, wearer: str) -> bool:
        return not wearer or self.wearers == (label_key(wearer),)


def entries(project: Project) -> list[Entry]:
    """Newest first."""
    found, calibration = [], project.calibration_trials()
    for path in project.models():
        entry = _entry(path, path.stat().st_mtime_ns)
        if model := entry.model:
            # A calibration makes a model its wearer's, whoever trained it.
            latest = _learnt(model, calibration)[-1:] if model.training.calibrated else []
            names = [label_key(source.meta.get("subject", "")) for source in latest]
            names = names or [subject for subject, _, _ in model.training.groups]
            entry = entry._replace(wearers=tuple(sorted({*names} - {""})))
        found.append(entry)
    return found


def in_use(found: Sequence[Entry], notes: Notes, wearer: str) -> Entry | None:
    """The wearer's choice, unless a command has written them a model since."""
    theirs = [entry for entry in found if entry.suits(wearer)]
    new = [entry for entry in theirs if entry.model and entry.model.hash not in notes.known]
    chosen = [entry for entry in found if entry.name == notes.in_use.get(wearer)]
    return next(iter([*new, *chosen, *theirs]), None)


def choose(project: Project, name: str, wearer: str) -> None:
    with project.noting() as notes:
        notes.in_use[wearer] = name
        notes.known = sorted({entry.model.hash for entry in entries(project) if entry.model})


def add(project: Project, model: Model) -> str:
    """Saves the model beside the earlier ones, unless it is one of them. Returns its name."""
    with project.lock:
        for entry in entries(project):
            if entry.model == model:
                return entry.name
        path = project.new_path("calibrated" if model.training.calibrated else "model", ".json")
        model.save(path)
        return path.name


def is_of(model: Model, kept: Sequence[Source], aside: Sequence[Source]) -> bool:
    """Whether the model learnt from these very trials, under these labels."""
    labels = {label_key(source.meta["label"]) for source in kept if "label" in source.meta}
    if model.classes and not labels <= {*map(label_key, model.classes)}:
        return False
    learnt = {*model.training.fingerprints}
    if not all(digest(source).fingerprint in learnt for source in kept):
        return False
    if model.training.calibrated:  # it has learnt from more
        return not _learnt(model, aside)
    return len({digest(source).fingerprint for source in kept}) == len(learnt)


def patterns(
    model: Model, trials: Sequence[Source], calibration: Sequence[Source]
) -> dict[str, list[float]]:
    """Each class's strength on each channel, in counts, as the model last learnt it."""
    found = {label: level for x in _learnt(model, calibration) for label, level in digest(x).levels}
    trained = [pair for source in _learnt(model, trials) for pair in digest(source).levels]
    for label in {label for label, _ in trained} - found.keys():
        found[label] = np.median([level for key, level in trained if key == label], axis=0)
    return {
        label: np.round(level * model.units.gains, 1).tolist()
        for label in model.classes
        if len(level := found.get(label_key(label), np.empty(0))) == len(model.channels)
    }


def _learnt(model: Model, sources: Sequence[Source]) -> list[Source]:
    return [x for x in sources if digest(x).fingerprint in model.training.fingerprints]


@lru_cache(maxsize=256)
def _entry(path: Path, changed: int) -> Entry:
    try:
        return Entry(path.name, changed / 1e9, load_model(path))
    except InputError as error:
        return Entry(path.name, changed / 1e9, None, problem(error).text)
