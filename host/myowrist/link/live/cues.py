"""What the wearer is asked to do, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NoReturn

import numpy as np

from myowrist.errors import InputError, require, require_range, warn
from myowrist.learn.data.groups import cut_at_labels
from myowrist.learn.model import LONGEST_LABEL
from myowrist.link.live.movements import OTHER, describe
from myowrist.recordings import Recording, is_placeholder, label_key, require_rate
from myowrist.recordings.labels import tidy

LEAD_IN = 2.0  # the first cue's time on a simulator's clock, which starts before the host listens
OVERLAP = 0.05  # seconds by which a simulated wearer's movement outlasts its cue at each end
LONGEST_ACT = 3600  # seconds; a simulator's signal is held in memory
MARGIN = 1.5  # seconds that a take keeps before its cue, and after it
LETTING_GO = 1.0  # seconds in which an arm is not yet at rest after a movement
Phase = Literal["check", "relax", "ready", "hold"]


@dataclass(frozen=True)
class Cue:
    """What to show the wearer. It comes as each phase begins, and then once a second."""

    phase: Phase
    label: str  # the movement to hold, or the next one
    number: int  # which of this run's movements, from 1
    total: int
    left: int  # seconds of the phase, rounded up
    trial: int = 1  # the number that the manifest will give it
    last: bool = False  # the pause after the last movement, whose label it still has


@dataclass(frozen=True)
class Schedule:
    """Each movement is: rest, countdown, reaction, and the seconds that are kept."""

    labels: tuple[str, ...]
    trials: int
    seconds: float
    rest: float
    countdown: float
    reaction: float

    def __post_init__(self) -> None:
        require_range("--trials", self.trials, 1, 1000)
        require_range("--seconds", self.seconds, 0.1, 3600)
        for name in ("rest", "countdown", "reaction"):
            require_range(f"--{name}", getattr(self, name), 0, 3600)

    @property
    def movements(self) -> tuple[str, ...]:
        """Round by round, so that fatigue and drift touch every label alike."""
        return self.labels * self.trials

    @property
    def margins(self) -> tuple[float, float] | None:
        """The seconds that a take keeps before and after its cue, so that no two takes overlap.

        None if the pauses are too short to hold any rest.
        """
        after = min(MARGIN, self.rest)
        before = min(MARGIN, self.rest + self.countdown - max(after, LETTING_GO))
        return (before, after) if before > 0 else None


def clean_text(text: str, flag: str) -> str:
    """The text as the manifest's reader will give it back."""
    text = tidy(text)
    if any("\ud800" <= letter <= "\udfff" for letter in text):
        _refuse(flag, text, "is not valid Unicode; check the terminal's encoding")
    if len(text.encode()) > LONGEST_LABEL:
        _refuse(flag, text, f"is longer than {LONGEST_LABEL} bytes; shorten it")
    return text


def clean_name(text: str, flag: str) -> str:
    """A label, or a wearer's name, that will not be taken for an empty cell."""
    text = clean_text(text, flag)
    if is_placeholder(text):
        _refuse(flag, text, "reads as a missing value in a table; choose another name")
    return text


def _refuse(flag: str, text: str, cause: str) -> NoReturn:
    cause = f"{text[:40]!r}{'...' * (len(text) > 40)} {cause}"
    raise InputError(f"{flag}: {cause}", field=flag.lstrip("-"), cause=cause)


def clean_labels(labels: str | Sequence[str], other: bool = False) -> tuple[str, ...]:
    given = labels.split(",") if isinstance(labels, str) else labels
    cleaned = tuple(clean_name(label, "--labels") for label in given)
    require(
        cleaned and all(cleaned),
        "--labels has an empty label; name the movements, as in rest,flexion,extension",
        field="labels",
        cause="a movement needs a name",
    )
    if other and OTHER not in map(label_key, cleaned):
        cleaned += (OTHER,)
    first: dict[str, str] = {}
    for label in cleaned:
        if (twin := first.setdefault(label_key(label), label)) != label:
            warn(f"`train` will take {twin!r} and {label!r} as one class")
    return cleaned


def takes_by_label(play: Sequence[Recording], cued: Sequence[str]) -> dict[str, list[Recording]]:
    """What a simulated wearer can do, by `label_key`. Movements never cued stand for `other`."""
    takes: dict[str, list[Recording]] = {}
    for trial in cut_at_labels(play):
        if trial.runs():
            takes.setdefault(label_key(trial.meta.get("label", "")), []).append(trial)
    if spare := [each[0] for key, each in takes.items() if key not in map(label_key, cued)]:
        takes.setdefault(OTHER, spare)
    return takes


def act_out(schedule: Schedule, play: Sequence[Recording]) -> list[Recording]:
    """A signal in which a simulated wearer follows the cues, or none if `play` cannot give it."""
    takes = takes_by_label(play, schedule.labels)
    pause = schedule.rest + schedule.countdown
    length = pause + schedule.reaction + schedule.seconds
    lacking = [label for label in schedule.labels if label_key(label) not in takes]
    if lacking or length * len(schedule.movements) > LONGEST_ACT:
        why = f"--play has no {lacking[0]!r}" if lacking else "the run is longer than an hour"
        warn(f"{why}, so the simulator ignores the cues, and the labels will mean nothing")
        return []
    resting = next((each for key, each in takes.items() if describe(key).pose == "rest"), None)
    # A movement reaches into the pauses beside it, so that rounding does no harm.
    overlap = min(pause / 2, OVERLAP) if resting else pause / 2
    acts, done = [], 0.0

    def act(choices: list[Recording], turn: int, until: float) -> None:
        nonlocal done
        take = choices[turn % len(choices)]
        first, end = max(take.runs(), key=lambda run: run[1] - run[0])
        rate = require_rate(take)
        if rows := round(rate * until) - round(rate * done):
            samples = np.resize(take.samples[first:end], (rows, len(take.channels)))
            acts.append(replace(take, samples=samples, angle=None, breaks=()))
        done = until

    for number, label in enumerate(schedule.movements):
        turn, start = number // len(schedule.labels), LEAD_IN + number * length
        if resting:
            act(resting, turn, start + pause - overlap)
        act(takes[label_key(label)], turn, start + length + overlap)
    if resting:
        act(resting, 0, done + MARGIN)
    return acts


def can_rest(play: Sequence[Recording]) -> bool:
    """Whether a simulated wearer relaxes between the cues, or goes from movement to movement."""
    return any(describe(trial.meta.get("label", "")).pose == "rest" for trial in play)
