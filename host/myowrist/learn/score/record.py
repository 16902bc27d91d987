"""A model's held-out score, and what it tells the user."""

from typing import TYPE_CHECKING, Literal

import numpy as np

from myowrist.errors import require
from myowrist.learn.score.verdict import Grade, Untested, grade, untested, verdict
from myowrist.pipeline.record import Record

if TYPE_CHECKING:
    from matplotlib.axes import Axes

LONGEST_DELAY = 1.5  # seconds; a movement that takes longer, or never comes, counts as this
NEAR_CHANCE = 0.2  # of the way from guessing to getting every window right
REAL_GAIN = 0.05  # less may be chance, in the few seconds of a calibration


class Doubt(Record, frozen=True):
    """A trial that a model which had not seen it took for another class."""

    trial: str  # its file, and where that has a label column, its time
    label: str
    taken_for: str
    share: float  # of its windows


class Faulty(Record, frozen=True):
    """A trial in which an electrode was dead. The guard's baseline leaves it out."""

    trial: str  # as in a Doubt
    channel: int  # from 1
    cause: str


class Stop(Record, frozen=True):
    """One cause of safe stops."""

    cause: str  # as `monitor` words it
    channel: int  # from 1; 0 where no channel is to blame
    share: float  # of the time


class Steering(Record, frozen=True):
    """What the whole controller did. docs/reference/accuracy.md defines each figure.

    Shares run from 0 to 1. A figure that the recordings cannot give is None.
    """

    right_movement: float | None
    wrong_movement: float
    wrong_activations_per_minute: float
    gate_delay_ms: float | None
    start_delay_ms: float | None
    stop_delay_ms: float | None
    delays_from: Literal["cues", "joined trials"] | None
    untaught_movement: float | None
    ignored_movement: float | None
    movement_by_label: dict[str, float]  # of each untaught or ignored one
    right_by_label: dict[str, float]  # of each movement
    wrong_travel_per_minute: float | None  # microseconds of pulse
    stopped: float
    stops: tuple[Stop, ...]  # the longest first


def _worth(steering: Steering) -> float:
    """A wrong movement costs a wearer more than a missed one."""
    unwanted = max(steering.untaught_movement or 0, steering.ignored_movement or 0)
    return (steering.right_movement or 0) - 2 * (steering.wrong_movement or 0) - unwanted


class Score(Record, frozen=True):
    """How the quantised model does on each group in turn, when it is fitted without that group."""

    held_out: str  # "people", "sessions", "trials" and so on
    folds: int
    windows: int
    accuracy: float | None = None
    rmse: float | None = None
    pearson: float | None = None
    labels: tuple[str, ...] = ()
    confusion: tuple[tuple[int, ...], ...] = ()  # a row for each true label
    doubtful: tuple[Doubt, ...] = ()  # the worst first
    before: float | None = None  # after a calibration, the accuracy or the RMSE without it
    still: tuple[str, ...] = ()  # the labels that move nothing
    right_movement: float | None = None  # as in `steering`, which earlier models lack
    wrong_movement: float | None = None
    steering: Steering | None = None
    steering_before: Steering | None = None  # after a calibration, the steering without it
    faulty: tuple[Faulty, ...] = ()

    @property
    def recall(self) -> dict[str, float]:
        """The share of each class's windows that were right. Empty for a version 1 model."""
        rows = enumerate(zip(self.labels, self.confusion, strict=False))
        return {label: row[at] / sum(row) for at, (label, row) in rows if sum(row)}

    @property
    def near_chance(self) -> bool:
        """Whether guessing would do almost as well. Each class counts alike, however long."""
        if not (recall := self.recall):
            return False
        chance = 1 / len(self.labels)
        return sum(recall.values()) / len(recall) < chance + NEAR_CHANCE * (1 - chance)

    @property
    def helped(self) -> bool | None:
        """Whether a calibration made the wrist clearly better. None if there was none."""
        if self.before is None:
            return None
        if self.steering and self.steering_before:
            return _worth(self.steering) >= _worth(self.steering_before) + REAL_GAIN
        if self.accuracy is not None:  # an earlier release kept no more than this
            return self.accuracy > self.before
        return (self.rmse or 0) < (1 - REAL_GAIN) * self.before

    @property
    def grade(self) -> Grade | None:
        """A classifier's grade, from what the whole controller did."""
        return None if self.accuracy is None else grade(self)

    @property
    def verdict(self) -> str:
        """The grade in plain words, with what to do; empty for an angle."""
        return "" if self.accuracy is None else verdict(self)

    @property
    def untested(self) -> list[Untested]:
        """What this score says nothing about, each with what to record to find out."""
        return untested(self)

    def plot(self, ax: "Axes | None" = None) -> "Axes":
        """Draws the confusion matrix, on `ax` or on a new figure."""
        from myowrist.learn.results.pictures import draw_confusion
        from myowrist.plotting import drawing

        require(self.confusion, "this score has no classes to draw; plot the predictions instead")
        side = min(1.8 + 0.36 * len(self.labels), 8)
        with drawing(ax, side + 2, side + 1) as axes:
            draw_confusion(axes, self.labels, np.array(self.confusion), side)
        return axes

    def _repr_html_(self) -> str:
        from myowrist.learn.score.wording import html_table, score_rows

        return html_table(score_rows(self))


class Quantisation(Record, frozen=True):
    """A user's own estimator against its integer form, on the same windows."""

    estimator: str  # its class's name
    held_out: str  # as in a Score, or "nothing"
    windows: int
    float_accuracy: float
    integer_accuracy: float
    changed: float  # the share of windows on which the two disagree

    @property
    def cost(self) -> float:
        """The accuracy that the integers lose. It is negative where they happen to gain."""
        return self.float_accuracy - self.integer_accuracy

    def __str__(self) -> str:
        basis = (
            "its training windows" if self.held_out == "nothing" else f"held-out {self.held_out}"
        )
        return (
            f"on {basis}, {self.estimator} scores {self.float_accuracy:.1%} as it is and "
            f"{self.integer_accuracy:.1%} in integers; the two disagree on {self.changed:.1%} of "
            "the windows"
        )
