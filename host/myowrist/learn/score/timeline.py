"""What was asked of the wearer, beside what the controller did. The scorer reads nothing else."""

import dataclasses
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from myowrist.learn.data.groups import label_runs
from myowrist.learn.data.onsets import Contraction, find_contractions
from myowrist.learn.model import Model
from myowrist.learn.predict import Predictions
from myowrist.recordings import Recording, label_key, require_rate


class Roles(NamedTuple):
    """What each class is for. Any other label is untaught, and should move nothing."""

    movements: tuple[str, ...]
    rest: str | None
    ignored: tuple[str, ...] = ()

    @classmethod
    def of(cls, model: Model) -> "Roles":
        movements = tuple(model.classes[number] for number in model.pipeline.moving)
        return cls(movements, model.rest, model.ignored)

    @property
    def classes(self) -> tuple[str, ...]:
        return (*self.movements, *filter(None, [self.rest]), *self.ignored)

    def spelled(self, label: str) -> str:
        """The class that this label means, whatever its letter case; or else the label itself."""
        if label in (classes := self.classes):
            return label
        return next((name for name in classes if label_key(name) == label_key(label)), label)


@dataclasses.dataclass(frozen=True, eq=False)
class Timeline:
    """One recording. All times are its rows."""

    rate: float
    cues: Sequence[Contraction]  # each stretch of a label, rest too, in order
    seen: Predictions
    hop: int  # a decision stands until the next, and at most this long
    parts: Sequence[slice] = ()  # to score; without any, all of it

    def in_force(self) -> NDArray[np.intp]:
        """The window whose decision stands at each row; -1 before the first, and after a gap."""
        ends = self.seen.samples
        rows = np.arange(max([ends[-1] + self.hop, *(cue.cue_end for cue in self.cues)]))
        window = np.searchsorted(ends, rows, "right") - 1
        return np.where(rows - ends[window] < self.hop, window, -1)

    def judged_rows(self, rows: int) -> NDArray[np.bool_]:
        """Which of this many rows have a label, and lie in a part to score."""
        labelled, chosen = np.zeros(rows, bool), np.full(rows, not self.parts)
        for cue in self.cues:
            labelled[cue.cue : cue.cue_end] = True
        for part in self.parts:
            chosen[part] = True
        return labelled & chosen

    def movement(self, roles: Roles) -> NDArray[np.intp]:
        """Each window's place among the movements; -1 where the outputs keep still."""
        made = np.full(len(self.seen), -1)
        for number, label in enumerate(roles.movements):
            made[self.seen.decision == label] = number
        stop = self.seen.stop
        return made if stop is None else np.where(stop == "", made, -1)


def timeline_of(
    recording: Recording,
    seen: Predictions,
    hop: int,
    roles: Roles,
    mains: int | None = None,
    envelope: bool = False,
) -> Timeline:
    """Finds the muscle's onset and release in each cue of a labelled recording."""
    mains = {"50": 50, "60": 60}.get(recording.meta.get("mains", "")[:2], mains)
    rests = [cue for cue in label_cues(recording) if roles.spelled(cue.label) == roles.rest]
    found = rests + find_contractions(recording, {cue.label for cue in rests}, mains, envelope)
    cues = [x._replace(label=roles.spelled(x.label)) for x in sorted(found, key=lambda x: x.cue)]
    if cues and cues[-1].cue_end == len(recording.samples):  # the last decision counts in full
        cues[-1] = cues[-1]._replace(cue_end=max(cues[-1].cue_end, int(seen.samples[-1]) + hop))
    return Timeline(require_rate(recording), cues, seen, hop)


def label_cues(recording: Recording) -> list[Contraction]:
    """Each stretch of a label, as if the muscle followed it at once."""
    if (labels := recording.labels) is None:
        runs = [(recording.meta.get("label", ""), 0, len(recording.samples))]
    else:
        runs = [(str(labels[first]), first, end) for first, end in label_runs(labels)]
    return [Contraction(label, first, end, first, end) for label, first, end in runs if label]
